//! Cuts a DXF file into groups, each a code and a value, and gathers them into records.

use nom::bytes::complete::{tag, take_till};
use nom::combinator::map;
use nom::multi::length_data;
use nom::number::complete::{le_f64, le_i16, le_i32, le_i64, le_u8};
use nom::sequence::terminated;
use nom::{IResult, Parser};

use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;
use crate::drawing::limits;
use crate::text::excerpt;

/// What a binary DXF starts with.
pub const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Where a group's value is.
#[derive(Clone, Copy, Debug)]
pub enum FilePosition {
    Line(u32),
    Byte(u32),
}

impl FilePosition {
    pub fn locate(self, fault: Diagnostic) -> Diagnostic {
        match self {
            Self::Line(line) => fault.at_line(line as usize),
            Self::Byte(byte) => {
                Diagnostic { message: format!("{} (at byte {byte})", fault.message), ..fault }
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum GroupValue<'a> {
    /// Every value of a text file, until something asks for its number.
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct DxfGroup<'a> {
    pub code: i32,
    value: GroupValue<'a>,
    pub position: FilePosition,
}

impl<'a> DxfGroup<'a> {
    pub fn text(&self) -> &'a [u8] {
        match self.value {
            GroupValue::Text(text) => text.trim_ascii(),
            GroupValue::Number(_) => b"",
        }
    }

    pub fn number(&self) -> Result<f64, Diagnostic> {
        let shown = match self.value {
            GroupValue::Number(number) if number.is_finite() => return Ok(number),
            GroupValue::Number(number) => number.to_string(),
            GroupValue::Text(text) => match parse_number(text) {
                Some(number) if number.is_finite() => return Ok(number),
                _ => excerpt(&String::from_utf8_lossy(text)),
            },
        };
        Err(self.fault(format!("`{shown}` in group {} is not a finite number", self.code)))
    }

    /// Some programs write whole numbers as `1.0`.
    pub fn integer(&self) -> Result<i64, Diagnostic> {
        match self.number()? {
            number if number.fract() == 0.0 => Ok(number as i64),
            number => Err(self.fault(format!("{number} in group {} is not whole", self.code))),
        }
    }

    pub fn fault(&self, message: String) -> Diagnostic {
        self.position.locate(unreadable(message).with_hint(SAVE_AGAIN))
    }
}

const SAVE_AGAIN: &str = "the file is damaged; save it again from the CAD program";

fn parse_number(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text.trim_ascii()).ok()?;
    text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok()
}

/// A group 0, which names an entity or a part of the file, and the groups up to the next.
#[derive(Debug)]
pub struct DxfRecord<'a> {
    pub head: DxfGroup<'a>,
    pub groups: Vec<DxfGroup<'a>>,
}

impl<'a> DxfRecord<'a> {
    pub fn is(&self, name: &str) -> bool {
        self.head.text().eq_ignore_ascii_case(name.as_bytes())
    }

    /// Its own groups, without applications' lists, embedded objects and extended data.
    pub fn own(&self) -> impl Iterator<Item = &DxfGroup<'a>> {
        let mut in_list = false;
        self.groups.iter().take_while(|group| group.code != 101).filter(move |group| {
            if group.code == 102 {
                in_list = group.text().starts_with(b"{");
            }
            let owned_by_list = in_list && (330..370).contains(&group.code);
            !owned_by_list && group.code != 102 && group.code < 1000
        })
    }

    pub fn find(&self, code: i32) -> Option<&DxfGroup<'a>> {
        self.own().find(|group| group.code == code)
    }

    pub fn text(&self, code: i32) -> Option<&'a [u8]> {
        self.find(code).map(DxfGroup::text)
    }

    pub fn number(&self, code: i32) -> Result<Option<f64>, Diagnostic> {
        self.find(code).map(DxfGroup::number).transpose()
    }

    pub fn integer(&self, code: i32) -> Result<Option<i64>, Diagnostic> {
        self.find(code).map(DxfGroup::integer).transpose()
    }
}

#[derive(Clone, Copy)]
enum DxfSyntax {
    Text { line_end: u8 },
    Binary { wide_codes: bool },
}

/// The records of a file, up to its EOF.
pub struct RecordReader<'a> {
    rest: &'a [u8],
    length: usize,
    lines: u32,
    syntax: DxfSyntax,
    record: DxfRecord<'a>,
    next_head: DxfGroup<'a>,
}

