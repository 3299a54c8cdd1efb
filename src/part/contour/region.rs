//! Closed outlines, as fixtures and the plate's edge need them.

use super::join::{Piece, join};
use super::overlap::without_repeats;
use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Bounds, Path, Point, polygon};

const CHORD_TOLERANCE_MM: f64 = 0.02;
/// A point this near to an outline is on it, and so within it.
const RIM_MM: f64 = 0.1;

/// A path, with the polygon that stands for it.
pub struct Region {
    /// What it is made of, the first drawn first.
    pub entities: Vec<usize>,
    pub layer: usize,
    pub path: Path,
    pub corners: Vec<Point>,
    /// A little larger than it is.
    pub bounds: Option<Bounds>,
}

impl Region {
    pub fn area_mm2(&self) -> f64 {
        polygon::signed_area(&self.corners).abs()
    }

    /// The index of a point that is neither inside nor on the outline.
    pub fn first_outside(
        &self,
        points: &[Point],
        budget: &mut WorkBudget,
    ) -> Result<Option<usize>, Diagnostic> {
        let is_far =
            |point: &Point| self.bounds.is_none_or(|b| !(b.min <= *point && *point <= b.max));
        let far = points.iter().position(is_far);
        budget.spend(1 + far.unwrap_or(points.len() + self.corners.len()))?;
        if far.is_some() {
            return Ok(far);
        }

        let inside = self.encloses(points, budget)?;
        for index in (0..points.len()).filter(|&index| !inside[index]) {
            budget.spend(self.path.segments.len())?;
            if self.path.distance_to(points[index]) > RIM_MM {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// For each point: whether a ray from it along +x crosses the outline an odd number of times.
    pub fn encloses(
        &self,
        points: &[Point],
        budget: &mut WorkBudget,
    ) -> Result<Vec<bool>, Diagnostic> {
        // With the points in order of y, each edge meets only the rays that it can cross.
        let mut by_y: Vec<usize> = (0..points.len()).collect();
        by_y.sort_unstable_by(|&a, &b| points[a].y.total_cmp(&points[b].y));

        let mut inside = vec![false; points.len()];
        for (a, b) in polygon::edges(&self.corners) {
            let [low, high] =
                [a.y.min(b.y), a.y.max(b.y)].map(|y| by_y.partition_point(|&i| points[i].y < y));
            budget.spend(high - low)?;

            for &index in &by_y[low..high] {
                let point = points[index];
                inside[index] ^= point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x);
            }
        }
        Ok(inside)
    }
}

/// Closed pieces as they are, even where they share a side, and the open ones joined.
pub fn regions(
    pieces: Vec<Piece>,
    join_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Vec<Region>, Diagnostic> {
    const STEPS_FOR_A_CORNER: usize = 16;

    let (closed, open): (Vec<_>, _) = pieces.into_iter().partition(|piece| piece.path.closed);
    let mut pieces = without_repeats(open, join_mm, budget)?.pieces;
    pieces.extend(closed);
    pieces.sort_by_key(|piece| piece.entity);

    let mut regions = Vec::new();
    for contour in join(&pieces, join_mm, budget)? {
        let chords = contour.path.segments.iter().map(|s| s.chord_count(CHORD_TOLERANCE_MM));
        budget.spend(STEPS_FOR_A_CORNER * chords.sum::<usize>())?;

        let corners = contour.path.flattened(CHORD_TOLERANCE_MM);
        regions.push(Region {
            entities: contour.pieces.iter().map(|&piece| pieces[piece].entity).collect(),
            layer: pieces[contour.pieces[0]].layer,
            bounds: Bounds::of(corners.iter().copied()).map(|bounds| bounds.grown(RIM_MM)),
            path: contour.path,
            corners,
        });
    }
    Ok(regions)
}
