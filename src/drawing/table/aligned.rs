//! Lists whose columns are lined up with spaces, so that a field may hold a space or be empty.

use std::ops::Range;

use super::header;
use super::row::{Field, TableRow};

/// No list that is laid out for the eye has longer lines.
const MOST_WIDTH: usize = 1000;

/// The rows of `text` cut by position, or else at each gap of two spaces. `None` unless that finds
/// a header and as many points as `by_words`, which are the same rows cut at every space.
pub fn split(text: &str, by_words: &[TableRow]) -> Option<Vec<TableRow>> {
    let (title, table) = by_words.split_at(header::find(by_words)?.index);
    let text = text.replace('\u{a0}', " ");
    let table = AlignedTable { title, rows: table, lines: text.lines().collect() };
    if !table.heading().trim().contains("  ") {
        return None;
    }

    let least_points = header::score(by_words).points_under_header.max(1);
    let finds_points =
        |rows: &Vec<TableRow>| header::score(rows).points_under_header >= least_points;

    let columns = column_ranges(table.heading(), &table.weld_lines());
    let by_position = columns.and_then(|columns| table.recut(|line| cut(line, &columns)));
    by_position.filter(finds_points).or_else(|| table.recut(at_wide_gaps).filter(finds_points))
}

struct AlignedTable<'a> {
    title: &'a [TableRow],
    /// From the header on.
    rows: &'a [TableRow],
    lines: Vec<&'a str>,
}

impl AlignedTable<'_> {
    fn line_of(&self, row: &TableRow) -> &str {
        self.lines[row.line - 1]
    }

    fn heading(&self) -> &str {
        self.line_of(&self.rows[0])
    }

    fn weld_lines(&self) -> Vec<&str> {
        self.rows[1..].iter().filter(|row| is_weld(row)).map(|row| self.line_of(row)).collect()
    }

    /// `None` if `fields` leaves a weld's row with another width than the header, or with two
    /// columns in one field.
    fn recut(&self, fields: impl Fn(&str) -> Vec<Field>) -> Option<Vec<TableRow>> {
        let width = fields(self.heading()).len();

        let mut rows = self.title.to_vec();
        for row in self.rows {
            if !is_weld(row) && row.fields != self.rows[0].fields {
                rows.push(row.clone());
                continue;
            }

            let fields = fields(self.line_of(row));
            if fields.len() != width || fields.iter().any(|field| field.text.contains("  ")) {
                return None;
            }
            rows.extend(TableRow::new(row.line, fields));
        }
        Some(rows)
    }
}

fn is_weld(row: &TableRow) -> bool {
    row.could_be_point() && !row.is_comment()
}

/// Where each column is, in characters. `None` if some values stand under no heading.
fn column_ranges(heading: &str, welds: &[&str]) -> Option<Vec<Range<usize>>> {
    let in_heading = inked(&[heading])?;
    let in_welds = inked(welds)?;
    let has_ink = |line: &[bool], range: &Range<usize>| line[range.clone()].contains(&true);
    let is_whole = |range: &Range<usize>| has_ink(&in_heading, range) && has_ink(&in_welds, range);

    let either: Vec<bool> = in_heading.iter().zip(&in_welds).map(|(a, b)| a | b).collect();
    let mut columns: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for run in either.chunk_by(|a, b| a == b) {
        let range = start..start + run.len();
        start = range.end;

        match columns.last_mut() {
            _ if !run[0] => {}
            // One space may lie within a heading or a value: `Position X`, `200 ms`.
            Some(last) if range.start == last.end + 1 && !(is_whole(last) && is_whole(&range)) => {
                last.end = range.end;
            }
            _ => columns.push(range),
        }
    }
    columns.iter().all(|range| has_ink(&in_heading, range)).then_some(columns)
}

/// For each position: whether any of the lines has a character there.
fn inked(lines: &[&str]) -> Option<Vec<bool>> {
    let mut inked = vec![false; MOST_WIDTH];
    for line in lines {
        for (position, c) in line.trim_end().chars().enumerate() {
            *inked.get_mut(position)? |= !c.is_whitespace();
        }
    }
    Some(inked)
}

fn cut(line: &str, columns: &[Range<usize>]) -> Vec<Field> {
    let characters: Vec<char> = line.chars().collect();
    let field = |range: &Range<usize>| {
        let text: String = characters.iter().take(range.end).skip(range.start).collect();
        Field::from_text(&text)
    };
    columns.iter().map(field).collect()
}

fn at_wide_gaps(line: &str) -> Vec<Field> {
    line.split("  ").filter(|part| !part.trim().is_empty()).map(Field::from_text).collect()
}
