//! Rational B-splines.

use nalgebra::Vector3;

use super::fit::{self, ParamCurve};
use crate::geometry::Point;

const HIGHEST_DEGREE: usize = 25;

/// A spline in space (`Vector3`), or seen from above (`Point`).
#[derive(Clone, Debug)]
pub struct Spline<P = Point> {
    degree: usize,
    knots: Vec<f64>,
    /// Each with its weight.
    controls: Vec<(P, f64)>,
    /// Made from fit points, as the file gave no control points.
    pub interpolated: bool,
}

impl<P: Copy> Spline<P> {
    pub fn control_points(&self) -> impl Iterator<Item = P> + '_ {
        self.controls.iter().map(|control| control.0)
    }

    /// An affine map of the control points is the same map of the curve.
    pub fn mapped(&self, mut map: impl FnMut(P) -> Point) -> Spline {
        Spline {
            degree: self.degree,
            knots: self.knots.clone(),
            controls: self.controls.iter().map(|&(point, weight)| (map(point), weight)).collect(),
            interpolated: self.interpolated,
        }
    }
}

impl Spline {
    /// Joins the parts that meet at a knot of full multiplicity. Fails if they are further apart
    /// than rounding explains.
    pub fn closed_up(mut self) -> Result<Self, &'static str> {
        const MOST_GAP_MM: f64 = 0.05;

        for i in 1..self.controls.len() {
            let knot = self.knots[i];
            if knot > 0.0 && knot < 1.0 && knot == self.knots[i + self.degree] {
                let before = self.controls[i - 1].0;
                if (self.controls[i].0 - before).norm() > MOST_GAP_MM {
                    return Err("it falls apart at a knot");
                }
                self.controls[i].0 = before;
            }
        }
        Ok(self)
    }

    /// Roughly how many samples it takes to follow, by the bends of its control polygon.
    pub fn sample_count(&self, tolerance_mm: f64) -> usize {
        let counts = self.controls.windows(3).map(|corner| {
            let [before, after] = [0, 1].map(|i| corner[i + 1].0 - corner[i].0);
            let length_mm = before.norm().midpoint(after.norm());
            fit::sample_count(length_mm, before.angle(&after), tolerance_mm) * self.cost()
        });
        counts.fold(1, usize::saturating_add)
    }
}

impl Spline<Vector3<f64>> {
    /// The error says what is wrong with it. No weights mean equal ones.
    pub fn new(
        degree: usize,
        knots: &[f64],
        points: &[Vector3<f64>],
        weights: &[f64],
    ) -> Result<Self, &'static str> {
        if !(1..=HIGHEST_DEGREE).contains(&degree) || points.len() <= degree {
            return Err("its degree does not suit its control points");
        }
        if knots.len() != points.len() + degree + 1 || !knots.is_sorted() {
            return Err("its knots do not suit its control points");
        }

        let first = knots[degree];
        let range = knots[points.len()] - first;
        let knots: Vec<f64> = knots.iter().map(|knot| (knot - first) / range).collect();
        if !knots.iter().all(|knot| knot.abs() < 1e12) {
            return Err("its knots span nothing");
        }

        let sound = |weight: &f64| (1e-9..1e9).contains(weight);
        if !weights.is_empty() && (weights.len() != points.len() || !weights.iter().all(sound)) {
            return Err("its weights do not suit its control points");
        }

