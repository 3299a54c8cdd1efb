//! Positions from real controllers with a rail, through each post and back through its parser.
//!
//! Each source is a repository on github.com, at the commit given.

use std::io;

use nalgebra::{Quaternion, Translation3, UnitQuaternion, Vector3};

use crate::check::checker::Checker;
use crate::check::trace::TracedMove;
use crate::check::{Listing, Verdict, arm, interpreter};
use crate::geometry::{Pose, pose};
use crate::plan::{Move, MoveKind, MoveRole, RobotState};
use crate::robot::{Joints, largest_step_deg};
use crate::{Cell, Files, NoFiles, Options, Overrides, Part, Plan, Post, TextFile};

/// The R-2000iC/210L, from FANUC-CORPORATION/fanuc_description at 250d3fa, with its origin at J2.
struct R2000File;

impl Files for R2000File {
    fn read(&self, _path: &str) -> io::Result<Vec<u8>> {
        let text = "post = 'fanuc'
            opw = { a1 = 312, a2 = -225, b = 0, c1 = 0, c2 = 1075, c3 = 1730, c4 = 240, \
                    offsets = [0, 0, -90, 0, 0, 180], signs = [1, 1, -1, -1, -1, -1] }
            controller = { j3_coupled = true, origin_height = 0 }
            [joints]
            min = [-400, -400, -400, -400, -400, -400]
            max = [400, 400, 400, 400, 400, 400]
            speed = [100, 100, 100, 100, 100, 100]";
        Ok(text.into())
    }

    fn list(&self, _folder: &str) -> io::Result<Vec<String>> {
        Ok(Vec::new())
    }
}

/// With one rail along `direction`.
fn cell(robot: &str, direction: [f64; 3], settings: &str) -> Cell {
    let text = format!(
        "robot = '{robot}'\n{settings}\n[[rail]]\ndirection = {direction:?}\n\
         travel = [-3000, 15000]\nspeed = 1000\nacceleration = 2000"
    );
    Cell::read("cell", text.as_bytes(), &Overrides::default(), &R2000File).unwrap()
}

/// The cell's built-in post's text for one move: a PTP to joints, or else a line to a pose.
fn written(cell: &Cell, joints: Joints, rail_mm: f64, tcp_in_plate: Option<Pose>) -> TextFile {
    let plain = Cell::read("cell", b"", &Overrides::default(), &NoFiles).unwrap();
    let part = Part::read("a.csv", b"x,y\n0,0\n", &plain).unwrap();
    let mut plan = Plan::new(&part, &plain, &Options::default(), &|_| {}).unwrap();

    let (role, kind) = match tcp_in_plate {
        Some(_) => (MoveRole::Transition, MoveKind::Lin { speed_mm_s: 100.0 }),
        None => (MoveRole::Home, MoveKind::Ptp),
    };
    let tcp_in_plate = tcp_in_plate.unwrap_or_default();
    let end = RobotState { joints, rails: [rail_mm, 0.0, 0.0], tcp_in_plate };

    plan.moves = vec![Move::new(role, kind, end)];
    plan.plate_in_base = cell.plate.in_base.unwrap();
    plan.carrier = cell.carrier(&plan.plate_in_base);
    plan.cell = cell.clone();
    Post::load(cell, &NoFiles).unwrap().render(&plan).unwrap().files.remove(0)
}

/// The one move of a file, which must have each of the `expected` texts.
#[track_caller]
fn read(file: &TextFile, cell: &Cell, expected: &[&str]) -> TracedMove {
    for text in expected {
        assert!(file.text.contains(text), "no `{text}` in\n{}", file.text);
    }

    let listing = Listing::read("job", std::slice::from_ref(file)).unwrap();
    let Checker { job, header, language, .. } = listing.checker(cell, None, Listing::TOLERANCE_MM);
    assert_eq!(job.faults, []);
    interpreter::run(job, header, language, cell, &mut Verdict::default()).unwrap().moves.remove(0)
}

