//! The distance between two convex hulls, by Wolfe's method for the point of least norm.

use nalgebra::{Matrix4, Point2, Point3, Vector3, Vector4};

/// The hull of the corners, grown by the radius.
#[derive(Clone)]
pub struct Shape {
    pub corners: Vec<Point3<f64>>,
    pub radius_mm: f64,
}

impl Shape {
    pub fn moved(&self, by: &nalgebra::Isometry3<f64>) -> Self {
        Self { corners: self.corners.iter().map(|corner| by * corner).collect(), ..*self }
    }

    /// Zero or less where they overlap. It is the gap between two of their points, so it is never
    /// understated.
    pub fn gap_mm(&self, other: &Self) -> f64 {
        let mut nearest = self.corners[0] - other.corners[0];
        let mut face = vec![nearest];
        for _ in 0..100 {
            let corner = self.furthest(&-nearest) - other.furthest(&nearest);
            let at_least = nearest.dot(&corner) / nearest.norm();
            if nearest.norm() < 1e-6 || nearest.norm() - at_least < 1e-4 {
                break;
            }
            (nearest, face) = nearest_with(corner, &face);
        }
        let between_hulls = if nearest.norm() < 1e-6 { 0.0 } else { nearest.norm() };
        between_hulls - self.radius_mm - other.radius_mm
    }

    fn furthest(&self, direction: &Vector3<f64>) -> Point3<f64> {
        let along = |corner: &&Point3<f64>| corner.coords.dot(direction);
        *self.corners.iter().max_by(|a, b| along(a).total_cmp(&along(b))).unwrap()
    }
}

/// Of every face that `corner` makes with some of `others`, the one nearest to the origin, after
/// its nearest point.
fn nearest_with(
    corner: Vector3<f64>,
    others: &[Vector3<f64>],
) -> (Vector3<f64>, Vec<Vector3<f64>>) {
    let mut best = (corner, vec![corner]);
    for subset in 1..1_u32 << others.len() {
        let mut face = vec![corner];
        face.extend((0..others.len()).filter(|i| subset >> i & 1 == 1).map(|i| others[i]));
        if let Some(foot) = foot_on(&face).filter(|foot| foot.norm() < best.0.norm()) {
            best = (foot, face);
        }
    }
    best
}

/// The origin's projection on the span of up to four corners, if that lies between them.
fn foot_on(face: &[Vector3<f64>]) -> Option<Vector3<f64>> {
    let edges: Vec<_> = face[1..].iter().map(|corner| corner - face[0]).collect();
    let mut gram = Matrix4::identity();
    let mut towards_origin = Vector4::zeros();
    for (row, edge) in edges.iter().enumerate() {
        towards_origin[row] = -edge.dot(&face[0]);
        for (column, other) in edges.iter().enumerate() {
            gram[(row, column)] = edge.dot(other);
        }
    }

    let weights = gram.lu().solve(&towards_origin)?;
    let is_between = weights.min() >= 0.0 && weights.sum() <= 1.0;
    is_between.then(|| edges.iter().zip(&weights).fold(face[0], |sum, (edge, w)| sum + edge * *w))
}

/// An upright prism as three-sided ones, by cutting ears off its polygon.
pub fn prism(polygon: &[Point2<f64>], heights_mm: [f64; 2]) -> Vec<Shape> {
    let side = |a: Point2<f64>, b: Point2<f64>, at: Point2<f64>| (b - a).perp(&(at - a));
    let area: f64 = polygon.windows(2).map(|edge| side(polygon[0], edge[0], edge[1])).sum();
    let mut left = polygon.to_vec();
    if area < 0.0 {
        left.reverse();
    }

    let mut pieces = Vec::new();
    while left.len() > 2 {
        let ear_at = |index: usize| [0, 1, 2].map(|step| left[(index + step) % left.len()]);
        let is_ear = |[a, b, c]: [Point2<f64>; 3]| {
            let holds = |&at: &Point2<f64>| {
                ![a, b, c].contains(&at)
                    && side(a, b, at).min(side(b, c, at)).min(side(c, a, at)) >= 0.0
            };
            side(a, b, c) >= 0.0 && !left.iter().any(holds)
        };
        let index = (0..left.len()).find(|&index| is_ear(ear_at(index))).unwrap();
        let corners = ear_at(index).map(|at| heights_mm.map(|z| Point3::new(at.x, at.y, z)));
        pieces.push(Shape { corners: corners.concat(), radius_mm: 0.0 });
        left.remove((index + 1) % left.len());
    }
    pieces
}

#[test]
fn a_rod_is_as_far_from_an_l_as_its_faces_edges_and_corners_say() {
    let l = [[0, 0], [90, 0], [90, 20], [20, 20], [20, 90], [0, 90]];
    let pieces = prism(&l.map(|corner| corner.map(f64::from).into()), [0.0, 10.0]);
    for (ends, expected_mm) in [
        ([[50, 27, 5], [50, 40, 30]], 7.0),
        ([[40, 40, -5], [40, 40, 30]], 20.0),
        ([[93, -4, 22], [99, -9, 40]], 13.0),
        ([[-50, 10, 16], [200, 10, 16]], 6.0),
        ([[5, 5, -50], [9, 7, 50]], 0.0),
    ] {
        let rod =
            Shape { corners: ends.map(|end| end.map(f64::from).into()).into(), radius_mm: 2.0 };
        let found = pieces.iter().map(|piece| rod.gap_mm(piece)).fold(f64::INFINITY, f64::min);
        assert!((found + 2.0 - expected_mm).abs() < 1e-3, "{ends:?}: {found}");
    }
}
