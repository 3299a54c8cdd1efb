//! What a column's heading says: `X [mm]`, `y (in)`, `Pos. X`, `Nr.`, `X坐标`.

use crate::drawing::units::Units;
use crate::text::half_width;

#[derive(Clone, Debug, PartialEq)]
pub enum ColumnHeading {
    /// x, y or z, as 0, 1 or 2. `plain` unless it has words that may change its meaning.
    Axis {
        axis: usize,
        plain: bool,
        unit: StatedUnit,
    },
    /// A name for each row, which must differ from the others.
    Id,
    /// A name that serves as the id if no two rows share it.
    Label,
    Layer,
    /// The unit of each row's lengths.
    Unit,
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatedUnit {
    Unstated,
    Known(Units),
    Unknown(String),
}

const AXES: [&[&str]; 3] = [&["x", "х", "横"], &["y", "у", "纵"], &["z"]];
/// Words that leave an axis as it is. Of two that start alike, the longer is first.
const FILLERS: [&str; 26] = [
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "koordinaten",
    "koordinate",
    "koord",
    "position",
    "pos",
    "location",
    "loc",
    "center",
    "centre",
    "mitte",
    "value",
    "wert",
    "axis",
    "achse",
    "weld",
    "spot",
    "point",
    "abs",
    "坐标",
    "座標",
    "位置",
    "轴",
];
const IDS: [&str; 12] =
    ["id", "nr", "no", "num", "number", "nummer", "n°", "序号", "编号", "点号", "焊点号", "番号"];
const LABELS: [&str; 10] =
    ["name", "label", "point", "punkt", "spot", "weld", "index", "pos", "焊点", "名称"];
const UNITS: [&str; 6] = ["unit", "units", "einheit", "einheiten", "maßeinheit", "单位"];
const LAYERS: [&str; 3] = ["layer", "ebene", "图层"];

impl ColumnHeading {
    pub fn parse(text: &str) -> Self {
        let text: String = text.to_lowercase().chars().map(half_width).collect();
        let (name, bracketed) = text.split_once(['[', '(', '{', '【']).unwrap_or((&text, ""));
        let is_break = |c: char| !c.is_alphanumeric() && !matches!(c, '°' | '"' | '″');
        let words: Vec<&str> = name.split(is_break).filter(|word| !word.is_empty()).collect();

        let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
        match axis(&words, bracketed.trim_matches(is_break)) {
            Some(axis) => axis,
            None if has(&LAYERS) => Self::Layer,
            None if has(&UNITS) => Self::Unit,
            None if words.len() == 1 && has(&IDS) => Self::Id,
            None if has(&IDS) || has(&LABELS) || name.trim() == "#" => Self::Label,
            None => Self::Other,
        }
    }
}

fn axis(words: &[&str], bracketed: &str) -> Option<ColumnHeading> {
    let mut rest: Vec<&str> = words.iter().map(|word| without_fillers(word)).collect();
    let (index, (axis, tail)) =
        rest.iter().enumerate().find_map(|(index, word)| Some((index, split_axis(word)?)))?;
    rest[index] = tail;
    rest.retain(|word| !word.is_empty());

    // The last word that is a unit counts, so that `x in mm` is not in inches.
    let unit = match (Units::named(bracketed), rest.iter().rev().find_map(|w| Units::named(w))) {
        (Some(units), _) | (None, Some(units)) => StatedUnit::Known(units),
        _ if without_fillers(bracketed).is_empty() => StatedUnit::Unstated,
        _ => StatedUnit::Unknown(bracketed.to_owned()),
    };

    Some(ColumnHeading::Axis {
        axis,
        plain: rest.iter().all(|word| Units::named(word).is_some()),
        unit,
    })
}

/// The axis that a word starts with, if only a number or a unit follows.
fn split_axis(word: &str) -> Option<(usize, &str)> {
    for (axis, names) in AXES.iter().enumerate() {
        let Some(tail) = names.iter().find_map(|name| word.strip_prefix(name)) else { continue };

        let goes_on_in_latin = tail.contains(|c: char| c.is_ascii_alphabetic());
        let goes_on_in_cyrillic = tail.starts_with(|c| ('а'..='я').contains(&c));
        if (!goes_on_in_latin || Units::named(tail).is_some()) && !goes_on_in_cyrillic {
            return Some((axis, tail));
        }
    }
    None
}

fn without_fillers(mut word: &str) -> &str {
    while let Some(rest) = without_one_filler(word) {
        word = rest;
    }
    word
}

fn without_one_filler(word: &str) -> Option<&str> {
    FILLERS.iter().find_map(|filler| word.strip_prefix(filler).or(word.strip_suffix(filler)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_axis_and_unit() {
        let (mm, inch) = (StatedUnit::Known(Units::Millimetres), StatedUnit::Known(Units::Inches));
        for (text, axis, unit) in [
            ("X [mm]", 0, mm.clone()),
            ("x in mm", 0, mm.clone()),
            ("Y坐标（毫米）", 1, mm),
            ("y (in)", 1, inch.clone()),
            ("x_in", 0, inch.clone()),
            ("X (\")", 0, inch),
            ("Position Z", 2, StatedUnit::Unstated),
            ("PosX", 0, StatedUnit::Unstated),
            ("Y-Koordinate", 1, StatedUnit::Unstated),
            ("x (px)", 0, StatedUnit::Unknown("px".into())),
        ] {
            assert_eq!(
                ColumnHeading::parse(text),
                ColumnHeading::Axis { axis, plain: true, unit },
                "{text}"
            );
        }
        assert!(matches!(
            ColumnHeading::parse("Offset X"),
            ColumnHeading::Axis { plain: false, .. }
        ));
        assert_eq!(ColumnHeading::parse("Nr."), ColumnHeading::Id);
        assert_eq!(ColumnHeading::parse("Year"), ColumnHeading::Other);
    }
}
