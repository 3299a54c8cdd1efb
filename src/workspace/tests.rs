//! The bounds on straight and circular moves, against dense sampling.

use nalgebra::{Point3, Rotation3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::self_collision::{PairSurvey, Pairing};
use super::*;
use crate::cell::{Body, BodyKind, Cell, Overrides};
use crate::files::NoFiles;
use crate::geometry::{CartesianPath, Convex, Point, Pose, pose};
use crate::machine::Axes;
use crate::plan::Scene;
use crate::robot::{Robot, lerp};

fn cell(robot: &str, rest: &str) -> Cell {
    let text = format!("robot = '{robot}'\n{rest}");
    Cell::read("cell.toml", text.as_bytes(), &Overrides::default(), &NoFiles).unwrap()
}

fn model(cell: &Cell) -> CollisionModel {
    CollisionModel::new(cell, &Scene::without_drawing(cell, [Point::new(9e3, 0.0)]), None)
}

/// A line or an arc of up to 0.3 m, on which the torch may turn.
fn random_path(random: &mut Pcg64Mcg, from: &Pose) -> CartesianPath {
    let mut vector = |most: f64| Vector3::from([(); 3].map(|()| random.random_range(-most..most)));
    let end = pose::origin(from) + vector(150.0);
    let via = pose::origin(from) + vector(100.0);
    let to = Pose::from_parts(end.into(), Rotation3::new(vector(0.3)) * from.rotation);

    let arc = CartesianPath::circular(from, via, &to).filter(|_| random.random());
    arc.unwrap_or_else(|| CartesianPath::straight(from, &to))
}

#[test]
fn between_knots_no_joint_leaves_its_bound_or_its_range() {
    let mut random = Pcg64Mcg::seed_from_u64(7);
    let mut followed = 0;
    let mut tightest: f64 = 0.0;
    for id in ["kuka-kr5-arc", "fanuc-m10ia", "ur10e"] {
        let cell = cell(
            id,
            "post = 'generic'\ntool.tcp = [100, 0, 300, 0, 45, 0]\n[[rail]]\n\
 direction = [1, 2, 0]\ntravel = [-500, 500]\nspeed = 1000\nacceleration = 1000",
        );
        let model = model(&cell);
        let plate = pose::from_xyz_rpy([300.0, 0.0, 100.0, 10.0, 20.0, 30.0]);
        let space = Workspace::new(&cell, &model, plate, SafetyMargins::planning(&cell));
        for _ in 0..25 {
            let joints = cell.home.map(|angle| angle + random.random_range(-70.0..70.0));
            let start = Axes { joints, rails: [0.0; 3] };
            let end_rails = [random.random_range(-100.0..100.0), 0.0, 0.0];
            let path = random_path(&mut random, &space.tcp_in_plate(&start));
            let Ok(found) =
                space.follow(&start, cell.robot.configuration(&joints), path, end_rails)
            else {
                continue;
            };
            followed += 1;

            for pair in found.knots.windows(2) {
                let chord = lerp(&pair[0].joints, &pair[1].joints, 0.5);
                let middle = pair[0].fraction.midpoint(pair[1].fraction);
                let near = Axes { joints: chord, rails: found.rails_at(middle) };
                let real = space.solve(&path.at(middle), found.branch, &near).unwrap().joints;
                let [chord, real] = [chord, real].map(|joints| cell.robot.own_angles(&joints));
                for j in 0..6 {
                    let off_rad = (real[j] - chord[j]).abs().to_radians();
                    tightest = tightest.max(off_rad / (pair[1].acceleration_rad[j] / 8.0));
                    assert!((found.range_deg[0][j]..=found.range_deg[1][j]).contains(&real[j]));
                }
            }
        }
    }
    assert!(followed > 50 && (0.3..=1.0).contains(&tightest), "{followed}, {tightest}");
}

#[test]
fn a_limit_that_is_passed_only_between_two_knots_is_found() {
    let mut cell = cell("kuka-kr5-arc", "");
    let model = model(&cell);
    let space = Workspace::new(&cell, &model, Pose::identity(), SafetyMargins::CHECKING);

    // A short line across the arm's front is nearest to the base in its middle.
    let middle = space.tcp_in_plate(&space.home());
    let [from, to] = [-4.0, 4.0].map(|y| Pose::translation(0.0, y, 0.0) * middle);
    let branch = cell.robot.configuration(&cell.home);
    let start = space.solve(&from, branch, &space.home()).unwrap();
    let found =
        space.follow(&start, branch, CartesianPath::straight(&from, &to), start.rails).unwrap();
    assert!(found.knots.len() == 2 && start.joints[2] < cell.home[2] - 1e-4);

    cell.robot.max_deg[2] = start.joints[2].midpoint(cell.home[2]);
    let space = Workspace::new(&cell, &model, Pose::identity(), SafetyMargins::CHECKING);
    assert!(found.joints().all(|joints| space.check_limits(&start.with_joints(*joints)).is_ok()));
    assert!(matches!(space.check_limits_along(&found, &[0.0; 6]), Err(Fault::Limit(_))));
}

#[test]
fn pairs_are_sorted_by_what_their_shapes_can_do() {
    let robot = Robot::load("kuka-kr5-arc", &NoFiles).unwrap();
    let links = robot.link_poses(&[0.0; 6]);
    let ball = |kind, link: usize, at: [f64; 3], radius_mm| {
        let corners = vec![links[link].inverse() * Point3::from(at)];
        Body { name: String::new(), kind, link, shape: Convex { corners, radius_mm } }
    };
    let survey = PairSurvey::new(&robot, 5.0);
    let pairing = |link, at, radius_mm, base_radius_mm| {
        let base = ball(BodyKind::Link, 0, [0.0; 3], base_radius_mm);
        survey.pairing(&ball(BodyKind::Link, link, at, radius_mm), &base)
    };

    // J2's axis is always 438.6 mm from the base's origin.
    let on_j2 = [180.0, 0.0, 400.0];
    assert_eq!(pairing(2, on_j2, 240.0, 200.0), Pairing::AlwaysTouch);
    assert_eq!(pairing(2, on_j2, 100.0, 200.0), Pairing::NeverMeet);
    // The elbow is 1016 mm from there at home, and 480 mm with J2 at its limit of 65°.
    let elbow = [780.0, 0.0, 400.0];
    assert_eq!(pairing(2, elbow, 100.0, 300.0), Pairing::NeverMeet);
    assert_eq!(pairing(2, elbow, 100.0, 400.0), Pairing::Clearance);

    let at_elbows_home = ball(BodyKind::Link, 0, [180.0, 0.0, 1000.0], 10.0);
    let pairing = survey.pairing(&ball(BodyKind::Link, 2, elbow, 10.0), &at_elbows_home);
    assert_eq!(pairing, Pairing::TooCoarse);
}
