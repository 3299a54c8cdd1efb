//! Tells a file's format from its contents.

use super::fault::unreadable;
use super::model::Format;
use super::{dxf, tsplib};
use crate::diagnostic::Diagnostic;
use crate::text::decode_text;

/// A text file shows its format within this many bytes.
const OPENING_BYTES: usize = 4096;

const SAVE_AS_DXF: &str = "open it in a CAD program and save the plate as DXF";

/// Files that people take for drawings or lists: how each starts, what it is, and what to do.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (b"%PDF", "a PDF", "export the plate as DXF from the program that drew it"),
    (b"ISO-10303", "a STEP model", SAVE_AS_DXF),
    (b"AutoCAD DXB", "a DXB file", SAVE_AS_DXF),
    (b"<?xml", "an XML or SVG file", "save the drawing as DXF, or the list as CSV or XLSX"),
    (b"<svg", "an SVG picture", SAVE_AS_DXF),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (
        b"\xd0\xcf\x11\xe0",
        "an XLS workbook, a protected workbook or a CAD model",
        "save the list as XLSX or CSV with no password, or the drawing as DXF",
    ),
];

pub fn format(name: &str, bytes: &[u8]) -> Result<Format, Diagnostic> {
    refuse_foreign(bytes)?;
    if bytes.starts_with(dxf::BINARY_SENTINEL) {
        return Ok(Format::Dxf);
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Ok(Format::Workbook);
    }

    let opening = opening_text(bytes)?;
    if opening.trim().is_empty() && bytes.len() <= OPENING_BYTES {
        return Err(unreadable("the file is empty").with_hint("save or copy it again"));
    }

    let extension = name.rsplit_once('.').map(|(_, last)| last.to_ascii_lowercase());
    Ok(match extension.as_deref() {
        _ if dxf::recognises(&opening) => Format::Dxf,
        _ if tsplib::recognises(&opening) => Format::Tsplib,
        Some("dxf" | "dwg") => Format::Dxf,
        Some("tsp") => Format::Tsplib,
        _ => Format::Table,
    })
}

fn refuse_foreign(bytes: &[u8]) -> Result<(), Diagnostic> {
    if is_dwg(bytes) {
        return Err(unreadable("this is a DWG file, not a DXF").with_hint(SAVE_AS_DXF));
    }

    for (signature, what, hint) in FOREIGN {
        if bytes.starts_with(signature) {
            let message = format!("this is {what}, which weldpath does not read");
            return Err(unreadable(message).with_hint(hint));
        }
    }
    Ok(())
}

fn opening_text(bytes: &[u8]) -> Result<String, Diagnostic> {
    let opening = &bytes[..bytes.len().min(OPENING_BYTES)];
    let fault = match decode_text(opening) {
        Ok(text) => return Ok(text),
        Err(fault) => fault,
    };

    // A short DXF may have binary junk after its end.
    let lossy = String::from_utf8_lossy(opening).replace('\r', "\n").replace("\n\n", "\n");
    let lossy = lossy.trim_start_matches('\u{feff}');
    if dxf::recognises(lossy) {
        return Ok(lossy.to_owned());
    }

    // A fault with a line is a flaw in what is text otherwise.
    if fault.line.is_some() {
        return Err(fault);
    }
    Err(unreadable("this is not a DXF drawing, a point list or a TSPLIB file")
        .with_hint("save the drawing as DXF, or the list as CSV or XLSX"))
}

/// A DWG opens with its version, such as `AC1032` or `AC2.10`, and then a zero byte.
fn is_dwg(bytes: &[u8]) -> bool {
    matches!(bytes, [b'A', b'C', b'1' | b'2', b'0' | b'.', b'0'..=b'9', ..])
        && bytes.get(6).is_none_or(|&next| !b",;\t ".contains(&next))
}
