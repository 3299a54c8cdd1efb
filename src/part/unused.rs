//! Whatever lies on or across the plate and gives nothing may be a missed clamp or a missed weld.

use std::collections::BTreeMap;

use super::classify::Skip;
use super::context::Context;
use super::line_types::is_centre_line;
use super::skip_log::SkipReason;
use super::weld::{Weld, weld_bounds};
use crate::diagnostic::{Cause, Diagnostic, counted, listed};
use crate::drawing::{Entity, Geometry, WorkBudget};
use crate::geometry::{Bounds, Path, Point, Segment, polygon, shown};

/// Near enough to tell what touches the plate, and to draw it.
const TOLERANCE_MM: f64 = 0.2;
/// Past this many segments, shapes are neither followed nor drawn, but judged by their bounds.
const MOST_SEGMENTS: usize = 50_000;

/// The unused shapes of one layer that lie on the plate.
struct UnusedShapes {
    count: usize,
    first_place: Option<Point>,
}

/// Enters `skips` in the log, and warns once of those on the plate. Returns them, to be drawn.
pub fn account_for(
    context: &mut Context,
    skips: &[Skip],
    outline: Option<&Path>,
    welds: &[Weld],
) -> Vec<Path> {
    for skip in skips {
        context.skip(context.entity(skip.entity), skip.reason);
    }
    let Some(mut area) = PlateArea::new(outline, welds) else { return Vec::new() };

    let mut by_layer: BTreeMap<usize, UnusedShapes> = BTreeMap::new();
    for skip in skips {
        let entity = context.entity(skip.entity);
        let is_decoration =
            matches!(skip.reason, SkipReason::Symbol | SkipReason::OnAnnotationLayer);
        if is_decoration || !area.is_touched_by(entity) || !needs_warning(context, skip) {
            continue;
        }

        let shapes = by_layer.entry(entity.layer).or_insert_with(|| UnusedShapes {
            count: 0,
            first_place: entity.rough_bounds().map(|bounds| bounds.centre()),
        });
        shapes.count += 1;
    }

    context.findings.warnings.extend(warning(context, &by_layer));
    area.touching
}

fn needs_warning(context: &Context, skip: &Skip) -> bool {
    let entity = context.entity(skip.entity);
    let role = context.role(entity);

    let is_reported = role.reported || (role.marks_reported && entity.centre().is_some());
    // A list's other layers are left out by a rule, or reported by name.
    let is_explained = is_reported || context.drawing.is_list() || is_centre_line(context, entity);
    // The centre marks and the hatching of holes stand in nobody's way.
    let is_on_holes = role.cutouts && entity.centre().is_some();
    skip.reason.is_unexplained(role, context.rules) && !is_explained && !is_on_holes
}

fn warning(context: &Context, by_layer: &BTreeMap<usize, UnusedShapes>) -> Option<Diagnostic> {
    let first = by_layer.values().next()?;
    let describe = |(&layer, shapes): (&usize, &UnusedShapes)| {
        let at = if shapes.count == 1 { " at" } else { ", the first at" };
        let place = shapes.first_place.map(|place| format!("{at} {}", shown(place)));
        let count = counted(shapes.count, "shape");
        format!("`{}` ({count}{})", context.layer_name(layer), place.unwrap_or_default())
    };

    let message = format!(
        "shapes on the plate are neither welded nor kept clear of, on {} {}",
        if by_layer.len() == 1 { "layer" } else { "layers" },
        listed(by_layer.iter().map(describe))
    );
    let hint = "name each layer in the cell's [drawing]: under `fixtures`, `spots`, `rings`, \
                `seams` or `cutouts`, or under `ignore`";
    let warning = Diagnostic::new(Cause::Assumed, message).with_hint(hint);
    Some(Diagnostic { place: first.first_place.map(Into::into), ..warning })
}

/// Where the plate is, or may be.
struct PlateArea {
    corners: Vec<Point>,
    bounds: Bounds,
    budget: WorkBudget,
    segments_followed: usize,
    /// The lines of what has touched it so far.
    touching: Vec<Path>,
}

impl PlateArea {
    fn new(outline: Option<&Path>, welds: &[Weld]) -> Option<Self> {
        // With no outline, the plate may reach well past its welds.
        let of_welds = weld_bounds(welds)?;
        let corners = match outline {
            Some(outline) => outline.flattened(TOLERANCE_MM),
            None => of_welds.grown((of_welds.size().max() / 2.0).max(100.0)).corners().into(),
        };

        let bounds = Bounds::of(corners.iter().copied())?.grown(TOLERANCE_MM);
        let budget = WorkBudget::default();
        Some(Self { corners, bounds, budget, segments_followed: 0, touching: Vec::new() })
    }

    /// True also where that cannot be told, as for a solid that weldpath does not read.
    fn is_touched_by(&mut self, entity: &Entity) -> bool {
        let Some(bounds) = entity.rough_bounds() else { return true };
        // Rough bounds may fall a little short of an arc.
        if !bounds.grown(0.08 * bounds.size().max()).overlaps(&self.bounds) {
            return false;
        }

        let Some(path) = self.line_of(entity) else { return true };
        let is_touched = self.is_touched_by_path(&path).unwrap_or(true);
        if is_touched {
            self.touching.push(path);
        }
        is_touched
    }

    fn line_of(&mut self, entity: &Entity) -> Option<Path> {
        const POINT_RADIUS_MM: f64 = 1.0;

        let cost = entity.point_count(TOLERANCE_MM).max(1);
        self.segments_followed = self.segments_followed.saturating_add(cost);
        if self.segments_followed > MOST_SEGMENTS {
            return None;
        }

        match &entity.geometry {
            Geometry::Unusable { points, .. } if points.len() > 1 => {
                let sides = polygon::edges(points).map(|(from, to)| Segment::Line { from, to });
                Some(Path { segments: sides.collect(), closed: true })
            }
            _ => match entity.path(TOLERANCE_MM, &mut self.budget).ok()? {
                Some(path) => Some(path),
                None => Some(Path::circle(entity.rough_bounds()?.centre(), POINT_RADIUS_MM)),
            },
        }
    }

    fn is_touched_by_path(&mut self, path: &Path) -> Result<bool, Diagnostic> {
        let mut points = path.flattened(TOLERANCE_MM);
        points.push(path.end());
        self.budget.spend(8 * points.len() * self.corners.len())?;

        let edges = || polygon::edges(&self.corners);
        let crosses = |chord: &[Point]| {
            edges().any(|edge| polygon::crossing((chord[0], chord[1]), edge).is_some())
        };
        let is_on_edge = |&point: &Point| {
            edges().any(|(from, to)| Segment::Line { from, to }.distance_to(point) <= TOLERANCE_MM)
        };
        Ok(polygon::contains(&self.corners, points[0])
            || points.windows(2).any(crosses)
            || points.iter().any(is_on_edge))
    }
}
