//! The closed loops that may bound metal, and where each weld lies in each.

use std::collections::HashMap;

use crate::diagnostic::Diagnostic;
use crate::drawing::{Entity, WorkBudget, limits};
use crate::geometry::{Bounds, Path, Point, Segment, polygon, rounded, shown};
use crate::part::classify::Skip;
use crate::part::context::Context;
use crate::part::contour::{self, Piece, Region, SegmentIndex};
use crate::part::mark::WIDEST_SYMBOL_MM;
use crate::part::weld::{Weld, WeldShape, path_bounds};

/// A weld this near to an edge may be meant to run along it, as a fillet does.
pub const EDGE_MM: f64 = 1.0;

pub struct Boundaries {
    /// The largest first.
    pub loops: Vec<Boundary>,
    /// Round the lines on outline layers that do not close.
    pub open_lines: Option<Bounds>,
    budget: WorkBudget,
}

pub struct Boundary {
    pub region: Region,
    pub bounds: Bounds,
    pub area_mm2: f64,
    /// Its layer is for outlines or cut-outs.
    pub is_declared: bool,
    pub could_be_plate: bool,
    /// For each weld that comes within its bounds.
    pub depths: Vec<WeldDepth>,
}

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

pub fn is_outline_named(context: &Context) -> bool {
    let is_shape = |entity: &Entity| !entity.is_annotation() && !entity.is_insert();
    let mut outline = context.drawing.entities.iter().filter(|entity| context.role(entity).outline);
    outline.any(|entity| is_shape(entity) && context.is_visible(entity))
}

impl Boundaries {
    /// On the outline layers or, if none `is_named`, on those that are named for nothing; and on
    /// the layers of cut-outs.
    pub fn find(context: &Context, unused: &[Skip], is_named: bool) -> Result<Self, Diagnostic> {
        let holds_plate = |layer: usize| {
            let role = context.roles.layers[layer];
            let is_open_to_guess =
                role.shared && !role.annotation && context.rules.outline.is_none();
            if is_named { role.outline } else { is_open_to_guess }
        };
        let is_searched = |layer: usize| holds_plate(layer) || context.roles.layers[layer].cutouts;

        let mut budget = WorkBudget::default();
        let pieces = lines(context, unused, is_searched, &mut budget)?;
        let mut found = Self { loops: Vec::new(), open_lines: None, budget };
        for region in contour::regions(pieces, context.rules.join_mm, &mut found.budget)? {
            let Some(bounds) = path_bounds(&region.path) else { continue };
            let role = context.roles.layers[region.layer];

            if !region.path.closed {
                if role.outline {
                    found.open_lines =
                        Some(found.open_lines.map_or(bounds, |all| all.union(bounds)));
                }
                continue;
            }

            let is_hole = !is_named
                && region.path.segments.len() == 1
                && bounds.size().max() <= WIDEST_SYMBOL_MM;
            found.loops.push(Boundary {
                bounds,
                area_mm2: region.area_mm2(),
                is_declared: role.outline || role.cutouts,
                could_be_plate: holds_plate(region.layer) && !is_hole,
                depths: Vec::new(),
                region,
            });
        }

        found.loops.sort_by(|a, b| b.area_mm2.total_cmp(&a.area_mm2));
        Ok(found)
    }

    /// Works out each loop's `depths`.
    pub fn measure(&mut self, welds: &[Weld]) -> Result<(), Diagnostic> {
        if self.loops.is_empty() {
            return Ok(());
        }

        let mut edges = Vec::new();
        for (index, boundary) in self.loops.iter().enumerate() {
            edges.extend(boundary.region.path.segments.iter().map(|&segment| (segment, index)));
        }
        let probes = WeldProbes::new(welds, &SegmentIndex::new(edges), &mut self.budget)?;

        for (index, boundary) in self.loops.iter_mut().enumerate() {
            boundary.depths = probes.depths_in(index, boundary, &mut self.budget)?;
        }
        Ok(())
    }
}

