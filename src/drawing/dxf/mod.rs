//! DXF drawings, text or binary, from R12 to 2018.
//!
//! Bytes come in and a `Drawing` goes out, by these steps:
//!
//! 1. `groups` cuts the bytes into records.
//! 2. `document` sorts the records into layers and blocks, with `names` to decode their names and
//!    `properties` for what every entity has. `dimensions` notes the scale that they show.
//! 3. `batch` checks each entity that has geometry and has the dxf crate load it, and `shape`
//!    turns what was loaded into lines, arcs and splines in the space of its block.
//! 4. `block_size` refuses blocks that are damaged or too large, before anything is copied.
//! 5. `expand` places every copy of every block, and `project` looks at it from above.

mod batch;
mod block_size;
mod dimensions;
mod document;
mod expand;
mod groups;
mod names;
mod project;
mod properties;
mod shape;

pub use groups::BINARY_SENTINEL;

use super::model::Drawing;
use super::options::ReadOptions;
use crate::diagnostic::Diagnostic;
use crate::text;

/// Whether a text starts with a section, after any comments.
pub fn recognises(opening: &str) -> bool {
    let mut lines = opening.trim_start().lines().map(str::trim);
    let mut groups = std::iter::from_fn(|| Some((lines.next()?, lines.next()?)));
    groups.find(|&(code, _)| code != "999") == Some(("0", "SECTION"))
}

pub fn read(bytes: &[u8], options: ReadOptions) -> Result<Drawing, Diagnostic> {
    let from_wide = if bytes.starts_with(BINARY_SENTINEL) { None } else { text::wide_text(bytes) };
    let bytes = from_wide.as_ref().map_or(bytes, String::as_bytes);
    let after_mark = bytes.strip_prefix("\u{feff}".as_bytes());
    let is_unicode = from_wide.is_some() || after_mark.is_some();

    let decoder = names::NameDecoder::new(options.encoding, is_unicode);
    let document = document::read(after_mark.unwrap_or(bytes), decoder)?;
    expand::expand(document, options)
}
