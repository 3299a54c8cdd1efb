//! Follows a smooth curve with few lines and arcs, which meet without a corner.

use super::limits::{self, WorkBudget};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Point, Segment, Vector};

/// The share of the tolerance by which the curve may stray from the chords between its samples.
const SAMPLING_SHARE: f64 = 0.08;
/// The share by which the samples, and the middles of their chords, may stray from the fit.
const FITTING_SHARE: f64 = 0.8;
/// A line may stand for a curve whose ends point this nearly along it.
const STRAIGHT_RAD: f64 = 1e-3;
const DEEPEST_HALVING: u32 = 24;

/// A curve with a parameter from 0 to 1.
pub trait ParamCurve {
    fn at(&self, fraction: f64) -> Point;

    /// The parameters that cut each run between two corners into spans with no inflection to miss.
    fn stretches(&self) -> Vec<Vec<f64>>;

    /// The steps of work in finding one point.
    fn cost(&self) -> usize;
}

#[derive(Clone, Copy)]
struct Sample {
    fraction: f64,
    point: Point,
}

/// Roughly how many samples [`follow`] takes of a curve that turns evenly through `turn_rad`.
pub fn sample_count(length_mm: f64, turn_rad: f64, tolerance_mm: f64) -> usize {
    const FEWEST: f64 = 4.0;

    // A chord that spans θ sags by rθ²/8.
    let chords = (length_mm * turn_rad / (8.0 * SAMPLING_SHARE * tolerance_mm)).sqrt();
    (FEWEST + chords) as usize
}

pub fn follow(
    curve: &impl ParamCurve,
    tolerance_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Vec<Segment>, Diagnostic> {
    let mut fitter = Fitter { curve, tolerance_mm, budget, samples: Vec::new() };
    let mut segments = Vec::new();

    for stretch in curve.stretches() {
        fitter.sample(&stretch)?;
        let mut start = 0;
        while start + 1 < fitter.samples.len() {
            let (end, fit) = fitter.longest_fit(start)?;
            segments.extend(fit);
            start = end;
        }
    }
    Ok(segments)
}

struct Fitter<'a, C> {
    curve: &'a C,
    tolerance_mm: f64,
    budget: &'a mut WorkBudget,
    samples: Vec<Sample>,
}

impl<C: ParamCurve> Fitter<'_, C> {
    fn sample_at(&self, fraction: f64) -> Sample {
        Sample { fraction, point: self.curve.at(fraction) }
    }

    fn sample(&mut self, stretch: &[f64]) -> Result<(), Diagnostic> {
        self.samples = stretch.first().map(|&start| self.sample_at(start)).into_iter().collect();
        for span in stretch.windows(2) {
            self.halve(self.sample_at(span[0]), self.sample_at(span[1]), 0)?;
        }
        Ok(())
    }

    /// Adds the samples after `from`, up to `to`.
    fn halve(&mut self, from: Sample, to: Sample, depth: u32) -> Result<(), Diagnostic> {
        self.budget.spend(3 * self.curve.cost())?;

        let chord = Segment::Line { from: from.point, to: to.point };
        limits::CURVE_MM.check(chord.length() as usize)?;

        let inner = [0.25, 0.5, 0.75]
            .map(|share| self.sample_at(from.fraction + (to.fraction - from.fraction) * share));
        let near = |s: &Sample| chord.distance_to(s.point) <= SAMPLING_SHARE * self.tolerance_mm;
        if depth >= DEEPEST_HALVING || (depth > 0 && inner.iter().all(near)) {
            self.samples.push(to);
            return Ok(());
        }

        self.halve(from, inner[1], depth + 1)?;
        self.halve(inner[1], to, depth + 1)
    }

    /// The furthest sample that one fit reaches from `start`: by doubling, then by bisection.
    fn longest_fit(&mut self, start: usize) -> Result<(usize, Vec<Segment>), Diagnostic> {
        let last = self.samples.len() - 1;
        let mut best = None;
        let mut reached = start;
        let mut too_far = last + 1;

        while reached + 1 < too_far {
            let doubled = (start + 2 * (reached - start).max(1)).min(last);
            let end = if too_far > last { doubled } else { reached.midpoint(too_far) };
            self.budget.spend(end - start + 2 * self.curve.cost())?;
            match self.fit(start, end) {
                Some(fit) => {
                    reached = end;
                    best = Some((end, fit));
                }
                None => too_far = end,
            }
        }
        // Only at a cusp does nothing fit, and there the chord is near enough.
        let chord =
            Segment::Line { from: self.samples[start].point, to: self.samples[start + 1].point };
        Ok(best.unwrap_or_else(|| (start + 1, vec![chord])))
    }

    fn fit(&self, start: usize, end: usize) -> Option<Vec<Segment>> {
        let samples = &self.samples[start..=end];
        let from = samples[0].point;
        let to = samples[end - start].point;
        let leaving = self.heading(samples[0], samples[1])?;
        let arriving = -self.heading(samples[end - start], samples[end - start - 1])?;

        let single = arc_from(from, leaving, to);
        let fit = if single.tangent(1.0).angle(&arriving) < STRAIGHT_RAD {
            vec![single]
        } else {
            biarc(from, leaving, to, arriving)?.to_vec()
        };
        self.covers(&fit, samples).then_some(fit)
    }

    /// The way that the curve sets out from one sample towards its neighbour.
    fn heading(&self, from: Sample, towards: Sample) -> Option<Vector> {
        let near = self.curve.at(from.fraction + (towards.fraction - from.fraction) * 1e-3);
        (near - from.point).try_normalize(1e-12)
    }

    fn covers(&self, fit: &[Segment], samples: &[Sample]) -> bool {
        let slack_mm = FITTING_SHARE * self.tolerance_mm;

        // Equal lengths rule out a fit that passes every sample but also goes elsewhere.
        let drawn_mm: f64 =
            samples.windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).sum();
        let fitted_mm: f64 = fit.iter().map(Segment::length).sum();
        let lengths_agree = (drawn_mm - fitted_mm).abs() <= slack_mm;

        let near = |point: Point| fit.iter().any(|segment| segment.distance_to(point) <= slack_mm);
        lengths_agree
            && samples.windows(2).all(|pair| {
                near(pair[1].point) && near(nalgebra::center(&pair[0].point, &pair[1].point))
            })
    }
}