        let weights = weights.iter().copied().chain(std::iter::repeat(1.0));
        let controls = points.iter().copied().zip(weights).collect();
        Ok(Self { degree, knots, controls, interpolated: false })
    }

    /// The cubic through `points` with knots spaced by chord length. An end with no direction
    /// given has no curvature.
    pub fn through(
        points: &[Vector3<f64>],
        ends: [Option<Vector3<f64>>; 2],
        closed: bool,
    ) -> Result<Self, &'static str> {
        let mut points = points.to_vec();
        points.extend(points.first().copied().filter(|_| closed));
        points.dedup_by(|a, b| (*a - *b).norm() < 1e-9);
        if points.len() < 2 {
            return Err("it has too few points");
        }

        let chords: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
        let slopes = slopes(&points, &chords, ends, closed);

        // One Bézier span for each chord.
        let mut controls = vec![points[0]];
        let mut knots = vec![0.0; 4];
        let mut along = 0.0;
        for (i, &chord) in chords.iter().enumerate() {
            controls.push(points[i] + slopes[i] * chord / 3.0);
            controls.extend([points[i + 1] - slopes[i + 1] * chord / 3.0, points[i + 1]]);
            along += chord;
            knots.extend([along; 3]);
        }
        knots.push(along);

        Ok(Self { interpolated: true, ..Self::new(3, &knots, &controls, &[])? })
    }
}

/// The derivative at each point that makes curvature continuous.
fn slopes(
    points: &[Vector3<f64>],
    chords: &[f64],
    ends: [Option<Vector3<f64>>; 2],
    closed: bool,
) -> Vec<Vector3<f64>> {
    // Each sweep at least halves the error, since the equations are diagonally dominant.
    const SWEEPS: usize = 40;

    let last = chords.len();
    let step = |i: usize| 3.0 * (points[i + 1] - points[i]) / chords[i];
    let mut slopes = vec![Vector3::zeros(); last + 1];
    for i in (0..SWEEPS).flat_map(|_| 0..=last) {
        let before = i.checked_sub(1).or(closed.then_some(last - 1));
        let after = (i < last).then_some(i).or(closed.then_some(0));

        let mut sum = Vector3::zeros();
        let mut weight = 0.0;
        for (span, neighbour) in
            [before.map(|s| (s, s)), after.map(|s| (s, s + 1))].into_iter().flatten()
        {
            sum += (step(span) - slopes[neighbour]) * (1.0 / chords[span]);
            weight += 1.0 / chords[span];
        }

        let given = match i {
            0 => ends[0],
            _ if i == last => ends[1],
            _ => None,
        };
        slopes[i] = given.unwrap_or(sum / (2.0 * weight));
    }
    slopes
}

impl ParamCurve for Spline {
    /// De Boor's algorithm, in homogeneous coordinates.
    fn at(&self, fraction: f64) -> Point {
        let Self { degree, ref knots, .. } = *self;
        let passed = |&knot: &f64| knot <= fraction && knot < 1.0;
        let span = degree + knots[degree + 1..self.controls.len()].partition_point(passed);

        let mut blend = [Vector3::zeros(); HIGHEST_DEGREE + 1];
        for (slot, (point, weight)) in blend.iter_mut().zip(&self.controls[span - degree..=span]) {
            *slot = Vector3::new(point.x * weight, point.y * weight, *weight);
        }

        for level in 1..=degree {
            for j in (level..=degree).rev() {
                let low = knots[span - degree + j];
                let high = knots[span + 1 + j - level];
                let share = ((fraction - low) / (high - low)).clamp(0.0, 1.0);
                blend[j] = blend[j - 1] * (1.0 - share) + blend[j] * share;
            }
        }

        Point::new(blend[degree].x / blend[degree].z, blend[degree].y / blend[degree].z)
    }

    /// A knot repeated as often as the degree may be a corner, so a new stretch starts there.
    fn stretches(&self) -> Vec<Vec<f64>> {
        let mut stretches = Vec::new();
        let mut stretch = vec![0.0];

        let inner = self.knots.chunk_by(|a, b| a == b).filter(|run| run[0] > 0.0 && run[0] < 1.0);
        for run in inner {
            stretch.push(run[0]);
            if run.len() >= self.degree && !self.interpolated {
                stretches.push(std::mem::replace(&mut stretch, vec![run[0]]));
            }
        }

        stretch.push(1.0);
        stretches.push(stretch);
        stretches
    }

    fn cost(&self) -> usize {
        1 + self.degree * self.degree / 8
    }
}
