//! What stands in the robot's way: the plate, and the fixtures of the cell and of the drawing.

use nalgebra::Point3;

use crate::cell::{Cell, Fixture, Solid};
use crate::geometry::{Bounds, Point, Pose};
use crate::part::{Part, WeldShape};

/// How far the chords that stand for a drawn arc may stray from it.
pub const CHORD_TOLERANCE_MM: f64 = 0.01;
/// With no outline drawn, the plate is taken to reach this far past its welds.
const ASSUMED_BORDER_MM: f64 = 50.0;

/// In drawing coordinates.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The corners of the plate.
    pub plate: Vec<Point>,
    pub fixtures: Vec<Fixture>,
}

impl Scene {
    pub fn new(cell: &Cell, part: &Part) -> Self {
        let plate = match &part.outline {
            Some(outline) => outline.flattened(CHORD_TOLERANCE_MM),
            None => {
                rectangle(part.welds.iter().flat_map(|weld| extent(&weld.shape)), ASSUMED_BORDER_MM)
            }
        };
        let drawn = part.fixtures.iter().map(|drawn| {
            let corners = drawn.outline.flattened(CHORD_TOLERANCE_MM);
            let solid = Solid::Prism { corners, bottom_mm: 0.0, top_mm: drawn.height_mm };
            Fixture { name: drawn.name.clone(), solid }
        });
        Self { plate, fixtures: cell.fixtures.iter().cloned().chain(drawn).collect() }
    }

    /// With no drawing, the plate is known to reach only as far as the points that a job welds.
    pub fn without_drawing(cell: &Cell, welded: impl IntoIterator<Item = Point>) -> Self {
        Self { plate: rectangle(welded, 1.0), fixtures: cell.fixtures.clone() }
    }

    /// The height of the lowest corner of the plate's top face, in the cell's frame.
    pub fn lowest_mm(&self, plate_in_cell: &Pose) -> f64 {
        let heights = self
            .plate
            .iter()
            .map(|corner| (plate_in_cell * Point3::new(corner.x, corner.y, 0.0)).z);
        heights.fold(f64::INFINITY, f64::min)
    }
}

fn rectangle(points: impl IntoIterator<Item = Point>, border_mm: f64) -> Vec<Point> {
    Bounds::of(points).map_or_else(Vec::new, |bounds| bounds.grown(border_mm).corners().into())
}

fn extent(shape: &WeldShape) -> Vec<Point> {
    match shape {
        WeldShape::Spot(at) => vec![*at],
        WeldShape::Ring { centre, radius_mm } => rectangle([*centre], *radius_mm),
        WeldShape::Seam(path) => path.flattened(0.5),
    }
}
