//! A bent torch, its spin, and leaning.

use nalgebra::Vector3;

use super::*;
use crate::sketch::{drawing, line};

/// A 45° neck, with the TCP off the flange's axis.
pub const BENT: &str = "[tool]
tcp = [100, 0, 300, 0, 45, 0]
capsules = [
  { from = [0, 0, 0], to = [0, 0, 200], radius = 20 },
  { from = [0, 0, 200], to = [80, 0, 280], radius = 9 },
]
";

/// At each weld: the TCP's spin from the drawing's x axis, and its tilt, in degrees.
fn attitudes(planned: &Planned) -> Vec<[f64; 2]> {
    let attitude = |step: &&Value| {
        let tcp = planned.witness().tcp(step);
        let (x, z) = (tcp * Vector3::x(), tcp * Vector3::z());
        [x.y.atan2(x.x).to_degrees().rem_euclid(360.0), z.xy().norm().asin().to_degrees()]
    };
    planned.with_role("weld").iter().map(attitude).collect()
}

#[test]
fn a_bent_torch_stands_upright_and_keeps_to_the_spin_that_the_cell_allows() {
    let points =
        spots(&grid(3, 4, 150.0).iter().map(|[x, y]| [x + 200.0, y + 250.0]).collect::<Vec<_>>());
    for (spin, least, most) in
        [("", 0.0, 360.0), ("spin = 170", 170.0, 170.0), ("spin = [100, 140]", 100.0, 140.0)]
    {
        let planned = plan(&points, &[PLATE, BENT, spin].concat(), "");
        planned.assert_sound(5.0);
        for [spin, tilt] in attitudes(&planned) {
            assert!(least - 1e-3 <= spin && spin <= most + 1e-3 && tilt < 1e-3, "{spin}, {tilt}");
        }
    }
}

#[test]
fn the_spin_changes_where_a_joint_or_a_wall_leaves_no_other_way() {
    // Walls so tall and near that the neck must point away from each.
    let walls = [
        block("south", [200.0, 340.0], [400.0, 350.0], 260.0),
        block("north", [200.0, 650.0], [400.0, 660.0], 260.0),
    ];
    let points = spots(&[[300.0, 378.0], [300.0, 622.0]]);
    let planned = plan(&points, &[PLATE, BENT, &walls.concat()].concat(), "");
    planned.assert_sound(5.0);
    let [[first, _], [second, _]] = attitudes(&planned)[..] else { panic!() };
    assert!((first - second).abs() > 10.0, "{first}, {second}");
}

#[test]
fn the_torch_leans_only_beside_the_clamp_and_no_more_than_it_must() {
    let (points, clamp) = (
        spots(&[[200.0, 500.0], [300.0, 500.0]]),
        block("clamp", [308.0, 450.0], [350.0, 550.0], 45.0),
    );
    attempt(&points, &cell(&clamp), "").1.exits(1);
    let planned = plan(&points, &cell(&format!("tilt = 30\n{clamp}")), "--order drawn");
    planned.assert_sound(5.0);
    // The capsule's end, 25 mm up the torch, must move from 8 mm to 15 mm from the clamp.
    let least_deg = (7.0f64 / 25.0).asin().to_degrees();
    let [[_, away], [_, beside]] = attitudes(&planned)[..] else { panic!() };
    assert!(away < 1e-3 && (least_deg..least_deg + 2.5).contains(&beside), "{away}, {beside}");
}

#[test]
fn a_seam_leans_along_a_bar_and_one_under_it_is_left_out_wherever_the_plate_is_placed() {
    let seams = [
        line("WELD_SEAM", [0.0, 0.0], [200.0, 0.0]),
        line("WELD_SEAM", [250.0, -50.0], [250.0, 80.0]),
    ];
    let cell = format!("{BENT}tilt = 25\n{}", block("bar", [80.0, 9.0], [300.0, 40.0], 45.0));
    let planned = plan(&("plate.dxf", drawing(&seams)), &cell, "--skip-unweldable");
    let [[_, tilt]] = attitudes(&planned)[..] else { panic!() };
    assert!((10.0..15.0).contains(&tilt), "{tilt}");
    assert_eq!(planned.json["skipped"][0]["weld"], 2);
}
