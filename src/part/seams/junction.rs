//! Finds where seams branch, and where they nearly meet but do not.

use std::collections::HashSet;

use crate::cell::DrawingRules;
use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Path, Point, Segment, polygon};
use crate::part::contour::SegmentIndex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Junction {
    pub place: Point,
    pub kind: JunctionKind,
    /// The seams that meet there, which may be one and the same.
    pub seams: [usize; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JunctionKind {
    /// An open seam ends on a closed one, as a baffle does on the edge seam.
    Abutment,
    Branch,
    Gap {
        width_mm: f64,
    },
}

/// A place on one of the seams.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct SeamPosition {
    seam: usize,
    along_mm: f64,
}

/// Where a seam comes nearest to an end.
struct NearestPoint {
    place: Point,
    position: SeamPosition,
    distance_mm: f64,
}

/// Each junction once, in the order of the seams.
pub fn find(
    seams: &[&Path],
    rules: &DrawingRules,
    budget: &mut WorkBudget,
) -> Result<Vec<Junction>, Diagnostic> {
    let segments = segments_with_starts(seams);
    let lengths_mm = seams.iter().map(|path| path.length()).collect();
    let index = SegmentIndex::new(segments.iter().copied());
    let finder = JunctionFinder { seams, lengths_mm, index, rules };

    let mut found = Vec::new();
    for (seam, path) in seams.iter().enumerate().filter(|(_, path)| !path.closed) {
        for (end, along_mm) in [(path.start(), 0.0), (path.end(), finder.lengths_mm[seam])] {
            found.extend(finder.at_end(end, SeamPosition { seam, along_mm }, budget)?);
        }
    }
    for (segment, start) in segments {
        found.extend(finder.crossings(&segment, start, budget)?);
    }

    // One junction to a millimetre square. The squares are offset so that round coordinates do
    // not lie on their edges.
    let mut seen = HashSet::new();
    found.retain(|junction| seen.insert(junction.place.map(|mm| (mm + 0.37).floor() as i64)));
    Ok(found)
}

fn segments_with_starts(seams: &[&Path]) -> Vec<(Segment, SeamPosition)> {
    let mut segments = Vec::new();
    for (seam, path) in seams.iter().enumerate() {
        let mut along_mm = 0.0;
        for &segment in &path.segments {
            segments.push((segment, SeamPosition { seam, along_mm }));
            along_mm += segment.length();
        }
    }
    segments
}

impl SeamPosition {
    /// The position at `fraction` of a segment that starts here.
    fn advanced(self, segment: &Segment, fraction: f64) -> Self {
        Self { along_mm: self.along_mm + fraction * segment.length(), ..self }
    }
}

struct JunctionFinder<'a> {
    seams: &'a [&'a Path],
    lengths_mm: Vec<f64>,
    index: SegmentIndex<SeamPosition>,
    rules: &'a DrawingRules,
}

