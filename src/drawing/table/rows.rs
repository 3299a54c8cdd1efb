//! Reads the rows of a list, once its columns are known.

use std::collections::{HashMap, HashSet};

use super::columns::ColumnLayout;
use super::heading::StatedUnit;
use super::number::DecimalNotation;
use super::row::{Separator, TableRow};
use crate::diagnostic::{Cause, Diagnostic, WeldId};
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::limits;
use crate::drawing::model::{Drawing, Format, Layer};
use crate::drawing::options::ReadOptions;
use crate::drawing::units::Units;
use crate::text::excerpt;

/// A row that starts with one of these sums the others up.
const SUMMARIES: [&str; 11] = [
    "total", "totals", "sum", "summe", "gesamt", "count", "anzahl", "average", "mean", "合计",
    "总计",
];

pub fn read(
    rows: &[TableRow],
    separator: Separator,
    options: ReadOptions,
) -> Result<Drawing, Diagnostic> {
    let mut layout = ColumnLayout::find(rows)?;
    drop_rows_without_points(&mut layout);
    let reader = RowReader::new(&layout, separator, options)?;

    let format = if separator == Separator::Cells { Format::Workbook } else { Format::Table };
    let first_units = layout.body.first().and_then(|row| reader.units_of(row));
    let mut drawing = Drawing::empty(format, first_units.or(reader.units[0]));

    let mut layer_numbers = HashMap::new();
    for (row, id) in layout.body.iter().zip(ids(&layout)?) {
        let name = layout.layer.map(|column| row.text(column)).filter(|name| !name.is_empty());
        let name = name.unwrap_or("0");
        let layer = *layer_numbers.entry(name.to_lowercase()).or_insert_with(|| {
            drawing.layers.push(Layer::named(name));
            drawing.layers.len() - 1
        });
        reader.add(row, id, layer, &mut drawing).map_err(|fault| fault.at_line(row.line))?;
    }
    if drawing.entities.is_empty() {
        return Err(unreadable("the list has a header, but no points below it"));
    }

    drawing.has_layers = layout.layer.is_some();
    drawing.warnings = layout.warnings;
    Ok(drawing)
}

/// Drops a repeated header, a rule of dashes, a total, and notes below the last point.
fn drop_rows_without_points(layout: &mut ColumnLayout) {
    let header = layout.header;
    layout.body.retain(|row| !is_rule(row) && header.is_none_or(|top| top.fields != row.fields));

    let last = layout.body.iter().rposition(|row| !is_summary(row) && !is_note(row, layout));
    let footer = layout.body.split_off(last.map_or(0, |last| last + 1));
    if let Some(first) = footer.first() {
        let message = format!("the list is taken to end above `{}`", first.excerpt());
        layout.warnings.push(Diagnostic::new(Cause::Assumed, message).at_line(first.line));
    }
}

fn is_rule(row: &TableRow) -> bool {
    row.fields.iter().all(|field| field.text.chars().all(|c| "-=:+_".contains(c)))
}

fn is_summary(row: &TableRow) -> bool {
    let first = row.fields.iter().find(|field| !field.text.is_empty());
    let word = first.and_then(|field| field.text.split([' ', ':']).next());
    word.is_some_and(|word| SUMMARIES.contains(&word.to_lowercase().as_str()))
}

/// A damaged point is no note: it still has a number, or text under both x and y.
fn is_note(row: &TableRow, layout: &ColumnLayout) -> bool {
    let has_number = layout.axes.iter().flatten().chain(&[0]).any(|&column| row.has_number(column));
    let fills_x_and_y = layout.axes[..2].iter().flatten().all(|&c| !row.text(c).is_empty());
    !has_number && (!fills_x_and_y || row.fields.len() > layout.width)
}

/// A column that states no unit has that of the others.
fn column_units(layout: &ColumnLayout) -> Result<[Option<Units>; 3], Diagnostic> {
    let mut stated = [None; 3];
    for (slot, unit) in stated.iter_mut().zip(&layout.units) {
        match unit {
            StatedUnit::Known(units) => *slot = Some(*units),
            StatedUnit::Unstated => {}
            StatedUnit::Unknown(word) => {
                let message =
                    format!("the list's title or header may give its unit as `{}`", excerpt(word));
                let hint = "say what the numbers are in, such as `--units mm` or `--units in`";
                return Err(ambiguous(message).with_hint(hint));
            }
        }
    }

    let first = stated.into_iter().flatten().next();
    Ok(stated.map(|units| units.or(first)))
}