/// The arc, or line, that leaves `from` along the unit vector `heading` and reaches `to`.
fn arc_from(from: Point, heading: Vector, to: Point) -> Segment {
    let chord = to - from;
    let half_sweep = heading.perp(&chord).atan2(heading.dot(&chord));
    if half_sweep.sin().abs() < STRAIGHT_RAD / 100.0 {
        return Segment::Line { from, to };
    }

    let left = Vector::new(-heading.y, heading.x);
    let centre = from + left * chord.norm() / (2.0 * half_sweep.sin());
    Segment::Arc { from, centre, sweep_rad: 2.0 * half_sweep }
}

/// Two arcs with the given end directions, and tangent legs of one length.
fn biarc(from: Point, leaving: Vector, to: Point, arriving: Vector) -> Option<[Segment; 2]> {
    let chord = to - from;
    let along = chord.dot(&(leaving + arriving));
    let spread = 2.0 * (1.0 - leaving.dot(&arriving));
    let leg =
        chord.norm_squared() / (along + (along * along + spread * chord.norm_squared()).sqrt());

    let first = from + leaving * leg;
    let second = to - arriving * leg;
    let joint = nalgebra::center(&first, &second);
    let onward = (second - first).try_normalize(1e-12).filter(|_| along > 0.0)?;
    Some([arc_from(from, leaving, joint), arc_from(joint, onward, to)])
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use nalgebra::Vector3;
    use rand::{RngExt, SeedableRng};

    use super::super::curve::EllipticArc;
    use super::super::spline::Spline;
    use super::*;
    use crate::geometry::Path;

    fn followed(curve: &impl ParamCurve, tolerance_mm: f64) -> Path {
        let segments = follow(curve, tolerance_mm, &mut WorkBudget::default()).unwrap();
        Path { segments, closed: false }
    }

    fn furthest_mm(curve: &impl ParamCurve, path: &Path) -> f64 {
        (0..=2000).map(|i| path.distance_to(curve.at(f64::from(i) / 2000.0))).fold(0.0, f64::max)
    }

    #[test]
    fn an_ellipse_keeps_the_tolerance_its_length_and_its_smoothness() {
        let (u, v) = (Vector::new(100.0, 0.0), Vector::new(0.0, 50.0));
        let ellipse = EllipticArc { centre: Point::origin(), u, v, start_rad: 0.0, sweep_rad: TAU };
        for tolerance in [0.5, 0.02, 0.001] {
            let path = followed(&ellipse, tolerance);
            assert!(furthest_mm(&ellipse, &path) <= tolerance);
            // 400 E(e² = 0.75), the complete elliptic integral.
            assert!((path.length() - 484.422_411).abs() < 4.0 * tolerance);
            for pair in path.segments.windows(2) {
                assert!(pair[0].tangent(1.0).angle(&pair[1].tangent(0.0)) < 2e-3);
            }
        }
        // Chords alone would take about 130.
        let count = followed(&ellipse, 0.02).segments.len();
        assert!(count <= 130 / 3, "{count}");
    }

    #[test]
    fn a_curve_of_thousands_of_kilometres_is_refused_and_one_of_three_is_followed() {
        let ellipse = |radius_mm: f64| {
            let (u, v) = (Vector::new(radius_mm, 0.0), Vector::new(0.0, radius_mm / 2.0));
            EllipticArc { centre: Point::origin(), u, v, start_rad: 0.0, sweep_rad: TAU }
        };
        let refusal = follow(&ellipse(9e9), 0.02, &mut WorkBudget::default()).unwrap_err();
        assert!(refusal.message.contains("mm between two points"), "{refusal}");
        assert!(furthest_mm(&ellipse(3e6), &followed(&ellipse(3e6), 0.02)) <= 0.02);
    }

    #[test]
    fn random_splines_keep_the_tolerance() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        for degree in (1..=5).cycle().take(40) {
            let mut coordinate = || rng.random_range(-200.0..200.0);
            let points = [(); 8].map(|()| Vector3::new(coordinate(), coordinate(), 0.0));
            let weights = [(); 8].map(|()| rng.random_range(0.3..3.0));
            let knots: Vec<f64> = (0..9 + degree).map(|i| i.clamp(degree, 8) as f64).collect();
            let spline = Spline::new(degree, &knots, &points, &weights).unwrap();
            let spline = spline.mapped(|point| point.xy().into());
            let path = followed(&spline, 0.02);
            assert!(furthest_mm(&spline, &path) <= 0.02);
            for pair in path.segments.windows(2) {
                assert!((pair[0].end() - pair[1].start()).norm() < 1e-6);
            }
        }
    }
}
