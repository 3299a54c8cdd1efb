//! Finds marks by their place.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::Point;
use crate::part::mark::Mark;

/// It answers with indices into the marks that it was made from.
pub struct MarkIndex(RTree<GeomWithData<[f64; 2], usize>>);

impl MarkIndex {
    pub fn new(marks: &[Mark]) -> Self {
        let entries =
            marks.iter().zip(0..).map(|(mark, i)| GeomWithData::new(mark.centre.into(), i));
        Self(RTree::bulk_load(entries.collect()))
    }

    pub fn nearest(&self, place: Point) -> Option<usize> {
        Some(self.0.nearest_neighbor(place.into())?.data)
    }

    pub fn within(&self, place: Point, distance_mm: f64) -> impl Iterator<Item = usize> {
        self.0.locate_within_distance(place.into(), distance_mm.powi(2)).map(|entry| entry.data)
    }
}
