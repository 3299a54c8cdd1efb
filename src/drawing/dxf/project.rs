//! Looks at one entity from above.

use std::f64::consts::TAU;

use nalgebra::Matrix4;

use super::shape::{Conic, LocalSegment, LocalShape, Xyz};
use crate::diagnostic::Diagnostic;
use crate::drawing::curve::{CurvePiece, DrawnCurve, EllipticArc};
use crate::drawing::limits;
use crate::drawing::model::Geometry;
use crate::geometry::{Point, Segment};

pub struct PlanView {
    pub geometry: Geometry,
    /// The lowest and the highest z.
    pub heights_mm: [f64; 2],
}

/// Fails if a coordinate comes out too large, or not a number.
pub fn project(shape: &LocalShape, to_world_mm: &Matrix4<f64>) -> Result<PlanView, Diagnostic> {
    let no_heights = [f64::INFINITY, f64::NEG_INFINITY];
    let mut projector = Projector { to_world_mm, heights_mm: no_heights, largest_mm: 0.0 };
    let geometry = projector.geometry(shape);
    limits::check_lengths([projector.largest_mm])?;

    let Projector { heights_mm, .. } = projector;
    let heights_mm = if heights_mm[0].is_finite() { heights_mm } else { [0.0; 2] };
    Ok(PlanView { geometry, heights_mm })
}

/// Keeps track of the heights and sizes that it has seen.
struct Projector<'a> {
    to_world_mm: &'a Matrix4<f64>,
    heights_mm: [f64; 2],
    /// NaN, once any coordinate was.
    largest_mm: f64,
}

impl Projector<'_> {
    fn geometry(&mut self, shape: &LocalShape) -> Geometry {
        match shape {
            LocalShape::Point(point) => Geometry::Point(self.point(*point)),
            LocalShape::Circle(conic) => self.circle(conic),
            LocalShape::Segments(segments) => {
                let pieces = segments.iter().map(|segment| self.piece(segment));
                Geometry::Curve(DrawnCurve(pieces.collect()))
            }
            LocalShape::Spline(spline) => {
                match spline.mapped(|point| self.point(point)).closed_up() {
                    Ok(seen) => {
                        Geometry::Curve(DrawnCurve([CurvePiece::Spline(Box::new(seen))].into()))
                    }
                    Err(why) => Geometry::Unusable { why, points: Box::default() },
                }
            }
            LocalShape::Unusable(why, points) => {
                let points = points.iter().map(|&point| self.point(point)).collect();
                Geometry::Unusable { why, points }
            }
            LocalShape::Annotation | LocalShape::Insert(_) => Geometry::Annotation,
        }
    }

    fn circle(&mut self, conic: &Conic) -> Geometry {
        let rim = self.arc(conic, 0.0, TAU);
        let centre = rim.centre;

        match rim.radius_mm() {
            Some(radius_mm) => Geometry::Circle { centre, radius_mm },
            None => {
                let rim = Box::new(DrawnCurve([rim.into_piece()].into()));
                Geometry::DistortedCircle { centre, rim }
            }
        }
    }

    fn piece(&mut self, segment: &LocalSegment) -> CurvePiece {
        match *segment {
            LocalSegment::Line(from, to) => {
                CurvePiece::Exact(Segment::Line { from: self.point(from), to: self.point(to) })
            }
            LocalSegment::Arc { conic, start_rad, sweep_rad } => {
                self.arc(&conic, start_rad, sweep_rad).into_piece()
            }
        }
    }

    fn arc(&mut self, conic: &Conic, start_rad: f64, sweep_rad: f64) -> EllipticArc {
        let centre = self.world(conic.centre, 1.0);
        let u = self.world(conic.u, 0.0);
        let v = self.world(conic.v, 0.0);

        if u.z == 0.0 && v.z == 0.0 {
            self.note_height(centre.z);
        } else {
            for sixteenth in 0..=16 {
                let angle = start_rad + sweep_rad * f64::from(sixteenth) / 16.0;
                self.note_height(centre.z + (u.z * angle.cos() + v.z * angle.sin()));
            }
        }

        EllipticArc { centre: centre.xy().into(), u: u.xy(), v: v.xy(), start_rad, sweep_rad }
    }

    fn point(&mut self, point: Xyz) -> Point {
        let world = self.world(point, 1.0);
        self.note_height(world.z);
        world.xy().into()
    }

    /// `w` is 1 for a place and 0 for a direction.
    fn world(&mut self, local: Xyz, w: f64) -> Xyz {
        let world = (self.to_world_mm * local.push(w)).xyz();
        for size in world.iter().map(|coordinate| coordinate.abs()) {
            if size.is_nan() || size > self.largest_mm {
                self.largest_mm = size;
            }
        }
        world
    }

    fn note_height(&mut self, z_mm: f64) {
        self.heights_mm = [self.heights_mm[0].min(z_mm), self.heights_mm[1].max(z_mm)];
    }
}
