//! Lists in text, with whatever separates their fields.

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS};

use super::header::{self, OPENING_ROWS};
use super::heading::time_unit_s;
use super::row::{Field, Separator, TableRow};
use super::{aligned, body};
use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;
use crate::drawing::limits;
use crate::drawing::model::Drawing;
use crate::drawing::options::ReadOptions;
use crate::text::{decode_text_or, guess_encoding};

/// Of two that fit equally well, the earlier is right: `1,5 2,5` is two numbers.
const SEPARATORS: [Separator; 6] = [
    Separator::Character('\t'),
    Separator::Character(';'),
    Separator::Character('|'),
    Separator::Spaces,
    Separator::Character(','),
    Separator::Character('，'),
];

pub fn decode(bytes: &[u8], options: ReadOptions) -> Result<String, Diagnostic> {
    decode_text_or(bytes, |bytes| options.encoding.unwrap_or_else(|| code_page(bytes)))
}

/// A header is too short for statistics alone, so its usual words are looked for first.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let opening = &bytes[..bytes.len().min(4096)];
    let usual = [(GBK, "坐标"), (GBK, "序号"), (GBK, "编号"), (SHIFT_JIS, "座標"), (BIG5, "座標")];

    for (page, word) in usual {
        if page.decode(opening).0.contains(word) {
            return page;
        }
    }
    guess_encoding(bytes)
}

pub fn read_text(text: &str, options: ReadOptions) -> Result<Drawing, Diagnostic> {
    let score = |&separator: &Separator| {
        split(text, separator, OPENING_ROWS).ok().map(|opening| header::score(&opening))
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(Separator::Spaces);

    let rows = split(text, separator, usize::MAX)?;

    if separator == Separator::Spaces
        && let Some(aligned) = aligned::split(text, &rows)
    {
        return body::read(&aligned, Separator::Alignment, options);
    }
    body::read(&rows, separator, options)
}

/// The first `most` rows.
fn split(text: &str, separator: Separator, most: usize) -> Result<Vec<TableRow>, Diagnostic> {
    let breaks = |line: &str| match separator {
        Separator::Character(character) => line.matches(character).count(),
        _ => line.split_whitespace().count(),
    };
    limits::CELLS.check(text.lines().take(most).map(|line| breaks(line) + 1).sum())?;

    match separator {
        Separator::Character(ascii) if ascii.is_ascii() => quoted_rows(text, ascii as u8, most),
        Separator::Character(wide) => {
            Ok(plain_rows(text, most, |line| line.split(wide).map(Field::from_text).collect()))
        }
        _ => Ok(plain_rows(text, most, words)),
    }
}

fn plain_rows(text: &str, most: usize, fields: impl Fn(&str) -> Vec<Field>) -> Vec<TableRow> {
    let rows = (1..).zip(text.lines()).filter_map(|(line, text)| TableRow::new(line, fields(text)));
    rows.take(most).collect()
}

/// A unit belongs to the word before it, and a leading `#` to the word after.
fn words(line: &str) -> Vec<Field> {
    let mut words: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match words.as_mut_slice() {
            [.., last] if is_unit_of(last, word) => last.extend([" ", word]),
            [only] if only == "#" => only.push_str(word),
            _ => words.push(word.to_owned()),
        }
    }
    words.iter().map(|word| Field::from_text(word)).collect()
}

fn is_unit_of(before: &str, word: &str) -> bool {
    let follows_number = before.ends_with(|c: char| c.is_ascii_digit());
    let is_unit = time_unit_s(word).is_some() || ["in", "inch", "cm"].contains(&word);
    word.starts_with(['[', '(']) || word == "mm" || (follows_number && is_unit)
}

fn quoted_rows(text: &str, delimiter: u8, most: usize) -> Result<Vec<TableRow>, Diagnostic> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());

    let mut rows = Vec::new();
    let mut record = csv::StringRecord::new();
    while rows.len() < most
        && reader.read_record(&mut record).map_err(|error| unreadable(error.to_string()))?
    {
        let Some(start) = record.position() else { continue };
        let raw = text.get(start.byte() as usize..reader.position().byte() as usize).unwrap_or("");
        let line = start.line() as usize + raw.bytes().take_while(|&byte| byte == b'\n').count();

        // An open quote would swallow every row below it.
        if most > OPENING_ROWS && raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
            let fault = unreadable("a quotation mark is opened and never closed");
            return Err(fault.with_hint("close it, or take it out").at_line(line));
        }

        rows.extend(TableRow::new(line, record.iter().map(Field::from_text).collect()));
    }
    Ok(rows)
}
