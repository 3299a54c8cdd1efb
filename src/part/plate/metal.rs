//! Refuses the welds that lie off the plate, or in one of its holes.

use std::collections::{BTreeMap, HashSet};

use super::boundary::Boundary;
use super::depth::{EDGE_MM, PointDepth, WeldDepth};
use crate::diagnostic::{Cause, Diagnostic, counted};
use crate::geometry::{Point, rounded, shown};
use crate::part::context::Context;
use crate::part::mark::WIDEST_SYMBOL_MM;
use crate::part::skip_log::SkipReason;
use crate::part::weld::{Weld, WeldShape};

/// A weld this near to an edge is on it.
const ON_EDGE_MM: f64 = 0.1;
/// A spot in the middle of a hole up to this wide may be a plug weld.
const WIDEST_PLUG_MM: f64 = 16.0;

/// Where a weld leaves the metal.
struct OffMetal<'a> {
    place: Point,
    by_mm: f64,
    /// `None` for the plate's outer edge.
    hole: Option<&'a Boundary>,
}

/// Returns the first entity of each inner loop that is read as a pressed field, not as a hole.
pub fn judge(
    context: &mut Context,
    plates: &[&Boundary],
    inner: &[&Boundary],
    is_named: bool,
    welds: &mut Vec<Weld>,
) -> HashSet<usize> {
    let fields = pressed_fields(inner, welds.len());
    context.findings.warnings.extend(field_warning(&fields, welds.len()));
    let fields: HashSet<usize> = fields.iter().map(|field| field.region.entities[0]).collect();

    let holes = inner.iter().copied().filter(|hole| !fields.contains(&hole.region.entities[0]));
    let (declared, possible): (Vec<_>, Vec<_>) = holes.partition(|hole| hole.is_declared);
    context.findings.warnings.extend(possible_cutouts(context, &possible, welds));

    let mut off_metal = if is_named { off_plates(plates, welds) } else { BTreeMap::new() };
    for hole in declared {
        for depth in hole.depths.iter().filter(|depth| depth.deepest.depth_mm > ON_EDGE_MM) {
            let PointDepth { place, depth_mm } = depth.deepest;
            if off_metal.get(&depth.weld).is_none_or(|known| known.by_mm < depth_mm) {
                off_metal.insert(depth.weld, OffMetal { place, by_mm: depth_mm, hole: Some(hole) });
            }
        }
    }

    let mut skipped = HashSet::new();
    for (index, off) in off_metal {
        let weld = &welds[index];
        if let Some(doubt) = off.doubt(context, weld) {
            context.findings.warn(doubt);
        } else if context.rules.skip_unweldable {
            let fault = off.fault(context, weld);
            let message = format!("{}; it is left out", fault.message);
            context.findings.warn(Diagnostic { message, hint: None, ..fault });
            skipped.insert(index);
        } else {
            context.findings.refuse(off.fault(context, weld));
        }
    }
    leave_out(context, welds, &skipped, SkipReason::NoMetal);
    fields
}

pub fn leave_out(
    context: &mut Context,
    welds: &mut Vec<Weld>,
    indices: &HashSet<usize>,
    reason: SkipReason,
) {
    for (index, weld) in std::mem::take(welds).into_iter().enumerate() {
        if indices.contains(&index) {
            context.skip(context.entity(weld.entity), reason);
        } else {
            welds.push(weld);
        }
    }
}

/// Nobody draws most of their welds in holes, so loops that hold most of them are not holes.
fn pressed_fields<'a>(inner: &[&'a Boundary], weld_count: usize) -> Vec<&'a Boundary> {
    let least_held = (weld_count / 10).max(3).min(weld_count);

    let mut fields = Vec::new();
    let mut held = HashSet::new();
    for &boundary in inner {
        let is_within = |depth: &&WeldDepth| {
            depth.deepest.depth_mm > EDGE_MM && depth.shallowest.depth_mm >= -EDGE_MM
        };
        let own: Vec<usize> = boundary.depths.iter().filter(is_within).map(|it| it.weld).collect();
        if own.len() >= least_held && boundary.width_mm() > WIDEST_PLUG_MM {
            fields.push(boundary);
            held.extend(own);
        }
    }

    if 4 * held.len() >= 3 * weld_count { fields } else { Vec::new() }
}

