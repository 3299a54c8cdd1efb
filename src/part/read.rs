//! The ways in from a file's bytes: to a part, or to bare points.

use super::extract::{Extraction, extract, read_drawing};
use super::model::Part;
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic, Error, ErrorKind, Result, WeldId, counted};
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
        let Extraction { mut part, faults, .. } = extract(name, drawing, &cell.drawing)?;
        if let Some(first) = faults.first() {
            return Err(match Error::from(first.clone()).kind() {
                ErrorKind::BadInput => Error::bad_input(faults),
                ErrorKind::Refused => Error::refused(faults),
            });
        }

        if let Some(origin) = cell.drawing.origin {
            part.move_origin(origin);
        }
        if !cell.can_send_schedules() {
            part.drop_schedules();
        }
        Ok(part)
    }

    fn drop_schedules(&mut self) {
        let rows =
            self.welds.iter_mut().filter_map(|weld| weld.own_process.schedule.take()).count();
        if rows > 0 {
            let message = format!(
                "the list's schedule is not used in {}, as the cell has no way to tell the welder",
                counted(rows, "row")
            );
            let hint = "set `weld.schedule_output`, or add the column's heading to `ignore` in \
                        the cell's [drawing]";
            let warning = Diagnostic::new(Cause::Assumed, message).with_hint(hint);
            self.warnings.push(warning.in_file(&self.source));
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
        let has_lines = drawing.entities.iter().any(|entity| entity.centre().is_none());
        if !drawing.is_list() || rules_choose_rows || has_lines {
            let part = Part::from_drawing(name, &drawing, cell)?;
            let points =
                part.welds.iter().map(|weld| part.in_drawing(weld.shape.place())).collect();
            let ids = part.welds.into_iter().map(|weld| weld.id).collect();
            return Ok(Self { points, ids, metric: Metric::Euclidean, warnings: part.warnings });
        }

        let Drawing { entities, rows, metric, warnings, .. } = drawing;
        let points = entities.iter().filter_map(Entity::centre).collect();
        let ids = rows.into_iter().map(|row| row.id).collect();
        let warnings = warnings.into_iter().map(|warning| warning.in_file(name)).collect();
        Ok(Self { points, ids, metric, warnings })
    }

    /// What was assumed, merged or left out in reading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
