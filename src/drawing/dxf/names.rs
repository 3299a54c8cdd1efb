//! The names of layers and blocks: code pages, escapes and letter case.

use std::collections::HashMap;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8};

use crate::text::guess_encoding;

/// Turns a name's bytes into text.
#[derive(Debug)]
pub struct NameDecoder {
    /// The user's choice, which overrides the header.
    chosen: Option<&'static Encoding>,
    /// The file has a byte-order mark, or is R2007 or later.
    unicode: bool,
    code_page: Option<&'static Encoding>,
}

impl NameDecoder {
    pub fn new(chosen: Option<&'static Encoding>, marked_as_unicode: bool) -> Self {
        Self { chosen, unicode: marked_as_unicode, code_page: None }
    }

    /// Takes `$ACADVER`.
    pub fn set_version(&mut self, version: &[u8]) {
        self.unicode |= version.starts_with(b"AC1") && version >= b"AC1021".as_slice();
    }

    /// Takes `$DWGCODEPAGE`.
    pub fn set_code_page(&mut self, name: &[u8]) {
        let name = String::from_utf8_lossy(name).to_ascii_lowercase();
        self.code_page = match name.trim_start_matches("ansi_").trim_start_matches("dos") {
            "932" => Some(SHIFT_JIS),
            "936" => Some(GBK),
            "949" => Some(EUC_KR),
            "950" => Some(BIG5),
            page => [format!("windows-{page}"), format!("cp{page}"), name.clone()]
                .iter()
                .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())),
        };
    }

    pub fn decode(&self, bytes: &[u8]) -> String {
        let encoding = match str::from_utf8(bytes) {
            Ok(text) if self.is_meant_as_utf8(text) => UTF_8,
            _ => self.chosen.or(self.code_page).unwrap_or_else(|| guess_encoding(bytes)),
        };
        unescape(&encoding.decode_without_bom_handling(bytes).0)
    }

    /// Many programs write UTF-8 whatever the header says. But a Chinese or Japanese character can
    /// pass for a two-byte UTF-8 one by chance.
    fn is_meant_as_utf8(&self, text: &str) -> bool {
        let by_chance = self.chosen.or(self.code_page).is_some_and(|page| !page.is_single_byte())
            && text.chars().all(|c| c.len_utf8() < 3);
        self.unicode || text.is_ascii() || !by_chance
    }
}

/// Resolves `\U+XXXX` and `\M+NXXXX`.
fn unescape(text: &str) -> String {
    let mut units = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        if let Some((length, escaped)) = escape(rest) {
            units.extend(escaped);
            rest = &rest[length..];
        } else {
            units.extend_from_slice(next.encode_utf16(&mut [0; 2]));
            rest = &rest[next.len_utf8()..];
        }
    }
    String::from_utf16_lossy(&units)
}

/// The length of the escape that `text` starts with, and its UTF-16 units.
fn escape(text: &str) -> Option<(usize, Vec<u16>)> {
    let hex = |start: usize| u16::from_str_radix(text.get(start..start + 4)?, 16).ok();
    match text.as_bytes() {
        [b'\\', b'U' | b'u', b'+', ..] => Some((7, vec![hex(3)?])),
        [b'\\', b'M' | b'm', b'+', page, ..] => {
            let encoding = match page {
                b'1' => SHIFT_JIS,
                b'2' => BIG5,
                b'3' => EUC_KR,
                b'5' => GBK,
                _ => return None,
            };
            let bytes = hex(4)?.to_be_bytes();
            Some((8, encoding.decode_without_bom_handling(&bytes).0.encode_utf16().collect()))
        }
        _ => None,
    }
}

/// Numbers the names of one table, in which letter case makes no difference.
#[derive(Debug, Default)]
pub struct NameTable<'a> {
    by_bytes: HashMap<&'a [u8], usize>,
    by_lowercase: HashMap<String, usize>,
}

impl<'a> NameTable<'a> {
    /// The name's number, and its text if this spelling is new. New names count up from 0.
    pub fn number(&mut self, bytes: &'a [u8], decoder: &NameDecoder) -> (usize, Option<String>) {
        if let Some(&number) = self.by_bytes.get(bytes) {
            return (number, None);
        }

        let name = decoder.decode(bytes);
        let next = self.by_lowercase.len();
        let number = *self.by_lowercase.entry(name.to_lowercase()).or_insert(next);
        self.by_bytes.insert(bytes, number);
        (number, Some(name))
    }
}
