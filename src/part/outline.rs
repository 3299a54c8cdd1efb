//! The plate's edge: the smallest closed outline that holds every weld.

use super::context::Context;
use super::contour::{self, Piece, Region};
use super::layer_role::LayerRole;
use super::mark::{Mark, WIDEST_SYMBOL_MM, is_mark};
use super::model::{Weld, WeldShape};
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::{Entity, Geometry, limits};
use crate::geometry::{Point, Segment, polygon, shown};

enum OutlineSearch<'a> {
    Found(Region),
    /// This weld, at this place, is outside the largest outline.
    Outside(&'a Weld, Point),
    Nothing,
}

/// Looks on the outline layers or, where they are empty, on those that are named for nothing.
pub fn find(context: &mut Context, welds: &[Weld], marks: &[Mark]) -> Option<Region> {
    let is_named = context.drawing.entities.iter().any(|entity| is_on_outline(context, entity));
    if welds.is_empty() || (!is_named && context.rules.outline.is_some()) {
        return None;
    }

    // The outline is not needed to weld, so a drawing too intricate to search is no failure.
    let found = candidates(context, marks, is_named).and_then(|all| smallest(context, all, welds));
    let warning = match found {
        Ok(OutlineSearch::Found(outline)) => return Some(outline),
        _ if !is_named => return None,
        Ok(OutlineSearch::Outside(weld, place)) => {
            let message =
                format!("weld {} at {} is outside the plate's outline", weld.id, shown(place));
            Diagnostic::new(Cause::Geometry, message).of_weld(&weld.id).at_place(place)
        }
        _ => Diagnostic::new(Cause::Geometry, "no closed outline is found on the outline layers"),
    };

    let hint = "the plate is taken to be a rectangle round the welds";
    context.findings.warn(warning.with_hint(hint));
    None
}

fn is_on_outline(context: &Context, entity: &Entity) -> bool {
    let is_shape = !entity.is_annotation() && !entity.is_insert();
    is_shape && context.role(entity).outline && context.is_visible(entity)
}

/// The closed outlines, smallest first.
fn candidates(
    context: &mut Context,
    marks: &[Mark],
    is_named: bool,
) -> Result<Vec<Region>, Diagnostic> {
    let is_searched = |role: LayerRole| {
        if is_named { role.outline } else { role.shared && !role.seams && !role.fixtures }
    };

    let mut pieces = Vec::new();
    for (index, entity) in context.drawing.entities.iter().enumerate() {
        let is_hole = match entity.geometry {
            Geometry::Circle { radius_mm, .. } => 2.0 * radius_mm <= WIDEST_SYMBOL_MM,
            _ => false,
        };
        let is_candidate = is_searched(context.role(entity)) && context.is_visible(entity);
        if is_candidate && !is_hole && !is_mark(marks, index) {
            let path = context.path(entity)?;
            pieces.extend(path.map(|path| Piece { entity: index, layer: entity.layer, path }));
        }
    }

    let mut regions = contour::regions(pieces, context.rules.join_mm, &mut context.budget)?;
    regions.retain(|region| region.path.closed && region.corners.len() <= limits::CORNERS.most);
    regions.sort_by_cached_key(|region| region.area_mm2() as u64);
    Ok(regions)
}

fn smallest<'a>(
    context: &mut Context,
    regions: Vec<Region>,
    welds: &'a [Weld],
) -> Result<OutlineSearch<'a>, Diagnostic> {
    let owned = |weld: &'a Weld| probes(&weld.shape).into_iter().map(move |point| (weld, point));
    let (owners, points): (Vec<&Weld>, Vec<Point>) = welds.iter().flat_map(owned).unzip();

    let mut outcome = OutlineSearch::Nothing;
    for region in regions {
        if let Some(index) = region.first_outside(&points, &mut context.budget)? {
            outcome = OutlineSearch::Outside(owners[index], points[index]);
            continue;
        }

        context.budget.spend(region.corners.len().pow(2) / 8)?;
        if region.area_mm2() > 1.0 && polygon::self_crossing(&region.corners).is_none() {
            return Ok(OutlineSearch::Found(region));
        }
        outcome = OutlineSearch::Nothing;
    }
    Ok(outcome)
}

/// Points that an outline must hold if it holds the weld.
fn probes(shape: &WeldShape) -> Vec<Point> {
    let quarters = |segment: &Segment| [0.0, 0.25, 0.5, 0.75].map(|fraction| segment.at(fraction));
    match shape {
        WeldShape::Spot(centre) => vec![*centre],
        WeldShape::Ring { centre, radius_mm } => {
            quarters(&Segment::circle(*centre, *radius_mm)).into()
        }
        WeldShape::Seam(path) => {
            path.segments.iter().flat_map(quarters).chain([path.end()]).collect()
        }
    }
}
