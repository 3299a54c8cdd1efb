//! The ways in from a file's bytes: to a part, or to bare points.

use super::extract::{Extraction, extract, read_drawing};
use super::model::Part;
use crate::cell::Cell;
use crate::diagnostic::{Diagnostic, Error, ErrorKind, Result, WeldId};
use crate::drawing::{Drawing, Entity};
use crate::geometry::{Metric, Point};

impl Part {
    /// Reads a DXF drawing or a point list, and applies the cell's `[drawing]` rules to it.
    ///
    /// It fails if there is nothing to weld, or if a weld or a fixture would have to be left out.
    pub fn read(name: &str, bytes: &[u8], cell: &Cell) -> Result<Self> {
        Self::from_drawing(name, &read_drawing(name, bytes, cell)?, cell)
    }

    fn from_drawing(name: &str, drawing: &Drawing, cell: &Cell) -> Result<Self> {
        let Extraction { part, faults, .. } = extract(name, drawing, &cell.drawing)?;
        let Some(first) = faults.first() else { return Ok(part) };

        match Error::from(first.clone()).kind() {
            ErrorKind::BadInput => Err(Error::bad_input(faults)),
            ErrorKind::Refused => Err(Error::refused(faults)),
        }
    }
}

/// An input as bare points, for ordering with no robot.
#[derive(Clone, Debug)]
pub struct PointSet {
    /// Every row of a table or a TSPLIB file, unmerged; one point for each weld of a drawing.
    pub(crate) points: Vec<Point>,
    /// One for each point, all different.
    pub(crate) ids: Vec<WeldId>,
    /// A TSPLIB file's own; otherwise the true distance.
    pub(crate) metric: Metric,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl PointSet {
    /// Reads any input. A drawing gives its spots, its rings' centres and its seams' starts.
    pub fn read(name: &str, bytes: &[u8], cell: &Cell) -> Result<Self> {
        let drawing = read_drawing(name, bytes, cell)?;

        let rules_choose_rows = drawing.has_layers && cell.drawing.spots.is_some();
        if !drawing.is_list() || rules_choose_rows {
            let Part { welds, warnings, .. } = Part::from_drawing(name, &drawing, cell)?;
            let (points, ids) = welds.into_iter().map(|weld| (weld.shape.place(), weld.id)).unzip();
            return Ok(Self { points, ids, metric: Metric::Euclidean, warnings });
        }

        let Drawing { entities, ids, metric, warnings, .. } = drawing;
        let points = entities.iter().filter_map(Entity::centre).collect();
        let warnings = warnings.into_iter().map(|warning| warning.in_file(name)).collect();
        Ok(Self { points, ids, metric, warnings })
    }

    /// What was assumed, merged or left out in reading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
