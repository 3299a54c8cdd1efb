//! Smooth seams run with no stop, in moves that each controller takes.

use nalgebra::Vector2;
use serde_json::Value;

use super::planned::{POSTS, Planned, posts};
use crate::shop::{Shop, fixture};
use crate::sketch::{arc, line, polygon};

/// The sum of the default `drawing.tolerance` and `motion.blend`, less what a blend can take.
const TOLERANCE_MM: f64 = 0.03;

fn plan(post: &'static str, drawing: &str) -> (Planned, String) {
    let (_, robot) = POSTS.into_iter().find(|(id, _)| *id == post).unwrap();
    let shop = Shop::new();
    shop.write("plate.dxf", fixture(&format!("seams/{drawing}.dxf")));
    shop.write("cell.toml", format!("robot = '{robot}'"));

    let job = Planned { shop, post };
    let warnings = job.plan("").exits(0).stderr;
    (job, warnings)
}

/// The exact stops with the process on, counted in the text with no help from `check`.
fn stops_while_welding(job: &Planned) -> usize {
    let (on, off, stop) = match job.post {
        "kuka" => ("=TRUE\r", "=FALSE", "}\r"),
        "abb" => ("do1,1", "do1,0", ",fine,"),
        "fanuc" => ("]=ON", "]=OFF", "FINE"),
        "yaskawa" => (") ON", ") OFF", "PL=0"),
        "kawasaki" => ("SIGNAL 1", "SIGNAL -1", "BREAK"),
        "ur" => ("True", "False", "r=0)"),
        _ => {
            let text = job.text();
            return text
                .lines()
                .filter(|row| row.contains(",seam,") && row.contains(",40,0,"))
                .count();
        }
    };

    let text = job.text();
    let welds = text.split(on).skip(1).map(|rest| rest.split_once(off).unwrap().0);
    welds.map(|weld| weld.matches(stop).count()).sum()
}

fn point(value: &Value) -> Vector2<f64> {
    Vector2::new(value[0].as_f64().unwrap(), value[1].as_f64().unwrap())
}

/// The start, the middle and the end of each move with the process on.
fn seam_moves(job: &Planned) -> Vec<(bool, [Vector2<f64>; 3])> {
    let plan = job.shop.read_json("out/plate/plan.json");
    let mut moves = Vec::new();
    for pair in
        plan["moves"].as_array().unwrap().windows(2).filter(|pair| pair[1]["role"] == "seam")
    {
        let [from, to] = [&pair[0], &pair[1]].map(|step| point(&step["tcp"]));
        let via = pair[1].get("via").map(point);
        moves.push((via.is_some(), [from, via.unwrap_or((from + to) / 2.0), to]));
    }
    moves
}

/// How far a point is from the curve that a drawing stands for; `None` on the free-form spline.
fn off_curve_mm(drawing: &str, point: Vector2<f64>) -> Option<f64> {
    let off_circle = |x: f64, radius: f64| ((point - Vector2::new(x, 100.0)).norm() - radius).abs();
    match drawing {
        "p10" => Some(off_circle(100.0, 5.0)),
        "p1mm" => Some(off_circle(100.0, 50.0)),
        "rings" => {
            let index = (point.x / 30.0).round();
            let diameter = [2.0, 3.0, 4.0, 4.4, 4.6, 5.0, 6.0][index as usize];
            Some(off_circle(30.0 * index, diameter / 2.0))
        }
        _ => {
            let scaled =
                (point - Vector2::new(100.0, 150.0)).component_div(&Vector2::new(60.0, 24.0));
            let gradient = scaled.component_div(&Vector2::new(60.0, 24.0)).norm();
            (point.y > 120.0).then(|| (scaled.norm() - 1.0).abs() / gradient)
        }
    }
}

fn flows_on_every_post(drawing: &str, welds: usize, most_moves: usize) {
    for post in posts() {
        let (job, warnings) = plan(post, drawing);
        assert_eq!(stops_while_welding(&job), welds, "{post}: one stop ends each weld");
        assert!(!warnings.contains("seam"), "{post}: {warnings}");

        let moves = seam_moves(&job);
        assert!(moves.len() <= most_moves, "{post}: {} moves", moves.len());
        for &point in moves.iter().flat_map(|(_, points)| points) {
            let off_mm = off_curve_mm(drawing, point).unwrap_or(0.0);
            assert!(off_mm <= TOLERANCE_MM, "{post}: {off_mm} mm off at {point}");
        }
        job.check(&format!("--drawing plate.dxf --tolerance {TOLERANCE_MM}")).exits(0);
    }
}

