//! Lists in an XLSX workbook.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::header::{self, ListScore};
use super::row::{Field, Separator, TableRow};
use super::rows;
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::limits;
use crate::drawing::model::Drawing;
use crate::drawing::options::ReadOptions;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

struct Worksheet {
    name: String,
    rows: Vec<TableRow>,
    score: ListScore,
}

pub fn read_workbook(bytes: &[u8], options: ReadOptions) -> Result<Drawing, Diagnostic> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;

    let mut sheets = Vec::new();
    let mut cell_count = 0;
    for name in sheet_names(&workbook, options.sheet)? {
        let rows = sheet_rows(&mut workbook, &name, &mut cell_count)?;
        sheets.push(Worksheet { score: header::score(&rows), name, rows });
    }

    if sheets.iter().any(|sheet| sheet.score.has_header) {
        sheets.retain(|sheet| sheet.score.has_header);
    } else {
        sheets.retain(|sheet| sheet.score.point_rows > 0);
    }

    match sheets.as_slice() {
        [] => rows::read(&[], Separator::Cells, options),
        [only] => rows::read(&only.rows, Separator::Cells, options),
        [Worksheet { name: first, .. }, Worksheet { name: second, .. }, ..] => {
            Err(ambiguous(format!("sheets `{first}` and `{second}` both list points"))
                .with_hint(format!("choose one in the cell's [drawing]: sheet = \"{first}\"")))
        }
    }
}

fn damaged(error: impl Display) -> Diagnostic {
    unreadable(format!("this is a ZIP archive, but not a readable XLSX workbook ({error})"))
        .with_hint("unpack it, or save the list again as XLSX or CSV")
}

/// Counts the bytes themselves, since the sizes that an archive states may be wrong.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;

    let mut total = 0;
    for index in 0..archive.len() {
        let room = (limits::UNPACKED_BYTES.most - total + 1) as u64;
        let mut member = archive.by_index(index).map_err(damaged)?.take(room);
        total += io::copy(&mut member, &mut io::sink()).map_err(damaged)? as usize;
        limits::UNPACKED_BYTES.check(total)?;
    }
    Ok(())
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

/// Cell by cell, since one stray cell far away would make the sheet's whole range huge.
fn sheet_rows(
    workbook: &mut Workbook,
    sheet: &str,
    count: &mut usize,
) -> Result<Vec<TableRow>, Diagnostic> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;

    let mut rows = Vec::new();
    let mut line = 0;
    let mut fields = Vec::new();

    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let Some(field) = field(cell.get_value()) else { continue };
        let (row, column) = cell.get_position();
        let row = row as usize + 1;
        let column = column as usize;
        if row != line {
            rows.extend(TableRow::new(line, std::mem::take(&mut fields)));
            line = row;
        }

        // Long text counts for more, since a workbook stores it once however often it is used.
        *count += (column + 1).saturating_sub(fields.len()) + field.text.len() / 32;
        limits::CELLS.check(*count)?;

        fields.resize(fields.len().max(column + 1), Field::default());
        fields[column] = field;
    }
    rows.extend(TableRow::new(line, fields));
    Ok(rows)
}

fn field(value: &DataRef) -> Option<Field> {
    Some(match value {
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
