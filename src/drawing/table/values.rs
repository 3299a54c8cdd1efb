//! Reads the numbers in a list's rows, with the decimal mark and the units that the list shows.

use super::columns::{ColumnLayout, LengthColumn};
use super::heading::StatedUnit;
use super::number::{DecimalNotation, WrittenNumber};
use super::row::{Field, Separator, TableRow, UNSAVED_FORMULA};
use crate::diagnostic::Diagnostic;
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::options::ReadOptions;
use crate::drawing::units::Units;
use crate::text::excerpt;

const SAY_UNITS: &str = "say what the numbers are in, such as `--units mm` or `--units in`";

pub struct ValueReader<'a> {
    layout: &'a ColumnLayout<'a>,
    notation: DecimalNotation,
    /// The user's choice, which only a unit written in the value itself overrides.
    chosen_units: Option<Units>,
    /// What the headings of x, y and z state.
    axis_units: [Option<Units>; 3],
}

impl<'a> ValueReader<'a> {
    pub fn new(
        layout: &'a ColumnLayout,
        separator: Separator,
        options: ReadOptions,
    ) -> Result<Self, Diagnostic> {
        let values =
            layout.body.iter().flat_map(|row| layout.axes.map(|column| row.number(column?)));
        let has_semicolons = separator == Separator::Character(';');
        let notation = DecimalNotation::of(values.flatten(), options.decimal_mark, has_semicolons);

        let mut reader =
            Self { layout, notation, chosen_units: options.units, axis_units: [None; 3] };
        if options.units.is_none() {
            reader.axis_units = axis_units(layout)?;
            reader.check_formats()?;
        }
        Ok(reader)
    }

    /// A unit that only some cells' formats show, or that the heading denies, may be a leftover.
    fn check_formats(&self) -> Result<(), Diagnostic> {
        let [Some(x), Some(y), _] = self.layout.axes else { return Ok(()) };
        let cells = || self.layout.body.iter().flat_map(|&row| [(row, x, 0), (row, y, 1)]);
        let mut formats = cells().filter_map(|(row, column, _)| format_units(row, column));
        let Some(shown) = formats.next() else { return Ok(()) };

        for (row, column, axis) in cells().filter(|&(row, column, _)| row.has_number(column)) {
            let stated = self.row_units(row).or(self.axis_units[axis]);
            let message = match (format_units(row, column), stated) {
                (Some(own), Some(stated)) if own != stated => {
                    format!("this row's number format shows `{own}`, but the list says `{stated}`")
                }
                (None, None) if shown != Units::Millimetres => {
                    format!(
                        "other rows' number format shows `{shown}`, but this row's shows no unit"
                    )
                }
                _ => continue,
            };
            return Err(ambiguous(message).with_hint(SAY_UNITS).at_line(row.line));
        }
        Ok(())
    }

    fn row_units(&self, row: &TableRow) -> Option<Units> {
        Units::named(row.text(self.layout.unit?))
    }

    /// The units of a value under the heading of `axis`, unless it has its own.
    pub fn units(&self, row: &TableRow, column: usize, axis: usize) -> Option<Units> {
        let in_list =
            || format_units(row, column).or(self.row_units(row)).or(self.axis_units[axis]);
        self.chosen_units.or_else(in_list)
    }

    /// `None` for an empty field, here and below. `name` is what messages call the value.
    pub fn coordinate_mm(
        &self,
        row: &TableRow,
        axis: usize,
        name: &str,
    ) -> Result<Option<f64>, Diagnostic> {
        let Some(column) = self.layout.axes[axis] else { return Ok(None) };
        self.in_mm(row, column, name, self.units(row, column, axis))
    }

    /// A length that states no unit has that of the row's x.
    pub fn length_mm(
        &self,
        row: &TableRow,
        length: Option<&LengthColumn>,
        name: &str,
    ) -> Result<Option<f64>, Diagnostic> {
        let Some(&LengthColumn { column, ref unit }) = length else { return Ok(None) };
        if is_blank(row.text(column)) {
            return Ok(None);
        }

        let own = format_units(row, column).or(known(unit, self.chosen_units)?);
        let of_x = self.layout.axes[0].and_then(|x| self.units(row, x, 0));
        self.in_mm(row, column, name, own.or(of_x))
    }

    fn in_mm(
        &self,
        row: &TableRow,
        column: usize,
        name: &str,
        units: Option<Units>,
    ) -> Result<Option<f64>, Diagnostic> {
        let Some(field) = row.fields.get(column).filter(|field| !field.text.is_empty()) else {
            return Ok(None);
        };
        let (value, own_units) = self.value(&field.text, field.stored, name)?;
        Ok(Some(value * own_units.or(units).map_or(1.0, Units::in_mm)))
    }

    pub fn number(
        &self,
        row: &TableRow,
        column: usize,
        name: &str,
    ) -> Result<Option<f64>, Diagnostic> {
        self.parse(row.text(column), row.fields.get(column), name)
    }

    /// `text` is the part of `field` that is its number.
    pub fn parse(
        &self,
        text: &str,
        field: Option<&Field>,
        name: &str,
    ) -> Result<Option<f64>, Diagnostic> {
        if is_blank(text) {
            return Ok(None);
        }
        Ok(Some(self.value(text, field.and_then(|field| field.stored), name)?.0))
    }

    fn value(
        &self,
        text: &str,
        stored: Option<f64>,
        name: &str,
    ) -> Result<(f64, Option<Units>), Diagnostic> {
        if text == UNSAVED_FORMULA {
            let message =
                format!("{name} is a formula, and the workbook has no saved value for it");
            let hint =
                "open it in a spreadsheet program, which works the formulas out, and save it";
            return Err(unreadable(message).with_hint(hint));
        }

        let Some(written) = stored.map(WrittenNumber::exact).or_else(|| WrittenNumber::parse(text))
        else {
            let message = format!("{name} is `{}`, which is not a finite number", excerpt(text));
            let hint = "correct the row, or start it with `#` to leave it out";
            return Err(unreadable(message).with_hint(hint));
        };

        let Some(value) = self.notation.value(&written) else {
            let message =
                format!("in `{}`, the mark could part decimals or thousands", excerpt(text));
            let hint = "name the decimal mark in the cell's [drawing]: decimal = \",\" or \".\"";
            return Err(ambiguous(message).with_hint(hint));
        };
        Ok((value, written.units))
    }
}

/// People put a dash where a column does not apply.
fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—" | "/") || text.eq_ignore_ascii_case("n/a")
}

fn format_units(row: &TableRow, column: usize) -> Option<Units> {
    Units::named(row.shown_unit(column)?)
}

/// A word that is no known unit is refused, unless the user has `chosen` one.
fn known(unit: &StatedUnit, chosen: Option<Units>) -> Result<Option<Units>, Diagnostic> {
    match unit {
        _ if chosen.is_some() => Ok(chosen),
        StatedUnit::Known(units) => Ok(Some(*units)),
        StatedUnit::Unstated => Ok(None),
        StatedUnit::Unknown(word) => {
            let word = excerpt(word);
            let message = format!("the list's title or header may give its unit as `{word}`");
            Err(ambiguous(message).with_hint(SAY_UNITS))
        }
    }
}

/// A column that states no unit has that of the others.
fn axis_units(layout: &ColumnLayout) -> Result<[Option<Units>; 3], Diagnostic> {
    let [x, y, z] = &layout.units;
    let stated = [known(x, None)?, known(y, None)?, known(z, None)?];

    let first = stated.into_iter().flatten().next();
    Ok(stated.map(|units| units.or(first)))
}
