use nalgebra::Point3;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::hull::Hull;
use super::index::Collider;
use super::*;
use crate::geometry::{Convex, Point, Pose, Segment, polygon, pose};

fn u_shape() -> Vec<Point> {
    let corners = [[0, 0], [90, 0], [90, 60], [60, 60], [60, 1], [30, 1], [30, 60], [0, 60]];
    corners.map(|[x, y]| Point::new(x.into(), y.into())).into()
}

fn point_to_prism_mm(point: Point3<f64>, corners: &[Point], top: f64) -> f64 {
    let edges = polygon::edges(corners).map(|(from, to)| Segment::Line { from, to });
    let to_edge = edges.map(|edge| edge.distance_to(point.xy())).fold(f64::INFINITY, f64::min);
    let sideways = if polygon::contains(corners, point.xy()) { 0.0 } else { to_edge };
    sideways.hypot((point.z - top).max(-point.z).max(0.0))
}

#[test]
fn a_segment_and_a_hollow_prism_agree_with_dense_sampling() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let prism = Obstacle::prism(&u_shape(), 0.0, 20.0);
    for case in 0..2000 {
        // Whole tens make many segments parallel to a wall, where GJK is at its weakest.
        let step = if case % 2 == 0 { 10.0 } else { 0.01 };
        let mut coordinate = |_| (random.random_range(-40.0..110.0f64) / step).round() * step;
        let ends = [(); 2].map(|()| Point3::from([0; 3].map(&mut coordinate)));
        let samples = (0..=500).map(|i| ends[0].lerp(&ends[1], f64::from(i) / 500.0));
        let sampled = samples.map(|at| point_to_prism_mm(at, &u_shape(), 20.0)).fold(1e9, f64::min);
        let gap = prism.gap_mm(&Hull::new(ends), 1e3);
        let spacing = (ends[1] - ends[0]).norm() / 1000.0;
        assert!(
            (sampled - spacing - 1e-3..=sampled + 1e-9).contains(&gap),
            "{ends:?}: {gap}, {sampled}"
        );
    }
}

#[test]
fn a_sweep_across_a_thin_wall_touches_it() {
    let upright = |y| [Point3::new(45.0, y, 5.0), Point3::new(45.0, y, 200.0)];
    let prism = Obstacle::prism(&u_shape(), 0.0, 20.0);
    assert_eq!(prism.gap_mm(&Hull::new([upright(-50.0), upright(50.0)].concat()), 1e3), 0.0);
}

#[test]
fn a_mesh_of_many_equal_and_flat_triangles_has_its_closed_form_gap() {
    let triangle = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [0.0, 10.0, 0.0]].map(Point3::from);
    let mesh = Obstacle::mesh(&[[triangle; 50], [[Point3::origin(); 3]; 50]].concat());
    let above = [Point3::new(2.0, 2.0, 7.0); 2];
    assert!((mesh.gap_mm(&Hull::new(above), 1e3) - 7.0).abs() < 1e-9);
}

#[test]
fn a_rounded_box_has_its_closed_form_gap_to_a_ball_in_any_pose() {
    let half = nalgebra::Vector3::new(200.0, 60.0, 30.0);
    let rounded_box =
        MovingShape::new(Convex { radius_mm: 7.0, ..Convex::cuboid((-half).into(), half.into()) });
    let ball = Convex { corners: vec![Point3::origin()], radius_mm: 11.0 };
    let obstacles = ColliderIndex::new([Obstacle::convex(&ball)]);

    let mut random = Pcg64Mcg::seed_from_u64(2);
    for _ in 0..2000 {
        let placed: Pose = pose::from_xyz_rpy([(); 6].map(|()| random.random_range(-180.0..180.0)));
        let outside = placed.inverse().translation.vector.abs() - half;
        let true_mm = outside.map(|mm| mm.max(0.0)).norm() - 18.0;
        match rounded_box.nearest(&obstacles, &[placed], 40.0) {
            Some(found) => assert!((found.gap_mm.max(0.0) - true_mm.max(0.0)).abs() < 1e-3),
            None => assert!(true_mm > 40.0 - 1e-9, "{true_mm}"),
        }
    }
}

#[test]
fn a_large_flat_mesh_has_its_closed_form_gap_to_a_slanting_line() {
    let at = |x: i32, y: i32| Point3::new(f64::from(x), f64::from(y), 0.0);
    let mut triangles = Vec::new();
    for (x, y) in (0..50).flat_map(|x| (0..50).map(move |y| (x, y))) {
        triangles.push([at(x, y), at(x + 1, y), at(x + 1, y + 1)]);
        triangles.push([at(x, y), at(x + 1, y + 1), at(x, y + 1)]);
    }
    let mesh = Obstacle::mesh(&triangles);

    // The line x + z = lift passes the square's edge at x = 50 at a distance of (lift - 50) / √2.
    for lift in [50.0, 51.0, 80.0] {
        let ends = [Point3::new(lift - 90.0, 3.0, 90.0), Point3::new(lift + 40.0, 3.0, -40.0)];
        let gap_mm = mesh.gap_mm(&Hull::new(ends), 1e3);
        assert!((gap_mm - (lift - 50.0) / 2_f64.sqrt()).abs() < 1e-3, "{lift}: {gap_mm}");
    }
}
