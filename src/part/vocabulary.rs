//! What a layer's name says that it holds, in English, German and Chinese.

/// What a whole name says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It speaks of welds or fixtures, but may hold something else: `NO_WELD`, `CLAMP_REF`.
    Remark,
    Annotation,
    Fixture,
    Seam,
    Ring,
    Spot,
    Weld,
    Outline,
    Cutout,
}

/// What one word, or one part of a compound, says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum WordSense {
    /// Beside a word for welds or fixtures, it makes them something else.
    Qualifier,
    Fastener,
    /// A hole is no weld, even beside a word for one. An opening may have a seam round it.
    Hole,
    Opening,
    /// A note is annotation wherever it stands, and a tag beside a word for welds. Those two and
    /// the next two are annotation when the name has nothing else.
    Note,
    Tag,
    Axis,
    Sheet,
    /// An area round welds is a remark, but one round a clamp is to be kept clear.
    Zone,
    Fixture,
    Seam,
    Ring,
    Spot,
    Weld,
    Outline,
    /// It says where or how something is welded, and raises no doubt that it is.
    Detail,
    Filler,
}

/// A word of a name counts only if it is made wholly of these, so `SEAMLESS` is no seam.
const STEMS: [(WordSense, &str); 17] = [
    (WordSense::Qualifier, "no not non nicht kein keine ohne prep old alt ref face stud"),
    (WordSense::Fastener, "bolt screw nut schraube"),
    (WordSense::Hole, "hole bohrung drill loch loecher"),
    (WordSense::Opening, "port cutout opening ausschnitt aussparung durchbruch"),
    (
        WordSense::Note,
        "text txt dim dimension note label symbol sym anno annotation number nummer legend hatch \
         bemassung balloon callout leader beschriftung schraffur",
    ),
    (WordSense::Tag, "id nr tag arrow pfeil"),
    (WordSense::Axis, "center centre mittel axis axes achse"),
    (WordSense::Sheet, "title border construction viewport schriftfeld hilfs revision"),
    (WordSense::Zone, "keepout zone area bereich"),
    (
        WordSense::Fixture,
        "clamp fixture jig holddown spanner spann vorrichtung niederhalter klemme pratze",
    ),
    (WordSense::Seam, "seam naht naehte"),
    (WordSense::Ring, "ring"),
    (WordSense::Spot, "spot tack heft"),
    (WordSense::Weld, "weld schweiss"),
    (WordSense::Outline, "outline contour kontur umriss"),
    (
        WordSense::Detail,
        "laser mig mag tig wig arc robot roboter resistance plate platte blech edge rand perimeter \
         umfang rund baffle nozzle stutzen tube rohr pipe rib rippe stiffener flange flansch outer \
         aussen inner innen top oben left links right rechts main fillet kehl butt stumpf lap \
         seal dicht stitch circle circular kreis long laengs quer root row group pillow",
    ),
    (
        WordSense::Filler,
        "point punkt line linie path layer pattern position pos mark block iso ansi din mm",
    ),
];
const ENDINGS: &str = "ing ung ed en e s n";
/// A German compound is what its last part says, whatever comes before it.
const HEADS: &str = "naht naehte schweisspunkt spanner pratze niederhalter bohrung";

/// Chinese has no spaces between its words, so these count wherever they stand.
const CHINESE: [(WordSense, &str); 10] = [
    (WordSense::Qualifier, "不焊 禁焊 非焊"),
    (WordSense::Note, "标注 符号 文字 尺寸 编号 说明"),
    (WordSense::Sheet, "图框 标题栏 中心线"),
    (WordSense::Opening, "孔"),
    (WordSense::Fixture, "夹具 夾具 压板 壓板 压块 夹钳 工装 治具"),
    (WordSense::Seam, "焊缝 焊縫 缝焊 焊道 焊线"),
    (WordSense::Ring, "焊环 焊圈 环焊"),
    (WordSense::Spot, "焊点 点焊 焊點 點焊 焊接点"),
    (WordSense::Weld, "焊"),
    (WordSense::Outline, "轮廓 輪廓 外形"),
];

