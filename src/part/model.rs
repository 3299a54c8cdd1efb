//! What is to be welded on one plate.

use crate::diagnostic::{Diagnostic, WeldId};
use crate::geometry::{Path, Point};

/// What is to be welded on one plate, in drawing coordinates and millimetres.
#[derive(Clone, Debug)]
pub struct Part {
    /// The drawing's file name, as the caller gave it.
    pub(crate) source: String,
    /// In the order drawn, with unique ids.
    pub(crate) welds: Vec<Weld>,
    /// The plate's closed edge, where the drawing shows one that holds every weld.
    pub(crate) outline: Option<Path>,
    pub(crate) fixtures: Vec<DrawnFixture>,
    /// Every layer of the drawing, welded or not.
    pub(crate) layers: Vec<String>,
    /// The drawing's warnings too.
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weld {
    pub id: WeldId,
    pub layer: String,
    pub shape: WeldShape,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum WeldShape {
    /// Welded standing still.
    Spot(Point),
    /// Welded round its rim.
    Ring { centre: Point, radius_mm: f64 },
    /// Welded along its length. Never empty, and no segment has zero length.
    Seam(Path),
}

/// A closed outline on a fixture layer, which does not cross itself.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DrawnFixture {
    pub name: String,
    pub layer: usize,
    pub outline: Path,
    pub height_mm: f64,
}

impl Part {
    /// What was assumed, merged or left out in reading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl WeldShape {
    /// The one point that stands for it in a message or a tour.
    pub fn place(&self) -> Point {
        match self {
            Self::Spot(centre) | Self::Ring { centre, .. } => *centre,
            Self::Seam(path) => path.start(),
        }
    }
}
