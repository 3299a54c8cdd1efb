//! Says what each column of a list holds: by its header, or else by its values.

use super::header::{self, AxisColumns, axis_columns, headings};
use super::heading::{ColumnHeading, StatedUnit, time_unit_s};
use super::number::WrittenNumber;
use super::row::{Field, TableRow};
use crate::diagnostic::{Cause, Diagnostic, counted};
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::pattern::Patterns;
use crate::drawing::units::Units;

const ADD_HEADER: &str = "name the columns in a row above them, such as `id,x,y`";

pub struct ColumnLayout<'a> {
    pub header: Option<&'a TableRow>,
    /// The rows below the header, without comments.
    pub body: Vec<&'a TableRow>,
    /// The columns of x, y and z.
    pub axes: [Option<usize>; 3],
    pub units: [StatedUnit; 3],
    pub id: Option<usize>,
    /// Columns that serve as the id if their values all differ.
    pub labels: Vec<usize>,
    pub layer: Option<usize>,
    pub unit: Option<usize>,
    /// The columns of a seam's end.
    pub ends: [Option<LengthColumn>; 3],
    pub kind: Option<usize>,
    pub diameter: Option<LengthColumn>,
    pub radius: Option<LengthColumn>,
    pub schedule: Option<usize>,
    /// With the word that may be its unit.
    pub time: Option<(usize, Option<String>)>,
    pub width: usize,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct LengthColumn {
    pub column: usize,
    pub unit: StatedUnit,
}

impl<'a> ColumnLayout<'a> {
    pub fn find(rows: &'a [TableRow], ignored: &Patterns) -> Result<Self, Diagnostic> {
        if let Some(header) = header::find(rows) {
            let below = &rows[header.index + 1..];
            let mut layout = Self::from_header(&rows[header.index], below, ignored)?;
            layout.check_title(&rows[..header.index])?;
            return Ok(layout);
        }

        let Some(start) = rows.iter().position(|row| row.could_be_point() && !row.is_comment())
        else {
            return Err(unreadable("no row has an x and a y, so this is not a list of points")
                .with_hint("give a DXF drawing, or a list with columns such as `id,x,y`"));
        };
        let (title, body) = rows.split_at(start);
        let mut layout = Self::from_values(title, body)?;
        layout.check_title(title)?;
        Ok(layout)
    }

    fn new(header: Option<&'a TableRow>, rows: &'a [TableRow], width: usize) -> Self {
        // Where every point starts with `#`, that is how they are numbered.
        let are_numbered = rows.iter().all(|row| row.is_comment() || !row.could_be_point());
        let (body, comments): (Vec<_>, Vec<_>) = rows
            .iter()
            .partition(|row| !row.is_comment() || (are_numbered && row.could_be_point()));

        Self {
            header,
            body,
            axes: [None; 3],
            units: [const { StatedUnit::Unstated }; 3],
            id: None,
            labels: Vec::new(),
            layer: None,
            unit: None,
            ends: [const { None }; 3],
            kind: None,
            diameter: None,
            radius: None,
            schedule: None,
            time: None,
            width,
            warnings: Vec::from_iter(commented_points(&comments, width)),
        }
    }

    fn from_header(
        header: &'a TableRow,
        rows: &'a [TableRow],
        ignored: &Patterns,
    ) -> Result<Self, Diagnostic> {
        let headings = headings(header);
        let mut layout = Self::new(Some(header), rows, headings.len());
        for axis in 0..3 {
            layout.find_axis(header, &headings, axis)?;
        }

        // Backwards, so that the first column of each sort is the one that stays.
        for (column, heading) in headings.iter().enumerate().rev() {
            layout.add_naming_column(column, heading);
            if !ignored.matches(header.text(column)) {
                layout.add_weld_column(column, heading);
            }
        }
        layout.labels.reverse();
        if headings[0] == ColumnHeading::Other {
            layout.labels.push(0);
        }

        layout.check_numbered_ends(header, &headings)?;
        layout.take_unit_row();
        Ok(layout)
    }

    fn add_naming_column(&mut self, column: usize, heading: &ColumnHeading) {
        match heading {
            ColumnHeading::Id => self.id = Some(column),
            ColumnHeading::Layer => self.layer = Some(column),
            ColumnHeading::Unit => self.unit = Some(column),
            ColumnHeading::Label => self.labels.push(column),
            _ => {}
        }
    }

    fn add_weld_column(&mut self, column: usize, heading: &ColumnHeading) {
        let length = |unit: &StatedUnit| Some(LengthColumn { column, unit: unit.clone() });
        // A column of dates or names under one of these headings means something else.
        let has_numbers = || self.body.iter().any(|row| row.has_number(column));

        match heading {
            ColumnHeading::Kind => self.kind = Some(column),
            ColumnHeading::End { axis, unit, .. } => self.ends[*axis] = length(unit),
            ColumnHeading::Diameter(unit) if has_numbers() => self.diameter = length(unit),
            ColumnHeading::Radius(unit) if has_numbers() => self.radius = length(unit),
            ColumnHeading::Schedule if has_numbers() => self.schedule = Some(column),
            ColumnHeading::Time(unit) => self.time = Some((column, unit.clone())),
            _ => {}
        }
    }

