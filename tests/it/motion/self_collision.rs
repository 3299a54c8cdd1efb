//! The arm against itself, its torch and the floor.

use serde_json::json;

use super::*;
use crate::sketch::{circle, drawing, line};

/// What the witness finds of the robot standing at `joints`, in a cell that plans.
fn gap_at(planned: &Planned, joints: Joints) -> Gap {
    let rules = [Rule::Clearance, Rule::CloseLinks];
    let gaps = planned.witness().least_gaps(&[json!({ "joints": joints })], rules);
    gaps.into_iter().min_by(|a, b| a.mm.total_cmp(&b.mm)).unwrap()
}

fn one_spot() -> Drawing {
    spots(&[[300.0, 500.0]])
}

#[test]
fn every_built_in_robot_keeps_clear_on_lines_and_arcs_beside_a_post() {
    let plate = drawing(&[
        line("WELD_SEAM", [250.0, 200.0], [250.0, 800.0]),
        circle("WELD_RING", [400.0, 500.0], 80.0),
    ]);
    let post = block("post", [280.0, 300.0], [300.0, 320.0], 150.0);

    for robot in Shop::new().run("list robots --json").json()["robots"].as_array().unwrap() {
        let cell = format!("robot = {}\npost = 'generic'\n{}", robot["id"], cell(&post));
        let planned = plan(&("plate.dxf", plate.clone()), &cell, "--post generic");
        planned.assert_sound(5.0);
    }
}

#[test]
fn a_home_that_folds_the_arm_into_itself_is_refused() {
    for (robot, home, between, words) in [
        ("ur10e", [0.0, -90.0, -90.0, 92.0, 148.0, 0.0], "link 3", "forearm"),
        ("fanuc-m10ia", [0.0, 60.0, -150.0, 0.0, 0.0, 0.0], "link 0", "base"),
    ] {
        let usual = format!("robot = '{robot}'\n{}", cell(""));
        let gap = gap_at(&plan(&one_spot(), &usual, ""), home);
        assert!(gap.mm < 5.0 && gap.between.ends_with(between), "{robot}: {gap:?}");

        let told = attempt(&one_spot(), &format!("home = {home:?}\n{usual}"), "").1.exits(1).stderr;
        assert!(told.contains("home") && told.contains(words), "{told}");
    }
}

/// A KR 16-2 with a torch so long that it can reach the robot's own base.
fn long_torch_from(home: Joints) -> String {
    format!(
        "robot = 'kuka-kr16-2'
        home = {home:?}
        plate.frame = [700, -500, 200, 0, 0, 0]
        tool.tcp = [0, 0, 500, 0, 0, 0]
        tool.capsules = [{{ from = [0, 0, 0], to = [0, 0, 475], radius = 10 }}]"
    )
}

#[test]
fn a_route_goes_round_where_the_direct_move_would_fold_the_torch_into_the_arm() {
    let planned = plan(&one_spot(), &long_torch_from([60.0, -80.0, 120.0, -30.0, 130.0, 0.0]), "");
    planned.assert_sound(5.0);

    let direct = planned.least_gap_if_direct();
    assert!(direct.mm <= 0.0 && direct.between.contains("and link"), "{direct:?}");
}

#[test]
fn a_route_goes_round_where_the_direct_move_would_dip_into_the_floor() {
    let planned = plan(&one_spot(), &long_torch_from([0.0, -10.0, 140.0, -60.0, 40.0, 0.0]), "");
    planned.assert_sound(5.0);

    let direct = planned.least_gap_if_direct();
    assert!(direct.mm <= 0.0 && direct.between.ends_with("the floor"), "{direct:?}");
}

#[test]
fn a_home_in_the_floor_is_refused_until_the_floor_is_lower() {
    let cell = long_torch_from([90.0, -20.0, 70.0, 0.0, 40.0, 0.0]);
    let told = attempt(&one_spot(), &cell, "").1.exits(1).stderr;
    assert!(told.contains("home") && told.contains("the floor"), "{told}");

    let over_a_pit = plan(&one_spot(), &format!("floor = -400\n{cell}"), "");
    over_a_pit.assert_sound(5.0);
    let level = Planned { cell, ..over_a_pit };
    let gap = gap_at(&level, level.path()[0]);
    assert!(gap.mm <= 0.0 && gap.between.ends_with("the floor"), "{gap:?}");
}
