//! A sound job, judged for a cell that has changed or that says little.

use crate::post::planned::{Planned, SPOTS, posts, spots};
use crate::shop::Shop;
use crate::sketch::line;

#[test]
fn a_remeasured_frame_passes_only_where_the_controller_stores_it() {
    for post in posts() {
        let job = Planned::small(post, "");
        job.replace_in_cell("[800.0,", "[802.0,");
        if post == "fanuc" {
            assert!(job.passes().stderr.contains("up to 2.00 mm from the cell's `plate.frame`"));
            job.replace_in_cell("[802.0,", "[1802.0,").fails("out of reach");
        } else {
            job.fails("up to 2.00 mm from the cell's `plate.frame`");
        }
    }
    let job = Planned::small("kuka", "");
    job.replace_in_cell("[800.0,", "[802.0,").replace("$BASE={X 800,", "$BASE={X 802,").passes();
    job.replace("$BASE={X 802,", "$BASE={X 803,").fails("up to 1.00 mm");
}

#[test]
fn a_longer_torch_fails_unless_the_controller_stores_the_tool() {
    for post in posts() {
        let job = Planned::small(post, "");
        job.replace_in_cell("[30.0, 0.0, 250.0", "[30.0, 0.0, 252.0");
        match post {
            "fanuc" => assert!(job.passes().stderr.contains("TCP has moved by 2.00 mm")),
            "generic" => job.fails("mm apart"),
            "yaskawa" => job.fails("below the plate's face"),
            _ => job.fails("differs from the cell's `tool.tcp` by 2.00 mm"),
        }
    }
}

#[test]
fn a_job_for_another_robot_fails() {
    let job = Planned::small("kuka", "");
    job.replace_in_cell("kuka-kr5-arc", "ur10e")
        .fails("which the Universal Robots UR10e does not run");
    assert!(job.check("--robot kuka-kr5-arc").exits(0).stdout.contains("kuka-kr5-arc"));
}

#[test]
fn the_flags_and_the_placing_of_a_plan_need_not_be_repeated() {
    for robot in weldpath::Robot::built_in_ids() {
        let shop = Shop::new();
        shop.write("plate.csv", "x,y\n1,1\n5,2\n");
        shop.run(&format!("plan plate.csv {} --units cm", crate::shop::robot_flags(robot)))
            .exits(0);
        let run = shop.run("check out/plate/job --drawing plate.csv").exits(0);
        assert!(run.stdout.contains(robot), "{run:?}");
    }
    let mut plate = spots(&[SPOTS[0], [5000.0, 0.0]]);
    plate.push(line("SPOT", [0.0, 0.0], [50.0, 0.0]));
    let job = Planned::prepare("yaskawa", &plate, "drawing.spots = 'SPOT'");
    job.plan("--skip-unweldable").exits(0);
    assert!(job.passes().stderr.contains("leaves out these welds, as it was asked to: 2"));
}

#[test]
fn a_robot_file_given_by_a_flag_is_found_again() {
    let job = Planned::prepare("generic", &spots(&SPOTS), "");
    job.shop.write("arms/our arm.toml", include_str!("../../../src/robot/models/kuka-kr16-2.toml"));
    job.shop
        .run_args(&["plan", "plate.dxf", "--cell", "cell.toml", "--robot", "arms/our arm.toml"])
        .exits(0);
    assert!(job.passes().stdout.contains("kuka job for arms/our arm.toml"));
}
