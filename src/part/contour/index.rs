//! Finds segments by their place.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Bounds, Point, Segment};

type IndexedSegment<T> = GeomWithData<Rectangle<[f64; 2]>, (Segment, T)>;

/// Segments, each with a `T`.
pub struct SegmentIndex<T>(RTree<IndexedSegment<T>>);

impl<T> SegmentIndex<T> {
    pub fn new(entries: impl IntoIterator<Item = (Segment, T)>) -> Self {
        let boxed = |entry: (Segment, T)| GeomWithData::new(envelope(&entry.0, 0.0).into(), entry);
        Self(RTree::bulk_load(entries.into_iter().map(boxed).collect()))
    }

    /// Every entry within `reach_mm` of `segment`, and some that are further.
    pub fn near(
        &self,
        segment: &Segment,
        reach_mm: f64,
        budget: &mut WorkBudget,
    ) -> Result<Vec<&(Segment, T)>, Diagnostic> {
        const STEPS_FOR_EACH: usize = 8;

        let found = self.0.locate_in_envelope_intersecting(envelope(segment, reach_mm));
        let found: Vec<_> = found.map(|entry| &entry.data).collect();
        budget.spend(STEPS_FOR_EACH * found.len())?;
        Ok(found)
    }

    pub fn near_point(
        &self,
        point: Point,
        reach_mm: f64,
        budget: &mut WorkBudget,
    ) -> Result<Vec<&(Segment, T)>, Diagnostic> {
        self.near(&Segment::Line { from: point, to: point }, reach_mm, budget)
    }
}

/// A little more than holds the segment and the margin.
fn envelope(segment: &Segment, margin_mm: f64) -> AABB<[f64; 2]> {
    // A chord that spans θ sags by at most rθ²/8, and each of these spans an eighth of the sweep.
    let (chords, sag_mm) = match *segment {
        Segment::Line { .. } => (1, 0.0),
        Segment::Arc { sweep_rad, .. } => (8, segment.length() * sweep_rad.abs() / 512.0),
    };

    let mut bounds = Bounds { min: segment.start(), max: segment.start() };
    for chord in 1..=chords {
        let corner = segment.at(f64::from(chord) / f64::from(chords));
        bounds = bounds.union(Bounds { min: corner, max: corner });
    }

    let bounds = bounds.grown(sag_mm).grown(margin_mm);
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}
