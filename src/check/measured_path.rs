//! Follows a bead along a drawn path, to learn which stretch of the path it welds.

use super::bead::{Bead, BeadPiece};
use super::source_line::SourceLine;
use crate::geometry::{Path, Point, Segment};

const SAMPLE_MM: f64 = 0.5;

/// A drawn path, on which a place is named by its distance from the start. On a closed path that
/// distance may be negative, or more than a lap.
pub struct MeasuredPath {
    segments: Vec<Segment>,
    /// Where each segment starts, and then where the last ends.
    marks_mm: Vec<f64>,
    pub closed: bool,
}

/// A segment of a path, and how far along the path it starts.
#[derive(Clone, Copy)]
pub struct MeasuredSegment {
    pub start_mm: f64,
    pub segment: Segment,
}

/// The point of a path that is nearest to some place.
#[derive(Clone, Copy)]
pub struct PathProjection {
    pub along_mm: f64,
    pub gap_mm: f64,
}

/// A stretch of a path, between two distances from its start.
#[derive(Clone, Copy, Default)]
pub struct PathInterval {
    pub from_mm: f64,
    pub to_mm: f64,
}

/// What a bead welds of a path.
#[derive(Clone, Copy, Default)]
pub struct PathPass {
    pub interval: PathInterval,
    /// Against the way that the path was drawn.
    pub is_reversed: bool,
}

/// Where a bead leaves a path.
pub struct Departure<'a> {
    pub line: &'a SourceLine,
    pub place: Point,
    /// How far along the bead that is.
    pub after_mm: f64,
}

impl PathInterval {
    pub fn between(a_mm: f64, b_mm: f64) -> Self {
        Self { from_mm: a_mm.min(b_mm), to_mm: a_mm.max(b_mm) }
    }

    pub fn length_mm(&self) -> f64 {
        self.to_mm - self.from_mm
    }
}

impl MeasuredSegment {
    pub fn project(&self, place: Point) -> PathProjection {
        let fraction = self.segment.nearest_fraction(place);
        PathProjection {
            along_mm: self.start_mm + fraction * self.segment.length(),
            gap_mm: (self.segment.at(fraction) - place).norm(),
        }
    }

    /// As much of it as lies within `interval`.
    fn clipped(&self, interval: PathInterval) -> Self {
        let length_mm = self.segment.length();
        let fraction = |along_mm: f64| ((along_mm - self.start_mm) / length_mm).clamp(0.0, 1.0);
        let from = fraction(interval.from_mm);

        Self {
            start_mm: self.start_mm + from * length_mm,
            segment: self.segment.between(from, fraction(interval.to_mm)),
        }
    }
}

impl MeasuredPath {
    pub fn new(path: Path) -> Self {
        let mut marks_mm = vec![0.0];
        let mut passed_mm = 0.0;
        for segment in &path.segments {
            passed_mm += segment.length();
            marks_mm.push(passed_mm);
        }
        Self { marks_mm, segments: path.segments, closed: path.closed }
    }

    pub fn length_mm(&self) -> f64 {
        self.marks_mm[self.segments.len()]
    }

    pub fn segments(&self) -> impl Iterator<Item = MeasuredSegment> {
        (0..self.segments.len()).map(|index| self.segment(index, 0.0))
    }

    pub fn at(&self, along_mm: f64) -> Point {
        let mut pieces = self.pieces(PathInterval::between(along_mm, along_mm));
        pieces.next().map_or(Point::origin(), |piece| piece.segment.start())
    }

    /// The stretch that `bead` welds from `start_mm`: forwards if `sign` is 1, backwards if -1.
    pub fn follow<'a>(
        &self,
        bead: &Bead<'a>,
        start_mm: f64,
        sign: f64,
        tolerance_mm: f64,
    ) -> Result<PathPass, Departure<'a>> {
        let mut along_mm = start_mm;
        let mut after_mm = 0.0;

        for &BeadPiece { traced, segment } in &bead.pieces {
            let count = (segment.length() / SAMPLE_MM).ceil().max(2.0);
            let step_mm = segment.length() / count;

            for sample in 1..=count as usize {
                let place = segment.at(sample as f64 / count);
                // Looks only ahead, so that a bead which turns back is not taken to go on.
                let ahead_mm = along_mm + sign * (2.0 * step_mm + 2.0 * tolerance_mm);
                match self.nearest(place, PathInterval::between(along_mm, ahead_mm)) {
                    Some(found) if found.gap_mm <= tolerance_mm => along_mm = found.along_mm,
                    _ => return Err(Departure { line: &traced.line, place, after_mm }),
                }
                after_mm += step_mm;
            }
        }

        Ok(PathPass {
            interval: PathInterval::between(start_mm, along_mm),
            is_reversed: sign < 0.0,
        })
    }

    fn nearest(&self, place: Point, within: PathInterval) -> Option<PathProjection> {
        let projections = self.pieces(within).map(|piece| piece.project(place));
        projections.min_by(|a, b| a.gap_mm.total_cmp(&b.gap_mm))
    }

    /// The segments of an interval, cut to it; for two laps at the most.
    fn pieces(&self, interval: PathInterval) -> impl Iterator<Item = MeasuredSegment> {
        let count = self.segments.len();
        let lap_mm = self.lap_start_mm(interval.from_mm);
        let first =
            self.marks_mm[1..count].partition_point(|&mark| mark <= interval.from_mm - lap_mm);
        let end = if self.closed { first + 2 * count } else { count };

        (first..end)
            .map(move |index| self.segment(index, lap_mm))
            .take_while(move |piece| piece.start_mm <= interval.to_mm + 1e-9)
            .map(move |piece| piece.clipped(interval))
    }

    /// Where the lap begins that `along_mm` is in.
    pub fn lap_start_mm(&self, along_mm: f64) -> f64 {
        let length_mm = self.length_mm();
        if self.closed { (along_mm / length_mm).floor() * length_mm } else { 0.0 }
    }

    /// Counts on into further laps, from the one that begins at `lap_mm`.
    fn segment(&self, index: usize, lap_mm: f64) -> MeasuredSegment {
        let count = self.segments.len();
        let laps_mm = lap_mm + (index / count) as f64 * self.length_mm();
        let start_mm = laps_mm + self.marks_mm[index % count];
        MeasuredSegment { start_mm, segment: self.segments[index % count] }
    }
}
