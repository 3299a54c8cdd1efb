//! Marks that are welded, but may be holes, tubes or parts of a detail view.

use std::collections::{BTreeMap, HashSet};

use crate::diagnostic::{Cause, Diagnostic, counted};
use crate::geometry::{Bounds, rounded, shown};
use crate::part::context::Context;
use crate::part::mark::Mark;

/// No weld nugget is wider. On a layer that is named for spots, a symbol may be a little larger.
const WIDEST_SPOT_MM: f64 = 12.0;
const WIDEST_NAMED_SPOT_MM: f64 = 15.0;
/// A mark is unlike the rest if it is this many times larger or smaller.
const ODD_RATIO: f64 = 1.5;

pub fn warn(context: &mut Context, marks: &[Mark]) {
    // The user has said which sizes are welds.
    if context.rules.diameter_mm.is_some() && !context.drawing.is_list() {
        return;
    }

    // By layer, and spots apart from rings. A list has no detail views.
    let mut groups: BTreeMap<(usize, bool), Vec<&Mark>> = BTreeMap::new();
    for mark in marks.iter().filter(|mark| mark.radius_mm() > 0.0 && !context.drawing.is_list()) {
        groups.entry((context.entity(mark.entity).layer, mark.is_ring)).or_default().push(mark);
    }

    let mut reported = HashSet::new();
    for ((layer, _), group) in groups {
        if let Some(odd) = OddMarks::among(&group) {
            context.findings.warn(odd.warning(context.layer_name(layer)));
            reported.extend(odd.marks.iter().map(|mark| mark.entity));
        }
    }

    let is_wide = |mark: &&Mark| is_wide_spot(context, mark) && !reported.contains(&mark.entity);
    let wide: Vec<&Mark> = marks.iter().filter(is_wide).collect();
    context.findings.warnings.extend(wide_spots(context, &wide));
}

fn is_wide_spot(context: &Context, mark: &Mark) -> bool {
    let role = context.role(context.entity(mark.entity));
    let is_named = !role.shared && !role.seams && !context.drawing.is_list();
    let widest_mm = if is_named { WIDEST_NAMED_SPOT_MM } else { WIDEST_SPOT_MM };

    let is_declared = context.drawing.row_kind(mark.entity).is_some();
    !mark.is_ring && !is_declared && 2.0 * mark.radius_mm() > widest_mm + 1e-3
}

fn wide_spots(context: &Context, wide: &[&Mark]) -> Option<Diagnostic> {
    let first = wide.first()?;
    let message = format!(
        "a circle that is large for a spot is welded at its centre in {}; the first is {} mm \
         across, at {}",
        counted(wide.len(), "place"),
        diameter_mm(first),
        shown(first.centre)
    );

    let hint = if context.drawing.is_list() {
        "to weld round each, set `rings = [\"*\"]` in the cell's [drawing]; or add a column `type` \
         that says `ring` or `spot`"
            .to_owned()
    } else {
        format!(
            "to weld round them, set `rings = [\"{}\"]` in the cell's [drawing]; to say which \
             sizes are spots, `diameter = [0, {WIDEST_SPOT_MM}]`",
            context.layer_name(context.entity(first.entity).layer)
        )
    };
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(first.centre))
}

fn diameter_mm(mark: &Mark) -> f64 {
    rounded(2.0 * mark.radius_mm(), 2)
}

struct OddMarks<'a> {
    marks: Vec<&'a Mark>,
    usual_diameter_mm: f64,
    are_apart: bool,
}

impl<'a> OddMarks<'a> {
    /// The few marks of a group that differ in size from the rest and lie apart from them. Spots
    /// among the rest count too, if they are very few; rings there may well be nozzles.
    fn among(group: &[&'a Mark]) -> Option<Self> {
        let mut by_size = group.to_vec();
        let middle = by_size.len() / 2;
        let (_, &mut usual, _) =
            by_size.select_nth_unstable_by(middle, |a, b| a.radius_mm().total_cmp(&b.radius_mm()));

        let is_alike = |mark: &&Mark| {
            let ratio = mark.radius_mm() / usual.radius_mm();
            ratio.max(1.0 / ratio) < ODD_RATIO
        };
        let (alike, unlike): (Vec<&Mark>, Vec<&Mark>) = group.iter().copied().partition(is_alike);
        if unlike.is_empty() || 2 * unlike.len() > alike.len() {
            return None;
        }

        let field = Bounds::of(alike.iter().map(|mark| mark.centre))?;
        let field = field.grown(0.25 * field.size().max());
        let is_apart = |mark: &&Mark| !(field.min <= mark.centre && mark.centre <= field.max);
        let apart: Vec<&Mark> = unlike.iter().copied().filter(is_apart).collect();

        let usual_diameter_mm = diameter_mm(usual);
        if !apart.is_empty() {
            return Some(Self { marks: apart, usual_diameter_mm, are_apart: true });
        }
        let are_very_few = unlike.len() <= (alike.len() / 20).max(1) && !usual.is_ring;
        are_very_few.then_some(Self { marks: unlike, usual_diameter_mm, are_apart: false })
    }

    fn warning(&self, layer: &str) -> Diagnostic {
        let first = self.marks[0];
        let usual_mm = self.usual_diameter_mm;
        let message = format!(
            "{} on layer `{layer}` will be welded, though unlike the rest{}: the first is {} mm \
             across, not {usual_mm}, at {}",
            counted(self.marks.len(), "mark"),
            if self.are_apart { " and apart from them" } else { "" },
            diameter_mm(first),
            shown(first.centre)
        );
        let hint = format!(
            "if it is a hole or part of a detail view, choose the welds by size in the cell's \
             [drawing]: diameter = [{}, {}]",
            rounded(usual_mm / 1.25, 2),
            rounded(usual_mm * 1.25, 2)
        );
        Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(first.centre)
    }
}
