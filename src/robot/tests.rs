use rand::{RngExt, SeedableRng};

use super::*;
use crate::files::NoFiles;

fn robot(id: &str) -> Robot {
    Robot::load(id, &NoFiles).unwrap()
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (nalgebra::Vector3::from(a) - nalgebra::Vector3::from(b)).norm()
}

#[test]
fn the_lh1500_stands_where_its_dh_table_says() {
    let (xyz, rows) = robot("lh1500-b-6").forward(&[0.0; 6]);
    assert!(distance(xyz, [929.0, 0.0, 1201.5]) < 1e-9 && (rows[0][2] - 1.0).abs() < 1e-12);
    let (xyz, rows) = robot("lh1500-b-6").forward(&[0.0, 0.0, 0.0, 0.0, 90.0, 0.0]);
    assert!(distance(xyz, [820.0, 0.0, 1092.5]) < 1e-9 && (rows[2][2] + 1.0).abs() < 1e-12);
}

/// The figures come from the URDF that each model names as its source.
#[test]
fn the_flange_is_where_each_makers_urdf_puts_it() {
    let kuka = [[-0.4694537, -0.7669195, 0.4375473], [-0.8006457, 0.1608188, -0.5771514]];
    let abb = [[-0.4694537, 0.7669195, 0.4375473], [0.8006457, 0.1608188, 0.5771514]];
    let fanuc = [[-0.1593164, -0.979746, -0.1213101], [0.8553313, -0.1983458, 0.4786098]];
    let kawasaki = [[0.0200415, -0.9423892, 0.3339175], [-0.0314682, -0.3344136, -0.9419009]];
    for (id, j3, expected_xyz, [first, second]) in [
        ("kuka-kr5-arc", 30.0, [1404.659, -305.179, 536.431], kuka),
        ("kuka-kr16-2", 30.0, [1598.277, -360.819, 647.816], kuka),
        ("abb-irb2600-12-165", 30.0, [739.83, 172.952, 1019.378], abb),
        // Its pendant shows the elbow's 30° less J2.
        ("fanuc-m10ia", 50.0, [187.749, 83.105, 1719.602], fanuc),
        ("yaskawa-ar2010", 30.0, [413.653, 122.938, 2263.545], fanuc),
        ("kawasaki-rs013n", 30.0, [-116.625, -882.594, 1648.468], kawasaki),
    ] {
        let (xyz, rows) = robot(id).forward(&[10.0, -20.0, j3, 40.0, 50.0, 60.0]);
        assert!(distance(xyz, expected_xyz) < 2e-3, "{id}: {xyz:?}");
        assert!(distance(rows[0], first) + distance(rows[1], second) < 1e-5, "{id}: {rows:?}");
    }
}

#[test]
fn the_ur10e_at_zero_is_the_sum_of_its_lengths() {
    let (xyz, _) = robot("ur10e").forward(&[0.0; 6]);
    assert!(distance(xyz, [-612.7 - 571.55, -174.15 - 116.55, 180.7 - 119.85]) < 1e-9);
}

/// Every solution of the pose that `joints` give, each checked to be within limits and to give it too.
fn solutions(robot: &Robot, joints: &Joints) -> Vec<Solution> {
    let flange = robot.flange_pose(joints);
    let solutions = robot.inverse(pose::to_xyz_rpy(&flange)).unwrap();
    for Solution { joints, .. } in &solutions {
        let reached = robot.flange_pose(joints);
        assert!(
            (reached.translation.vector - flange.translation.vector).norm() < 1e-3,
            "{}: {joints:?}",
            robot.id
        );
        assert!(pose::angle_between_deg(&reached, &flange) < 1e-4, "{}: {joints:?}", robot.id);
        assert_eq!(robot.past_limit(joints, 0.0), None);
    }
    solutions
}

#[test]
fn the_inverse_recovers_random_joints_with_their_turns_and_configuration() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(7);
    for robot in Robot::built_in_ids().map(robot) {
        for _ in 0..100 {
            let own =
                std::array::from_fn(|j| random.random_range(robot.min_deg[j]..robot.max_deg[j]));
            let joints = robot.pendant_joints(&own);
            let same = solutions(&robot, &joints)
                .into_iter()
                .find(|found| largest_step_deg(&found.joints, &joints) < 1e-5);
            assert_eq!(
                same.map(|found| found.configuration),
                Some(robot.configuration(&joints)),
                "{}: {joints:?}",
                robot.id
            );
        }
    }
}

#[test]
fn a_straight_wrist_is_solved() {
    for robot in Robot::built_in_ids().map(robot) {
        let [j1, j2, j3, ..] = robot.home;
        assert!(!solutions(&robot, &[j1 + 10.0, j2, j3, 20.0, 0.0, 35.0]).is_empty());
    }
}

#[test]
fn a_wrist_on_the_axis_of_j1_is_solved() {
    let kuka = robot("kuka-kr5-arc");
    let overhead = kuka.inverse([0.0, 0.0, 1500.0, 0.0, 0.0, 0.0]).unwrap();
    for Solution { joints, .. } in overhead {
        assert!(distance(kuka.forward(&joints).0, [0.0, 0.0, 1500.0]) < 1e-6);
        assert!(kuka.margins(&joints).shoulder_mm.abs() < 1e-6);
    }
}

#[test]
fn every_home_points_the_flange_down_well_within_limits() {
    for robot in Robot::built_in_ids().map(robot) {
        assert!(robot.forward(&robot.home).1[2][2] < -0.999, "{}", robot.id);
        assert_eq!(robot.past_limit(&robot.home, 10.0), None, "{}", robot.id);
    }
}

#[test]
fn a_move_takes_its_closed_form_time() {
    let pace = PtpTiming::new(&robot("lh1500-b-6"), 100.0);
    let seconds = |j1: f64, j6: f64| pace.seconds(&[0.0; 6], &[j1, 0.0, 0.0, 0.0, 0.0, j6]);
    assert!((seconds(150.0, 90.0) - 1.3).abs() < 1e-12);
    assert!((seconds(1.0, -450.0) - 1.3).abs() < 1e-12);
    assert!((seconds(5.0, 0.0) - 2.0 * (5.0f64 / 500.0).sqrt()).abs() < 1e-12);
    assert_eq!(seconds(0.0, 0.0), 0.0);
}