    /// `x2` is a seam's end only in a list that says which rows are seams.
    fn check_numbered_ends(
        &mut self,
        header: &TableRow,
        headings: &[ColumnHeading],
    ) -> Result<(), Diagnostic> {
        let (Some(start), Some(end)) = (self.axes[0], &self.ends[0]) else { return Ok(()) };
        let is_numbered = matches!(headings[end.column], ColumnHeading::End { numbered: true, .. });
        if !is_numbered || self.kind.is_some() {
            return Ok(());
        }

        if matches!(headings[start], ColumnHeading::Axis { plain: true, .. }) {
            self.ends = [const { None }; 3];
            return Ok(());
        }
        let [first, second] = [start, end.column].map(|column| header.text(column));
        Err(ambiguous(format!("both `{first}` and `{second}` could be x"))
            .with_hint("name the welds' own columns `x` and `y`, and a seam's end `x end`, `y end`")
            .at_line(header.line))
    }

    fn find_axis(
        &mut self,
        header: &TableRow,
        headings: &[ColumnHeading],
        axis: usize,
    ) -> Result<(), Diagnostic> {
        let name = ["x", "y", "z"][axis];
        let AxisColumns { columns, plain } = axis_columns(headings, axis);
        let column = match *columns.as_slice() {
            [] => return Ok(()),
            _ if name == "z" && !plain => return Ok(()),
            [column] => column,
            [first, second, ..] => {
                let [first, second] = [first, second].map(|column| header.text(column));
                return Err(ambiguous(format!("both `{first}` and `{second}` could be {name}"))
                    .with_hint(format!("name only the welds' own column `{name}`"))
                    .at_line(header.line));
            }
        };

        let is_start =
            header.text(column).ends_with('1') && headings.contains(&ColumnHeading::Kind);
        if !plain && !is_start {
            self.assume(header, format!("`{}` is taken for {name}", header.text(column)));
        }
        self.axes[axis] = Some(column);
        if let ColumnHeading::Axis { unit, .. } = &headings[column] {
            self.units[axis] = unit.clone();
        }
        Ok(())
    }

    /// Units may have a row of their own, below the names.
    fn take_unit_row(&mut self) {
        let Some(&row) = self.body.first() else { return };
        let unit = |column| Units::named(row.text(column).trim_matches(['[', ']', '(', ')']));
        let stated = self.axes.map(|column| column.and_then(unit));

        let is_unit = |field: &Field| {
            let word = field.text.trim_matches(['[', ']', '(', ')']);
            matches!(word, "" | "-") || Units::named(word).is_some() || time_unit_s(word).is_some()
        };
        let states_x_and_y = stated[0].is_some() && stated[1].is_some();
        if !states_x_and_y && !row.fields.iter().all(is_unit) {
            return;
        }

        for (unit, stated) in self.units.iter_mut().zip(stated) {
            if let Some(units) = stated {
                *unit = StatedUnit::Known(units);
            }
        }
        self.take_other_units(row);
        self.body.remove(0);
    }

    fn take_other_units(&mut self, row: &TableRow) {
        let word = |column| row.text(column).trim_matches(['[', ']', '(', ')']);

        for length in self.ends.iter_mut().chain([&mut self.diameter, &mut self.radius]).flatten() {
            if let Some(units) = Units::named(word(length.column)) {
                length.unit = StatedUnit::Known(units);
            }
        }
        if let Some((column, unit)) = &mut self.time
            && !matches!(word(*column), "" | "-")
        {
            *unit = Some(word(*column).to_owned());
        }
    }

    fn from_values(title: &[TableRow], rows: &'a [TableRow]) -> Result<Self, Diagnostic> {
        let first = &rows[0];
        let mut layout = Self::new(None, rows, first.fields.len());
        if let Some(above) = title.last().filter(|row| row.fields.len() == layout.width) {
            refuse_other_header(above)?;
        }

        let numbers: Vec<usize> = (0..layout.width).filter(|&c| first.has_number(c)).collect();
        let name = (0..numbers[0]).find(|&column| !first.text(column).is_empty());
        let is_numbered = name.is_none() && layout.holds_row_numbers(numbers[0]);
        let (id, axes, reading) = match *numbers.as_slice() {
            [x, y] => (name, [Some(x), Some(y), None], "x, y"),
            [id, x, y] if is_numbered => (Some(id), [Some(x), Some(y), None], "id, x, y"),
            [x, y, z] if layout.is_constant(z) => (name, [x, y, z].map(Some), "x, y, z"),
            [id, x, y, z] if is_numbered && layout.is_constant(z) => {
                (Some(id), [x, y, z].map(Some), "id, x, y, z")
            }
            _ => {
                let count = numbers.len();
                let message = format!("no header says which of these {count} numbers are x and y");
                return Err(ambiguous(message).with_hint(ADD_HEADER).at_line(first.line));
            }
        };
        layout.labels.extend(id);
        layout.axes = axes;

        if numbers.len() > 2 || title.iter().any(|row| !row.is_comment()) {
            let message = format!("no header names x and y, so the numbers are read as {reading}");
            layout.assume(first, message);
        }
        Ok(layout)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.iter().filter(|row| row.could_be_point()).map(move |row| row.text(column))
    }

