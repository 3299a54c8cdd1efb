use rand::{RngExt, SeedableRng};

use super::*;
use crate::files::NoFiles;
use crate::geometry::{Pose, pose};
use crate::mesh::distance_to_hull_mm;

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

/// Every solution of the pose that `joints` give, each checked for its limits and its pose.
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
    let seconds =
        |j1: f64, j6: f64| pace.profile(&[0.0; 6], &[j1, 0.0, 0.0, 0.0, 0.0, j6]).duration_s();
    assert!((seconds(150.0, 90.0) - 1.3).abs() < 1e-12);
    assert!((seconds(1.0, -450.0) - 1.3).abs() < 1e-12);
    assert!((seconds(5.0, 0.0) - 2.0 * (5.0f64 / 500.0).sqrt()).abs() < 1e-12);
    assert_eq!(seconds(0.0, 0.0), 0.0);
}

/// How far each link of a fitted arm stands out of its estimate. The corners of its hulls are
/// corners of the maker's meshes, and the outermost ones.
fn beyond_estimate_mm(robot: &Robot) -> [f64; 7] {
    let links = robot.chain.link_poses(&[0.0; 6]);
    let estimates = estimate::every_link(&robot.arm, &robot.chain.at_zero().1, true);

    let mut beyond = [f64::NEG_INFINITY; 7];
    for LinkShape { link, shape } in &robot.shapes {
        let estimate = &estimates[*link].shape;
        for corner in &shape.corners {
            let distance = distance_to_hull_mm(&(links[*link] * corner), &estimate.corners, 0.0);
            beyond[*link] = beyond[*link].max(distance - estimate.radius_mm);
        }
    }
    beyond
}

#[test]
fn the_estimate_holds_every_arm_whose_shape_is_known() {
    let is_fitted = |robot: &Robot| !robot.assumed.iter().any(|what| what.contains("estimates"));
    let fitted: Vec<_> = Robot::built_in_ids().map(robot).filter(is_fitted).collect();
    assert_eq!(fitted.len(), 12);

    let beyond = fitted.iter().map(|robot| (&robot.id, beyond_estimate_mm(robot)));
    let too_large: Vec<_> = beyond.filter(|(_, mm)| mm.iter().any(|&mm| mm > 0.5)).collect();
    assert!(too_large.is_empty(), "{too_large:.0?}");
}

#[test]
fn a_link_with_no_shape_is_estimated_and_named() {
    let text =
        include_str!("models/kuka-kr5-arc.toml").split("[[hulls]]").next().unwrap().to_owned();
    let ball = |link| format!("[[hulls]]\nlink = {link}\nradius = 9\npoints = [[0, 0, 0]]\n");
    let partial = file::read("arm.toml", (text + &[0, 1, 2, 4, 5].map(ball).concat()).as_bytes());
    let partial = partial.unwrap();

    assert!(partial.assumed[0].starts_with("the forearm and flange have no shape"));
    assert_eq!(partial.shapes.iter().map(|s| s.link).collect::<Vec<_>>(), [0, 1, 2, 4, 5, 3, 6]);
}

/// A pose that an RS013N's controller, apparently Kawasaki's simulator, worked out from joints:
/// `cnc.point[1,1]` of `default.as` in https://github.com/dm-bogachev/SW002-LoadWizardPro_v2 at
/// c695374, with its `SYS_BASE` and the program's 133 mm shift undone.
#[test]
fn a_kawasaki_measures_from_jt2() {
    let from_xyz_oat = |[x, y, z, o, a, t]: [f64; 6]| {
        let turn = |ry, rz| pose::from_xyz_rpy([0.0, 0.0, 0.0, 0.0, ry, rz]);
        Pose::translation(x, y, z) * turn(a, o) * turn(0.0, t)
    };
    let joints = [-60.352077, -13.151332, 100.025772, -44.777374, -66.867599, 12.370291];
    let tool = from_xyz_oat([93.8, 0.0, 102.0, 0.0, 90.0, 180.0]);
    let reported = from_xyz_oat([899.9729, -296.8652, 415.8079, 89.9986, 120.0013, -120.9571]);

    let kawasaki = robot("kawasaki-rs013n");
    let origin = Pose::translation(0.0, 0.0, kawasaki.origin_height_mm.unwrap());
    let ours = origin.inv_mul(&(kawasaki.flange_pose(&joints) * tool));
    assert!((pose::origin(&ours) - pose::origin(&reported)).norm() < 1e-3);
    assert!(pose::angle_between_deg(&ours, &reported) < 1e-3);
}