/// What is left over on the searched layers, and the seams that are the outline too.
fn lines(
    context: &Context,
    unused: &[Skip],
    is_searched: impl Fn(usize) -> bool,
    budget: &mut WorkBudget,
) -> Result<Vec<Piece>, Diagnostic> {
    let mut indices: Vec<usize> = unused.iter().map(|skip| skip.entity).collect();
    for (index, entity) in context.drawing.entities.iter().enumerate() {
        let role = context.role(entity);
        if role.outline && role.seams && context.is_visible(entity) {
            indices.push(index);
        }
    }
    indices.retain(|&index| is_searched(context.entity(index).layer));
    indices.sort_unstable();
    indices.dedup();
    context.check_work(indices.iter().map(|&index| context.entity(index)))?;

    let mut pieces = Vec::new();
    for index in indices {
        let entity = context.entity(index);
        let path = entity.path(context.rules.tolerance_mm, budget)?;
        pieces.extend(path.map(|path| Piece { entity: index, layer: entity.layer, path }));
    }
    Ok(pieces)
}

impl Boundary {
    pub fn piece(&self) -> Piece {
        let Region { entities, layer, path, .. } = &self.region;
        Piece { entity: entities[0], layer: *layer, path: path.clone() }
    }

    pub fn width_mm(&self) -> f64 {
        self.bounds.size().max()
    }

    /// `400 × 300 mm round (200, 150)`
    pub fn describe(&self) -> String {
        let size = self.bounds.size().map(|mm| rounded(mm, 1));
        format!("{} × {} mm round {}", size.x, size.y, shown(self.bounds.centre()))
    }

    /// The welds of which any part is in it or on its edge.
    pub fn touched_welds(&self) -> impl Iterator<Item = usize> {
        self.depths.iter().filter(|it| it.deepest.depth_mm >= -EDGE_MM).map(|it| it.weld)
    }

    /// The welds of which all is in it or on its edge.
    pub fn held_welds(&self) -> impl Iterator<Item = usize> {
        self.depths.iter().filter(|it| it.shallowest.depth_mm >= -EDGE_MM).map(|it| it.weld)
    }

    /// Whether it has an area, does not cross itself, and is plain enough to keep clear of.
    pub fn is_simple(&self) -> bool {
        let corners = &self.region.corners;
        corners.len() <= limits::CORNERS.most
            && self.area_mm2 > 1.0
            && polygon::self_crossing(corners).is_none()
    }

    /// Whether it is `other` drawn again.
    pub fn repeats(&self, other: &Self) -> bool {
        let [own, others] = [self.bounds, other.bounds];
        let apart_mm = (own.min - others.min).amax().max((own.max - others.max).amax());
        apart_mm <= EDGE_MM && (self.area_mm2 / other.area_mm2 - 1.0).abs() < 0.02
    }

    /// Whether a smaller loop lies in it, wholly or in part. Neighbours that share a side do not.
    pub fn overlaps(&self, smaller: &Self) -> bool {
        const SAMPLES: usize = 8;

        let corners = &smaller.region.corners;
        let samples = corners.iter().step_by(corners.len().div_ceil(SAMPLES).max(1));
        let mut drawn_in = samples.map(|corner| corner.lerp(&smaller.bounds.centre(), 0.01));
        self.bounds.overlaps(&smaller.bounds)
            && drawn_in.any(|point| polygon::contains(&self.region.corners, point))
    }
}

/// Points along every weld, so close together near an edge that none is crossed unseen.
struct WeldProbes {
    places: Vec<Point>,
    /// The probes of weld `n` run from `starts[n]` to `starts[n + 1]`.
    starts: Vec<usize>,
    by_x: Vec<usize>,
    /// By probe and loop: the distance to that loop, where it is within [`EDGE_MM`].
    distances_mm: HashMap<(usize, usize), f64>,
}

impl WeldProbes {
    fn new(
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

    fn depths_in(
        &self,
        index: usize,
        boundary: &Boundary,
        budget: &mut WorkBudget,
    ) -> Result<Vec<WeldDepth>, Diagnostic> {
        let near = self.within(boundary.bounds.grown(EDGE_MM), budget)?;
        let places: Vec<Point> = near.iter().map(|&probe| self.places[probe]).collect();
        let is_inside = boundary.region.encloses(&places, budget)?;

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
