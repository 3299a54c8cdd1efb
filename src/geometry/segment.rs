//! A line or a circular arc in the drawing's plane.

use std::f64::consts::TAU;

use nalgebra::Rotation2;

use super::plane::{Point, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    Line {
        from: Point,
        to: Point,
    },
    /// Anticlockwise for a positive sweep, which may be a whole turn.
    Arc {
        from: Point,
        centre: Point,
        sweep_rad: f64,
    },
}

impl Segment {
    /// The whole circle, anticlockwise from its rightmost point.
    pub fn circle(centre: Point, radius_mm: f64) -> Self {
        Self::Arc { from: centre + Vector::x() * radius_mm, centre, sweep_rad: TAU }
    }

    pub fn start(&self) -> Point {
        match *self {
            Self::Line { from, .. } | Self::Arc { from, .. } => from,
        }
    }

    pub fn end(&self) -> Point {
        match *self {
            Self::Line { to, .. } => to,
            Self::Arc { .. } => self.at(1.0),
        }
    }

    /// The point at `fraction` of the length.
    pub fn at(&self, fraction: f64) -> Point {
        match *self {
            Self::Line { from, to } => from + (to - from) * fraction,
            Self::Arc { from, centre, sweep_rad } => {
                centre + Rotation2::new(sweep_rad * fraction) * (from - centre)
            }
        }
    }

    /// The velocity of [`Self::at`]: along the way of travel, and as long as the segment.
    pub fn tangent(&self, fraction: f64) -> Vector {
        match *self {
            Self::Line { from, to } => to - from,
            Self::Arc { centre, sweep_rad, .. } => {
                let radial = self.at(fraction) - centre;
                Vector::new(-radial.y, radial.x) * sweep_rad
            }
        }
    }

    pub fn length(&self) -> f64 {
        match *self {
            Self::Line { from, to } => (to - from).norm(),
            Self::Arc { from, centre, sweep_rad } => (from - centre).norm() * sweep_rad.abs(),
        }
    }

    /// The stretch between two fractions of the length; backwards if `start` is the greater.
    pub fn between(&self, start: f64, end: f64) -> Self {
        let from = self.at(start);
        match *self {
            Self::Line { .. } => Self::Line { from, to: self.at(end) },
            Self::Arc { centre, sweep_rad, .. } => {
                Self::Arc { from, centre, sweep_rad: sweep_rad * (end - start) }
            }
        }
    }

    pub fn reversed(&self) -> Self {
        self.between(1.0, 0.0)
    }

    /// The fraction of the length at which the segment is nearest to `point`.
    pub fn nearest_fraction(&self, point: Point) -> f64 {
        if self.length() == 0.0 {
            return 0.0;
        }
        match *self {
            Self::Line { from, to } => {
                ((point - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0)
            }
            Self::Arc { from, centre, sweep_rad } => {
                let (start, target) = (from - centre, point - centre);
                let signed = start.perp(&target).atan2(start.dot(&target)) * sweep_rad.signum();
                let (turned, sweep) = (signed.rem_euclid(TAU), sweep_rad.abs());
                let nearer_the_start = turned - sweep > TAU - turned;
                if nearer_the_start { 0.0 } else { (turned / sweep).min(1.0) }
            }
        }
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        (self.at(self.nearest_fraction(point)) - point).norm()
    }

    /// How many equal chords stay within `tolerance_mm` of the segment.
    pub fn chord_count(&self, tolerance_mm: f64) -> usize {
        const MOST: f64 = 4096.0;
        match *self {
            Self::Line { .. } => 1,
            Self::Arc { sweep_rad, .. } => {
                // A chord that spans θ sags by at most rθ²/8.
                let count = (self.length() * sweep_rad.abs() / (8.0 * tolerance_mm)).sqrt();
                (count.max(sweep_rad.abs()).ceil().min(MOST) as usize).max(1)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use super::*;

    const QUARTER: Segment = Segment::Arc {
        from: Point::new(0.0, 2.0),
        centre: Point::new(0.0, 0.0),
        sweep_rad: -FRAC_PI_2,
    };

    #[test]
    fn a_clockwise_quarter_has_its_closed_form_end_and_length() {
        assert!((QUARTER.end() - Point::new(2.0, 0.0)).norm() < 1e-12);
        assert!((QUARTER.length() - PI).abs() < 1e-12);
        assert!((QUARTER.tangent(0.0) - Vector::new(PI, 0.0)).norm() < 1e-12);
        assert!((QUARTER.reversed().end() - QUARTER.start()).norm() < 1e-12);
    }

    #[test]
    fn distance_agrees_with_dense_sampling_all_round_an_arc() {
        for step in 0..72 {
            let point = Segment::circle(Point::new(0.3, 0.1), 3.0).at(f64::from(step) / 72.0);
            let sampled = (0..=2000)
                .map(|i| (QUARTER.at(f64::from(i) / 2000.0) - point).norm())
                .fold(f64::INFINITY, f64::min);
            assert!((QUARTER.distance_to(point) - sampled).abs() < 1e-5, "{point}");
        }
    }

    #[test]
    fn chords_keep_their_tolerance() {
        for tolerance in [1.0, 0.1, 1e-3, 1e-5] {
            let chord = QUARTER.between(0.0, 1.0 / QUARTER.chord_count(tolerance) as f64);
            assert!(
                QUARTER.distance_to(nalgebra::center(&chord.start(), &chord.end())) <= tolerance
            );
        }
    }
}
