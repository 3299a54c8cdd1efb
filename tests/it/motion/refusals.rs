//! What cannot be planned, and how the user is told.

use super::*;
use crate::sketch::{drawing, line, point};

fn refusal(drawing: &Drawing, cell: &str, code: i32) -> String {
    let (shop, run) = attempt(drawing, cell, "--quiet");
    assert!(!shop.path("out/plate/job").exists());
    run.exits(code).stderr
}

fn troubled() -> (Drawing, String) {
    let points = [
        [300.0, 500.0],
        [1200.0, 500.0],
        [-1400.0, 510.0],
        [100.0, 300.0],
        [137.0, 300.0],
        [350.0, 500.0],
        [200.0, 500.0],
    ];
    let fixtures = block("clamp 1", [80.0, 280.0], [125.0, 320.0], 45.0);
    (spots(&points), format!("[plate]\nframe = [550, -500, -400, 0, 0, 0]\n{TOOL}{fixtures}"))
}

#[test]
fn every_weld_that_cannot_be_made_is_listed_with_its_cause_and_a_remedy() {
    let (points, cell) = troubled();
    insta::assert_snapshot!(refusal(&points, &cell, 1));
}

#[test]
fn skipped_welds_are_listed_and_the_rest_are_planned() {
    let (points, cell) = troubled();
    let (shop, run) = attempt(&points, &cell, "--skip-unweldable");
    assert!(run.exits(0).stdout.contains("5 welds that cannot be made"));
    let planned = Planned::read(&shop);
    let skipped: Value = planned.json["skipped"]
        .as_array()
        .unwrap()
        .iter()
        .map(|skip| skip["weld"].clone())
        .collect();
    assert_eq!((skipped, planned.starts().len()), (Value::from([2, 3, 4, 5, 6]), 2));
}

#[test]
fn a_seam_names_each_stretch_that_is_under_a_clamp_or_out_of_reach() {
    let seam = ("plate.dxf", drawing(&[line("WELD_SEAM", [0.0, 500.0], [1000.0, 500.0])]));
    insta::assert_snapshot!(refusal(
        &seam,
        &cell(&block("clamp", [200.0, 480.0], [240.0, 520.0], 45.0)),
        1
    ));
}

#[test]
fn a_seam_that_outruns_a_joint_is_refused() {
    let seam = ("plate.dxf", drawing(&[line("WELD_SEAM", [50.0, 400.0], [50.0, 600.0])]));
    // 600 mm from its axis, J1 at 90 % of 150 °/s moves the torch at 1414 mm/s.
    insta::assert_snapshot!(refusal(&seam, &cell("[process]\nseam_speed = 1500"), 1));
}

#[test]
fn home_in_collision_names_the_link_and_the_fixture() {
    let post = block("post", [0.0, 490.0], [20.0, 510.0], 1100.0);
    insta::assert_snapshot!(refusal(&spots(&[[400.0, 100.0]]), &cell(&post), 1));
}

#[test]
fn welds_that_the_arm_cannot_get_to_are_named_with_what_is_in_the_way() {
    // An arm too stiff to fold up behind a screen that is taller than it.
    let screen = "[[fixture]]\nname = 'screen'\n\
        polygon = [[60, 499], [3000, 499], [3000, 501], [60, 501]]\n\
        bottom = -200\nheight = 3000\n";
    let limits = "min = [-60, 0, -20, -10, 10, -360]\nmax = [60, 60, 60, 10, 100, 360]";
    let robot = include_str!("../../../src/robot/models/lh1500-b-6.toml");
    let stiff = robot
        .lines()
        .filter(|line| !line.starts_with("min") && !line.starts_with("max"))
        .collect::<Vec<_>>()
        .join("\n");
    let shop = Shop::new();
    shop.write("stiff.toml", stiff.replace("[joints]", &format!("[joints]\n{limits}")));
    shop.write(
        "cell.toml",
        format!("robot = 'stiff.toml'\nhome = [-50, 0, 0, 0, 90, 0]\n{}", cell(screen)),
    );
    shop.write("plate.csv", "x,y\n150,0\n150,1000\n200,1000\n");
    insta::assert_snapshot!(shop.run("plan plate.csv --cell cell.toml --quiet").exits(1).stderr);
    shop.run("plan plate.csv --cell cell.toml --skip-unweldable").exits(0);
    assert_eq!(Planned::read(&shop).starts(), [[150.0, 0.0]]);
}

#[test]
fn rules_that_name_a_missing_layer_or_contradict_each_other_are_errors() {
    let plate = ("plate.dxf", drawing(&[point("WELD_SPOT", [100.0, 300.0])]));
    let rules =
        "[order]\ngroups = ['WELD_SPOTS', 'WELD*', '*SPOT']\n[[process.layer]]\nname = 'TACK'";
    insta::assert_snapshot!(refusal(&plate, &cell(rules), 2));
}

#[test]
fn a_plate_too_large_for_any_place_says_so() {
    let told = refusal(&spots(&[[0.0, 0.0], [5000.0, 0.0]]), TOOL, 1);
    assert!(told.contains("out of reach by") && told.contains("drawing's units"), "{told}");
}

#[test]
fn one_stray_mark_far_off_is_the_only_weld_that_no_place_reaches() {
    let points = [grid(3, 3, 150.0), vec![[9000.0, -4000.0]]].concat();
    let planned = plan(&spots(&points), TOOL, "--skip-unweldable");
    assert_eq!(
        (planned.starts().len(), &planned.json["skipped"][0]["weld"]),
        (9, &Value::from(10))
    );
}

#[test]
fn a_refusal_comes_with_the_doubts_that_may_explain_it() {
    let upside_down = "[plate]\nframe = [550, 0, 200, 180, 0, 0]\n\
        [[fixture]]\npolygon = [[0, 90], [9, 90], [9, 99]]";
    let told = attempt(&spots(&[[0.0, 0.0], [9000.0, 0.0]]), upside_down, "").1.exits(1).stderr;
    for doubt in ["an unlikely size", "faces down", "taken to be 45 mm tall"] {
        assert!(told.contains(doubt), "no `{doubt}` in {told}");
    }
}
