//! Finds the row that names the columns.

use super::heading::ColumnHeading;
use super::row::TableRow;

/// The header, and enough rows to tell the separator by, lie within this many rows.
pub const OPENING_ROWS: usize = 200;

/// How much some rows look like a list of points. The greater is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ListScore {
    pub points_under_header: usize,
    pub point_rows: usize,
    pub has_header: bool,
}

pub struct HeaderRow {
    pub index: usize,
    /// The columns of x and y.
    columns: [usize; 2],
}

/// The columns whose headings name one axis.
pub struct AxisColumns {
    pub columns: Vec<usize>,
    /// Their headings have no other word, such as `Offset`, that may change their meaning.
    pub plain: bool,
}

pub fn score(rows: &[TableRow]) -> ListScore {
    let opening = &rows[..rows.len().min(OPENING_ROWS)];
    let header = find(opening);

    let points_under = |header: &HeaderRow| {
        opening[header.index..].iter().filter(|row| has_numbers(row, header.columns)).count()
    };
    ListScore {
        points_under_header: header.as_ref().map_or(0, points_under),
        point_rows: opening.iter().filter(|row| row.could_be_point()).count(),
        has_header: header.is_some(),
    }
}

/// A title can name x and y too, so the header is the last such row before the first point.
pub fn find(rows: &[TableRow]) -> Option<HeaderRow> {
    let mut found: Option<HeaderRow> = None;
    for (index, row) in rows.iter().enumerate().take(OPENING_ROWS) {
        if found.as_ref().is_some_and(|header| has_numbers(row, header.columns)) {
            break;
        }

        let headings = headings(row);
        let first_of = |axis| axis_columns(&headings, axis).columns.first().copied();
        let (Some(x), Some(y)) = (first_of(0), first_of(1)) else { continue };

        // `X 10 Y 20` is a point with labels.
        if !has_numbers(row, [x + 1, y + 1]) {
            found = Some(HeaderRow { index, columns: [x, y] });
        }
    }
    found
}

pub fn headings(row: &TableRow) -> Vec<ColumnHeading> {
    row.fields.iter().map(|field| ColumnHeading::parse(&field.text)).collect()
}

/// The columns that may hold the axis `wanted`: those that say so plainly, if any do.
pub fn axis_columns(headings: &[ColumnHeading], wanted: usize) -> AxisColumns {
    let mut plain_columns = Vec::new();
    let mut other_columns = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        match *heading {
            ColumnHeading::Axis { axis, plain: true, .. } if axis == wanted => {
                plain_columns.push(column);
            }
            ColumnHeading::Axis { axis, .. } if axis == wanted => other_columns.push(column),
            _ => {}
        }
    }

    let plain = !plain_columns.is_empty();
    AxisColumns { columns: if plain { plain_columns } else { other_columns }, plain }
}

fn has_numbers(row: &TableRow, columns: [usize; 2]) -> bool {
    columns.iter().all(|&column| row.has_number(column))
}
