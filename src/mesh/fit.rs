//! Convex pieces that enclose a mesh.
//!
//! A piece is the hull of a few of the mesh's own corners, grown by the distance of the corner that
//! lies furthest outside that hull. It is convex and holds all three corners of each of its
//! triangles, so it holds the triangles. And it stands proud of the mesh's hull by its radius at
//! most, but for the rounding of its corners.

use nalgebra::Point3;

use super::nearest::distance_to_hull_mm;
use super::split::{MeshPart, distinct_corners};
use super::triangle::Triangle;
use crate::geometry::Convex;

/// Corners and radii are whole tenths of a millimetre, so a file can hold them exactly.
const STEPS_PER_MM: f64 = 10.0;
/// Rounding a corner and then the radius adds less than this.
const ROUNDING_MM: f64 = 0.3;

/// How closely the pieces are to follow a mesh.
#[derive(Clone, Copy, Debug)]
pub struct Tightness {
    /// How far a piece may stand proud of the convex hull of its own triangles. At least 0.5.
    pub tolerance_mm: f64,
    /// The mesh is cut apart where that uncovers a hollow deeper than this, the deepest first.
    pub hollow_mm: f64,
    pub most_pieces: usize,
}

/// Pieces that hold every triangle between them. The same triangles give the same pieces.
pub fn enclose(triangles: &[Triangle], tightness: Tightness) -> Vec<Convex> {
    let Tightness { tolerance_mm, hollow_mm, most_pieces } = tightness;
    let fitted = |triangles: Vec<Triangle>| {
        let hull = enclose_points(&distinct_corners(&triangles), tolerance_mm);
        MeshPart::new(triangles, hull, hollow_mm)
    };

    let mut pieces = vec![fitted(triangles.to_vec())];
    while pieces.len() < most_pieces {
        let hollows = pieces.iter().enumerate().filter_map(|(i, piece)| Some((i, piece.cut?)));
        let Some((index, cut)) = hollows.max_by(|a, b| a.1.depth_mm.total_cmp(&b.1.depth_mm))
        else {
            break;
        };
        let halves = cut.halves(&pieces[index].triangles);
        pieces.splice(index..=index, halves.map(fitted));
    }
    pieces.into_iter().map(|piece| piece.hull).filter(|hull| !hull.corners.is_empty()).collect()
}

/// One piece that holds every point, and stands at most `tolerance_mm` proud of their hull.
pub fn enclose_points(points: &[Point3<f64>], tolerance_mm: f64) -> Convex {
    let within_mm = (tolerance_mm - ROUNDING_MM).max(0.2);
    let mut corners = outermost(points, within_mm);
    drop_needless(&mut corners, points, within_mm);

    // Adding zero turns -0 into 0.
    let round = |mm: f64| (mm * STEPS_PER_MM).round() / STEPS_PER_MM + 0.0;
    let corners: Vec<_> = corners.iter().map(|corner| corner.map(round)).collect();

    let mut radius_mm = 0.0f64;
    for point in points {
        radius_mm = radius_mm.max(distance_to_hull_mm(point, &corners, radius_mm));
    }
    Convex { corners, radius_mm: ((radius_mm * STEPS_PER_MM).floor() + 1.0) / STEPS_PER_MM }
}

/// Takes the point that is furthest outside the hull of those taken, until all are near it.
fn outermost(points: &[Point3<f64>], within_mm: f64) -> Vec<Point3<f64>> {
    let mut corners = Vec::new();
    // Each with its distance when last measured. The hull only grows, so none is further now.
    let mut outside: Vec<_> = points.iter().map(|&point| (point, f64::INFINITY)).collect();

    loop {
        let mut furthest = None;
        let mut furthest_mm = within_mm;
        for (point, distance_mm) in &mut outside {
            if *distance_mm > furthest_mm {
                *distance_mm = distance_to_hull_mm(point, &corners, within_mm);
            }
            if *distance_mm > furthest_mm {
                furthest = Some(*point);
                furthest_mm = *distance_mm;
            }
        }
        let Some(furthest) = furthest else { return corners };
        corners.push(furthest);
        outside.retain(|&(point, distance_mm)| distance_mm > within_mm && point != furthest);
    }
}

