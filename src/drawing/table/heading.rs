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
    /// x, y or z of a seam's end. `numbered` if only a 2 says so, which may be a second spot.
    End {
        axis: usize,
        numbered: bool,
        unit: StatedUnit,
    },
    /// Spot, ring or seam.
    Kind,
    Diameter(StatedUnit),
    Radius(StatedUnit),
    Angle,
    Schedule,
    /// With the word that may be its unit.
    Time(Option<String>),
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
const STARTS: [&str; 7] = ["start", "from", "begin", "anfang", "von", "起点", "起始"];
const ENDS: [&str; 6] = ["ende", "end", "to", "bis", "终点", "終点"];
const KINDS: [&str; 8] = ["type", "kind", "typ", "art", "shape", "schweißart", "类型", "種類"];
const DIAMETERS: [&str; 9] =
    ["diameter", "dia", "diam", "durchmesser", "ø", "φ", "d", "od", "直径"];
const RADII: [&str; 3] = ["radius", "r", "半径"];
const ANGLES: [&str; 8] = ["angle", "winkel", "theta", "phi", "θ", "deg", "°", "角度"];
const SCHEDULES: [&str; 8] =
    ["schedule", "sched", "program", "programme", "programm", "prog", "规范", "程序号"];
const TIMES: [&str; 8] =
    ["time", "duration", "dwell", "zeit", "schweißzeit", "dauer", "时间", "焊接时间"];
/// Words that leave the meaning of the others as it is: `Weld time`, `Schedule No.`, `Dia in mm`.
const QUALIFIERS: [&str; 11] =
    ["weld", "welding", "spot", "ring", "tube", "nugget", "of", "in", "no", "nr", "number"];

impl ColumnHeading {
    pub fn parse(text: &str) -> Self {
        let text: String = text.to_lowercase().chars().map(half_width).collect();
        let (name, bracketed) = text.split_once(['[', '(', '{', '【']).unwrap_or((&text, ""));
        let bracketed = bracketed.trim_matches(is_break);
        let name = name.replace('⌀', "ø");
        let words: Vec<&str> = name.split(is_break).filter(|word| !word.is_empty()).collect();

        let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
        match coordinate(&words, bracketed).or_else(|| weld_property(&words, bracketed)) {
            Some(heading) => heading,
            None if has(&LAYERS) => Self::Layer,
            None if has(&UNITS) => Self::Unit,
            None if words.len() == 1 && has(&IDS) => Self::Id,
            None if has(&IDS) || has(&LABELS) || name.trim() == "#" => Self::Label,
            None if has(&ANGLES) || ANGLES.contains(&bracketed) => Self::Angle,
            None => Self::Other,
        }
    }
}

/// The seconds in one of these.
pub fn time_unit_s(word: &str) -> Option<f64> {
    match word.trim().to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "秒" => Some(1.0),
        "ms" | "msec" | "millisecond" | "milliseconds" | "毫秒" => Some(1e-3),
        _ => None,
    }
}

fn is_break(c: char) -> bool {
    !c.is_alphanumeric() && !matches!(c, '°' | '"' | '″')
}

/// A coordinate of a weld, or of a seam's end.
fn coordinate(words: &[&str], bracketed: &str) -> Option<ColumnHeading> {
    let without = |affixes: &[&str]| -> Vec<&str> {
        words.iter().map(|word| without_affix(word, affixes).unwrap_or(word)).collect()
    };

    for (affixes, numbered) in [(&ENDS[..], false), (&["2"], true)] {
        let rest = without(affixes);
        if rest != words
            && let Some(ColumnHeading::Axis { axis, plain: true, unit }) = axis(&rest, bracketed)
        {
            return Some(ColumnHeading::End { axis, numbered, unit });
        }
    }

    match axis(&without(&STARTS), bracketed) {
        Some(start @ ColumnHeading::Axis { plain: true, .. }) => Some(start),
        _ => axis(words, bracketed),
    }
}

/// Any other word changes the meaning, as in `Hold time` or `Electrode type`.
fn weld_property(words: &[&str], bracketed: &str) -> Option<ColumnHeading> {
    let mut rest = words.iter().copied().filter(|word| !QUALIFIERS.contains(word));
    let noun = rest.next()?;
    let unit_word = rest.next();

    let is_unit = |word| Units::named(word).is_some() || time_unit_s(word).is_some();
    if rest.next().is_some() || unit_word.is_some_and(|word| !is_unit(word)) {
        return None;
    }

    let last_is_inch = words.last().copied().filter(|&word| word == "in");
    let unit_word = Some(bracketed).filter(|word| !word.is_empty()).or(unit_word).or(last_is_inch);
    let length_unit = || match unit_word {
        Some(word) => {
            Units::named(word).map_or(StatedUnit::Unknown(word.into()), StatedUnit::Known)
        }
        None => StatedUnit::Unstated,
    };

    Some(match noun {
        _ if KINDS.contains(&noun) => ColumnHeading::Kind,
        _ if DIAMETERS.contains(&noun) => ColumnHeading::Diameter(length_unit()),
        _ if RADII.contains(&noun) => ColumnHeading::Radius(length_unit()),
        _ if SCHEDULES.contains(&noun) => ColumnHeading::Schedule,
        _ if TIMES.contains(&noun) => ColumnHeading::Time(unit_word.map(str::to_owned)),
        _ => return None,
    })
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
    while let Some(rest) = without_affix(word, &FILLERS) {
        word = rest;
    }
    word
}

fn without_affix<'a>(word: &'a str, affixes: &[&str]) -> Option<&'a str> {
    affixes.iter().find_map(|affix| word.strip_prefix(affix).or(word.strip_suffix(affix)))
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
