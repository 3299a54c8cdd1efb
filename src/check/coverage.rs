//! Matches a job's beads to a drawing's welds: each must be made exactly once, as the cell says.

use std::collections::HashSet;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::bead::Bead;
use super::drawn_weld::{DrawnWeld, WeldedInterval};
use super::measured_path::{Departure, MeasuredSegment, PathInterval, PathProjection};
use super::process;
use crate::cell::Cell;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Point, shown};
use crate::part::Part;

/// The welds whose ids are in `skipped` need not be made.
pub fn faults(
    beads: &[Bead],
    part: &Part,
    cell: &Cell,
    skipped: &[String],
    tolerance_mm: f64,
) -> Vec<Diagnostic> {
    let mut coverage = Coverage::new(part, cell, tolerance_mm);
    let mut faults: Vec<_> = beads.iter().filter_map(|bead| coverage.add(bead).err()).collect();

    let skipped: HashSet<_> = skipped.iter().collect();
    for drawn in coverage.welds.iter_mut().filter(|drawn| !drawn.is_left) {
        drawn.sort_beads();
        if let Some(fault) = drawn.made_twice(tolerance_mm) {
            faults.push(fault);
        } else if !skipped.contains(&drawn.weld.id.to_string()) {
            faults.extend(drawn.not_made(tolerance_mm));
        }
    }
    faults
}

/// The drawing's welds, and what the job has made of them so far.
struct Coverage<'a> {
    welds: Vec<DrawnWeld<'a>>,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, DrawnSegment>>,
    tolerance_mm: f64,
}

#[derive(Clone, Copy)]
struct DrawnSegment {
    /// An index into the welds.
    weld: usize,
    measured: MeasuredSegment,
}

/// The point of a weld that is nearest to some place.
struct NearbyWeld {
    weld: usize,
    projection: PathProjection,
}

impl DrawnSegment {
    /// A square that holds it, whether it is a line or an arc.
    fn envelope(&self) -> Rectangle<[f64; 2]> {
        let middle = self.measured.segment.at(0.5);
        let reach_mm = self.measured.segment.length() / 2.0;
        let corner = |mm: f64| [middle.x + mm, middle.y + mm];
        Rectangle::from_corners(corner(-reach_mm), corner(reach_mm))
    }

    fn nearest_to(&self, place: Point) -> NearbyWeld {
        NearbyWeld { weld: self.weld, projection: self.measured.project(place) }
    }
}

impl<'a> Coverage<'a> {
    fn new(part: &'a Part, cell: &Cell, tolerance_mm: f64) -> Self {
        let welds: Vec<_> = part.welds.iter().map(|weld| DrawnWeld::new(weld, cell)).collect();

        let mut entries = Vec::new();
        for (weld, drawn) in welds.iter().enumerate() {
            for measured in drawn.segments() {
                let segment = DrawnSegment { weld, measured };
                entries.push(GeomWithData::new(segment.envelope(), segment));
            }
        }

        Self { welds, index: RTree::bulk_load(entries), tolerance_mm }
    }

    /// Gives a bead to the first weld that it follows all the way, in either direction.
    fn add(&mut self, bead: &Bead<'a>) -> Result<(), Diagnostic> {
        let mut furthest: Option<(usize, Departure)> = None;
        for NearbyWeld { weld, projection } in self.starts(bead) {
            let Some(path) = &self.welds[weld].path else {
                return self.record(weld, bead, PathInterval::default());
            };

            for sign in [1.0, -1.0] {
                let departure =
                    match path.follow(bead, projection.along_mm, sign, self.tolerance_mm) {
                        Ok(interval) => return self.record(weld, bead, interval),
                        Err(departure) => departure,
                    };
                if furthest.as_ref().is_none_or(|(_, best)| departure.after_mm > best.after_mm) {
                    furthest = Some((weld, departure));
                }
            }
        }

        // The weld that it followed furthest is most likely the one that was meant.
        let Some((weld, Departure { line, place, .. })) = furthest else {
            return Err(self.stray(bead));
        };
        self.welds[weld].is_left = true;
        let why = format!("is left at {}, by more than {} mm", shown(place), self.tolerance_mm);
        Err(line.locate(self.welds[weld].fault(&why, place)))
    }

    fn record(
        &mut self,
        weld: usize,
        bead: &Bead<'a>,
        interval: PathInterval,
    ) -> Result<(), Diagnostic> {
        let drawn = &mut self.welds[weld];
        drawn.made.push(WeldedInterval { interval, line: &bead.span.line });
        process::fault(bead, drawn, interval, self.tolerance_mm).map_or(Ok(()), Err)
    }

    /// The welds of its own kind on which a bead starts: the least made first, then the nearest.
    fn starts(&self, bead: &Bead) -> Vec<NearbyWeld> {
        let mut starts = Vec::new();
        let reach_mm2 = self.tolerance_mm.powi(2);
        for entry in self.index.locate_within_distance(bead.start.into(), reach_mm2) {
            let start = entry.data.nearest_to(bead.start);
            let is_same_kind = self.welds[start.weld].path.is_none() == bead.is_spot();
            if is_same_kind && start.projection.gap_mm <= self.tolerance_mm {
                starts.push(start);
            }
        }

        let beads_on = |start: &NearbyWeld| self.welds[start.weld].made.len();
        starts.sort_by(|a, b| {
            let by_gap = a.projection.gap_mm.total_cmp(&b.projection.gap_mm);
            beads_on(a).cmp(&beads_on(b)).then(by_gap).then(a.weld.cmp(&b.weld))
        });
        starts
    }

    /// The fault of a bead that starts on no weld.
    fn stray(&self, bead: &Bead) -> Diagnostic {
        const CANDIDATES: usize = 16;
        let nearby = self.index.nearest_neighbor_iter(bead.start.into()).take(CANDIDATES);
        let nearest = nearby
            .map(|entry| entry.data.nearest_to(bead.start))
            .min_by(|a, b| a.projection.gap_mm.total_cmp(&b.projection.gap_mm));

        let kind = if bead.is_spot() { "spot" } else { "seam or ring" };
        let place = shown(bead.start);
        let mut message = format!("this welds at {place}, where the drawing has no {kind}");
        if let Some(NearbyWeld { weld, projection }) = nearest {
            let id = &self.welds[weld].weld.id;
            message += &format!("; weld {id} is {:.2} mm away", projection.gap_mm);
        }
        bead.span.line.fault(message).at_place(bead.start)
    }
}
