//! A dashed line on a weld layer is more often an axis or a hidden edge than a weld.

use std::collections::BTreeMap;

use super::context::Context;
use super::mark::Mark;
use crate::diagnostic::{Cause, Diagnostic, counted};
use crate::drawing::{Entity, LineStyle};
use crate::geometry::shown;

/// Whether the rules leave out the entity's line type.
pub fn is_ignored(context: &Context, entity: &Entity) -> bool {
    let Some(patterns) = &context.rules.ignore_line_types else { return false };
    patterns.matches(&context.drawing.line_types[entity.line_type].name)
}

pub fn is_centre_line(context: &Context, entity: &Entity) -> bool {
    let is_line = entity.kind == "LINE" || entity.kind == "ARC" || entity.kind == "CIRCLE";
    is_line && context.drawing.line_types[entity.line_type].style == LineStyle::Centre
}

/// Warns of welds that are dashed otherwise than their layer, unless the rules speak of line types.
pub fn warn_of_welded_dashes(context: &mut Context, marks: &[Mark], seam_entities: &[usize]) {
    let drawing = context.drawing;
    if context.rules.ignore_line_types.is_some() || drawing.line_types.len() == 1 {
        return;
    }

    // By layer and line type.
    let mut dashed: BTreeMap<(usize, usize), Vec<&Entity>> = BTreeMap::new();
    for index in marks.iter().map(|mark| mark.entity).chain(seam_entities.iter().copied()) {
        let entity = context.entity(index);
        let [own, usual] = [entity.line_type, drawing.layers[entity.layer].line_type]
            .map(|line_type| drawing.line_types[line_type].style);
        if own != LineStyle::Continuous && own != usual {
            dashed.entry((entity.layer, entity.line_type)).or_default().push(entity);
        }
    }

    for ((layer, line_type), entities) in dashed {
        let Some(place) = entities[0].rough_bounds().map(|bounds| bounds.centre()) else {
            continue;
        };
        let line_type = &drawing.line_types[line_type];
        let what = if line_type.style == LineStyle::Centre { "centre line" } else { "dashed line" };

        let message = format!(
            "{} on layer `{}`, in the line type `{}`, will be welded; the first is at {}",
            counted(entities.len(), what),
            context.layer_name(layer),
            line_type.name,
            shown(place)
        );
        let hint = format!(
            "to leave them out, set `ignore_line_types = [\"{}\"]` in the cell's [drawing]; to \
             weld them, `ignore_line_types = []`",
            line_type.name
        );
        context
            .findings
            .warn(Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(place));
    }
}