#[track_caller]
fn assert_near(ours: &Pose, theirs: &Pose, mm: f64) {
    let miss_mm = (pose::origin(ours) - pose::origin(theirs)).norm();
    assert!(miss_mm < mm && pose::angle_between_deg(ours, theirs) < 0.03, "{ours} and {theirs}");
}

const AT_ORIGIN: &str = "plate.frame = [0, 0, 0, 0, 0, 0]";

/// WILDER-SYSTEMS-LLC/git-ftp at e1593f8: curpos.dg, sysframe.va and symotn.va. It is the only
/// reading with the joints, the rail and the pose of one position, each to two decimals.
#[test]
fn a_fanucs_joints_and_rail_give_the_pose_that_its_controller_showed() {
    let joints = [-8.01, -59.53, -7.12, 95.18, 54.12, -4.79];
    let rail_mm = -1444.07;
    let in_world = pose::from_xyz_rpy([1194.39, -1361.43, 254.92, 7.57, 8.35, 46.63]);
    let in_user_frame = [-1988.74, -2024.22, 898.26, 8.51, 8.32, -132.23];
    let frames = "tool.tcp = [74.5, -275.054, 27.4, -90, -90, 0]
        plate.frame = [-819.252, -3360.795, -643.547, 0.649, 0.670, 178.998]";
    let cell = cell("arm.toml", [0.0, 1.0, 0.0], frames);

    let by_joints = written(&cell, joints, rail_mm, None);
    let traced = read(&by_joints, &cell, &["J6= -4.790 deg,", "E1= -1444.070 mm"]);
    assert_near(&traced.to, &in_world, 0.2);

    let plate = cell.plate.in_base.unwrap();
    let carrier = cell.carrier(&plate);
    let tcp = Translation3::from(carrier.offset(&traced.rails)) * cell.tcp_in_base(&joints);
    assert_near(&plate.inv_mul(&tcp), &pose::from_xyz_rpy(in_user_frame), 0.2);

    let by_pose = written(&cell, joints, rail_mm, Some(pose::from_xyz_rpy(in_user_frame)));
    let position = "X = -1988.740 mm, Y = -2024.220 mm, Z = 898.260 mm";
    let traced = read(&by_pose, &cell, &["'F U T, 0, 0, 0'", position, "E1= -1444.070 mm"]);
    assert_near(&traced.to, &in_world, 0.05);

    let from_arm = carrier.seen_from_arm(&traced.to, &traced.rails);
    let flange = from_arm * cell.tool.tcp_in_flange.inverse();
    let solved = arm::solve(&flange, &traced.hint, &cell.robot).unwrap();
    assert!(largest_step_deg(&solved, &joints) < 0.05, "{solved:?}");
}

/// mitchtown98/FANUC_LS_Examples at 9948f15: Tram_Cell_Robot_LS/P10037756.LS, P[1].
#[test]
fn a_fanuc_point_has_e1_after_its_angles() {
    let cell = cell("arm.toml", [0.0, 1.0, 0.0], AT_ORIGIN);
    let taught = pose::from_xyz_rpy([-2035.0, 5582.504, -2214.573, 0.154, 0.643, 106.36]);

    let file = written(&cell, cell.home, 5719.746, Some(taught));
    let position = "X = -2035.000 mm, Y = 5582.504 mm, Z = -2214.573 mm";
    let traced = read(&file, &cell, &[position, "R = 106.360 deg,\r\n    E1= 5719.746 mm\r\n};"]);
    assert_near(&traced.to, &taught, 1e-6);
    assert_eq!(traced.rails, [5719.746, 0.0, 0.0]);
}

