//! The witness follows mounts, rails and stations, in seeded random cells.

use nalgebra::{Point3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::sketch::{circle, drawing, line, point, rectangle};

/// The plate is 400 mm wide, and longer than any of these arms can reach.
const LENGTH_MM: f64 = 2600.0;
const RAIL_SPEED_MM_S: f64 = 700.0;
const RAIL_ACCELERATION_MM_S2: f64 = 1500.0;

#[derive(Clone, Copy, Debug)]
enum Layout {
    Track,
    /// A track whose controller cannot move it with the arm.
    IndexedTrack,
    Wall,
    Gantry,
    Advance,
}

/// Writes a cell that is laid out along y, turned about z by so many quarters.
struct Turned {
    quarters: u32,
    /// -1 for rails that count the other way.
    sign: f64,
}

impl Turned {
    fn point(&self, mut point: [f64; 3]) -> [f64; 3] {
        for _ in 0..self.quarters {
            point = [-point[1], point[0], point[2]];
        }
        point
    }

    fn pose(&self, place: [f64; 3], [rx, ry, rz]: [f64; 3]) -> String {
        let [x, y, z] = self.point(place);
        format!("{:?}", [x, y, z, rx, ry, rz + 90.0 * f64::from(self.quarters)])
    }

    fn rail(&self, direction: [f64; 3], [least, most]: [f64; 2]) -> String {
        let direction = self.point(direction.map(|part| part * self.sign));
        let travel = if self.sign > 0.0 { [least, most] } else { [-most, -least] };
        format!(
            "[[rail]]\ndirection = {direction:?}\ntravel = {travel:?}\n\
             speed = {RAIL_SPEED_MM_S}\nacceleration = {RAIL_ACCELERATION_MM_S2}\n"
        )
    }

    /// A rail's `track` or `carriage`, each box by two corners.
    fn boxes(&self, part: &str, boxes: &[[[i32; 3]; 2]]) -> String {
        let mut entries = String::new();
        for corners in boxes {
            let [from, to] = corners.map(|corner| self.point(corner.map(f64::from)));
            entries += &format!("{{ from = {from:?}, to = {to:?} }}, ");
        }
        format!("{part}.boxes = [{entries}]\n")
    }

    /// On the floor, with a carriage 200 mm high that has a cabinet behind the robot.
    fn track(&self) -> String {
        let carriage =
            [[[-250, -250, 100], [250, 250, 200]], [[-950, -250, 100], [-750, 250, 900]]];
        self.rail([0.0, 1.0, 0.0], [-300.0, 2900.0])
            + &self.boxes("track", &[[[-200, -600, 0], [200, 3200, 100]]])
            + &self.boxes("carriage", &carriage)
    }

    /// 2400 mm up: a runway, a beam, and a carriage under the beam.
    fn gantry(&self) -> String {
        self.rail([0.0, 1.0, 0.0], [-300.0, 2900.0])
            + &self.boxes("track", &[[[-1200, -600, 2700], [-1000, 3200, 2900]]])
            + &self.boxes("carriage", &[[[-1200, -150, 2500], [1400, 150, 2700]]])
            + &self.rail([1.0, 0.0, 0.0], [-300.0, 600.0])
            + &self.boxes("carriage", &[[[-250, -250, 2400], [250, 250, 2500]]])
    }

    fn cell(&self, layout: Layout, yaw_deg: f64) -> String {
        let (robot, base, tilt_deg, rest) = match layout {
            Layout::Track => ("robot = 'kuka-kr16-2'", 200.0, [0.0, 0.0], self.track()),
            Layout::IndexedTrack => ("robot = 'ur10e'", 200.0, [0.0, 0.0], self.track()),
            Layout::Wall => {
                let rail = self.rail([0.0, 1.0, 0.0], [-300.0, 2900.0]);
                ("home = [0, 0, -40, 0, 40, 0]", 1800.0, [0.0, 90.0], rail)
            }
            Layout::Gantry => ("home = [0, 0, 0, 0, -90, 0]", 2400.0, [180.0, 0.0], self.gantry()),
            Layout::Advance => ("", 100.0, [0.0, 0.0], "advance = 'y'\n".to_owned()),
        };
        let plate = match layout {
            Layout::Track => [850.0, 0.0, 400.0],
            Layout::Wall | Layout::Gantry => [600.0, 0.0, 700.0],
            Layout::IndexedTrack | Layout::Advance => [600.0, -300.0, 250.0],
        };

        let mount = self.pose([0.0, 0.0, base], [tilt_deg[0], tilt_deg[1], yaw_deg]);
        let frame = self.pose(plate, [0.0; 3]);
        format!("{robot}\nfloor = 0\nmount = {mount}\n{TOOL}[plate]\nframe = {frame}\n{rest}")
    }
}

/// Spots, a ring, and a seam from end to end.
fn random_plate(random: &mut Pcg64Mcg) -> Drawing {
    let mut place = || [random.random_range(30.0..250.0), random.random_range(50.0..2550.0)];
    let mut entities: Vec<String> = (0..6).map(|_| point("WELD_SPOT", place())).collect();
    entities.push(circle("WELD_RING", place(), 15.0));
    entities.push(line("WELD_SEAM", [370.0, 20.0], [370.0, LENGTH_MM - 20.0]));
    entities.push(rectangle("OUTLINE", [0.0, 0.0], [400.0, LENGTH_MM]));
    ("plate.dxf", drawing(&entities))
}

/// Walls across the spots' way, and a post on the robot's side of the plate.
fn random_fixtures(random: &mut Pcg64Mcg) -> String {
    let mut fixtures = String::new();
    for _ in 0..3 {
        let y = random.random_range(300.0..2300.0);
        fixtures += &block("wall", [0.0, y], [280.0, y + 2.0], random.random_range(30.0..130.0));
    }
    let y = random.random_range(700.0..2300.0);
    fixtures + &block("post", [-120.0, y], [-90.0, y + 30.0], random.random_range(100.0..300.0))
}

/// What holds whatever the fixtures: the rails' travel and speed, and when they stand still.
fn assert_rails_are_used_rightly(planned: &Planned, changes_at_home: bool) {
    let cell: Value = toml::from_str(&planned.cell).unwrap();
    let rails = cell["rail"].as_array().cloned().unwrap_or_default();
    let home = &planned.moves()[0];

    for pair in planned.moves().windows(2) {
        let [from, to] = [&pair[0], &pair[1]];
        let seconds = to["arrive_s"].as_f64().unwrap() - from["leave_s"].as_f64().unwrap();
        for (index, rail) in rails.iter().enumerate() {
            let [start, end] = [from, to].map(|step| step["external"][index].as_f64().unwrap());
            let [least, most] = array(&rail["travel"]);
            assert!((least..=most).contains(&end), "{to}");

            let way_mm = (end - start).abs();
            assert!(seconds + 1e-5 >= way_mm / RAIL_SPEED_MM_S, "{to}");
            let from_rest_s = 2.0 * (way_mm / RAIL_ACCELERATION_MM_S2).sqrt();
            assert!(to["kind"] != "ptp" || seconds + 1e-3 >= from_rest_s, "{to}");
        }

        if from["external"] != to["external"] || from["station"] != to["station"] {
            assert!(to["kind"] == "ptp" || to["role"] == "seam" && to["kind"] == "lin", "{to}");
            let is_at_home = from["joints"] == home["joints"] && to["joints"] == home["joints"];
            assert!(is_at_home || !changes_at_home, "{from}\n{to}");
        }
    }
}

fn assert_random_cells_are_sound(layout: Layout, changes_at_home: bool) {
    let mut welds = 0;
    let mut needing_transitions = 0;
    for seed in 0..3 {
        let mut random = Pcg64Mcg::seed_from_u64(10 * layout as u64 + seed);
        let sign = if seed % 2 == 0 { 1.0 } else { -1.0 };
        let turned = Turned { quarters: random.random_range(0..4), sign };
        let clearance = [2.0, 5.0, 10.0][seed as usize];
        let cell = turned.cell(layout, random.random_range(-15.0..15.0))
            + &format!("[motion]\nclearance = {clearance}\n")
            + &random_fixtures(&mut random);

        let flags = "--skip-unweldable --order drawn";
        let planned = plan(&random_plate(&mut random), &cell, flags);
        planned.assert_sound(clearance);
        assert_rails_are_used_rightly(&planned, changes_at_home);

        let all = planned.json["welds"].as_array().unwrap();
        welds += all.len();
        needing_transitions += usize::from(planned.least_gap_if_direct().mm < clearance);
        let pieces = all.iter().filter(|weld| weld["kind"] == "seam").count();
        assert!(pieces == 0 || (pieces > 1) == changes_at_home, "{pieces} pieces\n{cell}");
    }
    assert!(welds >= 18 && needing_transitions > 0, "too easy: {welds}, {needing_transitions}");
}

#[test]
fn no_plan_on_a_track_breaks_its_clearance() {
    assert_random_cells_are_sound(Layout::Track, false);
}

#[test]
fn no_plan_on_a_track_that_moves_only_at_home_breaks_its_clearance() {
    assert_random_cells_are_sound(Layout::IndexedTrack, true);
}

#[test]
fn no_plan_on_a_wall_breaks_its_clearance() {
    assert_random_cells_are_sound(Layout::Wall, false);
}

#[test]
fn no_plan_under_a_gantry_breaks_its_clearance() {
    assert_random_cells_are_sound(Layout::Gantry, false);
}

#[test]
fn no_plan_for_a_plate_that_is_moved_on_breaks_its_clearance() {
    assert_random_cells_are_sound(Layout::Advance, true);
}

#[test]
fn a_carriage_passes_a_kerb_by_the_gap_between_their_faces() {
    // The carriage's side is at x = 250 in the cell, which is -600 in the drawing.
    let kerb = |x| block("kerb", [x, 1200.0], [-580.0, 1300.0], -220.0) + "bottom = -400\n";
    let cell = Turned { quarters: 1, sign: -1.0 }.cell(Layout::Track, 0.0);
    let ends = spots(&[[100.0, 0.0], [100.0, LENGTH_MM]]);

    let planned = plan(&ends, &(cell.clone() + &kerb(-593.0)), "");
    assert!((planned.assert_sound(5.0) - 7.0).abs() < 1e-3);

    let nearer = Planned { cell: cell + &kerb(-598.0), ..planned };
    let [least] = nearer.witness().least_gaps(nearer.moves(), [Rule::Clearance]);
    assert!((least.mm - 2.0).abs() < 1e-3 && least.between == "carriage 1 and kerb", "{least:?}");
}

#[test]
fn frames_are_given_in_the_cell_and_stations_lie_along_the_plates_axis() {
    let cell = Turned { quarters: 1, sign: 1.0 }.cell(Layout::Advance, 10.0);
    let planned = plan(&spots(&[[100.0, 0.0], [100.0, 6000.0]]), &cell, "");
    assert_eq!(array(&planned.json["frame"]), [300.0, 600.0, 250.0, 0.0, 0.0, 90.0]);
    assert!(planned.moves().iter().all(|step| step.get("external").is_none()));

    let frame = witness::pose(array(&planned.json["frame"]));
    let stations = planned.json["stations"].as_array().unwrap();
    assert!(stations.len() > 1);
    for station in stations {
        let origin = frame.inverse() * Point3::from(array(&station["frame"]));
        assert!(origin.coords.cross(&Vector3::y()).norm() < 1e-5, "{station}");
    }
}
