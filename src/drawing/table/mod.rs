//! Lists of welds, as text or as a workbook.
//!
//! Text or an XLSX file comes in, and a `Drawing` with one entity for each row goes out.
//!
//! `delimited` (with `aligned`) and `workbook` (with `archive`) each cut their format into rows of
//! fields (`row`). `header` finds the row that names the columns, with `heading` to read each name,
//! and `columns` says what each column holds. `body` then picks the rows that are welds, and
//! `weld_row` reads each, with `values` and `number` for its numbers. `unread` names the rest.

mod aligned;
mod archive;
mod body;
mod columns;
mod delimited;
mod header;
mod heading;
mod number;
mod row;
mod unread;
mod values;
mod weld_row;
mod workbook;

pub use delimited::{decode, read_text};
pub use workbook::read_workbook;
