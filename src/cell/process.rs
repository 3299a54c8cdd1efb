//! `[process]`: how each layer is welded.

use schemars::JsonSchema;
use serde::Deserialize;

use super::slips;
use crate::drawing::Patterns;
use crate::settings::{Faults, MOST_MM};

/// The settings for one weld.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Process {
    pub spot_time_s: f64,
    pub seam_speed_mm_s: f64,
    /// How far a ring or a closed seam runs on past its start.
    pub overlap_mm: f64,
    pub schedule: Option<u32>,
    pub direction: Direction,
    pub stitch: Option<Stitch>,
}

/// The way along a seam or round a ring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// Whichever is quicker.
    #[default]
    Any,
    /// As the seam's first piece was drawn; anticlockwise for a ring.
    Drawn,
    /// Against the way it was drawn.
    Reversed,
    /// Seen from the torch. An open seam goes whichever way is quicker.
    Clockwise,
    /// Seen from the torch. An open seam goes whichever way is quicker.
    #[serde(alias = "counterclockwise")]
    Anticlockwise,
}

/// A seam welded in dashes.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stitch {
    #[serde(rename = "length")]
    pub length_mm: f64,
    /// From the start of one stitch to the start of the next.
    #[serde(rename = "pitch")]
    pub pitch_mm: f64,
}

/// How welds are made. The first `layer` entry that matches a weld replaces the keys that it sets.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Processes {
    /// In a `layer` entry: the layers that it is for.
    name: Patterns,
    /// How long the torch stands on a spot; 0.4 s if left out.
    spot_time: Option<f64>,
    /// The speed along seams and rings; 40 mm/s if left out.
    seam_speed: Option<f64>,
    /// How far a ring or a closed seam runs on past its start; 2 mm if left out.
    overlap: Option<f64>,
    /// The welder's schedule, or program, number.
    schedule: Option<u32>,
    direction: Option<Direction>,
    stitch: Option<Stitch>,
    layer: Vec<Processes>,
}

impl Processes {
    pub fn of_layer(&self, layer: &str) -> Process {
        let own = self.layer.iter().find(|entry| entry.name.matches(layer)).unwrap_or(self);
        Process {
            spot_time_s: own.spot_time.or(self.spot_time).unwrap_or(0.4),
            seam_speed_mm_s: own.seam_speed.or(self.seam_speed).unwrap_or(40.0),
            overlap_mm: own.overlap.or(self.overlap).unwrap_or(2.0),
            schedule: own.schedule.or(self.schedule),
            direction: own.direction.or(self.direction).unwrap_or_default(),
            stitch: own.stitch.or(self.stitch),
        }
    }

    /// The layers that each entry names.
    pub fn layer_patterns(&self) -> impl Iterator<Item = &Patterns> {
        self.layer.iter().map(|entry| &entry.name)
    }

    pub fn validate(&self, faults: &mut Faults) {
        self.validate_values("process", faults);
        if !self.name.is_empty() {
            faults.add("process.name", "belongs in a [[process.layer]] entry");
        }

        for (index, entry) in self.layer.iter().enumerate() {
            let key = format!("process.layer.{index}");
            entry.validate_values(&key, faults);
            if entry.name.is_empty() || !entry.layer.is_empty() {
                faults.add(&key, "must say which layers it is for, as `name = \"TACK\"`");
            }
        }
    }

    fn validate_values(&self, table: &str, faults: &mut Faults) {
        for (key, value, range, unit) in [
            ("spot_time", self.spot_time, 0.0..=600.0, "s"),
            ("seam_speed", self.seam_speed, 0.1..=2000.0, "mm/s"),
            ("overlap", self.overlap, 0.0..=1000.0, "mm"),
            ("schedule", self.schedule.map(f64::from), 0.0..=32767.0, "(a whole number)"),
            ("stitch.length", self.stitch.map(|stitch| stitch.length_mm), 1.0..=MOST_MM, "mm"),
            ("stitch.pitch", self.stitch.map(|stitch| stitch.pitch_mm), 1.0..=MOST_MM, "mm"),
        ] {
            faults.within(&format!("{table}.{key}"), value, range, unit);
        }

        slips::check_milliseconds(&format!("{table}.spot_time"), self.spot_time, 10.0, faults);
        slips::check_seam_speed(&format!("{table}.seam_speed"), self.seam_speed, faults);
        slips::check_metres(&format!("{table}.overlap"), self.overlap, 0.05, faults);

        if self.stitch.is_some_and(|stitch| stitch.pitch_mm <= stitch.length_mm) {
            faults.add(
                &format!("{table}.stitch.pitch"),
                "runs from start to start, so must be more than `length`",
            );
        }
    }
}
