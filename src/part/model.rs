//! What is to be welded on one plate.

use super::account::DrawingAccount;
use super::weld::{DrawnFixture, Weld, WeldShape, path_bounds, weld_bounds};
use crate::cell::DrawingOrigin;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Path, Point, Segment, Vector};

/// What is to be welded on one plate, in millimetres from the drawing's origin.
#[derive(Clone, Debug)]
pub struct Part {
    /// The drawing's file name, as the caller gave it.
    pub(crate) source: String,
    /// The point of the drawing that is (0, 0) here and in the plate's frame.
    pub(crate) origin: Vector,
    /// In the order drawn, with unique ids.
    pub(crate) welds: Vec<Weld>,
    /// The plate's closed edge, where the drawing shows one.
    pub(crate) outline: Option<Path>,
    pub(crate) cutouts: Vec<Path>,
    pub(crate) fixtures: Vec<DrawnFixture>,
    /// What lies on the plate and is none of these, for a picture.
    pub(crate) unused: Vec<Path>,
    /// Every layer of the drawing, welded or not.
    pub(crate) layers: Vec<String>,
    pub(crate) account: DrawingAccount,
    /// The drawing's warnings too.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Part {
    /// What was assumed, merged or left out in reading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Moves everything so that `origin` comes to lie at (0, 0).
    pub(super) fn move_origin(&mut self, origin: DrawingOrigin) {
        self.origin = match origin {
            DrawingOrigin::Point(point) => point.into(),
            DrawingOrigin::Named(_) => {
                let bounds = self.outline.as_ref().and_then(path_bounds);
                bounds.or(weld_bounds(&self.welds)).map_or(Vector::zeros(), |all| all.min.coords)
            }
        };
        let step = -self.origin;

        for weld in &mut self.welds {
            match &mut weld.shape {
                WeldShape::Spot(centre) | WeldShape::Ring { centre, .. } => *centre += step,
                WeldShape::Seam(path) => shift(path, step),
            }
        }

        let fixtures = self.fixtures.iter_mut().map(|fixture| &mut fixture.outline);
        for path in
            fixtures.chain(&mut self.outline).chain(&mut self.cutouts).chain(&mut self.unused)
        {
            shift(path, step);
        }
    }

    /// Where a point of the plate's frame is in the drawing.
    pub(crate) fn in_drawing(&self, point: Point) -> Point {
        point + self.origin
    }
}

fn shift(path: &mut Path, step: Vector) {
    for segment in &mut path.segments {
        let (Segment::Line { from, to: other } | Segment::Arc { from, centre: other, .. }) =
            segment;
        *from += step;
        *other += step;
    }
}
