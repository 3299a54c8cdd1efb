//! The inspection, for a person.

use std::fmt::{self, Formatter};

use super::model::Inspection;
use crate::diagnostic::{counted, listed, printable};
use crate::drawing::Format;
use crate::geometry::{rounded, shown};
use crate::part::account::LayerEntry;

/// Past this many seams or errors, the rest are only counted.
const MOST_LISTED: usize = 12;

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.heading(f)?;

        let (empty, filled): (Vec<_>, Vec<_>) =
            self.account.layers.iter().partition(|layer| layer.entities.is_empty());
        for layer in filled {
            write!(f, "\n{layer}")?;
        }
        if !empty.is_empty() {
            let names = listed(empty.iter().map(|layer| printable(&layer.name)));
            writeln!(f, "\nEmpty layers: {names}")?;
        }
        if !self.account.unread_columns.is_empty() {
            let names = listed(self.account.unread_columns.iter().map(|name| printable(name)));
            writeln!(f, "\nColumns not read: {names}")?;
        }
        if self.paper_space_entities > 0 {
            let entities = counted(self.paper_space_entities, "entity");
            writeln!(f, "\nLeft out in paper space: {entities}")?;
        }

        self.summary(f)
    }
}

impl Inspection {
    fn heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let format = match self.format {
            Format::Dxf => "a DXF drawing",
            Format::Table | Format::Workbook => "a point list",
            Format::Tsplib => "a TSPLIB instance",
        };
        let assumed = if self.units_assumed { " (assumed)" } else { "" };
        write!(f, "{}: {format}, units {}{assumed}", printable(&self.file), self.units)?;

        if let Some([width, height]) = self.size_mm {
            let of = if self.outline.is_some() { "outline" } else { "extent" };
            write!(f, ", {of} {} × {} mm", rounded(width, 1), rounded(height, 1))?;
        }
        writeln!(f)
    }

    fn summary(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [spots, rings, seams] = [self.spots.len(), self.rings.len(), self.seams.len()];
        let welds = LayerEntry { spots, rings, seams, ..LayerEntry::default() }.gives();
        writeln!(f, "\nWelds: {}", if welds.is_empty() { "none" } else { &welds })?;

        for seam in self.seams.iter().take(MOST_LISTED) {
            let [start, end] = [seam.start, seam.end].map(|place| shown(place.into()));
            let course = if seam.closed {
                format!("closed, through {start}")
            } else {
                format!("from {start} to {end}")
            };
            writeln!(f, "  seam {}: {:.2} mm, {course}", seam.id, seam.length_mm)?;
        }
        if self.seams.len() > MOST_LISTED {
            writeln!(f, "  and {} more; --json lists them all", self.seams.len() - MOST_LISTED)?;
        }

        if !self.branches.is_empty() {
            let places = listed(self.branches.iter().map(|&place| shown(place.into())));
            writeln!(f, "  seams meet at {places}")?;
        }

        if !self.errors.is_empty() {
            writeln!(f, "\n`weldpath plan` would refuse this file:")?;
        }
        for error in self.errors.iter().take(MOST_LISTED) {
            writeln!(f, "{error}")?;
        }
        if self.errors.len() > MOST_LISTED {
            writeln!(f, "and {} more; --json lists them all", self.errors.len() - MOST_LISTED)?;
        }
        Ok(())
    }
}

impl fmt::Display for LayerEntry {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let notes: Vec<&str> =
            self.roles.iter().copied().chain(self.hidden.then_some("hidden")).collect();
        let notes =
            if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) };
        writeln!(f, "Layer {}{notes}", printable(&self.name))?;

        let entities = self.entities.iter().map(|(kind, count)| format!("{count} {kind}"));
        writeln!(f, "  holds     {}", entities.collect::<Vec<_>>().join(", "))?;
        if let Some([least, most]) = self.diameter_mm.filter(|[_, most]| *most > 0.0) {
            let range =
                if least == most { least.to_string() } else { format!("{least} to {most}") };
            writeln!(f, "  marks     {range} mm across, {}", listed(self.colours.iter().cloned()))?;
        }

        let given = self.gives();
        if !given.is_empty() {
            writeln!(f, "  gives     {given}")?;
        }
        for skipped in &self.skipped {
            writeln!(f, "  skips     {}: {}", skipped.count, skipped.reason)?;
        }
        Ok(())
    }
}
