//! The distance from a point to the convex hull of others, by the method of Gilbert, Johnson and
//! Keerthi. Every step holds a point of the hull, so the distance is never understated.

use nalgebra::{Point3, Vector3};

const MOST_STEPS: usize = 64;
/// The search ends when no corner can bring it nearer by this much.
const ACCURACY_MM: f64 = 1e-4;

/// At least the distance from `point` to the hull of `corners`. It is that distance, unless both
/// are within `near_enough_mm`.
pub fn distance_to_hull_mm(
    point: &Point3<f64>,
    corners: &[Point3<f64>],
    near_enough_mm: f64,
) -> f64 {
    let Some(first) = corners.first() else { return f64::INFINITY };
    let mut simplex = Simplex::new(&[first - point], first - point);

    for _ in 0..MOST_STEPS {
        let distance = simplex.nearest.norm();
        if distance <= near_enough_mm.max(ACCURACY_MM) {
            break;
        }
        let corner = furthest_along(corners, &-simplex.nearest) - point;
        if distance - corner.dot(&simplex.nearest) / distance < ACCURACY_MM {
            break;
        }
        match simplex.nearer_with(corner) {
            Some(nearer) => simplex = nearer,
            None => break,
        }
    }
    simplex.nearest.norm()
}

/// The first of `points` that lies furthest along `direction`; the origin if there are none.
pub fn furthest_along(points: &[Point3<f64>], direction: &Vector3<f64>) -> Point3<f64> {
    let [x, y, z]: [f64; 3] = (*direction).into();
    let mut furthest = Point3::origin();
    let mut most = f64::NEG_INFINITY;
    for point in points {
        let along = x * point.x + y * point.y + z * point.z;
        if along > most {
            most = along;
            furthest = *point;
        }
    }
    furthest
}

/// One to four corners as seen from the point, and the nearest point that lies between them.
struct Simplex {
    corners: [Vector3<f64>; 4],
    count: usize,
    nearest: Vector3<f64>,
}

impl Simplex {
    fn new(own: &[Vector3<f64>], nearest: Vector3<f64>) -> Self {
        let mut corners = [Vector3::zeros(); 4];
        corners[..own.len()].copy_from_slice(own);
        Self { corners, count: own.len(), nearest }
    }

    /// The nearest simplex that `new` makes with any of these corners, if that is nearer than this.
    fn nearer_with(&self, new: Vector3<f64>) -> Option<Self> {
        let old = &self.corners[..self.count];
        let mut best = Self::new(&[new], new);
        let mut consider = |corners: &[Vector3<f64>], nearest: Option<Vector3<f64>>| {
            if let Some(nearest) = nearest
                && nearest.norm_squared() < best.nearest.norm_squared()
            {
                best = Self::new(corners, nearest);
            }
        };

        for (index, &a) in old.iter().enumerate() {
            consider(&[new, a], within_edge(new, a));
            for &b in &old[..index] {
                consider(&[new, a, b], within_triangle(new, a, b));
            }
        }
        if let &[a, b, c] = old {
            consider(&[new, a, b, c], within_tetrahedron(new, a, b, c));
        }
        (best.nearest.norm_squared() < self.nearest.norm_squared()).then_some(best)
    }
}

/// The point of the line that is nearest to the origin, if it lies between the two corners.
fn within_edge(a: Vector3<f64>, b: Vector3<f64>) -> Option<Vector3<f64>> {
    let along = b - a;
    weighted([a, b], [b.dot(&along), -a.dot(&along)])
}

fn within_triangle(a: Vector3<f64>, b: Vector3<f64>, c: Vector3<f64>) -> Option<Vector3<f64>> {
    let normal = (b - a).cross(&(c - a));
    let area = |p: Vector3<f64>, q: Vector3<f64>| normal.dot(&p.cross(&q));
    weighted([a, b, c], [area(b, c), area(c, a), area(a, b)])
}

fn within_tetrahedron(
    a: Vector3<f64>,
    b: Vector3<f64>,
    c: Vector3<f64>,
    d: Vector3<f64>,
) -> Option<Vector3<f64>> {
    let volume = |p: Vector3<f64>, q: Vector3<f64>, r: Vector3<f64>| p.dot(&q.cross(&r));
    weighted([a, b, c, d], [volume(b, c, d), volume(a, d, c), volume(a, b, d), volume(a, c, b)])
}

/// The weighted mean, if the weights have one sign: it then lies in the hull, however they were
/// rounded.
fn weighted<const N: usize>(corners: [Vector3<f64>; N], weights: [f64; N]) -> Option<Vector3<f64>> {
    let total: f64 = weights.iter().sum();
    let mut mean = Vector3::zeros();
    for (corner, weight) in corners.iter().zip(weights) {
        let share = weight / total;
        if !(0.0..=1.0).contains(&share) {
            return None;
        }
        mean += corner * share;
    }
    Some(mean)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_distance_to_a_box_is_its_closed_form() {
        let half = Vector3::new(300f64, 20.0, 5.0);
        let sign = |corner: usize, axis: usize| if corner >> axis & 1 == 0 { -1.0 } else { 1.0 };
        let corner = |i| Point3::from(Vector3::from_fn(|axis, _| half[axis] * sign(i, axis)));
        let corners: Vec<_> = (0..8).map(corner).collect();

        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(3);
        for _ in 0..2000 {
            let point = half.map(|half| half * random.random_range(-2.0..2.0));
            let exact = (point.abs() - half).map(|beyond| beyond.max(0.0)).norm();
            let excess = distance_to_hull_mm(&point.into(), &corners, 0.0) - exact;
            assert!((-1e-9..1e-3).contains(&excess), "{point}: {excess}");
        }
    }
}
