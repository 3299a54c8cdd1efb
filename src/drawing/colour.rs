//! An entity's colour, as a CAD viewer shows it.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Colour {
    /// AutoCAD's colour index, from 1 to 255.
    Index(u8),
    Rgb([u8; 3]),
}

struct NamedColour {
    index: u8,
    name: &'static str,
    rgb: [u8; 3],
}

/// The indices that have a name. Index 7 is white or black, whichever the background is not.
const NAMED: [NamedColour; 8] = [
    NamedColour { index: 1, name: "red", rgb: [255, 0, 0] },
    NamedColour { index: 2, name: "yellow", rgb: [255, 255, 0] },
    NamedColour { index: 3, name: "green", rgb: [0, 255, 0] },
    NamedColour { index: 4, name: "cyan", rgb: [0, 255, 255] },
    NamedColour { index: 5, name: "blue", rgb: [0, 0, 255] },
    NamedColour { index: 6, name: "magenta", rgb: [255, 0, 255] },
    NamedColour { index: 7, name: "white", rgb: [255, 255, 255] },
    NamedColour { index: 7, name: "black", rgb: [0, 0, 0] },
];

impl Colour {
    pub const DEFAULT: Self = Self::Index(7);

    pub(super) fn from_index(index: i64) -> Option<Self> {
        u8::try_from(index).ok().filter(|&index| index > 0).map(Self::Index)
    }

    /// From `0xRRGGBB`. Pure red is red, however the file spells it.
    pub(super) fn from_packed(packed: i64) -> Self {
        let [.., r, g, b] = packed.to_be_bytes();
        let named = NAMED.iter().find(|named| named.rgb == [r, g, b]);
        named.map_or(Self::Rgb([r, g, b]), |named| Self::Index(named.index))
    }

    fn parse(text: &str) -> Option<Self> {
        if let Some(hex) = text.strip_prefix('#').filter(|hex| hex.len() == 6) {
            return u32::from_str_radix(hex, 16).ok().map(|rgb| Self::from_packed(rgb.into()));
        }

        match NAMED.iter().find(|named| named.name.eq_ignore_ascii_case(text)) {
            Some(named) => Some(Self::Index(named.index)),
            None => Self::from_index(text.parse().ok()?),
        }
    }
}

/// As a cell file would write it.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Index(index) => match NAMED.iter().find(|named| named.index == index) {
                Some(named) => f.write_str(named.name),
                None => index.fmt(f),
            },
            Self::Rgb([r, g, b]) => write!(f, "#{r:02x}{g:02x}{b:02x}"),
        }
    }
}

impl<'de> Deserialize<'de> for Colour {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IndexOrName)
    }
}

struct IndexOrName;

impl de::Visitor<'_> for IndexOrName {
    type Value = Colour;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a colour: an index from 1 to 255, a name such as \"red\", or \"#rrggbb\"")
    }

    fn visit_i64<E: de::Error>(self, index: i64) -> Result<Colour, E> {
        let refusal = || E::invalid_value(de::Unexpected::Signed(index), &self);
        Colour::from_index(index).ok_or_else(refusal)
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<Colour, E> {
        self.visit_i64(index.try_into().unwrap_or(i64::MAX))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Colour, E> {
        Colour::parse(text).ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}

impl JsonSchema for Colour {
    fn schema_name() -> Cow<'static, str> {
        "Colour".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["integer", "string"], "minimum": 1, "maximum": 255 })
    }
}
