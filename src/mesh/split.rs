//! Where to cut a mesh in two, so that the hulls of the halves leave out a hollow.
//!
//! Cuts are tried square to the mesh's principal axes. One is as good as the hull of the whole
//! stands proud, in the plane of the cut, of the hulls of both halves.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Point3, Vector3};

use super::nearest::{distance_to_hull_mm, furthest_along};
use super::triangle::{Triangle, fan};
use crate::geometry::Convex;

/// Cuts are first tried at this many even steps along an axis, then ever nearer to the best.
const STEPS: u32 = 8;
const HALVINGS: u32 = 6;
/// The hull is compared with the halves in this many directions round a cut.
const DIRECTIONS: u32 = 12;

/// Some of a mesh, the shape that holds it, and the best cut through it if it is hollow.
pub struct MeshPart {
    pub triangles: Vec<Triangle>,
    pub hull: Convex,
    pub cut: Option<Cut>,
}

impl MeshPart {
    pub fn new(triangles: Vec<Triangle>, hull: Convex, hollow_mm: f64) -> Self {
        let search = CutSearch {
            triangles: &triangles,
            points: distinct_corners(&triangles),
            outline: &hull.corners,
        };
        let cuts = principal_axes(&hull.corners).map(|axes| search.best_across(axes));
        let cut = cuts.into_iter().reduce(Cut::or_deeper).filter(|cut| cut.depth_mm > hollow_mm);
        Self { triangles, hull, cut }
    }
}

/// A plane, and the depth of the hollow that cutting there uncovers.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    normal: Vector3<f64>,
    offset_mm: f64,
    pub depth_mm: f64,
}

impl Cut {
    /// What lies below the plane and what lies above. A triangle that crosses it is shared out.
    pub fn halves(&self, triangles: &[Triangle]) -> [Vec<Triangle>; 2] {
        let mut halves = [Vec::new(), Vec::new()];
        for &[a, b, c] in triangles {
            let mut polygons = [Vec::new(), Vec::new()];
            for (from, to) in [(a, b), (b, c), (c, a)] {
                polygons[usize::from(self.is_above(&from))].push(from);
                if let Some(crossing) = self.crossing(&from, &to) {
                    polygons.iter_mut().for_each(|polygon| polygon.push(crossing));
                }
            }
            for (half, polygon) in halves.iter_mut().zip(&polygons) {
                half.extend(fan(polygon));
            }
        }
        halves
    }

    fn height_mm(&self, point: &Point3<f64>) -> f64 {
        self.normal.dot(&point.coords) - self.offset_mm
    }

    fn is_above(&self, point: &Point3<f64>) -> bool {
        self.height_mm(point) > 0.0
    }

    fn crossing(&self, from: &Point3<f64>, to: &Point3<f64>) -> Option<Point3<f64>> {
        let [start, end] = [from, to].map(|point| self.height_mm(point));
        ((start > 0.0) != (end > 0.0)).then(|| from.lerp(to, start / (start - end)))
    }

    fn or_deeper(self, other: Self) -> Self {
        if other.depth_mm > self.depth_mm { other } else { self }
    }
}

struct CutSearch<'a> {
    triangles: &'a [Triangle],
    points: Vec<Point3<f64>>,
    /// The few corners that stand for the hull of the whole.
    outline: &'a [Point3<f64>],
}

impl CutSearch<'_> {
    /// The best cut that is square to the first of `axes`.
    fn best_across(&self, axes: [Vector3<f64>; 3]) -> Cut {
        let normal = axes[0];
        let [low, high] =
            [-normal, normal].map(|way| normal.dot(&furthest_along(self.outline, &way).coords));
        let mut step_mm = (high - low) / f64::from(STEPS);

        let mut best = Cut { normal, offset_mm: low, depth_mm: 0.0 };
        for step in 1..STEPS {
            best = self.or_better_at(best, low + step_mm * f64::from(step), axes);
        }
        for _ in 0..HALVINGS {
            step_mm /= 2.0;
            for offset_mm in [best.offset_mm - step_mm, best.offset_mm + step_mm] {
                best = self.or_better_at(best, offset_mm, axes);
            }
        }
        best
    }

    /// `best`, or the parallel cut at `offset_mm` if that uncovers more.
    fn or_better_at(&self, best: Cut, offset_mm: f64, [_, u, v]: [Vector3<f64>; 3]) -> Cut {
        let mut cut = Cut { offset_mm, depth_mm: 0.0, ..best };
        let chords = self.outline.iter().flat_map(|a| self.outline.iter().map(move |b| (a, b)));
        let hull_section: Vec<_> = chords.filter_map(|(a, b)| cut.crossing(a, b)).collect();
        if hull_section.is_empty() {
            return best;
        }

        let edges = self.triangles.iter().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
        let section: Vec<_> = edges.filter_map(|(a, b)| cut.crossing(a, b)).collect();
        let mut halves = [section.clone(), section];
        for point in &self.points {
            halves[usize::from(cut.is_above(point))].push(*point);
        }

        for direction in 0..DIRECTIONS {
            let (sin, cos) = (TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let on_hull = furthest_along(&hull_section, &(u * cos + v * sin));
            let [below, above] =
                halves.each_ref().map(|half| distance_to_hull_mm(&on_hull, half, best.depth_mm));
            cut.depth_mm = cut.depth_mm.max(below.min(above));
        }
        best.or_deeper(cut)
    }
}

/// Each principal axis of `points`, followed by the other two.
fn principal_axes(points: &[Point3<f64>]) -> [[Vector3<f64>; 3]; 3] {
    let sum: Vector3<f64> = points.iter().map(|point| point.coords).sum();
    let centre = sum / points.len().max(1) as f64;
    let offsets = points.iter().map(|point| point.coords - centre);
    let spread: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();

    let found = spread.try_symmetric_eigen(f64::EPSILON, 100);
    let axes = found.map_or_else(Matrix3::identity, |eigen| eigen.eigenvectors);
    [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|order| order.map(|i| axes.column(i).into_owned()))
}

/// Each corner once, in an order that does not depend on the triangles'.
pub fn distinct_corners(triangles: &[Triangle]) -> Vec<Point3<f64>> {
    let mut corners = triangles.as_flattened().to_vec();
    corners.sort_unstable_by(|a, b| {
        a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)).then(a.z.total_cmp(&b.z))
    });
    corners.dedup();
    corners
}