pub fn meaning(name: &str) -> Option<Meaning> {
    let name = ParsedName::of(name);
    if name.says(&[WordSense::Fixture]) {
        let is_remark = name.is_qualified() || name.says(&[WordSense::Note]);
        return Some(if is_remark { Meaning::Remark } else { Meaning::Fixture });
    }
    if name.speaks_of_welds() { Some(name.weld_meaning()) } else { name.other_meaning() }
}

pub fn speaks_of_welds(name: &str) -> bool {
    ParsedName::of(name).speaks_of_welds()
}

/// A ring alone may be a seal or a flange.
pub fn speaks_of_rings(name: &str) -> bool {
    ParsedName::of(name).says(&[WordSense::Ring])
}

/// Whether the name says that the layer's circles are something other than spots.
pub fn rules_out_spots(name: &str) -> bool {
    use WordSense::{Fastener, Hole, Note, Opening};

    ParsedName::of(name).says(&[Fastener, Hole, Opening, Note])
        || meaning(name) == Some(Meaning::Remark)
}

/// The first word that weldpath does not know.
pub fn unknown_word(name: &str) -> Option<String> {
    ParsedName::of(name).unknown.into_iter().next()
}

struct ParsedName {
    senses: Vec<WordSense>,
    unknown: Vec<String>,
    speaks_of_points: bool,
}

impl ParsedName {
    fn of(name: &str) -> Self {
        let words = words(name);
        let speaks_of_points = words.iter().any(|w| w.contains("point") || w.contains("punkt"));
        let mut parsed = Self { senses: Vec::new(), unknown: Vec::new(), speaks_of_points };

        for word in words {
            parsed.add(word);
        }
        for (sense, words) in CHINESE {
            if words.split(' ').any(|word| name.contains(word)) {
                parsed.senses.push(sense);
            }
        }

        // `SEAM_ID_3` is the third seam, and not its balloon.
        if name.ends_with(|c: char| c.is_ascii_digit()) {
            parsed.senses.retain(|&sense| sense != WordSense::Tag);
        }
        parsed
    }

    fn add(&mut self, word: String) {
        if let Some(senses) = senses(&word) {
            if senses.contains(&WordSense::Sheet) {
                self.unknown.push(word);
            }
            self.senses.extend(senses);
            return;
        }

        let head = HEADS.split(' ').find_map(|head| senses(&word[word.rfind(head)?..]));
        self.senses.extend(head.into_iter().flatten());
        if word.len() > 1 {
            self.unknown.push(word);
        }
    }

    fn says(&self, any_of: &[WordSense]) -> bool {
        self.senses.iter().any(|sense| any_of.contains(sense))
    }

    fn speaks_of_welds(&self) -> bool {
        self.says(&[WordSense::Weld, WordSense::Spot, WordSense::Seam])
    }

    fn is_qualified(&self) -> bool {
        self.says(&[WordSense::Qualifier, WordSense::Fastener, WordSense::Hole])
    }

    fn weld_meaning(&self) -> Meaning {
        use WordSense::{Note, Outline, Ring, Seam, Spot, Tag, Zone};

        if self.says(&[Note, Tag]) {
            return Meaning::Annotation;
        }
        if self.is_qualified() || self.says(&[Zone]) {
            return Meaning::Remark;
        }

        // The first of these that the name mentions decides.
        let meanings = [
            (Seam, Meaning::Seam),
            (Ring, Meaning::Ring),
            (Spot, Meaning::Spot),
            (Outline, Meaning::Remark),
        ];
        match meanings.into_iter().find(|&(sense, _)| self.says(&[sense])) {
            Some((_, meaning)) => meaning,
            None if self.speaks_of_points => Meaning::Spot,
            None => Meaning::Weld,
        }
    }

