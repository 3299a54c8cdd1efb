//! How deep each weld lies in each closed loop.

use std::collections::HashMap;

use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Bounds, Path, Point, Segment};
use crate::part::contour::{Region, SegmentIndex};
use crate::part::weld::{Weld, WeldShape};

/// A weld this near to an edge may be meant to run along it, as a fillet does.
pub const EDGE_MM: f64 = 1.0;

pub struct WeldDepth {
    pub weld: usize,
    pub deepest: PointDepth,
    pub shallowest: PointDepth,
}

#[derive(Clone, Copy)]
pub struct PointDepth {
    pub place: Point,
    /// From the loop's edge, and negative outside. Infinite where it is more than [`EDGE_MM`].
    pub depth_mm: f64,
}

/// Points along every weld, so close together near an edge that none is crossed unseen.
pub struct WeldProbes {
    places: Vec<Point>,
    /// The probes of weld `n` run from `starts[n]` to `starts[n + 1]`.
    starts: Vec<usize>,
    by_x: Vec<usize>,
    /// By probe and loop: the distance to that loop, where it is within [`EDGE_MM`].
    distances_mm: HashMap<(usize, usize), f64>,
}

impl WeldProbes {
    pub fn new(
        welds: &[Weld],
        edges: &SegmentIndex<usize>,
        budget: &mut WorkBudget,
    ) -> Result<Self, Diagnostic> {
        let mut probes = Self {
            places: Vec::new(),
            starts: vec![0],
            by_x: Vec::new(),
            distances_mm: HashMap::new(),
        };

        for weld in welds {
            let segments = match &weld.shape {
                WeldShape::Spot(at) => &[Segment::Line { from: *at, to: *at }][..],
                WeldShape::Ring { centre, radius_mm } => &[Segment::circle(*centre, *radius_mm)],
                WeldShape::Seam(Path { segments, .. }) => segments,
            };
            for segment in segments {
                probes.walk(segment, edges, budget)?;
            }
            probes.starts.push(probes.places.len());
        }

        probes.by_x = (0..probes.places.len()).collect();
        probes.by_x.sort_unstable_by(|&a, &b| probes.places[a].x.total_cmp(&probes.places[b].x));
        Ok(probes)
    }

    /// Each step is as long as the way to the nearest edge, but at least [`EDGE_MM`].
    fn walk(
        &mut self,
        segment: &Segment,
        edges: &SegmentIndex<usize>,
        budget: &mut WorkBudget,
    ) -> Result<(), Diagnostic> {
        const STEPS_FOR_A_PROBE: usize = 64;

        let near = edges.near(segment, EDGE_MM, budget)?;
        let length_mm = segment.length();
        let mut along_mm: f64 = 0.0;
        loop {
            budget.spend(STEPS_FOR_A_PROBE + 8 * near.len())?;
            let place = segment.at(if length_mm > 0.0 { along_mm / length_mm } else { 0.0 });

            let mut clear_mm = f64::INFINITY;
            for &&(edge, boundary) in &near {
                let distance_mm = edge.distance_to(place);
                clear_mm = clear_mm.min(distance_mm);
                if distance_mm <= EDGE_MM {
                    let known = self.distances_mm.entry((self.places.len(), boundary));
                    let known = known.or_insert(distance_mm);
                    *known = known.min(distance_mm);
                }
            }
            self.places.push(place);

            if along_mm >= length_mm || near.is_empty() {
                return Ok(());
            }
            along_mm = (along_mm + clear_mm.max(EDGE_MM)).min(length_mm);
        }
    }

    /// In the loop that is number `index` among the edges.
    pub fn depths_in(
        &self,
        index: usize,
        region: &Region,
        bounds: Bounds,
        budget: &mut WorkBudget,
    ) -> Result<Vec<WeldDepth>, Diagnostic> {
        let near = self.within(bounds.grown(EDGE_MM), budget)?;
        let places: Vec<Point> = near.iter().map(|&probe| self.places[probe]).collect();
        let is_inside = region.encloses(&places, budget)?;

        let mut depths = Vec::new();
        let mut next = 0;
        while let Some(&first) = near.get(next) {
            let weld = self.starts.partition_point(|&start| start <= first) - 1;
            let probes = self.starts[weld]..self.starts[weld + 1];
            budget.spend(probes.len())?;

            let mut own = Vec::new();
            for probe in probes {
                let is_near = near.get(next) == Some(&probe);
                let sign = if is_near && is_inside[next] { 1.0 } else { -1.0 };
                next += usize::from(is_near);

                let distance_mm = self.distances_mm.get(&(probe, index)).unwrap_or(&f64::INFINITY);
                own.push(PointDepth { place: self.places[probe], depth_mm: sign * distance_mm });
            }
            depths.push(WeldDepth::of(weld, &own));
        }
        Ok(depths)
    }

    /// In order.
    fn within(&self, bounds: Bounds, budget: &mut WorkBudget) -> Result<Vec<usize>, Diagnostic> {
        let start = self.by_x.partition_point(|&probe| self.places[probe].x < bounds.min.x);
        let end = self.by_x.partition_point(|&probe| self.places[probe].x <= bounds.max.x);
        let strip = &self.by_x[start..end.max(start)];

        let is_within =
            |&probe: &usize| (bounds.min.y..=bounds.max.y).contains(&self.places[probe].y);
        let mut within: Vec<usize> = strip.iter().copied().filter(is_within).collect();
        budget.spend(strip.len() / 4 + 16 * within.len())?;
        within.sort_unstable();
        Ok(within)
    }
}

impl WeldDepth {
    /// `points` is not empty. Of equal depths, the first along the weld is kept.
    fn of(weld: usize, points: &[PointDepth]) -> Self {
        let mut depth = Self { weld, deepest: points[0], shallowest: points[0] };
        for &point in points {
            if point.depth_mm > depth.deepest.depth_mm {
                depth.deepest = point;
            }
            if point.depth_mm < depth.shallowest.depth_mm {
                depth.shallowest = point;
            }
        }
        depth
    }
}
