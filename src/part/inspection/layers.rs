//! The account of each layer: what it holds, what it gives and what is skipped.

use std::collections::{BTreeSet, HashMap};

use super::model::{LayerEntry, SkippedEntry};
use crate::drawing::Drawing;
use crate::geometry::rounded;
use crate::part::extract::Extraction;
use crate::part::layer_role::RoleKey;
use crate::part::model::{Part, WeldShape};

pub fn entries(drawing: &Drawing, extraction: &Extraction) -> Vec<LayerEntry> {
    let mut entries = Vec::new();
    for (layer, role) in drawing.layers.iter().zip(&extraction.roles) {
        entries.push(LayerEntry {
            name: layer.name.clone(),
            hidden: layer.frozen || layer.off,
            roles: role.keys().map(RoleKey::name).collect(),
            ..LayerEntry::default()
        });
    }

    count_entities(drawing, &mut entries);
    count_results(&extraction.part, &mut entries);
    for (&(layer, reason), group) in &extraction.skipped.groups {
        let skipped = SkippedEntry { count: group.count, reason: reason.explanation() };
        entries[layer].skipped.push(skipped);
    }
    entries
}

fn count_entities(drawing: &Drawing, entries: &mut [LayerEntry]) {
    let mut colours = BTreeSet::new();
    for entity in &drawing.entities {
        let entry = &mut entries[entity.layer];
        *entry.entities.entry(entity.kind).or_default() += 1;

        if let Some(bounds) = entity.centre().and_then(|_| entity.rough_bounds()) {
            let diameter = rounded(bounds.size().max(), 3);
            let [least, most] = entry.diameter_mm.unwrap_or([diameter; 2]);
            entry.diameter_mm = Some([least.min(diameter), most.max(diameter)]);
            colours.insert((entity.layer, entity.colour));
        }
    }

    for (layer, colour) in colours {
        entries[layer].colours.push(colour.to_string());
    }
}

fn count_results(part: &Part, entries: &mut [LayerEntry]) {
    let numbers: HashMap<&String, usize> = part.layers.iter().zip(0..).collect();
    for weld in &part.welds {
        let entry = &mut entries[numbers[&weld.layer]];
        match weld.shape {
            WeldShape::Spot(_) => entry.spots += 1,
            WeldShape::Ring { .. } => entry.rings += 1,
            WeldShape::Seam(_) => entry.seams += 1,
        }
    }

    for fixture in &part.fixtures {
        entries[fixture.layer].fixtures += 1;
    }
}
