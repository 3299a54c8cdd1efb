//! `[drawing]`: which layers hold what, and how a file is read.

use encoding_rs::Encoding;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::drawing::{Colour, Patterns, ReadOptions, Units};
use crate::settings::{Faults, MOST_MM};

/// How a drawing is read. A list of layers that is left out is filled by the layers' names.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DrawingRules {
    /// The drawing's units, whatever its header says.
    pub units: Option<Units>,
    /// Layers whose points and circle centres are welded standing still.
    pub spots: Option<Patterns>,
    /// Layers whose circles are welded round their rim.
    pub rings: Option<Patterns>,
    /// Layers whose lines and curves are welded along their length.
    pub seams: Option<Patterns>,
    /// Layers whose closed outlines are fixtures, `fixture_height` tall.
    pub fixtures: Option<Patterns>,
    /// Layers that hold the plate's edge.
    pub outline: Option<Patterns>,
    /// Layers that are left out, whatever else matches them.
    pub ignore: Patterns,
    /// Blocks that each give one spot, at their insertion point.
    pub spot_blocks: Patterns,
    /// Only marks of these colours are spots or rings; any colour if empty.
    #[serde(alias = "colors")]
    pub colours: Vec<Colour>,
    /// Only marks from the first diameter to the second are spots or rings. A point's is 0.
    #[serde(rename = "diameter")]
    pub diameter_mm: Option<[f64; 2]>,
    /// The height of drawn fixtures; 45 mm, with a warning, if left out.
    #[serde(rename = "fixture_height")]
    pub fixture_height_mm: Option<f64>,
    /// Spots, or rings, no further apart than this are one weld.
    #[serde(rename = "merge")]
    pub merge_mm: f64,
    /// Ends no further apart than this are joined.
    #[serde(rename = "join")]
    pub join_mm: f64,
    /// A seam that ends no further than this from another, without meeting it, is reported.
    #[serde(rename = "gap")]
    pub gap_mm: f64,
    /// How far the lines and arcs that stand for an ellipse or a spline may stray from it.
    #[serde(rename = "tolerance")]
    pub tolerance_mm: f64,
    /// Use what is frozen, switched off or invisible too.
    pub include_hidden: bool,
    /// Weld on the plate's top face even if the drawn heights differ by more than 0.5 mm.
    pub flatten: bool,
    /// Only warn of geometry on a weld layer that cannot be welded.
    pub skip_unweldable: bool,
    /// The code page of a file that is not Unicode, such as `gbk` or `windows-1250`.
    pub encoding: Option<String>,
    /// A point list's decimal mark, `.` or `,`.
    pub decimal: Option<char>,
    /// The sheet of a workbook that lists the points.
    pub sheet: Option<String>,
}

impl Default for DrawingRules {
    fn default() -> Self {
        Self {
            units: None,
            spots: None,
            rings: None,
            seams: None,
            fixtures: None,
            outline: None,
            ignore: Patterns::default(),
            spot_blocks: Patterns::default(),
            colours: Vec::new(),
            diameter_mm: None,
            fixture_height_mm: None,
            merge_mm: 0.05,
            join_mm: 0.05,
            gap_mm: 3.0,
            tolerance_mm: 0.02,
            include_hidden: false,
            flatten: false,
            skip_unweldable: false,
            encoding: None,
            decimal: None,
            sheet: None,
        }
    }
}

impl DrawingRules {
    pub fn read_options(&self) -> ReadOptions<'_> {
        ReadOptions {
            units: self.units,
            encoding: self.code_page(),
            decimal_mark: self.decimal,
            sheet: self.sheet.as_deref(),
        }
    }

    pub fn validate(&self, faults: &mut Faults) {
        for (key, value, range) in [
            ("fixture_height", self.fixture_height_mm, 0.01..=MOST_MM),
            ("merge", Some(self.merge_mm), 0.0..=10.0),
            ("join", Some(self.join_mm), 0.001..=10.0),
            ("gap", Some(self.gap_mm), 0.0..=100.0),
            ("tolerance", Some(self.tolerance_mm), 0.001..=1.0),
        ] {
            faults.within(&format!("drawing.{key}"), value, range, "mm");
        }

        if self.diameter_mm.is_some_and(|[least, most]| !(0.0..=most).contains(&least)) {
            faults.add("drawing.diameter", "must be the least and then the most, as in [4, 6]");
        }
        if self.encoding.is_some() && self.code_page().is_none() {
            faults.add(
                "drawing.encoding",
                "must be a code page, such as \"gbk\" or \"windows-1250\"",
            );
        }
        if self.decimal.is_some_and(|mark| !".,".contains(mark)) {
            faults.add("drawing.decimal", "must be \".\" or \",\"");
        }
    }

    fn code_page(&self) -> Option<&'static Encoding> {
        Encoding::for_label_no_replacement(self.encoding.as_ref()?.as_bytes())
    }
}
