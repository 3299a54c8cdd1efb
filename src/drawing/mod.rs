//! Reads a file as plain geometry in millimetres, and decides nothing about welding.
//!
//! In come the bytes of a DXF drawing, a point list or a TSPLIB file. Out goes a [`Drawing`]:
//! layers and entities, seen from above, with every block expanded.
//!
//! Read `model` first, for what comes out. `detect` tells the formats apart, and `dxf`, `table`
//! and `tsplib` each read one. Ellipses and splines stay exact (`curve`, `spline`) until a rule
//! needs them as lines and arcs (`fit`). `limits` bounds all of it.

mod colour;
mod curve;
mod detect;
mod dxf;
mod fault;
mod fit;
pub(crate) mod limits;
mod line_type;
mod model;
mod options;
mod pattern;
mod spline;
mod table;
mod tsplib;
mod units;
mod view;

pub(crate) use colour::Colour;
pub(crate) use limits::WorkBudget;
pub(crate) use line_type::LineStyle;
pub(crate) use model::{Drawing, Entity, Format, Geometry, RowKind, RowProcess};
pub(crate) use options::ReadOptions;
pub(crate) use pattern::Patterns;
pub use units::Units;
pub(crate) use view::DrawingView;

use crate::diagnostic::Diagnostic;

/// Reads any format. The contents decide which; `name` only breaks a tie.
pub(crate) fn read(name: &str, bytes: &[u8], options: ReadOptions) -> Result<Drawing, Diagnostic> {
    limits::FILE_BYTES.check(bytes.len())?;

    match detect::format(name, bytes)? {
        Format::Dxf => dxf::read(bytes, options),
        Format::Table => table::read_text(&table::decode(bytes, options)?, options),
        Format::Workbook => table::read_workbook(bytes, options),
        Format::Tsplib => tsplib::read(&table::decode(bytes, options)?, options),
    }
}