impl<'a> RecordReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Diagnostic> {
        let (rest, syntax) = match bytes.strip_prefix(BINARY_SENTINEL) {
            // From R13 on, the first code, 0 or 999, takes two bytes.
            Some(rest) => {
                (rest, DxfSyntax::Binary { wide_codes: matches!(rest, [0, 0, ..] | [0xe7, 3, ..]) })
            }
            None => {
                let has_feeds = bytes.iter().take(4096).any(|&byte| byte == b'\n');
                (bytes, DxfSyntax::Text { line_end: if has_feeds { b'\n' } else { b'\r' } })
            }
        };

        let head =
            DxfGroup { code: 0, value: GroupValue::Text(b""), position: FilePosition::Line(1) };
        let record = DxfRecord { head, groups: Vec::new() };
        let mut records =
            Self { rest, length: bytes.len(), lines: 0, syntax, record, next_head: head };

        // Comments may come before the first section.
        match records.next().map(|_| ()) {
            Ok(()) => Ok(records),
            Err(fault) if records.record.groups.is_empty() && !records.rest.is_empty() => {
                let message = format!("this is not a DXF file: {}", fault.message);
                Err(Diagnostic { message, ..fault }.with_hint("save the drawing as DXF"))
            }
            Err(fault) => Err(fault),
        }
    }

    /// `None` at the EOF record. Whatever follows that is never looked at.
    pub fn next(&mut self) -> Result<Option<&DxfRecord<'a>>, Diagnostic> {
        self.record.head = self.next_head;
        self.record.groups.clear();
        if self.record.head.text().get(..3).is_some_and(|name| name.eq_ignore_ascii_case(b"EOF")) {
            return Ok(None);
        }

        loop {
            let group = match self.syntax {
                DxfSyntax::Text { line_end } => self.text_group(line_end)?,
                DxfSyntax::Binary { wide_codes } => self.binary_group(wide_codes)?,
            };
            if group.code == 0 {
                self.next_head = group;
                return Ok(Some(&self.record));
            }

            limits::GROUPS.check(self.record.groups.len())?;
            self.record.groups.push(group);
        }
    }

    fn text_group(&mut self, line_end: u8) -> Result<DxfGroup<'a>, Diagnostic> {
        let mut code = self.line(line_end)?;
        while code.is_empty() {
            code = self.line(line_end)?;
        }

        let parsed: IResult<_, _, ()> = nom::character::complete::i32(code);
        let Ok(([], code)) = parsed else {
            let shown = excerpt(&String::from_utf8_lossy(code));
            let fault = unreadable(format!("`{shown}` stands where a group code should"));
            return Err(FilePosition::Line(self.lines).locate(fault.with_hint(SAVE_AGAIN)));
        };

        let value = GroupValue::Text(self.line(line_end)?);
        Ok(DxfGroup { code, value, position: FilePosition::Line(self.lines) })
    }

    fn line(&mut self, line_end: u8) -> Result<&'a [u8], Diagnostic> {
        if self.rest.is_empty() {
            return Err(cut_short(FilePosition::Line(self.lines.max(1))));
        }

        let end = self.rest.iter().position(|&byte| byte == line_end).unwrap_or(self.rest.len());
        let line = self.rest[..end].trim_ascii();
        self.rest = self.rest.get(end + 1..).unwrap_or_default();
        self.lines += 1;
        Ok(line)
    }

    fn binary_group(&mut self, wide_codes: bool) -> Result<DxfGroup<'a>, Diagnostic> {
        let position = FilePosition::Byte((self.length - self.rest.len()) as u32);
        let (rest, code) = binary_code(self.rest, wide_codes).map_err(|_| cut_short(position))?;

        let Some(parsed) = binary_value(rest, code, wide_codes) else {
            let fault = unreadable(format!("group code {code} is unknown, and so is its length"));
            return Err(position.locate(fault.with_hint("save the drawing as a text DXF")));
        };
        let (rest, value) = parsed.map_err(|_| cut_short(position))?;

        self.rest = rest;
        Ok(DxfGroup { code, value, position })
    }
}

fn cut_short(position: FilePosition) -> Diagnostic {
    let fault = unreadable("the file is truncated: it ends before its EOF mark");
    position.locate(fault.with_hint("copy or save the whole file again"))
}

type BinaryResult<'a, T> = IResult<&'a [u8], T, ()>;

fn binary_code(input: &[u8], wide_codes: bool) -> BinaryResult<'_, i32> {
    match input {
        _ if wide_codes => map(le_i16, i32::from).parse(input),
        [255, rest @ ..] => map(le_i16, i32::from).parse(rest),
        _ => map(le_u8, i32::from).parse(input),
    }
}

/// `None` for a code that the DXF reference gives no type.
fn binary_value(
    input: &[u8],
    code: i32,
    wide_codes: bool,
) -> Option<BinaryResult<'_, GroupValue<'_>>> {
    let number = |number: f64| GroupValue::Number(number);
    Some(match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            map(le_f64, number).parse(input)
        }
        290..=299 if wide_codes => map(le_u8, |flag| number(flag.into())).parse(input),
        60..=79 | 170..=179 | 270..=299 | 370..=389 | 400..=409 | 1060..=1070 => {
            map(le_i16, |short| number(short.into())).parse(input)
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => {
            map(le_i32, |long| number(long.into())).parse(input)
        }
        160..=169 => map(le_i64, |long| number(long as f64)).parse(input),
        310..=319 | 1004 => map(length_data(le_u8), GroupValue::Text).parse(input),
        0..=9
        | 100..=109
        | 300..=369
        | 390..=399
        | 410..=419
        | 430..=439
        | 470..=481
        | 999..=1009 => {
            map(terminated(take_till(|byte| byte == 0), tag(&b"\0"[..])), GroupValue::Text)
                .parse(input)
        }
        _ => return None,
    })
}
