//! The real plate: its outline, its cut-outs, and whether every weld lies on metal.
//!
//! In come the welds and the entities that are left over. Out go the outline and the cut-outs.
//! `boundary` finds the closed loops, and `depth` how deep in each loop each weld lies. This file
//! chooses the plate among them, and `metal` then judges the welds.

mod boundary;
mod depth;
mod metal;

use std::collections::HashSet;

use self::boundary::{Boundaries, Boundary};
use self::depth::EDGE_MM;
use super::account::DrawingAccount;
use super::classify::Skip;
use super::context::Context;
use super::contour::Piece;
use super::mark::WIDEST_SYMBOL_MM;
use super::skip_log::SkipReason;
use super::weld::{Weld, weld_bounds};
use crate::diagnostic::{Cause, Diagnostic, listed};
use crate::geometry::{Bounds, Path, Point, Segment, polygon, rounded, shown};

#[derive(Default)]
pub struct PlateShape {
    pub outline: Option<Piece>,
    pub cutouts: Vec<Piece>,
    /// All that is drawn as the edge of a plate or a hole.
    pub entities: HashSet<usize>,
}

impl PlateShape {
    pub fn enter_in(&self, account: &mut DrawingAccount) {
        if let Some(outline) = &self.outline {
            account.layers[outline.layer].outline = true;
        }
        for cutout in &self.cutouts {
            account.layers[cutout.layer].cutouts += 1;
        }
    }
}

/// Takes out of `welds` those that are on another plate, and those that are skipped for no metal.
pub fn find(context: &mut Context, welds: &mut Vec<Weld>, unused: &[Skip]) -> PlateShape {
    if welds.is_empty() || context.drawing.is_list() {
        return PlateShape::default();
    }

    let is_named = boundary::is_outline_named(context);
    match search(context, welds, unused, is_named) {
        Ok(shape) => shape,
        // An outline is not needed to weld, so one too intricate to search is no failure.
        Err(_) => {
            if is_named {
                context.findings.warn(no_outline("the outline layers are too intricate to search"));
            }
            PlateShape::default()
        }
    }
}

fn search(
    context: &mut Context,
    welds: &mut Vec<Weld>,
    unused: &[Skip],
    is_named: bool,
) -> Result<PlateShape, Diagnostic> {
    let mut boundaries = Boundaries::find(context, unused, is_named)?;
    boundaries.measure(welds)?;
    if let Some(point) = context.rules.plate {
        keep_one_plate(context, &boundaries, point.into(), is_named, welds);
        boundaries.measure(welds)?;
    }

    let plates = match is_named {
        true => named_plates(context, &boundaries, welds),
        false => guessed_plates(context, &boundaries, welds.len()),
    };
    if plates.len() > 1 {
        context.findings.warn(several_plates(&plates));
    }

    let inner: Vec<&Boundary> =
        boundaries.loops.iter().filter(|it| is_inner(it, &plates)).collect();
    let fields = metal::judge(context, &plates, &inner, is_named, welds);

    let mut shape = PlateShape { outline: outline(&plates), ..PlateShape::default() };
    for boundary in
        boundaries.loops.iter().filter(|it| it.is_declared).chain(plates.iter().copied())
    {
        shape.entities.extend(&boundary.region.entities);
    }
    let is_cutout = |it: &&&Boundary| it.is_declared && !fields.contains(&it.region.entities[0]);
    shape.cutouts = inner.iter().filter(is_cutout).map(|it| it.piece()).collect();
    Ok(shape)
}

/// Of `candidates`, largest first, those that hold a weld and lie in no larger one.
fn outermost<'a>(candidates: impl Iterator<Item = &'a Boundary>) -> Vec<&'a Boundary> {
    const MOST_PLATES: usize = 1000;

    let mut plates: Vec<&Boundary> = Vec::new();
    for candidate in candidates.filter(|it| it.touched_welds().next().is_some()) {
        if plates.len() < MOST_PLATES && !plates.iter().any(|plate| plate.overlaps(candidate)) {
            plates.push(candidate);
        }
    }
    plates
}

/// The outermost loops of the outline layers. None if the true edge is among their open lines.
fn named_plates<'a>(
    context: &mut Context,
    boundaries: &'a Boundaries,
    welds: &[Weld],
) -> Vec<&'a Boundary> {
    let on_outline = || boundaries.loops.iter().filter(|it| it.could_be_plate);
    let mut plates = outermost(on_outline());

    // If no loop holds a weld, one that is large enough is the plate, and they all miss it.
    let welds_mm = weld_bounds(welds).map_or(0.0, |bounds| bounds.size().max());
    if plates.is_empty() {
        let is_large = |it: &&Boundary| it.width_mm() >= (welds_mm / 2.0).max(WIDEST_SYMBOL_MM);
        plates.extend(on_outline().next().filter(is_large));
    }

    let on_plates: HashSet<usize> = plates.iter().flat_map(|plate| plate.touched_welds()).collect();
    let open_lines_surround = |plate: &&Boundary| {
        boundaries.open_lines.is_some_and(|open| open.union(plate.bounds) == open)
    };
    let is_open = on_plates.len() < welds.len() && plates.iter().all(open_lines_surround);

    if plates.is_empty() || is_open || !plates.iter().all(|plate| plate.is_simple()) {
        context.findings.warn(no_outline("no closed outline is found on the outline layers"));
        return Vec::new();
    }
    plates
}