/// SDEBEUL/Kraker1 at 5a5835c: MOC.cfg, mSettings_Gripper.sys and mBuffer.mod. The arm there is an
/// IRB 6660, which reaches 1.9 m; no position has both its joints and its pose.
#[test]
fn an_abbs_targets_include_the_travel_of_its_track() {
    let cell = cell("abb-irb2600-12-165", [1.0, 0.0, 0.0], AT_ORIGIN);
    let targets = [
        ([16029.7, -561.83, 448.04], [0.00457259, 0.999965, -0.00574971, -0.00404551]),
        ([15227.8, -607.6, 468.05], [0.00432513, -0.999965, 0.00716432, 0.000383958]),
    ];

    for ([x, y, z], [w, i, j, k]) in targets {
        let turn = UnitQuaternion::new_normalize(Quaternion::new(w, i, j, k));
        let taught = Pose::from_parts(Vector3::new(x, y, z).into(), turn.to_rotation_matrix());
        let file = written(&cell, cell.home, 14350.0, Some(taught));
        let start = format!("[[{x},{y},{z}],[{w:.7},");
        let traced = read(&file, &cell, &[&start, "[14350,9E9,9E9,9E9,9E9,9E9]]"]);

        assert_near(&traced.to, &taught, 1e-6);
        let from_arm = cell.carrier(&Pose::identity()).seen_from_arm(&traced.to, &traced.rails);
        assert!(pose::origin(&from_arm).coords.norm() < 1900.0);
    }

    let joints = [-10.0, -19.971, 0.0000960894, -180.0, -20.0009, -90.0009];
    let target = "[[-10,-19.971,0.0001,-180,-20.0009,-90.0009],[5950,9E9,9E9,9E9,9E9,9E9]]";
    let traced = read(&written(&cell, joints, 5950.0, None), &cell, &[target]);
    assert!(traced.goes_to(&joints) && traced.rails[0] == 5950.0);
}

/// MQCIA/yaskawa-cadcam at c5a3157: backend/tests/fixtures/robot-cell/000.JBI, the first point,
/// without its turntable. Its pulses to the mm are not known, so any factor serves.
#[test]
fn a_yaskawas_base_axis_is_a_bc_line_of_pulses() {
    let settings = format!("{AT_ORIGIN}\njob.rail_pulses_per_mm = [400]");
    let cell = cell("yaskawa-ar2010", [1.0, 0.0, 0.0], &settings);
    let pulses = [95902.0, -19559.0, -65353.0, -68228.0, -62443.0, 70439.0];
    let per_degree = cell.robot.pulses_per_degree.unwrap();
    let joints = std::array::from_fn(|axis| pulses[axis] / per_degree[axis]);

    let lines = [
        "///NPOS 1,1,0,0,0,0",
        "C00000=95902,-19559,-65353,-68228,-62443,70439\r\nBC00000=878036\r\n",
        "///GROUP1 RB1,BS1",
        "MOVJ C00000 BC00000 VJ=",
    ];
    let traced = read(&written(&cell, joints, 878036.0 / 400.0, None), &cell, &lines);
    assert!(traced.goes_to(&joints) && traced.rails[0] == 878036.0 / 400.0);
}

/// rassweiler/kawasaki-as-parser at 0fb38cd: test/Samples/1R_VisionSealerMH_T.as. It shows the
/// place of the seventh value, but not that the axis is a rail.
#[test]
fn a_kawasakis_rail_is_its_seventh_joint_value_and_a_pose_with_one_is_not_read() {
    let cell = cell("kawasaki-rs013n", [1.0, 0.0, 0.0], AT_ORIGIN);
    let joints = [-57.378635, -30.459194, -62.686058, 16.566763, 34.181992, -14.729433];
    let point = "#PPOINT(-57.3786,-30.4592,-62.6861,16.5668,34.182,-14.7294,-2000.002)";

    let file = written(&cell, joints, -2000.002197, None);
    let traced = read(&file, &cell, &[point]);
    assert!(traced.goes_to(&joints) && traced.rails[0] == -2000.002);

    let pose =
        "TRANS(-2950.101563,591.727905,911.770081,-11.77179,92.366615,89.994171,-2000.002197)";
    let file = TextFile::new(&file.name, file.text.replace(point, pose));
    let verdict = Listing::read("job", &[file]).unwrap().check(&cell, None, Listing::TOLERANCE_MM);
    assert!(verdict.faults[0].message.contains("is not a statement"));
}
