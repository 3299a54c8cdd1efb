//! `[order]` and `[heat]`: rules that the order of the welds must keep.

use schemars::JsonSchema;
use serde::Deserialize;

use super::slips;
use crate::drawing::Patterns;
use crate::settings::{Faults, MOST_MM};

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OrderRules {
    /// Groups of layers, welded in this sequence. `"*"` stands for the layers that no group names;
    /// without it, they come last.
    pub groups: Vec<Patterns>,
    /// Within each group, weld in bands from the middle of the plate to its edge.
    #[serde(alias = "center_outwards")]
    pub centre_outwards: bool,
    /// The width of those bands.
    #[serde(rename = "band")]
    pub band_mm: f64,
}

impl Default for OrderRules {
    fn default() -> Self {
        Self { groups: Vec::new(), centre_outwards: false, band_mm: 100.0 }
    }
}

impl OrderRules {
    /// The pattern that stands for every layer that no other names.
    pub const THE_REST: &str = "*";

    /// The groups that name a layer, other than as one of the rest.
    pub fn groups_naming<'a>(&'a self, layer: &'a str) -> impl Iterator<Item = usize> + 'a {
        let names_it = move |group: &Patterns| {
            group.each().any(|pattern| pattern.as_str() != Self::THE_REST && pattern.matches(layer))
        };
        (0..self.groups.len()).filter(move |&index| names_it(&self.groups[index]))
    }

    /// A layer's place in the sequence.
    pub fn group_of(&self, layer: &str) -> usize {
        let is_the_rest =
            |group: &Patterns| group.each().any(|pattern| pattern.as_str() == Self::THE_REST);
        let named = self.groups_naming(layer).next();
        named.or_else(|| self.groups.iter().position(is_the_rest)).unwrap_or(self.groups.len())
    }

    pub fn validate(&self, faults: &mut Faults) {
        faults.within("order.band", [self.band_mm], 1.0..=MOST_MM, "mm");

        let patterns = || self.groups.iter().flat_map(Patterns::each);
        if patterns().filter(|pattern| pattern.as_str() == Self::THE_REST).count() > 1 {
            faults.add("order.groups", "puts the remaining layers, \"*\", in two places");
        }
        if let Some(index) = self.groups.iter().position(Patterns::is_empty) {
            faults.add(&format!("order.groups.{index}"), "has a group with no layers");
        }
    }
}

/// Of two welds nearer than `distance`, the later starts `time` after the earlier ends.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Heat {
    #[serde(rename = "distance")]
    pub distance_mm: f64,
    #[serde(rename = "time")]
    pub time_s: f64,
}

impl Default for Heat {
    fn default() -> Self {
        Self { distance_mm: 80.0, time_s: 3.0 }
    }
}

impl Heat {
    pub fn validate(&self, faults: &mut Faults) {
        faults.within("heat.distance", [self.distance_mm], 0.0..=MOST_MM, "mm");
        faults.within("heat.time", [self.time_s], 0.0..=600.0, "s");

        slips::check_metres("heat.distance", Some(self.distance_mm), 1.0, faults);
        slips::check_milliseconds("heat.time", Some(self.time_s), 300.0, faults);
    }
}