    /// Whether a column holds whole numbers that all differ, and lie too close to be millimetres.
    fn holds_row_numbers(&self, column: usize) -> bool {
        let numbers: Option<Vec<u32>> = self.values(column).map(|text| text.parse().ok()).collect();
        let mut numbers = numbers.unwrap_or_default();
        numbers.sort_unstable();

        match *numbers.as_slice() {
            [] => false,
            [only] => only == 1,
            [least, .., most] => {
                numbers.is_sorted_by(|a, b| a < b) && ((most - least) as usize) < 2 * numbers.len()
            }
        }
    }

    fn is_constant(&self, column: usize) -> bool {
        let mut values = self.values(column).map(WrittenNumber::parse);
        values.next().is_some_and(|first| values.all(|value| value == first))
    }

    /// What stands above the list is not read, so it must not be a point or set the unit.
    fn check_title(&mut self, title: &[TableRow]) -> Result<(), Diagnostic> {
        if let Some(row) = title.iter().find(|row| self.resembles_body(row)) {
            return Err(ambiguous(format!("`{}` could be a point or a title", row.excerpt()))
                .with_hint("correct it, or start the line with `#`")
                .at_line(row.line));
        }

        let mut stated = title.iter().filter_map(units_in_title);
        if let Some(units) = stated.find(|&units| units != Units::Millimetres)
            && self.units[0] == StatedUnit::Unstated
        {
            self.units[0] = StatedUnit::Unknown(units.to_string());
        }
        Ok(())
    }

    fn resembles_body(&self, row: &TableRow) -> bool {
        let coordinates = self.axes[..2].iter().flatten().filter(|&&c| row.has_number(c)).count();
        let enough = if self.header.is_some() { 2 } else { 1 };
        !row.is_comment() && row.fields.len() == self.width && coordinates >= enough
    }

    fn assume(&mut self, row: &TableRow, message: String) {
        let warning = Diagnostic::new(Cause::Assumed, message).with_hint(ADD_HEADER);
        self.warnings.push(warning.at_line(row.line));
    }
}

/// A warning of the comments that look like points.
fn commented_points(comments: &[&TableRow], width: usize) -> Option<Diagnostic> {
    let mut points =
        comments.iter().filter(|row| row.fields.len() == width && row.could_be_point());
    let first = points.next()?;

    let rows = counted(1 + points.count(), "row");
    let message =
        format!("`{}` is taken for a comment; {rows} like it left out in all", first.excerpt());
    Some(Diagnostic::new(Cause::Assumed, message).at_line(first.line))
}

/// Refuses a row that names an angle, or one of x and y but not the other.
fn refuse_other_header(row: &TableRow) -> Result<(), Diagnostic> {
    if let Some(column) = headings(row).iter().position(|it| *it == ColumnHeading::Angle) {
        let angle = row.text(column);
        let message = format!("the list has `{angle}` but no x and y, so it seems to be polar");
        let hint = "add columns `x` and `y`: radius × cos(angle) and radius × sin(angle)";
        return Err(unreadable(message).with_hint(hint).at_line(row.line));
    }

    let [has_x, has_y] = [0, 1].map(|axis| axis_columns(&headings(row), axis).plain);
    if has_x == has_y {
        return Ok(());
    }

    let message = format!("the header has no column for {}", if has_x { "y" } else { "x" });
    Err(unreadable(message).with_hint(ADD_HEADER).at_line(row.line))
}

fn units_in_title(row: &TableRow) -> Option<Units> {
    let words = row.fields.iter().flat_map(|field| field.text.split(|c: char| !c.is_alphabetic()));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();

    let mut clear = words.iter().filter(|word| word.len() > 1 && !word.eq_ignore_ascii_case("in"));
    if let Some(units) = clear.find_map(|word| Units::named(word)) {
        return Some(units);
    }

    // `in` and `m` are units only as the last word: `Units: in`, `Positions in m`.
    Units::named(words.last().filter(|&&word| word == "m" || word.eq_ignore_ascii_case("in"))?)
}
