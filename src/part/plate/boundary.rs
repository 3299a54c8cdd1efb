//! The closed loops that may bound metal.

use super::depth::{EDGE_MM, WeldDepth, WeldProbes};
use crate::diagnostic::Diagnostic;
use crate::drawing::{Entity, WorkBudget, limits};
use crate::geometry::{Bounds, polygon, rounded, shown};
use crate::part::classify::Skip;
use crate::part::context::Context;
use crate::part::contour::{self, Piece, Region, SegmentIndex};
use crate::part::mark::WIDEST_SYMBOL_MM;
use crate::part::weld::{Weld, path_bounds};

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
            boundary.depths =
                probes.depths_in(index, &boundary.region, boundary.bounds, &mut self.budget)?;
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
