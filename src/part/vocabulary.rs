//! What a layer's name says that it holds, in English, German and Chinese.

/// The first that a name mentions decides: `WELD_FIXTURE` is a fixture, `WELD_SEAM` a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    /// It speaks of welds or fixtures, but may hold something else: `WELD_SYMBOLS`, `NO_WELD`.
    Remark,
    Fixture,
    /// An area round welds is a remark, but one round a clamp is to be kept clear.
    Zone,
    Seam,
    Ring,
    Spot,
    Weld,
    Outline,
}

use Meaning::{Fixture, Outline, Remark, Ring, Seam, Spot, Weld, Zone};

/// A word of a name counts only if it is made wholly of these, so `SPOTFACE` is no spot.
const STEMS: [(Option<Meaning>, &str); 9] = [
    (
        Some(Remark),
        "no not non nicht kein keine ohne text txt dim dimension note label symbol sym anno \
         annotation number nummer legend hatch prep old alt ref face hole bohrung nut stud \
         bemassung drill bolt screw",
    ),
    (
        Some(Fixture),
        "clamp fixture jig holddown spanner spann vorrichtung niederhalter klemme pratze",
    ),
    (Some(Zone), "keepout zone area bereich"),
    (Some(Seam), "seam naht naehte"),
    (Some(Ring), "ring"),
    (Some(Spot), "spot tack heft"),
    (Some(Weld), "weld schweiss"),
    (Some(Outline), "outline contour kontur umriss"),
    (
        None,
        "point punkt line linie path laser layer plate platte blech aussen outer pattern \
         position pos mittel",
    ),
];
const ENDINGS: &str = "ing ung ed en e s n";

/// Chinese has no spaces between its words, so these count wherever they stand.
const CHINESE: [(Meaning, &str); 7] = [
    (Remark, "标注 符号 文字 尺寸 编号 说明 不焊 禁焊 非焊"),
    (Fixture, "夹具 夾具 压板 壓板 压块 夹钳 工装 治具"),
    (Seam, "焊缝 焊縫 缝焊 焊道 焊线"),
    (Ring, "焊环 焊圈 环焊"),
    (Spot, "焊点 点焊 焊點 點焊 焊接点"),
    (Weld, "焊"),
    (Outline, "轮廓 輪廓 外形"),
];

pub fn meaning(name: &str) -> Option<Meaning> {
    let words = words(name);
    let mut found: Vec<Meaning> = words.iter().filter_map(|word| stems(word)).flatten().collect();
    let mentioned = CHINESE.iter().filter(|(_, words)| words.split(' ').any(|w| name.contains(w)));
    found.extend(mentioned.map(|entry| entry.0));

    let says = |meaning| found.contains(&meaning);
    let of_points = words.iter().any(|word| word.contains("point") || word.contains("punkt"));
    let of_welds = says(Weld) || says(Spot) || says(Seam);

    // A ring alone may be a seal or a flange.
    match found.iter().copied().filter(|&meaning| meaning != Ring || of_welds).min()? {
        Remark | Zone if !of_welds && !says(Fixture) => None,
        Zone => Some(Remark),
        Weld if says(Outline) => Some(Remark),
        Weld if of_points => Some(Spot),
        meaning => Some(meaning),
    }
}

pub fn speaks_of_rings(name: &str) -> bool {
    words(name).iter().filter_map(|word| stems(word)).flatten().any(|meaning| meaning == Ring)
}

/// Runs of letters in lower case, also cut where `camelCase` has a capital.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        if c.is_uppercase() && previous.is_lowercase() && previous != 'ß' {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }

    let spelt = spaced.replace('ß', "ss").replace('ä', "ae");
    spelt.split(|c: char| !c.is_ascii_alphabetic()).map(str::to_owned).collect()
}

/// The meanings of the stems that make up the whole word, if any do.
fn stems(word: &str) -> Option<Vec<Meaning>> {
    const LONGEST_WORD: usize = 64;

    // Entry n holds the meanings of the first n letters, if those are made of whole stems.
    let mut readings: Vec<Option<Vec<Meaning>>> = vec![None; word.len().min(LONGEST_WORD) + 1];
    readings[0] = Some(Vec::new());

    for start in 0..readings.len() {
        let Some(before) = readings[start].clone() else { continue };
        let endings = (start > 0).then_some((None, ENDINGS));

        for (meaning, stems) in STEMS.into_iter().chain(endings) {
            for stem in stems.split(' ').filter(|stem| word[start..].starts_with(stem)) {
                if let Some(reading @ None) = readings.get_mut(start + stem.len()) {
                    *reading = Some(before.iter().copied().chain(meaning).collect());
                }
            }
        }
    }
    readings.get_mut(word.len())?.take()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_mean_what_an_engineer_would_take_them_for() {
        for (expected, names) in [
            (
                Some(Spot),
                "WELD_SPOT Spots SpotWelds2 SPOTWELDING weld-points Schweißpunkte \
                 PUNKTSCHWEISSUNG 焊点",
            ),
            (Some(Seam), "WELD_SEAM seams Schweißnähte SCHWEISSNAHT OUTLINE_SEAM 焊缝"),
            (Some(Ring), "WELD_RINGS"),
            (Some(Weld), "WELD Welding Schweissen 焊接"),
            (Some(Fixture), "CLAMPS WELD_FIXTURE CLAMP_ZONE Spannvorrichtung 夹具"),
            (Some(Outline), "OUTLINE Außenkontur 外轮廓"),
            (
                Some(Remark),
                "WELD_SYMBOLS NO_WELD SPOTFACE SPOT_DRILL WELD_NUTS WELD_AREA WELD_OUTLINE 焊接符号",
            ),
            (None, "0 HOLES SEAMLESS O-RING SPRING WELDMENT Defpoints TEXT PORTS STACK"),
        ] {
            names.split(' ').for_each(|name| assert_eq!(meaning(name), expected, "{name}"));
        }
    }
}
