//! Point lists, as text or as a workbook.
//!
//! Text or an XLSX file comes in, and a `Drawing` with one entity for each row goes out.
//!
//! `delimited` and `workbook` each cut their format into rows of fields (`row`). `header` finds
//! the row that names the columns, with `heading` to read each name, and `columns` says what each
//! column holds. `rows` then reads the body, with `number` to read each value.

mod columns;
mod delimited;
mod header;
mod heading;
mod number;
mod row;
mod rows;
mod workbook;

pub use delimited::{decode, read_text};
pub use workbook::read_workbook;
