//! Lists in an XLSX workbook.

use std::collections::HashSet;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};

use super::archive::{self, damaged};
use super::body;
use super::header::{self, ListScore};
use super::row::{Field, Separator, TableRow, UNSAVED_FORMULA};
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::fault::ambiguous;
use crate::drawing::limits;
use crate::drawing::model::Drawing;
use crate::drawing::options::ReadOptions;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

struct Worksheet {
    name: String,
    rows: Vec<TableRow>,
    score: ListScore,
    formulas: SheetFormulas,
}

/// A program that writes formulas without working them out saves no value for them, or 0.
#[derive(Default)]
struct SheetFormulas {
    /// Each cell's row and column, from 0.
    unsaved: HashSet<(u32, u32)>,
    zeros: usize,
    others: usize,
}

pub fn read_workbook(bytes: &[u8], options: ReadOptions) -> Result<Drawing, Diagnostic> {
    let bytes = archive::checked(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(&*bytes)).map_err(damaged)?;

    let mut sheets = Vec::new();
    let mut cell_count = 0;
    for name in sheet_names(&workbook, options.sheet)? {
        let formulas = sheet_formulas(&mut workbook, &name)?;
        let rows = sheet_rows(&mut workbook, &name, &formulas, &mut cell_count)?;
        sheets.push(Worksheet { score: header::score(&rows), name, rows, formulas });
    }

    if sheets.iter().any(|sheet| sheet.score.has_header) {
        sheets.retain(|sheet| sheet.score.has_header);
    } else {
        sheets.retain(|sheet| sheet.score.point_rows > 0);
    }

    match sheets.as_slice() {
        [] => body::read(&[], Separator::Cells, options),
        [only] => {
            let mut drawing = body::read(&only.rows, Separator::Cells, options)?;
            drawing.warnings.extend(only.formulas.doubt());
            Ok(drawing)
        }
        [Worksheet { name: first, .. }, Worksheet { name: second, .. }, ..] => {
            Err(ambiguous(format!("sheets `{first}` and `{second}` both list points"))
                .with_hint(format!("choose one in the cell's [drawing]: sheet = \"{first}\"")))
        }
    }
}

/// The chosen sheet, or else every one that is shown.
fn sheet_names(workbook: &Workbook, chosen: Option<&str>) -> Result<Vec<String>, Diagnostic> {
    let wanted = |sheet: &&calamine::Sheet| match chosen {
        Some(chosen) => sheet.name.to_lowercase() == chosen.to_lowercase(),
        None => sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
    };
    let sheets = workbook.sheets_metadata().iter().filter(wanted);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();

    match chosen {
        Some(chosen) if names.is_empty() => {
            Err(Diagnostic::new(Cause::InvalidSetting, format!("there is no sheet `{chosen}`"))
                .with_hint(format!("the sheets are {}", workbook.sheet_names().join(", "))))
        }
        _ => Ok(names),
    }
}

fn sheet_formulas(workbook: &mut Workbook, sheet: &str) -> Result<SheetFormulas, Diagnostic> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;

    let mut formulas = SheetFormulas::default();
    // Damage is reported when the values are read.
    while let Ok(Some(cell)) = cells.next_cell_with_formula_metadata() {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => {
                formulas.unsaved.insert(cell.pos);
                limits::CELLS.check(formulas.unsaved.len())?;
            }
            DataRef::Float(0.0) | DataRef::Int(0) => formulas.zeros += 1,
            _ => formulas.others += 1,
        }
    }
    Ok(formulas)
}

impl SheetFormulas {
    fn doubt(&self) -> Option<Diagnostic> {
        let message = "every formula in the sheet has the saved value 0, so they may never have \
                       been worked out";
        let hint = "open it in a spreadsheet program, recalculate it, and save it";
        (self.zeros > 0 && self.others == 0)
            .then(|| Diagnostic::new(Cause::Assumed, message).with_hint(hint))
    }
}

/// Cell by cell, since one stray cell far away would make the sheet's whole range huge.
fn sheet_rows(
    workbook: &mut Workbook,
    sheet: &str,
    formulas: &SheetFormulas,
    count: &mut usize,
) -> Result<Vec<TableRow>, Diagnostic> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let looks: Vec<Field> = cells.styles().iter().map(empty_field).collect();

    let mut rows = Vec::new();
    let mut line = 0;
    let mut fields = Vec::new();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let Some(mut field) =
            field(cell.get_value(), formulas.unsaved.contains(&cell.get_position()))
        else {
            continue;
        };
        if let Some(look) = looks.get(style) {
            field.is_struck = look.is_struck;
            field.shown_unit = field.stored.and(look.shown_unit.clone());
        }

        let (row, column) = cell.get_position();
        if row as usize + 1 != line {
            rows.extend(TableRow::new(line, std::mem::take(&mut fields)));
            line = row as usize + 1;
        }

        // Long text counts for more, since a workbook stores it once however often it is used.
        let column = column as usize;
        *count += (column + 1).saturating_sub(fields.len()) + field.text.len() / 32;
        limits::CELLS.check(*count)?;

        fields.resize(fields.len().max(column + 1), Field::default());
        fields[column] = field;
    }
    rows.extend(TableRow::new(line, fields));
    Ok(rows)
}

fn field(value: &DataRef, is_unsaved_formula: bool) -> Option<Field> {
    Some(match value {
        _ if is_unsaved_formula => Field::from_text(UNSAVED_FORMULA),
        DataRef::Empty => return None,
        DataRef::Int(number) => Field::from_number(*number as f64),
        DataRef::Float(number) if number.is_finite() => Field::from_number(*number),
        DataRef::Float(number) => Field::from_text(&number.to_string()),
        DataRef::String(text) => Field::from_text(text),
        DataRef::SharedString(text) => Field::from_text(text),
        DataRef::Bool(truth) => Field::from_text(&truth.to_string()),
        DataRef::Error(error) => Field::from_text(&format!("error {error}")),
        // A spreadsheet turns 12.5 into the twelfth of May, and the number is lost.
        _ => Field::from_text("a date"),
    })
}

/// A field with nothing but what this style shows.
fn empty_field(style: &Style) -> Field {
    Field {
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
        shown_unit: style.number_format.as_ref().and_then(|format| unit_in(&format.format_code)),
        ..Field::default()
    }
}

/// The literal text of a number format, which is in quotes or after backslashes.
fn unit_in(format_code: &str) -> Option<Arc<str>> {
    let mut literal = String::new();
    let mut characters = format_code.chars();
    while let Some(c) = characters.next() {
        match c {
            '"' => literal.extend(characters.by_ref().take_while(|&c| c != '"')),
            '\\' => literal.extend(characters.next()),
            '″' => literal.push(c),
            // What follows is for negative numbers.
            ';' => break,
            _ => {}
        }
    }

    let unit = literal.replace("''", "\"");
    let unit = unit.trim_matches([' ', '.', 'Ø', '⌀']);
    (!unit.is_empty()).then(|| unit.into())
}