/// Later corners often do the work of an earlier one.
fn drop_needless(corners: &mut Vec<Point3<f64>>, points: &[Point3<f64>], within_mm: f64) {
    for index in (0..corners.len()).rev() {
        let corner = corners.remove(index);
        let is_near = |point| distance_to_hull_mm(point, corners, within_mm) <= within_mm;
        if !(is_near(&corner) && points.iter().all(is_near)) {
            corners.insert(index, corner);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use nalgebra::Vector3;
    use parry3d_f64::math::Vector;
    use parry3d_f64::query::PointQuery;
    use parry3d_f64::shape::ConvexPolyhedron;

    use super::*;

    const BEND_MM: f64 = 150.0;
    const TUBE_MM: f64 = 12.0;

    /// A quarter of a ring about the z axis, open at both ends.
    fn bent_tube() -> Vec<Triangle> {
        let at = |along: u32, round: u32| {
            let (sin_along, cos_along) = (f64::from(along) * TAU / 80.0).sin_cos();
            let (sin_round, cos_round) = (f64::from(round) * TAU / 16.0).sin_cos();
            let from_axis = BEND_MM + TUBE_MM * cos_round;
            Point3::new(from_axis * cos_along, from_axis * sin_along, TUBE_MM * sin_round)
        };
        let quad = |i, j| {
            [[at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i, j + 1)]]
        };
        (0..20).flat_map(|i| (0..16).flat_map(move |j| quad(i, j))).collect()
    }

    /// Parry's distance from a point to the hull of `corners`.
    fn gauge(corners: &[Point3<f64>]) -> impl Fn(&Point3<f64>) -> f64 + use<> {
        let vector = |point: &Point3<f64>| Vector::new(point.x, point.y, point.z);
        let corners: Vec<_> = corners.iter().map(vector).collect();
        let hull = ConvexPolyhedron::from_convex_hull(&corners).unwrap();
        move |point| hull.distance_to_local_point(vector(point), true)
    }

    #[test]
    fn one_piece_holds_every_corner_within_each_tolerance() {
        let points = distinct_corners(&bent_tube());
        let beyond_mesh = gauge(&points);
        for tolerance_mm in [0.5, 2.0, 6.0] {
            let Convex { corners, radius_mm } = enclose_points(&points, tolerance_mm);
            assert!(points.iter().map(gauge(&corners)).all(|mm| mm <= radius_mm));
            assert!(corners.iter().all(|corner| beyond_mesh(corner) + radius_mm <= tolerance_mm));
        }
    }

    #[test]
    fn pieces_follow_a_bend_and_hold_every_triangle() {
        let triangles = bent_tube();
        let pieces =
            enclose(&triangles, Tightness { tolerance_mm: 1.0, hollow_mm: 1.5, most_pieces: 16 });
        assert!((4..=10).contains(&pieces.len()), "{}", pieces.len());

        let gauges: Vec<_> = pieces.iter().map(|p| (gauge(&p.corners), p.radius_mm)).collect();
        for &[a, b, c] in &triangles {
            for point in [a, b.lerp(&c, 0.3), a.lerp(&b, 0.5).lerp(&c, 0.4)] {
                assert!(gauges.iter().any(|(gauge, radius_mm)| gauge(&point) <= *radius_mm));
            }
        }

        for Convex { corners, radius_mm } in &pieces {
            for middle in corners.iter().flat_map(|a| corners.iter().map(|b| a.lerp(b, 0.5))) {
                let from_centre_line = (middle.xy().coords.norm() - BEND_MM).hypot(middle.z);
                assert!(from_centre_line + radius_mm - TUBE_MM < 3.0, "{middle}");
            }
        }
    }

    #[test]
    fn a_flat_a_thin_or_an_empty_mesh_is_enclosed_too() {
        let tightness = Tightness { tolerance_mm: 2.0, hollow_mm: 2.0, most_pieces: 4 };
        let [o, x, y] = [Vector3::zeros(), Vector3::x(), Vector3::y()].map(|v| (v * 50.0).into());
        for (triangle, corner_count) in [([o, x, y], 3), ([o, x, x], 2), ([o, o, o], 1)] {
            let pieces = enclose(&[triangle], tightness);
            assert_eq!((pieces.len(), pieces[0].corners.len()), (1, corner_count));
        }
        assert!(enclose(&[], tightness).is_empty());
    }
}