fn field_warning(fields: &[&Boundary], weld_count: usize) -> Option<Diagnostic> {
    let first = fields.first()?;
    let which =
        if first.held_welds().count() == weld_count { "every weld lies" } else { "most welds lie" };

    let message = format!(
        "{which} in {} of the outline, read as a pressed field and not as a cut-out; the first \
         is {}",
        counted(fields.len(), "inner loop"),
        first.describe()
    );
    let hint = "the outermost loop is the plate; move the others to a layer that you `ignore`";
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(first.bounds.centre()))
}

/// By weld: those that no one plate holds.
fn off_plates<'a>(plates: &[&Boundary], welds: &[Weld]) -> BTreeMap<usize, OffMetal<'a>> {
    if plates.is_empty() {
        return BTreeMap::new();
    }

    let mut best: Vec<Option<PointDepth>> = vec![None; welds.len()];
    for depth in plates.iter().flat_map(|plate| &plate.depths) {
        if best[depth.weld].is_none_or(|known| known.depth_mm < depth.shallowest.depth_mm) {
            best[depth.weld] = Some(depth.shallowest);
        }
    }

    let mut off = BTreeMap::new();
    for (index, (weld, best)) in welds.iter().zip(best).enumerate() {
        let far_off = PointDepth { place: weld.shape.place(), depth_mm: f64::NEG_INFINITY };
        let PointDepth { place, depth_mm } = best.unwrap_or(far_off);
        if depth_mm < -ON_EDGE_MM {
            off.insert(index, OffMetal { place, by_mm: -depth_mm, hole: None });
        }
    }
    off
}

/// One warning for the welds in loops that share an unnamed layer with the plate's edge.
fn possible_cutouts(context: &Context, loops: &[&Boundary], welds: &[Weld]) -> Option<Diagnostic> {
    let mut inside = BTreeMap::new();
    for &boundary in loops {
        for depth in boundary.depths.iter().filter(|depth| depth.deepest.depth_mm > EDGE_MM) {
            let is_symbol =
                boundary.width_mm() <= WIDEST_SYMBOL_MM && is_centred(&welds[depth.weld], boundary);
            if !is_symbol {
                inside.insert(depth.weld, (depth.deepest.place, boundary));
            }
        }
    }

    let (_, &(place, boundary)) = inside.first_key_value()?;
    let message = format!(
        "{} may be in a cut-out; the first, at {}, is in the loop of {}",
        counted(inside.len(), "weld"),
        shown(place),
        describe(context, boundary)
    );
    let hint = "put the plate's edge and its cut-outs, and nothing else, on a layer called OUTLINE";
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(place))
}

fn is_centred(weld: &Weld, boundary: &Boundary) -> bool {
    matches!(weld.shape, WeldShape::Spot(at) if (at - boundary.bounds.centre()).norm() <= EDGE_MM)
}

fn describe(context: &Context, boundary: &Boundary) -> String {
    format!("{} on layer `{}`", boundary.describe(), context.layer_name(boundary.region.layer))
}

impl OffMetal<'_> {
    /// A warning, where the weld may be meant as it is drawn.
    fn doubt(&self, context: &Context, weld: &Weld) -> Option<Diagnostic> {
        if self.by_mm <= EDGE_MM {
            let what = format!("is {} mm past the edge of the metal", rounded(self.by_mm, 2));
            let hint = "it is welded as drawn; if it is meant to be on the edge, move it";
            return Some(self.about(weld, &what).with_hint(hint));
        }

        let hole = self.hole?;
        let is_by_name =
            !context.roles.layers[hole.region.layer].outline && context.rules.cutouts.is_none();
        let is_plug = is_by_name && is_centred(weld, hole) && hole.width_mm() <= WIDEST_PLUG_MM;

        let what = format!("is in the middle of a hole of {}", describe(context, hole));
        let hint = "if it is a plug weld, add the holes' layer to `ignore` in the cell's [drawing]";
        is_plug.then(|| self.about(weld, &what).with_hint(hint))
    }

    fn fault(&self, context: &Context, weld: &Weld) -> Diagnostic {
        let Some(hole) = self.hole else {
            let fault = self.about(weld, "is outside the plate's outline, where there is no metal");
            return fault.with_hint("move it, or leave it by `--skip-unweldable`");
        };

        let what =
            format!("is where there is no metal: in a cut-out of {}", describe(context, hole));
        self.about(weld, &what).with_hint(
            "move it, or leave it by `--skip-unweldable`; if that loop is no hole, put it on a \
             layer that you `ignore`",
        )
    }

    fn about(&self, weld: &Weld, what: &str) -> Diagnostic {
        let message = format!("weld {} at {} {what}", weld.id, shown(self.place));
        Diagnostic::new(Cause::Geometry, message).of_weld(&weld.id).at_place(self.place)
    }
}
