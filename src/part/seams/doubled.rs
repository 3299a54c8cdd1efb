//! Finds seams that run side by side, too far apart to be one line and too near to be two welds.

use std::collections::BTreeMap;

use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::WorkBudget;
use crate::geometry::{Path, Point, rounded, shown};
use crate::part::contour::{SegmentIndex, cover};

/// Fillets on both sides of a thin rib may be a little further apart than this.
const MOST_APART_MM: f64 = 2.0;
/// Seams that meet at a shallow angle run side by side for less than this.
const LEAST_LENGTH_MM: f64 = 20.0;

pub struct DoubledSeam {
    place: Point,
    apart_mm: f64,
    length_mm: f64,
}

/// By the two seams, the earlier first. Seams that are `gap_mm` apart or more are two welds.
pub fn find(
    seams: &[&Path],
    gap_mm: f64,
    budget: &mut WorkBudget,
) -> Result<BTreeMap<[usize; 2], DoubledSeam>, Diagnostic> {
    const STEPS_FOR_A_PAIR: usize = 16;

    let reach_mm = gap_mm.min(MOST_APART_MM);
    let segments = || {
        seams.iter().zip(0..).flat_map(|(path, seam)| path.segments.iter().map(move |&s| (s, seam)))
    };
    let index = SegmentIndex::new(segments());

    let mut pairs = BTreeMap::new();
    for (segment, seam) in segments() {
        for &(other, earlier) in index.near(&segment, reach_mm, budget)? {
            if earlier >= seam {
                continue;
            }
            budget.spend(STEPS_FOR_A_PAIR)?;

            for [start, end] in cover(&segment, &other, reach_mm) {
                let place = segment.at(start.midpoint(end));
                let new = DoubledSeam { place, apart_mm: other.distance_to(place), length_mm: 0.0 };
                pairs.entry([earlier, seam]).or_insert(new).length_mm +=
                    (end - start) * segment.length();
            }
        }
    }

    let lengths_mm: Vec<f64> = seams.iter().map(|path| path.length()).collect();
    pairs.retain(|&[a, b], doubled| {
        doubled.length_mm >= LEAST_LENGTH_MM.min(0.8 * lengths_mm[a].max(lengths_mm[b]))
    });
    Ok(pairs)
}

impl DoubledSeam {
    pub fn warning(&self) -> Diagnostic {
        let message = format!(
            "a seam seems to be drawn twice, and both are welded: two lines run {} mm apart for {} \
             mm, at {}",
            rounded(self.apart_mm, 2),
            rounded(self.length_mm, 0),
            shown(self.place)
        );
        let hint = "delete one of them; if both are meant, set `gap` below that distance in the \
                    cell's [drawing]";
        Diagnostic::new(Cause::Geometry, message).with_hint(hint).at_place(self.place)
    }
}
