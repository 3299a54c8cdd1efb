//! The shape that stands for a piece of a link or a torch.

use nalgebra::Point3;

use super::pose::Pose;

/// Every point within `radius_mm` of the convex hull of some corners. A capsule has two.
#[derive(Clone, Debug, PartialEq)]
pub struct Convex {
    /// At least one.
    pub corners: Vec<Point3<f64>>,
    pub radius_mm: f64,
}

impl Convex {
    pub fn capsule(from: Point3<f64>, to: Point3<f64>, radius_mm: f64) -> Self {
        Self { corners: vec![from, to], radius_mm }
    }

    /// The box along the axes that has these two opposite corners.
    pub fn cuboid(from: Point3<f64>, to: Point3<f64>) -> Self {
        let mut corners = Vec::with_capacity(8);
        for x in [from.x, to.x] {
            for y in [from.y, to.y] {
                corners.extend([from.z, to.z].map(|z| Point3::new(x, y, z)));
            }
        }
        Self { corners, radius_mm: 0.0 }
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        let corners = self.corners.iter().map(|corner| pose * corner).collect();
        Self { corners, radius_mm: self.radius_mm }
    }

    /// A capsule that holds the whole shape. It is a close fit, though not the smallest.
    pub fn enclosing_capsule(&self) -> Self {
        let first = self.furthest_corner_from(Point3::origin());
        let start = self.furthest_corner_from(first);
        let end = self.furthest_corner_from(start);

        // The longest diagonal leans across the shape. The middles of its two ends do not.
        let mut ends = [start, end];
        for _ in 0..3 {
            ends = [self.middle_of_end(ends[0], ends[1]), self.middle_of_end(ends[1], ends[0])];
        }

        let distances = self.corners.iter().map(|&corner| distance_to_segment(corner, ends));
        Self::capsule(ends[0], ends[1], distances.fold(0.0, f64::max) + self.radius_mm)
    }

    fn furthest_corner_from(&self, point: Point3<f64>) -> Point3<f64> {
        let by_distance =
            |a: &Point3<f64>, b: &Point3<f64>| (a - point).norm().total_cmp(&(b - point).norm());
        self.corners.iter().copied().max_by(by_distance).unwrap_or(point)
    }

    /// The middle of the box round those corners that are nearer to `end` than to `other_end`.
    fn middle_of_end(&self, end: Point3<f64>, other_end: Point3<f64>) -> Point3<f64> {
        let near = self.corners.iter().filter(|&at| (at - end).norm() <= (at - other_end).norm());
        let least = near.clone().copied().reduce(|a, b| a.inf(&b)).unwrap_or(end);
        let most = near.copied().reduce(|a, b| a.sup(&b)).unwrap_or(end);
        nalgebra::center(&least, &most)
    }
}

fn distance_to_segment(point: Point3<f64>, [from, to]: [Point3<f64>; 2]) -> f64 {
    let along = to - from;
    let fraction = (point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (point - (from + along * fraction.clamp(0.0, 1.0))).norm()
}
