//! A list's rows and fields, before anything is known of its columns.

use std::sync::Arc;

use super::number::WrittenNumber;
use crate::text::excerpt;

/// The text of a cell whose formula was saved without its result.
pub const UNSAVED_FORMULA: &str = "=?";

/// What parts the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Character(char),
    Spaces,
    /// Spaces that line the columns up.
    Alignment,
    /// A workbook's.
    Cells,
}

/// A row that is not empty, and does not end in an empty field.
#[derive(Clone, Debug)]
pub struct TableRow {
    pub line: usize,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    pub text: String,
    /// A workbook's own number, which needs no parsing.
    pub stored: Option<f64>,
    /// The word that a cell's number format shows beside it, as `in` for `0.000" in"`.
    pub shown_unit: Option<Arc<str>>,
    pub is_struck: bool,
}

impl TableRow {
    /// `None` if every field is empty.
    pub fn new(line: usize, mut fields: Vec<Field>) -> Option<Self> {
        let last = fields.iter().rposition(|field| !field.text.is_empty())?;
        fields.truncate(last + 1);
        Some(Self { line, fields })
    }

    pub fn text(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| &field.text)
    }

    pub fn shown_unit(&self, column: usize) -> Option<&str> {
        self.fields.get(column)?.shown_unit.as_deref()
    }

    pub fn is_struck(&self, column: usize) -> bool {
        self.fields.get(column).is_some_and(|field| field.is_struck)
    }

    pub fn number(&self, column: usize) -> Option<WrittenNumber> {
        self.fields.get(column)?.number()
    }

    pub fn has_number(&self, column: usize) -> bool {
        self.number(column).is_some()
    }

    pub fn number_count(&self) -> usize {
        self.fields.iter().filter_map(Field::number).count()
    }

    /// Whether it has numbers enough for an x and a y.
    pub fn could_be_point(&self) -> bool {
        self.number_count() >= 2
    }

    pub fn is_comment(&self) -> bool {
        let first = self.text(0);
        first.starts_with("//") || (first.starts_with('#') && !self.opens_with_error_value())
    }

    /// A spreadsheet writes `#REF!`, `#N/A` or `####` where it has no value to show.
    fn opens_with_error_value(&self) -> bool {
        let word = self.text(0).trim_start_matches('#');

        let is_capitals = !word.contains(|c: char| c.is_lowercase() || c.is_whitespace());
        let is_error = word.ends_with(['!', '?']) || ["N/A", "NV", "N/D", "N/B"].contains(&word);
        let overflows = word.is_empty() && self.text(0).len() > 2 && self.number_count() > 0;
        (is_capitals && is_error) || overflows
    }

    pub fn excerpt(&self) -> String {
        let texts: Vec<&str> = self.fields.iter().map(|field| field.text.as_str()).collect();
        excerpt(&texts.join(" "))
    }
}

impl Field {
    pub fn from_text(text: &str) -> Self {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = text.trim_matches(is_blank);

        // The CSV reader leaves the quotes of ` "a"`, and of `="007"`, which spreadsheets write.
        let quoted =
            text.trim_start_matches('=').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Self { text: quoted.unwrap_or(text).trim().to_owned(), ..Self::default() }
    }

    pub fn from_number(number: f64) -> Self {
        Self { text: number.to_string(), stored: Some(number), ..Self::default() }
    }

    fn number(&self) -> Option<WrittenNumber> {
        self.stored.map(WrittenNumber::exact).or_else(|| WrittenNumber::parse(&self.text))
    }
}
