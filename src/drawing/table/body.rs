//! Picks the rows of a list that are welds, and names them.

use std::collections::{HashMap, HashSet};

use super::columns::ColumnLayout;
use super::row::{Separator, TableRow};
use super::weld_row::RowReader;
use crate::diagnostic::{Cause, Diagnostic, WeldId, counted, listed};
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::limits;
use crate::drawing::model::{Drawing, Format, Layer};
use crate::drawing::options::ReadOptions;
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
    let mut layout = ColumnLayout::find(rows, options.ignored_columns)?;
    drop_rows_without_points(&mut layout);
    drop_struck_rows(&mut layout);
    if layout.body.is_empty() {
        return Err(unreadable("the list has a header, but no points below it"));
    }

    let mut reader = RowReader::new(&layout, separator, options)?;
    let format = if separator == Separator::Cells { Format::Workbook } else { Format::Table };
    let mut drawing = Drawing::empty(format, reader.first_units());

    let id_column = id_column(&layout);
    let mut layer_numbers = HashMap::new();
    for (row, id) in layout.body.iter().zip(ids(&layout, id_column)?) {
        let name = layout.layer.map(|column| row.text(column)).filter(|name| !name.is_empty());
        let name = name.unwrap_or("0");
        let layer = *layer_numbers.entry(name.to_lowercase()).or_insert_with(|| {
            drawing.layers.push(Layer::named(name));
            drawing.layers.len() - 1
        });

        let on_line = |fault: Diagnostic| fault.at_line(row.line);
        limits::LAYERS.check(drawing.layers.len()).map_err(on_line)?;
        let (list_row, shape) = reader.read(row, id).map_err(on_line)?;
        drawing.push_row(list_row, layer, shape).map_err(on_line)?;
    }

    drawing.has_layers = layout.layer.is_some();
    drawing.warnings.clone_from(&layout.warnings);
    reader.unread.report(&layout, id_column, options.ignored_columns, &mut drawing);
    Ok(drawing)
}

/// A row whose x and y are struck through is deleted. One with less struck may only be corrected.
fn drop_struck_rows(layout: &mut ColumnLayout) {
    let [Some(x), Some(y), _] = layout.axes else { return };

    let is_deleted = |row: &mut &TableRow| row.is_struck(x) && row.is_struck(y);
    let deleted: Vec<&TableRow> = layout.body.extract_if(.., is_deleted).collect();
    let is_marked = |row: &&TableRow| row.fields.iter().any(|field| field.is_struck);
    let marked: Vec<&TableRow> = layout.body.iter().copied().filter(is_marked).collect();

    for (rows, fate) in
        [(deleted, "struck through, and left out"), (marked, "partly struck through, but welded")]
    {
        let Some(first) = rows.first() else { continue };
        let verb = if rows.len() == 1 { "is" } else { "are" };
        let each = listed(rows.iter().map(|row| format!("row {} (`{}`)", row.line, row.excerpt())));

        let message = format!("{} {verb} {fate}: {each}", counted(rows.len(), "row"));
        let hint = "delete what is not to be welded, and take the line off the rest";
        let warning = Diagnostic::new(Cause::Assumed, message).with_hint(hint);
        layout.warnings.push(warning.at_line(first.line));
    }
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

/// The list's own names for its rows, or else their numbers from 1.
fn ids(layout: &ColumnLayout, column: Option<usize>) -> Result<Vec<WeldId>, Diagnostic> {
    let Some(column) = column else {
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