/// The list's own names for its rows, or else their numbers from 1.
fn ids(layout: &ColumnLayout) -> Result<Vec<WeldId>, Diagnostic> {
    let Some(column) = id_column(layout) else {
        return Ok((1..=layout.body.len() as u64).map(WeldId::Number).collect());
    };

    let mut ids = Vec::new();
    let mut lines = HashMap::new();
    for row in &layout.body {
        let text = row.text(column);
        let message = match lines.insert(text, row.line) {
            _ if text.is_empty() => format!("`{}` has no id, though other rows do", row.excerpt()),
            Some(line) => format!("the id `{}` is on line {line} too", excerpt(text)),
            None => {
                ids.push(WeldId::parse(text));
                continue;
            }
        };
        let hint = "give each row an id of its own, or take the column out";
        return Err(ambiguous(message).with_hint(hint).at_line(row.line));
    }
    Ok(ids)
}

fn id_column(layout: &ColumnLayout) -> Option<usize> {
    let is_filled = |&column: &usize| layout.body.iter().any(|row| !row.text(column).is_empty());
    let names_every_row = |&column: &usize| {
        let mut seen = HashSet::from([""]);
        layout.body.iter().all(|row| seen.insert(row.text(column)))
    };

    layout.id.filter(is_filled).or_else(|| layout.labels.iter().copied().find(names_every_row))
}

struct RowReader<'a> {
    layout: &'a ColumnLayout<'a>,
    notation: DecimalNotation,
    /// Of x, y and z.
    units: [Option<Units>; 3],
    unit_column: Option<usize>,
    separator: Separator,
}

impl<'a> RowReader<'a> {
    fn new(
        layout: &'a ColumnLayout,
        separator: Separator,
        options: ReadOptions,
    ) -> Result<Self, Diagnostic> {
        let values =
            layout.body.iter().flat_map(|row| layout.axes.map(|column| row.number(column?)));
        let has_semicolons = separator == Separator::Character(';');
        let notation = DecimalNotation::of(values.flatten(), options.decimal_mark, has_semicolons);

        let (units, unit_column) = match options.units {
            Some(chosen) => ([Some(chosen); 3], None),
            None => (column_units(layout)?, layout.unit),
        };
        Ok(Self { layout, notation, units, unit_column, separator })
    }

    fn units_of(&self, row: &TableRow) -> Option<Units> {
        Units::named(row.text(self.unit_column?))
    }

    fn add(
        &self,
        row: &TableRow,
        id: WeldId,
        layer: usize,
        drawing: &mut Drawing,
    ) -> Result<(), Diagnostic> {
        limits::LAYERS.check(drawing.layers.len())?;
        let point = [self.length_mm(row, 0)?, self.length_mm(row, 1)?, self.length_mm(row, 2)?];
        self.check_width(row)?;
        drawing.push_row(id, layer, point)
    }

    /// A field too many or too few moves the numbers into other columns.
    fn check_width(&self, row: &TableRow) -> Result<(), Diagnostic> {
        let width = self.layout.width;
        let count = row.fields.len();
        let spills = (width..count).any(|column| row.has_number(column));

        let hint = match self.separator {
            Separator::Character(',') if spills => {
                "with decimal commas, separate the fields by `;`"
            }
            Separator::Spaces if spills || count < width => "separate the fields by `;` or by tabs",
            _ => return Ok(()),
        };
        let message = format!("this row has {count} fields, but the list has {width} columns");
        Err(ambiguous(message).with_hint(hint))
    }

    fn length_mm(&self, row: &TableRow, axis: usize) -> Result<f64, Diagnostic> {
        let name = ["x", "y", "z"][axis];
        let column = match self.layout.axes[axis] {
            Some(column) if !row.text(column).is_empty() => column,
            _ if name == "z" => return Ok(0.0),
            _ => {
                return Err(unreadable(format!("`{}` has no {name}", row.excerpt()))
                    .with_hint("complete the row, or start it with `#` to leave it out"));
            }
        };

        let Some(written) = row.number(column) else {
            let shown = excerpt(row.text(column));
            return Err(unreadable(format!("{name} is `{shown}`, which is not a finite number"))
                .with_hint("correct the row, or start it with `#` to leave it out"));
        };
        let Some(value) = self.notation.value(&written) else {
            let shown = excerpt(row.text(column));
            let message = format!("in `{shown}`, the mark could part decimals or thousands");
            let hint = "name the decimal mark in the cell's [drawing]: decimal = \",\" or \".\"";
            return Err(ambiguous(message).with_hint(hint));
        };

        let units = written.units.or(self.units_of(row)).or(self.units[axis]);
        Ok(value * units.map_or(1.0, Units::in_mm))
    }
}
