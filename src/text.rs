//! Bytes to text, whatever program saved them; and users' text made safe for other programs.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Cause, Diagnostic, printable};

/// The text of a file in any common encoding, with no byte-order mark and `\n` between lines.
pub fn decode_text(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_text_or(bytes, guess_encoding)
}

/// Like [`decode_text`], with `legacy` to choose the code page of bytes that are not Unicode.
pub fn decode_text_or(
    bytes: &[u8],
    legacy: impl FnOnce(&[u8]) -> &'static Encoding,
) -> Result<String, Diagnostic> {
    let text = match wide_text(bytes) {
        Some(text) => Cow::Owned(text),
        None if str::from_utf8(bytes).is_ok() => UTF_8.decode(bytes).0,
        None => legacy(bytes).decode(bytes).0,
    };

    // Some programs pad a file with zeros, or end it with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");

    match text.find('\0') {
        Some(offset) => Err(nul_fault(&text, offset)),
        None => Ok(text),
    }
}

/// Tells a text with a stray NUL, which gets its line, from a binary file.
fn nul_fault(text: &str, offset: usize) -> Diagnostic {
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if controls > 1 + text.len() / 20 {
        return Diagnostic::new(Cause::Unreadable, "this is not a text file")
            .with_hint("save it as plain text, preferably in UTF-8");
    }

    Diagnostic::new(Cause::Unreadable, "this line has a NUL byte, which is no part of any text")
        .with_hint("delete it, or export the file again")
        .at_line(1 + text[..offset].matches('\n').count())
}

/// The likeliest code page of bytes that are not UTF-8.
pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE_BYTES: usize = 1 << 16;

    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let rest = &bytes[first.saturating_sub(16)..];

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(SAMPLE_BYTES)], rest.len() <= SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

/// The text of a UTF-16 or UTF-32 file; `None` for any other.
pub fn wide_text(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => Some(utf32(rest, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, rest @ ..] => Some(utf32(rest, u32::from_be_bytes)),
        _ => Some(utf16_order(bytes)?.decode(bytes).0.into_owned()),
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let characters = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// With no mark, UTF-16 shows itself by the zero beside each digit and line end.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return (marked != UTF_8).then_some(marked);
    }

    let units: &[[u8; 2]] = bytes[..bytes.len().min(4096)].as_chunks().0;
    for (zero, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        let ascii = units.iter().filter(|unit| unit[zero] == 0 && unit[1 - zero] >= b'\t');
        if ascii.count() as f64 / units.len() as f64 > 0.4 {
            return Some(encoding);
        }
    }
    None
}

/// The ASCII character that a full-width one stands for; any other as it is.
pub fn half_width(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    }
}

/// The start of a user's text, to quote in a message.
pub fn excerpt(text: &str) -> String {
    const MOST_CHARS: usize = 40;
    let text = text.trim();
    match text.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// XML has no way to write most control characters, nor the last two code points of the BMP.
pub fn as_xml_text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// An apostrophe keeps a spreadsheet from running a cell as a formula. In much of Europe a
/// semicolon starts a new cell, whatever the file's own separator.
pub fn as_spreadsheet_text(cell: &str) -> String {
    let guarded = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        format!("{}{part}", if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" })
    };
    printable(cell).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Schweißpunkte für die Wärmetauscherplatte\nx = 1\n";

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
            let plain = TEXT.replace('\n', ending);
            let marked = format!("\u{feff}{plain}");
            let mut files = vec![encoding_rs::WINDOWS_1252.encode(&plain).0.into_owned()];
            for text in [&plain, &marked] {
                files.push(text.clone().into_bytes());
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
            for file in files {
                assert_eq!(decode_text(&file).unwrap(), TEXT, "{file:?}");
            }
        }
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(decode_text(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x7f\x80\x81\x82\x83\x84").is_err());
    }

    #[test]
    fn no_cell_starts_a_formula() {
        let cells = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "a;=1", "a;\"=1\"", "\t=1", "a-b; c"];
        let safe =
            ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "' =1", "a;'=1", "a;'\"=1\"", "\\t=1", "a-b; c"];
        assert_eq!(cells.map(as_spreadsheet_text), safe);
    }
}