/// With no layer named for it, the largest loop may be the sheet's frame. So the plate is the
/// smallest that holds every weld, or else those that share them.
fn guessed_plates<'a>(
    context: &mut Context,
    boundaries: &'a Boundaries,
    weld_count: usize,
) -> Vec<&'a Boundary> {
    let candidates = || boundaries.loops.iter().filter(|it| it.could_be_plate);
    let mut holding_all = candidates().rev().filter(|it| it.held_welds().count() == weld_count);

    if let Some(plate) = holding_all.find(|it| it.is_simple()) {
        let is_larger =
            |it: &&Boundary| it.region.layer == plate.region.layer && !it.repeats(plate);
        if let Some(outer) = holding_all.find(is_larger).filter(|_| context.rules.plate.is_none()) {
            context.findings.warn(inner_plate(plate, outer));
        }
        return vec![plate];
    }

    let plates = outermost(candidates().filter(|it| it.width_mm() > 2.0 * WIDEST_SYMBOL_MM));
    let held: usize = plates.iter().map(|plate| plate.held_welds().count()).sum();
    if plates.len() > 1 && held == weld_count { plates } else { Vec::new() }
}

/// Leaves out the welds that are not on the plate at `point`, but on another.
fn keep_one_plate(
    context: &mut Context,
    boundaries: &Boundaries,
    point: Point,
    is_named: bool,
    welds: &mut Vec<Weld>,
) {
    let mut plates: Vec<&Boundary> =
        boundaries.loops.iter().filter(|it| it.could_be_plate).collect();
    if is_named {
        plates = outermost(plates.into_iter());
    }

    let has_point = |plate: &&&Boundary| {
        let region = &plate.region;
        polygon::contains(&region.corners, point) || region.path.distance_to(point) <= EDGE_MM
    };
    let has_welds = |plate: &&&Boundary| plate.touched_welds().next().is_some();
    let Some(chosen) = plates.iter().filter(has_welds).rfind(has_point) else {
        let message = format!("`plate` is {}, where there is no plate with welds", shown(point));
        let hint = "give a point within the plate's outline, in drawing coordinates and mm";
        context.findings.refuse(Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint));
        return;
    };

    let own: HashSet<usize> = chosen.touched_welds().collect();
    let on_any: HashSet<usize> = plates.iter().flat_map(|plate| plate.touched_welds()).collect();
    let others = on_any.difference(&own).copied().collect();
    metal::leave_out(context, welds, &others, SkipReason::OtherPlate);
}

/// Whether a loop may be a hole in one of the plates. Of undeclared loops, only those on the
/// plate's own layer may.
fn is_inner(boundary: &Boundary, plates: &[&Boundary]) -> bool {
    if plates.is_empty() {
        return boundary.is_declared && !boundary.could_be_plate;
    }

    plates.iter().any(|plate| {
        let is_kin = boundary.is_declared || boundary.region.layer == plate.region.layer;
        let is_smaller = boundary.area_mm2 < plate.area_mm2 && !boundary.repeats(plate);
        is_kin && is_smaller && plate.overlaps(boundary)
    })
}

/// Several plates stand in the robot's way as one that covers them all.
fn outline(plates: &[&Boundary]) -> Option<Piece> {
    let first = plates.first()?.piece();
    if plates.len() == 1 {
        return Some(first);
    }

    let corners = plates.iter().map(|plate| plate.bounds).reduce(Bounds::union)?.corners();
    let segments = polygon::edges(&corners).map(|(from, to)| Segment::Line { from, to }).collect();
    Some(Piece { path: Path { segments, closed: true }, ..first })
}

fn no_outline(why: &str) -> Diagnostic {
    Diagnostic::new(Cause::Geometry, why)
        .with_hint("the plate is taken to be a rectangle round the welds")
}

fn several_plates(plates: &[&Boundary]) -> Diagnostic {
    let count = if plates.len() == 2 { "two".to_owned() } else { plates.len().to_string() };
    let message = format!(
        "the drawing has {count} plates with welds, which are welded as they lie, in one job: {}",
        listed(plates.iter().map(|plate| plate.describe()))
    );

    let place = plates[0].region.corners[0];
    let hint = format!(
        "to weld only one, give a point of it in the cell's [drawing]: plate = [{}, {}]",
        rounded(place.x, 1),
        rounded(place.y, 1)
    );
    Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(place)
}

fn inner_plate(plate: &Boundary, outer: &Boundary) -> Diagnostic {
    let message = format!(
        "the plate is taken to be the loop of {}, and the one of {} round it to be a frame",
        plate.describe(),
        outer.describe()
    );
    let hint = "put the plate's edge on a layer of its own, called OUTLINE";
    Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(plate.bounds.centre())
}