#[test]
fn small_rings_flow() {
    flows_on_every_post("rings", 7, 21);
}

#[test]
fn a_small_flattened_circle_becomes_arcs() {
    flows_on_every_post("p10", 1, 3);
}

#[test]
fn a_large_flattened_circle_becomes_arcs() {
    flows_on_every_post("p1mm", 1, 3);
}

#[test]
fn a_spline_and_an_ellipse_flow() {
    flows_on_every_post("spline", 2, 450);
}

#[test]
fn abb_and_ur_get_no_arc_that_they_are_known_to_refuse() {
    for drawing in ["shallow", "spline", "ur787"] {
        for (_, [from, via, to]) in seam_moves(&plan("abb", drawing).0).iter().filter(|m| m.0) {
            assert!((via - from).angle(&(to - from)).to_degrees() >= 1.24, "{drawing}");
        }
        for (_, [from, via, to]) in seam_moves(&plan("ur", drawing).0).iter().filter(|m| m.0) {
            assert!((via - (from + to) / 2.0).norm() >= 0.499, "{drawing}");
        }
    }
}

#[test]
fn check_fails_an_arc_that_abb_refuses_and_doubts_one_that_ur_may() {
    // A 6° arc, then with its via point and its end as they would be for 3.5°.
    let job = Planned::new("abb", &[arc("SEAM", [100.0, -400.0], 500.0, [84.0, 90.0])], "");
    job.replace("[126.168,99.315,0]", "[137.054,98.625,0]");
    job.replace("[100,100,0]", "[121.81,99.524,0]").fails("too flat");

    let job = Planned::new("ur", &[arc("SEAM", [100.0, 50.0], 50.0, [80.0, 100.0])], "");
    job.replace("p[0.1,0.1,0,", "p[0.1,0.09947,0,");
    let run = job.check("").exits(0);
    assert!(run.stderr.contains("may refuse a small or flat arc"), "{}", run.stderr);
}

#[test]
fn a_stop_that_only_the_text_has_is_warned_of_and_the_plans_own_only_once() {
    // A blend by radius takes a corner of 5°, and one by time would cut it too deeply.
    let bent =
        [line("SEAM", [0.0, 100.0], [50.0, 100.0]), line("SEAM", [50.0, 100.0], [100.0, 104.4])];
    let square = [polygon("SEAM", &[[0.0, 50.0], [50.0, 50.0], [50.0, 100.0], [0.0, 100.0]])];
    for post in posts() {
        let job = Planned::prepare(post, &bent, "");
        let warnings = job.plan("").exits(0).stderr;
        let is_warned = warnings.contains("stops in a seam with the process on at (50, 100)");
        assert_eq!(is_warned, ["fanuc", "yaskawa"].contains(&post), "{warnings}");
        assert_eq!(stops_while_welding(&job), 1 + usize::from(is_warned));

        let job = Planned::prepare(post, &square, "");
        assert_eq!(job.plan("").exits(0).stderr.matches("with the process on").count(), 1);
        job.warns("stops in a seam");
    }
}

#[test]
fn yaskawa_repeats_no_point_where_a_line_runs_into_an_arc() {
    let seam = [
        line("SEAM", [20.0, 100.0], [60.0, 100.0]),
        arc("SEAM", [60.0, 120.0], 20.0, [270.0, 360.0]),
        line("SEAM", [80.0, 120.0], [80.0, 150.0]),
        arc("SEAM", [100.0, 150.0], 20.0, [90.0, 180.0]),
    ];
    let job = Planned::new("yaskawa", &seam, "");
    let text = job.text();
    let positions: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("C0")?.split_once('=')).collect();
    assert!(positions.windows(2).all(|pair| pair[0].1 != pair[1].1), "{text}");

    let verbs: String =
        text.lines().filter_map(|line| line.strip_prefix("MOV")?.get(..1)).collect();
    assert_eq!(verbs, "JJLCCCLCCCLJ");
    assert!(!job.passes().stderr.contains("stops in a seam"));
}
