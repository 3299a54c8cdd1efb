//! How rails and stations are used, and what is refused.

use super::*;
use crate::sketch::{circle, drawing, line, rectangle};

const TRACK: &str =
    "[[rail]]\ndirection = [0, 1, 0]\ntravel = [-700, 3700]\nspeed = 1000\nacceleration = 2000\n";
const FRAME: &str = "[plate]\nframe = [600, 0, 200, 0, 0, 0]\n";
const ADVANCE: &str = "advance = 'y'\n";

/// 400 × 3000 mm: rings, tacks along one edge, and a seam along the other.
fn long_plate() -> Drawing {
    let mut entities = vec![
        rectangle("OUTLINE", [0.0, 0.0], [400.0, 3000.0]),
        line("WELD_SEAM", [380.0, 20.0], [380.0, 2980.0]),
    ];
    for [x, y] in grid(3, 15, 200.0) {
        let layer = if x == 0.0 { "WELD_TACK" } else { "WELD_RING" };
        entities.push(circle(layer, [60.0 + x / 2.0, 100.0 + y], 4.0));
    }
    ("plate.dxf", drawing(&entities))
}

fn cell_with(plate: &str, rest: &str) -> String {
    let layers = "[drawing]\nspots = 'WELD_TACK'\nrings = 'WELD_RING'\n";
    [plate, TOOL, layers, rest].concat()
}

fn refusal(cell: &str, code: i32) -> String {
    let (shop, run) = attempt(&long_plate(), cell, "");
    assert!(!shop.path("out/plate/job").exists());
    run.exits(code).stderr
}

/// The moves of each weld, from above its start to above its end.
fn runs(planned: &Planned) -> Vec<&[Value]> {
    let all = planned.moves().chunk_by(|_, next| next["role"] != "approach").skip(1);
    let own = |run: &[Value]| run.iter().position(|step| step["role"] == "retract").unwrap();
    all.map(|run| &run[..=own(run)]).collect()
}

fn y_of(step: &Value) -> f64 {
    array::<2>(&step["tcp"])[1]
}

#[test]
fn a_track_stands_still_for_each_ring_and_follows_a_long_seam_unbroken() {
    let planned = plan(&long_plate(), &cell_with(FRAME, TRACK), "");
    planned.assert_sound(5.0);

    let rail = |step: &Value| step["external"][0].as_f64().unwrap();
    let runs = runs(&planned);
    let moving: Vec<_> =
        runs.iter().filter(|run| run.iter().any(|step| rail(step) != rail(&run[0]))).collect();
    let [seam] = moving[..] else { panic!("{} welds move the rail", moving.len()) };
    assert_eq!(runs.len(), 46);
    assert!(((y_of(&seam[0]) - y_of(seam.last().unwrap())).abs() - 2960.0).abs() < 0.01);
    assert_eq!([rail(&planned.moves()[0]), rail(planned.moves().last().unwrap())], [0.0; 2]);
}

#[test]
fn a_plate_is_moved_on_with_the_robot_at_home_and_its_seam_is_split_with_overlap() {
    let planned = plan(&long_plate(), &cell_with(&[FRAME, ADVANCE].concat(), ""), "");
    planned.assert_sound(5.0);

    // The seam is 980 mm from the base, and the arm reaches 1490 mm: 1120 mm to either side.
    assert_eq!(planned.json["stations"].as_array().unwrap().len(), 2);
    for pair in planned.moves().windows(2).filter(|pair| pair[0]["station"] != pair[1]["station"]) {
        assert!(pair.iter().all(|step| step["joints"] == planned.moves()[0]["joints"]), "{pair:?}");
    }

    let mut pieces: Vec<[f64; 2]> = Vec::new();
    for run in runs(&planned) {
        let [from, to] = [&run[0], run.last().unwrap()].map(y_of);
        pieces.extend(((from - to).abs() > 100.0).then_some([from.min(to), from.max(to)]));
    }
    pieces.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let [first, second] = pieces[..] else { panic!("{pieces:?}") };
    let misses = [first[0] - 20.0, first[1] - second[0] - 2.0, second[1] - 2980.0];
    assert!(misses.iter().all(|mm| mm.abs() < 0.01), "{pieces:?}");
}