    fn other_meaning(&self) -> Option<Meaning> {
        use WordSense::{Axis, Filler, Hole, Note, Opening, Outline, Qualifier, Sheet, Tag, Zone};

        let is_drafting = |sense: &WordSense| [Tag, Axis, Sheet, Filler].contains(sense);
        let is_only_drafting = self.says(&[Tag, Axis, Sheet])
            && self.senses.iter().all(is_drafting)
            && self.unknown.iter().all(|word| senses(word).is_some());

        if self.says(&[Note]) || is_only_drafting {
            Some(Meaning::Annotation)
        } else if self.says(&[Qualifier, Zone]) {
            None
        } else if self.says(&[Outline]) && !self.is_qualified() {
            Some(Meaning::Outline)
        } else {
            self.says(&[Hole, Opening]).then_some(Meaning::Cutout)
        }
    }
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

    let spelt = spaced.replace('ß', "ss").replace('ä', "ae").replace('ö', "oe").replace('ü', "ue");
    let runs = spelt.split(|c: char| !c.is_ascii_alphabetic()).filter(|run| !run.is_empty());

    // `HOLD_DOWN`, `KEEP OUT` and `CUT-OUTS` are one word each.
    let mut words: Vec<String> = Vec::new();
    for run in runs {
        match words.last_mut() {
            Some(last) if ["down", "downs", "out", "outs"].contains(&run) => last.push_str(run),
            _ => words.push(run.to_owned()),
        }
    }
    words
}

/// The senses of the stems that make up the whole word, if any do.
fn senses(word: &str) -> Option<Vec<WordSense>> {
    const LONGEST_WORD: usize = 64;

    // Entry n holds the senses of the first n letters, if those are made of whole stems.
    let mut readings: Vec<Option<Vec<WordSense>>> = vec![None; word.len().min(LONGEST_WORD) + 1];
    readings[0] = Some(Vec::new());

    for start in 0..readings.len() {
        let Some(before) = readings[start].clone() else { continue };
        let endings = (start > 0).then_some((WordSense::Filler, ENDINGS));

        for (sense, stems) in STEMS.into_iter().chain(endings) {
            for stem in stems.split(' ').filter(|stem| word[start..].starts_with(stem)) {
                if let Some(reading @ None) = readings.get_mut(start + stem.len()) {
                    *reading = Some([&before[..], &[sense]].concat());
                }
            }
        }
    }
    readings.get_mut(word.len())?.take()
}

#[cfg(test)]
mod tests {
    use super::Meaning::*;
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
            (Some(Seam), "Randnaht Kehlnähte Bördelnaht SEAM_ID_3 SEAM_PORT"),
            (Some(Fixture), "HOLD_DOWN Hold-Downs Kniehebelspanner CLAMP_ID"),
            (Some(Annotation), "WELD_ID WELD_SYMBOLS 焊接符号 TEXT CENTERLINES TitleBlock Naht_Nr"),
            (Some(Cutout), "HOLES BOLT_HOLES PORTS CUT_OUTS Bohrungen"),
            (Some(Ring), "WELD_RINGS"),
            (Some(Weld), "WELD Welding Schweissen 焊接"),
            (Some(Fixture), "CLAMPS WELD_FIXTURE CLAMP_ZONE Spannvorrichtung 夹具"),
            (Some(Outline), "OUTLINE Außenkontur 外轮廓"),
            (
                Some(Remark),
                "NO_WELD SPOTFACE SPOT_DRILL WELD_NUTS WELD_AREA WELD_OUTLINE CLAMP_SYMBOL",
            ),
            (None, "0 SEAMLESS O-RING SPRING WELDMENT Defpoints STACK WELDER"),
            (None, "CENTER_BAR TUBE_ID BOLTS SUPPORT Nahtvorbereitung"),
        ] {
            names.split(' ').for_each(|name| assert_eq!(meaning(name), expected, "{name}"));
        }
    }
}