impl JunctionFinder<'_> {
    fn at_end(
        &self,
        end: Point,
        own: SeamPosition,
        budget: &mut WorkBudget,
    ) -> Result<Option<Junction>, Diagnostic> {
        let Some(nearest) = self.nearest_to_end(end, own, budget)? else { return Ok(None) };

        let seams = [own.seam, nearest.position.seam];

        if nearest.distance_mm > self.rules.join_mm {
            let kind = JunctionKind::Gap { width_mm: nearest.distance_mm };
            return Ok(Some(Junction {
                place: nalgebra::center(&end, &nearest.place),
                kind,
                seams,
            }));
        }

        let kind = if self.seams[nearest.position.seam].closed {
            JunctionKind::Abutment
        } else if self.is_end(nearest.position) {
            // Seams of two layers, of which one carries on where the other stops.
            return Ok(None);
        } else {
            JunctionKind::Branch
        };
        Ok(Some(Junction { place: end, kind, seams }))
    }

    /// Within the reach of a gap. The end's own seam counts only where it comes back.
    fn nearest_to_end(
        &self,
        end: Point,
        own: SeamPosition,
        budget: &mut WorkBudget,
    ) -> Result<Option<NearestPoint>, Diagnostic> {
        let DrawingRules { gap_mm, join_mm, .. } = *self.rules;
        let reach_mm = gap_mm.max(join_mm);

        let mut near = Vec::new();
        for &(segment, start) in self.index.near_point(end, reach_mm, budget)? {
            let is_own = start.seam == own.seam;
            let mut fraction = segment.nearest_fraction(end);

            // An arc that nearly closes is nearest to this end at the end itself: try its other.
            if is_own && (start.advanced(&segment, fraction).along_mm - own.along_mm).abs() < 1e-6 {
                fraction = if own.along_mm == 0.0 { 1.0 } else { 0.0 };
            }

            let place = segment.at(fraction);
            let position = start.advanced(&segment, fraction);
            let distance_mm = (place - end).norm();
            let comes_back =
                (position.along_mm - own.along_mm).abs() > 3.0 * distance_mm.max(join_mm);
            if distance_mm <= reach_mm && (!is_own || comes_back) {
                near.push(NearestPoint { place, position, distance_mm });
            }
        }
        Ok(near.into_iter().min_by(|a, b| a.distance_mm.total_cmp(&b.distance_mm)))
    }

    /// Where `segment` crosses a later one, away from the ends of both seams.
    fn crossings(
        &self,
        segment: &Segment,
        start: SeamPosition,
        budget: &mut WorkBudget,
    ) -> Result<Vec<Junction>, Diagnostic> {
        let mut found = Vec::new();
        for &(other, other_start) in self.index.near(segment, 0.0, budget)? {
            if other_start <= start {
                continue;
            }

            for place in self.chord_crossings(segment, &other, budget)? {
                let first = start.advanced(segment, segment.nearest_fraction(place));
                let second = other_start.advanced(&other, other.nearest_fraction(place));

                let is_on_both = other.distance_to(place) <= 4.0 * self.rules.join_mm;
                let is_at_end = self.is_end(first) || self.is_end(second);
                if is_on_both && !is_at_end && self.are_apart(first, second) {
                    let seams = [first.seam, second.seam];
                    found.push(Junction { place, kind: JunctionKind::Branch, seams });
                }
            }
        }
        Ok(found)
    }

    fn chord_crossings(
        &self,
        first: &Segment,
        second: &Segment,
        budget: &mut WorkBudget,
    ) -> Result<Vec<Point>, Diagnostic> {
        let [ours, theirs] = [first, second].map(|segment| self.chords(segment));
        budget.spend(ours.len() * theirs.len())?;

        let mut places = Vec::new();
        for &(from, to) in &ours {
            let fractions = theirs.iter().filter_map(|&chord| polygon::crossing((from, to), chord));
            places.extend(fractions.map(|fraction| from + (to - from) * fraction));
        }
        Ok(places)
    }

    fn chords(&self, segment: &Segment) -> Vec<(Point, Point)> {
        let count = segment.chord_count(self.rules.join_mm);
        let corner = |index: usize| segment.at(index as f64 / count as f64);
        (0..count).map(|index| (corner(index), corner(index + 1))).collect()
    }

    fn is_end(&self, SeamPosition { seam, along_mm }: SeamPosition) -> bool {
        let nearest_end_mm = along_mm.min(self.lengths_mm[seam] - along_mm);
        !self.seams[seam].closed && nearest_end_mm <= 2.0 * self.rules.join_mm
    }

    /// False where two segments of one seam merely follow each other.
    fn are_apart(&self, first: SeamPosition, second: SeamPosition) -> bool {
        let between_mm = (second.along_mm - first.along_mm).abs();
        let shorter_mm = between_mm.min(self.lengths_mm[first.seam] - between_mm);
        first.seam != second.seam || shorter_mm > 20.0 * self.rules.join_mm
    }
}