#[test]
fn groups_and_cooling_hold_on_a_track_and_across_stations() {
    let rules = "[order]\ngroups = ['WELD_TACK', '*']\n[heat]\ndistance = 110\ntime = 4\n";
    for cell in
        [cell_with(FRAME, &[TRACK, rules].concat()), cell_with(&[FRAME, ADVANCE].concat(), rules)]
    {
        let planned = plan(&long_plate(), &cell, "");
        let starts = planned.starts();
        assert!(starts[..15].iter().all(|[x, _]| (x - 60.0).abs() < 0.01), "{starts:?}");

        let time = |step: &Value, key: &str| step[key].as_f64().unwrap();
        let runs = runs(&planned);
        for (later, run) in runs.iter().enumerate() {
            for (earlier, before) in runs[..later].iter().enumerate() {
                let [a, b] = [starts[earlier], starts[later]].map(nalgebra::Point2::from);
                let cooled_s =
                    time(&run[1], "arrive_s") - time(&before[before.len() - 2], "leave_s");
                assert!((a - b).norm() > 110.0 || cooled_s >= 4.0, "{a}, {b}: {cooled_s}");
            }
        }
    }
}

#[test]
fn a_plate_with_no_frame_is_placed_beside_a_track_under_a_gantry_and_for_stations() {
    let across = TRACK.replace("[0, 1, 0]", "[1, 0, 0]").replace("-700, 3700", "0, 1000");
    let hung = "mount = [0, 0, 2500, 180, 0, 0]\nhome = [0, 0, 0, 0, -90, 0]\n";
    for cell in [
        cell_with("", TRACK),
        cell_with(hung, &[TRACK, &across].concat()),
        cell_with(&["[plate]\n", ADVANCE].concat(), ""),
    ] {
        let planned = plan(&long_plate(), &cell, "");
        assert!(planned.starts().len() >= 46);
        planned.assert_sound(5.0);
    }
}

/// The first text between backticks that starts with `key`.
fn advised<'a>(told: &'a str, key: &str) -> &'a str {
    told.split('`').find(|part| part.starts_with(key)).unwrap_or_else(|| panic!("{told}"))
}

#[test]
fn a_plate_beyond_reach_is_told_once_what_would_do_and_that_does() {
    let told = refusal(&cell_with(FRAME, ""), 1);
    assert_eq!(told.matches("would do it in 2 stations").count(), 1, "{told}");
    assert_eq!(advised(&told, "plate.advance"), "plate.advance = \"y\"");
    let as_advised = |told: &str| TRACK.replace("travel = [-700, 3700]", advised(told, "travel"));
    plan(&long_plate(), &cell_with(FRAME, &as_advised(&told)), "");

    let told = refusal(&cell_with(FRAME, &TRACK.replace("3700", "500")), 1);
    assert_eq!(told.matches("the travel is too short").count(), 1, "{told}");
    plan(&long_plate(), &cell_with(FRAME, &as_advised(&told)), "");
}

#[test]
fn rails_that_cannot_be_are_bad_input() {
    let cases = [
        cell_with(FRAME, &TRACK.replace("[0, 1, 0]", "[0, 0, 0]")),
        cell_with(FRAME, &[TRACK, &TRACK.replace("[0, 1, 0]", "[0, -2, 0]")].concat()),
        cell_with(FRAME, &[TRACK, "home = 4000"].concat()),
        cell_with(FRAME, &TRACK.replace("-700, 3700", "-0.7, 3.7")),
        cell_with(&[FRAME, ADVANCE].concat(), TRACK),
    ];
    insta::assert_snapshot!(cases.map(|cell| refusal(&cell, 2)).concat());
}

#[test]
fn a_slow_rail_a_post_in_the_carriages_way_and_a_plate_too_wide_are_refused() {
    let told = refusal(&cell_with(FRAME, &TRACK.replace("speed = 1000", "speed = 20")), 1);
    assert!(told.contains("rail 1 can keep up with") && told.contains("seam_speed"), "{told}");

    let carriage = "carriage.boxes = [{ from = [-900, -200, 0], to = [0, 200, 50] }]\n";
    let post = block("post", [-1450.0, 700.0], [-1400.0, 750.0], -100.0) + "bottom = -200";
    let told = refusal(&cell_with(FRAME, &[TRACK, carriage, &post].concat()), 1);
    assert!(told.contains("the carriage of rail 1 would hit fixture \"post\""), "{told}");

    let told = refusal(&cell_with(&[FRAME, "advance = 'x'\n"].concat(), ""), 1);
    assert!(told.contains("too wide for any station"), "{told}");
}

/// No one spin of a bent torch reaches both ends of what a station of this arm can reach.
#[test]
fn a_seam_at_the_edge_of_a_bent_torchs_reach_is_cut_again_rather_than_refused() {
    let seam = ("plate.dxf", drawing(&[line("WELD_SEAM", [270.0, 30.0], [270.0, 2970.0])]));
    let cell = ["robot = 'ur10e'\n", FRAME, ADVANCE, torch::BENT].concat();
    plan(&seam, &cell, "").assert_sound(5.0);
}
