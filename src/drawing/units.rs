//! The length of one drawing unit.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::diagnostic::{Cause, Diagnostic, Error, Result};

/// A unit of length. It parses from its symbol or its name: `mm`, `in`, `inches`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// `mm`
    Millimetres,
    /// `cm`
    Centimetres,
    /// `dm`
    Decimetres,
    /// `m`
    Metres,
    /// `um`
    Micrometres,
    /// `in`
    Inches,
    /// `ft`
    Feet,
    /// `mil`, a thousandth of an inch
    Mils,
}

struct UnitDefinition {
    in_mm: f64,
    /// Its code in a DXF's `$INSUNITS`.
    insunits: i64,
    /// The symbol first.
    spellings: &'static [&'static str],
}

impl Units {
    const ALL: [Self; 8] = [
        Self::Millimetres,
        Self::Centimetres,
        Self::Decimetres,
        Self::Metres,
        Self::Micrometres,
        Self::Inches,
        Self::Feet,
        Self::Mils,
    ];

    fn definition(self) -> UnitDefinition {
        let (in_mm, insunits, spellings): (f64, i64, &[&str]) = match self {
            Self::Millimetres => (1.0, 4, &["mm", "millimetre", "millimeter", "毫米"]),
            Self::Centimetres => (10.0, 5, &["cm", "centimetre", "centimeter", "厘米"]),
            Self::Decimetres => (100.0, 14, &["dm", "decimetre", "decimeter"]),
            Self::Metres => (1000.0, 6, &["m", "metre", "meter", "米"]),
            Self::Micrometres => (1e-3, 13, &["um", "µm", "μm", "micron", "micrometre"]),
            Self::Inches => (25.4, 1, &["in", "inch", "inches", "zoll", "\"", "″", "英寸"]),
            Self::Feet => (304.8, 2, &["ft", "foot", "feet"]),
            Self::Mils => (0.0254, 9, &["mil", "thou"]),
        };
        UnitDefinition { in_mm, insunits, spellings }
    }

    pub(crate) fn in_mm(self) -> f64 {
        self.definition().in_mm
    }

    pub(super) fn from_insunits(code: i64) -> Option<Self> {
        Self::ALL.into_iter().find(|units| units.definition().insunits == code)
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        let word = word.trim().to_lowercase();
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&word);

        let spells = |name: &&str| *name == word || *name == singular;
        Self::ALL.into_iter().find(|units| units.definition().spellings.iter().any(spells))
    }

    fn symbols() -> [&'static str; 8] {
        Self::ALL.map(|units| units.definition().spellings[0])
    }
}

/// The symbol.
impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.definition().spellings[0])
    }
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        Self::named(word).ok_or_else(|| {
            let message = format!("unknown unit `{word}`; use {}", Self::symbols().join(", "));
            Diagnostic::new(Cause::InvalidSetting, message).into()
        })
    }
}

impl Serialize for Units {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Units {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl JsonSchema for Units {
    fn schema_name() -> Cow<'static, str> {
        "Units".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "examples": Self::symbols() })
    }
}
