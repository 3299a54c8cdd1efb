//! Names the columns of a list that are filled in, but have no effect on the job.

use std::collections::BTreeMap;

use super::columns::ColumnLayout;
use super::row::TableRow;
use crate::diagnostic::{Cause, Diagnostic, counted, listed};
use crate::drawing::model::Drawing;
use crate::drawing::pattern::Patterns;
use crate::text::excerpt;

/// The columns that weldpath knows, but could not use in some or all rows.
#[derive(Default)]
pub struct UnreadValues(BTreeMap<usize, UnreadColumn>);

struct UnreadColumn {
    why: String,
    first_line: usize,
    rows: usize,
}

impl UnreadValues {
    /// Notes that this value, if there is one, is not used.
    pub fn add(&mut self, row: &TableRow, column: usize, why: &str) {
        if !row.text(column).is_empty() {
            let new = || UnreadColumn { why: why.to_owned(), first_line: row.line, rows: 0 };
            self.0.entry(column).or_insert_with(new).rows += 1;
        }
    }

    /// Columns of numbers get a warning. Those of text are taken for remarks, and only listed.
    pub fn report(
        &self,
        layout: &ColumnLayout,
        id_column: Option<usize>,
        ignored: &Patterns,
        drawing: &mut Drawing,
    ) {
        const HINT: &str = "if it does not matter to the job, add its heading to `ignore` in the \
                            cell's [drawing]";

        for (&column, UnreadColumn { why, first_line, rows }) in &self.0 {
            let name = column_name(layout, column);
            let message =
                format!("column `{name}` is not used in {}: {why}", counted(*rows, "row"));
            let warning = Diagnostic::new(Cause::Assumed, message).with_hint(HINT);
            drawing.warnings.push(warning.at_line(*first_line));
        }

        let mut numeric = Vec::new();
        for (column, has_numbers) in other_columns(layout, id_column) {
            let name = column_name(layout, column);
            if has_numbers && !ignored.matches(layout.header.map_or("", |row| row.text(column))) {
                numeric.push(format!("`{name}`"));
            }
            drawing.unread_columns.push(name);
        }

        if !numeric.is_empty() {
            let noun = if numeric.len() == 1 { "column" } else { "columns" };
            let message = format!("the numbers in {noun} {} are not used", listed(numeric));
            let warning = Diagnostic::new(Cause::Assumed, message).with_hint(HINT);
            drawing
                .warnings
                .push(Diagnostic { line: layout.header.map(|row| row.line), ..warning });
        }
    }
}

/// Each filled column that means nothing to weldpath, and whether it is mostly numbers.
fn other_columns(layout: &ColumnLayout, id_column: Option<usize>) -> Vec<(usize, bool)> {
    let lengths = layout.ends.iter().chain([&layout.diameter, &layout.radius]).flatten();
    let mut known: Vec<usize> = lengths.map(|length| length.column).collect();
    known.extend(layout.axes.iter().flatten());
    known.extend(layout.time.as_ref().map(|(column, _)| column));
    known.extend(
        [id_column, layout.layer, layout.unit, layout.kind, layout.schedule].iter().flatten(),
    );

    // For each column: how many of its values are text, and how many start like a number.
    let mut counts: BTreeMap<usize, [usize; 2]> = BTreeMap::new();
    for row in &layout.body {
        for (column, field) in row.fields.iter().enumerate() {
            if !field.text.is_empty() && !known.contains(&column) {
                counts.entry(column).or_default()[usize::from(is_quantity(&field.text))] += 1;
            }
        }
    }
    counts.into_iter().map(|(column, [texts, numbers])| (column, numbers >= texts)).collect()
}

/// A number, with at most a unit after it: `8.5`, `8,5 kA`.
fn is_quantity(text: &str) -> bool {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-−., ".contains(c));
    let has_digit = text[..text.len() - unit.len()].contains(|c: char| c.is_ascii_digit());
    has_digit && !unit.contains(|c: char| c.is_whitespace() || c.is_ascii_digit())
}

fn column_name(layout: &ColumnLayout, column: usize) -> String {
    match layout.header.map_or("", |row| row.text(column)) {
        "" => (column + 1).to_string(),
        heading => excerpt(heading),
    }
}
