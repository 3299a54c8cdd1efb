//! Curves as they are drawn. They become lines and arcs only when a rule uses them.

use std::f64::consts::TAU;

use super::fit::{self, ParamCurve};
use super::limits::WorkBudget;
use super::spline::Spline;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Bounds, Path, Point, Segment, Vector};

/// An arc that bows less than this is a line, and a line shorter than this is nothing.
pub const NEGLIGIBLE_MM: f64 = 1e-6;

/// One entity's pieces, each starting where the last ends.
#[derive(Clone, Debug)]
pub struct DrawnCurve(pub(super) Box<[CurvePiece]>);

#[derive(Clone, Debug)]
pub(super) enum CurvePiece {
    Exact(Segment),
    Elliptic(Box<EllipticArc>),
    Spline(Box<Spline>),
}

/// The points `centre + u cos t + v sin t`, for t from `start_rad` on through `sweep_rad`.
#[derive(Clone, Copy, Debug)]
pub(super) struct EllipticArc {
    pub centre: Point,
    pub u: Vector,
    pub v: Vector,
    pub start_rad: f64,
    pub sweep_rad: f64,
}

impl DrawnCurve {
    /// Lines and arcs within `tolerance_mm`, none of zero length. Closed if the ends coincide.
    pub fn to_path(&self, tolerance_mm: f64, budget: &mut WorkBudget) -> Result<Path, Diagnostic> {
        let mut segments = Vec::with_capacity(self.0.len());
        for piece in &self.0 {
            match piece {
                CurvePiece::Exact(segment) => segments.push(*segment),
                CurvePiece::Elliptic(arc) => {
                    segments.extend(fit::follow(&**arc, tolerance_mm, budget)?)
                }
                CurvePiece::Spline(spline) => {
                    segments.extend(fit::follow(&**spline, tolerance_mm, budget)?);
                }
            }
        }
        segments.retain(|segment| segment.length() > NEGLIGIBLE_MM);

        let mut path = Path { segments, closed: false };
        path.closed = !path.segments.is_empty() && (path.end() - path.start()).norm() < 1e-5;
        Ok(path)
    }

    /// Near enough to give a drawing's size, and found without following the curve.
    pub fn rough_bounds(&self) -> Option<Bounds> {
        self.0.iter().filter_map(CurvePiece::rough_bounds).reduce(Bounds::union)
    }

    /// Roughly how many points [`Self::to_path`] must work out, found without following the curve.
    pub fn point_count(&self, tolerance_mm: f64) -> usize {
        let counts = self.0.iter().map(|piece| match piece {
            CurvePiece::Exact(_) => 1,
            CurvePiece::Elliptic(arc) => {
                let radius_mm = arc.u.norm().max(arc.v.norm());
                fit::sample_count(
                    radius_mm * arc.sweep_rad.abs(),
                    arc.sweep_rad.abs(),
                    tolerance_mm,
                )
            }
            CurvePiece::Spline(spline) => spline.sample_count(tolerance_mm),
        });
        counts.fold(0, usize::saturating_add)
    }

    /// Whether it has a spline of which the file gives only fit points.
    pub fn is_interpolated(&self) -> bool {
        self.0
            .iter()
            .any(|piece| matches!(piece, CurvePiece::Spline(spline) if spline.interpolated))
    }
}

impl CurvePiece {
    fn rough_bounds(&self) -> Option<Bounds> {
        let eighths = (0..=8).map(|eighth| f64::from(eighth) / 8.0);
        match self {
            Self::Exact(segment) => Bounds::of(eighths.map(|fraction| segment.at(fraction))),
            Self::Elliptic(arc) => Bounds::of(eighths.map(|fraction| arc.at(fraction))),
            Self::Spline(spline) => Bounds::of(spline.control_points()),
        }
    }
}

impl EllipticArc {
    /// The radius, if this is part of a circle.
    pub fn radius_mm(&self) -> Option<f64> {
        let u_mm = self.u.norm();
        let v_mm = self.v.norm();
        let slack_mm = 1e-6 * u_mm.max(v_mm);

        let are_equal = (u_mm - v_mm).abs() <= slack_mm;
        let are_square = self.u.dot(&self.v).abs() <= slack_mm * u_mm;
        (are_equal && are_square).then_some(u_mm)
    }

    pub fn into_piece(self) -> CurvePiece {
        let Some(radius_mm) = self.radius_mm() else { return CurvePiece::Elliptic(Box::new(self)) };

        let from = self.at(0.0);
        let sweep_rad = self.sweep_rad * self.u.perp(&self.v).signum();
        let sag_mm = radius_mm * sweep_rad.powi(2) / 8.0;
        CurvePiece::Exact(if sag_mm < NEGLIGIBLE_MM {
            Segment::Line { from, to: self.at(1.0) }
        } else {
            Segment::Arc { from, centre: self.centre, sweep_rad }
        })
    }
}

impl ParamCurve for EllipticArc {
    fn at(&self, fraction: f64) -> Point {
        let (sin, cos) = (self.start_rad + self.sweep_rad * fraction).sin_cos();
        self.centre + self.u * cos + self.v * sin
    }

    fn stretches(&self) -> Vec<Vec<f64>> {
        let count = (self.sweep_rad.abs() / TAU * 8.0).ceil().max(1.0) as u32;
        vec![(0..=count).map(|step| f64::from(step) / f64::from(count)).collect()]
    }

    fn cost(&self) -> usize {
        1
    }
}
