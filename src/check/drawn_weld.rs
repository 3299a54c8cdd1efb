//! A weld of the drawing, and whether the beads on it make it once and whole.

use super::measured_path::{MeasuredPath, MeasuredSegment, PathInterval};
use super::source_line::SourceLine;
use crate::cell::{Cell, Process};
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Path, Point, Segment, shown};
use crate::part::{Weld, WeldShape};

/// A seam's last stitch is left out if it would be shorter.
const SHORTEST_STITCH_MM: f64 = 1.0;

pub struct DrawnWeld<'a> {
    pub weld: &'a Weld,
    pub process: Process,
    /// `None` for a spot.
    pub path: Option<MeasuredPath>,
    /// One for each bead that has been matched to it.
    pub made: Vec<WeldedInterval<'a>>,
    /// A bead began on it and then left it, which has been reported.
    pub is_left: bool,
}

pub struct WeldedInterval<'a> {
    pub interval: PathInterval,
    pub line: &'a SourceLine,
}

/// From one bead's end to the next one's start. Its length is negative where the two overlap.
struct BeadGap<'a> {
    from_mm: f64,
    to_mm: f64,
    line: &'a SourceLine,
}

impl BeadGap<'_> {
    fn length_mm(&self) -> f64 {
        self.to_mm - self.from_mm
    }
}

impl<'a> DrawnWeld<'a> {
    pub fn new(weld: &'a Weld, cell: &Cell) -> Self {
        let path = match &weld.shape {
            WeldShape::Spot(_) => None,
            WeldShape::Ring { centre, radius_mm } => Some(Path::circle(*centre, *radius_mm)),
            WeldShape::Seam(path) => Some(path.clone()),
        };

        let mut process = cell.processes.of_layer(&weld.layer);
        if !matches!(weld.shape, WeldShape::Seam(_)) {
            process.stitch = None;
        }

        Self { weld, process, path: path.map(MeasuredPath::new), made: Vec::new(), is_left: false }
    }

    /// A spot is one segment of no length.
    pub fn segments(&self) -> Vec<MeasuredSegment> {
        let Some(path) = &self.path else {
            let place = self.at(0.0);
            let segment = Segment::Line { from: place, to: place };
            return vec![MeasuredSegment { start_mm: 0.0, segment }];
        };
        path.segments().collect()
    }

    fn at(&self, along_mm: f64) -> Point {
        self.path.as_ref().map_or(self.weld.shape.place(), |path| path.at(along_mm))
    }

    /// `why` goes on from "weld 3 at (10, 20)".
    pub fn fault(&self, why: &str, place: Point) -> Diagnostic {
        let message = format!("weld {} at {} {why}", self.weld.id, shown(self.at(0.0)));
        Diagnostic::new(Cause::JobFault, message).of_weld(&self.weld.id).at_place(place)
    }

    /// Puts the beads in order along the path, all starting within its first lap.
    pub fn sort_beads(&mut self) {
        let Some(path) = &self.path else { return };
        for WeldedInterval { interval, .. } in &mut self.made {
            let lap_mm = path.lap_start_mm(interval.from_mm);
            interval.from_mm -= lap_mm;
            interval.to_mm -= lap_mm;
        }
        self.made.sort_by(|a, b| a.interval.from_mm.total_cmp(&b.interval.from_mm));
    }

    /// Finds a bead that goes over another, or too far over its own start.
    pub fn made_twice(&self, tolerance_mm: f64) -> Option<Diagnostic> {
        if self.path.is_none() {
            let second = self.made.get(1)?;
            return Some(second.line.locate(self.fault("is made twice", self.at(0.0))));
        }

        let overlap_mm = if self.made.len() == 1 { self.overlap_mm() } else { 0.0 };
        let allowed_mm = overlap_mm + 2.0 * tolerance_mm;
        let gap = self.gaps().into_iter().find(|gap| -gap.length_mm() > allowed_mm)?;

        let place = self.at(gap.to_mm);
        let why = format!("is made twice for {:.1} mm from {}", -gap.length_mm(), shown(place));
        Some(gap.line.locate(self.fault(&why, place)))
    }

    /// Finds a stretch that no bead welds, or an overlap that is too short.
    pub fn not_made(&self, tolerance_mm: f64) -> Option<Diagnostic> {
        if self.made.is_empty() {
            return Some(self.fault("is never made", self.at(0.0)));
        }

        let widest_gap_mm = match self.process.stitch {
            Some(stitch) => stitch.pitch_mm - stitch.length_mm + SHORTEST_STITCH_MM,
            None => -self.overlap_mm(),
        };
        let allowed_mm = widest_gap_mm + 2.0 * tolerance_mm;
        let gap = self.gaps().into_iter().find(|gap| gap.length_mm() > allowed_mm)?;

        let place = self.at(gap.from_mm);
        let why = if gap.length_mm() > tolerance_mm {
            format!("is not made for {:.1} mm from {}", gap.length_mm(), shown(place))
        } else {
            let made_mm = (gap.from_mm - gap.to_mm).max(0.0);
            let asked_mm = self.process.overlap_mm;
            format!("overlaps its start by {made_mm:.1} mm, but its `overlap` is {asked_mm} mm")
        };
        Some(gap.line.locate(self.fault(&why, place)))
    }

    /// How far it is to run on past its start: a second lap at the most.
    fn overlap_mm(&self) -> f64 {
        match &self.path {
            Some(path) if path.closed && self.process.stitch.is_none() => {
                self.process.overlap_mm.min(path.length_mm())
            }
            _ => 0.0,
        }
    }

    /// Between the sorted beads, and then round the join of a closed path or at an open one's ends.
    fn gaps(&self) -> Vec<BeadGap<'a>> {
        let (Some(path), Some(first), Some(last)) =
            (&self.path, self.made.first(), self.made.last())
        else {
            return Vec::new();
        };

        let mut gaps = Vec::new();
        for (before, after) in self.made.iter().zip(&self.made[1..]) {
            let from_mm = before.interval.to_mm;
            gaps.push(BeadGap { from_mm, to_mm: after.interval.from_mm, line: after.line });
        }

        let mut end_mm = path.length_mm();
        if path.closed {
            end_mm += first.interval.from_mm;
        } else {
            gaps.push(BeadGap { from_mm: 0.0, to_mm: first.interval.from_mm, line: first.line });
        }
        gaps.push(BeadGap { from_mm: last.interval.to_mm, to_mm: end_mm, line: last.line });
        gaps
    }
}
