//! The steps from a drawing to its part, in order. `plan` and `inspect` both take them.

use std::collections::HashSet;

use super::assign_roles::assign_roles;
use super::classify::{Skip, classify};
use super::context::Context;
use super::contour::{Piece, Region};
use super::findings::Findings;
use super::layer_role::LayerRole;
use super::mark::Mark;
use super::model::{Part, Weld, WeldShape};
use super::skip_log::SkipLog;
use super::{fixtures, outline, plausibility, seams, spots};
use crate::cell::{Cell, DrawingRules};
use crate::diagnostic::{Cause, Diagnostic, Result, WeldId, listed};
use crate::drawing::{self, Drawing, Entity, WorkBudget, limits};
use crate::geometry::{Bounds, Path, Point, Vector};

/// A part, with the account of how it came about.
pub struct Extraction {
    pub part: Part,
    /// Why the part must not be welded as it is, the faults of the settings first.
    pub faults: Vec<Diagnostic>,
    pub roles: Vec<LayerRole>,
    pub skipped: SkipLog,
    /// Where seams meet or cross.
    pub branches: Vec<Point>,
    pub size_mm: Option<Vector>,
}

pub fn read_drawing(name: &str, bytes: &[u8], cell: &Cell) -> Result<Drawing> {
    let drawing = drawing::read(name, bytes, cell.drawing.read_options());
    Ok(drawing.map_err(|fault| fault.in_file(name))?)
}

/// Fails only past a limit. Whatever else is wrong is among the extraction's faults.
pub fn extract(name: &str, drawing: &Drawing, rules: &DrawingRules) -> Result<Extraction> {
    let mut findings = Findings { warnings: drawing.warnings.clone(), faults: Vec::new() };
    let roles = assign_roles(drawing, rules, &mut findings);

    let context = Context {
        drawing,
        rules,
        roles,
        findings,
        skipped: SkipLog::default(),
        heights: None,
        budget: WorkBudget::default(),
    };
    Ok(take_steps(name, context).map_err(|fault| fault.in_file(name))?)
}

fn take_steps(name: &str, mut context: Context) -> Result<Extraction, Diagnostic> {
    let drawing = context.drawing;

    let mut candidates = classify(&mut context)?;
    limits::WELDS.check(candidates.marks.len())?;
    spots::resolve(&mut context, &mut candidates)?;
    let seams = seams::build(&mut context, candidates.pieces, &candidates.marks)?;
    let welds = numbered(drawing, &candidates.marks, seams.seams);
    limits::WELDS.check(welds.len())?;

    let fixtures = fixtures::build(&mut context, &candidates.fixtures)?;
    let outline = outline::find(&mut context, &welds, &candidates.marks);
    skip_all_but_outline(&mut context, &candidates.unused, outline.as_ref());
    let outline = outline.map(|region| region.path);

    let size_mm = size_mm(&context, outline.as_ref());
    if let Some(size_mm) = size_mm {
        plausibility::check_size(&mut context, size_mm);
    }
    plausibility::check_heights(&mut context);

    let Context { rules, roles, mut findings, skipped, .. } = context;
    skipped.report(drawing, &roles.layers, rules, &mut findings);
    if welds.is_empty() && findings.faults.is_empty() {
        findings.refuse(nothing_to_weld(drawing, &roles.layers));
    }

    let Findings { warnings, faults } = findings.in_file(name);
    let layers = drawing.layers.iter().map(|layer| layer.name.clone()).collect();
    let part = Part { source: name.to_owned(), welds, outline, fixtures, layers, warnings };
    Ok(Extraction { part, faults, roles: roles.layers, skipped, branches: seams.branches, size_mm })
}

/// In the order drawn, with a list's own ids or else numbered from 1.
fn numbered(drawing: &Drawing, marks: &[Mark], seams: Vec<Piece>) -> Vec<Weld> {
    let mut shapes: Vec<_> = marks.iter().map(|mark| (mark.entity, mark.shape())).collect();
    shapes.extend(seams.into_iter().map(|seam| (seam.entity, WeldShape::Seam(seam.path))));
    shapes.sort_by_key(|&(entity, _)| entity);

    let mut welds = Vec::with_capacity(shapes.len());
    for (number, (entity, shape)) in (1..).zip(shapes) {
        let id = drawing.ids.get(entity).cloned().unwrap_or(WeldId::Number(number));
        let layer = drawing.layers[drawing.entities[entity].layer].name.clone();
        welds.push(Weld { id, layer, shape });
    }
    welds
}

fn skip_all_but_outline(context: &mut Context, unused: &[Skip], outline: Option<&Region>) {
    let edge: HashSet<&usize> = outline.iter().flat_map(|region| &region.entities).collect();
    for skip in unused.iter().filter(|skip| !edge.contains(&skip.entity)) {
        context.skip(context.entity(skip.entity), skip.reason);
    }
}

/// The size of the outline, or else of all that is shown.
fn size_mm(context: &Context, outline: Option<&Path>) -> Option<Vector> {
    if let Some(bounds) = outline.and_then(|outline| Bounds::of(outline.flattened(0.01))) {
        return Some(bounds.size());
    }

    let is_drawn = |entity: &&Entity| {
        context.is_visible(entity) && !context.role(entity).ignored && !entity.is_insert()
    };
    let drawn = context.drawing.entities.iter().filter(is_drawn);
    drawn.filter_map(Entity::rough_bounds).reduce(Bounds::union).map(|bounds| bounds.size())
}

fn nothing_to_weld(drawing: &Drawing, roles: &[LayerRole]) -> Diagnostic {
    let entities = &drawing.entities;
    let hidden = entities.iter().find(|entity| entity.hidden && roles[entity.layer].is_welded());

    let hint = if let Some(entity) = hidden {
        format!(
            "what is on layer `{}` is hidden: show it, or set `include_hidden = true` in the \
             cell's [drawing]",
            drawing.layers[entity.layer].name
        )
    } else if drawing.on_paper > 0 && entities.iter().all(|entity| entity.centre().is_none()) {
        "only model space is read, and some of this drawing is on a layout sheet".to_owned()
    } else if entities.is_empty() {
        "the drawing is empty".to_owned()
    } else {
        format!(
            "name the weld layers with `--spots` or in the cell's [drawing]; `weldpath inspect` \
             shows what is on {}",
            listed(drawing.layers.iter().map(|layer| format!("`{}`", layer.name)))
        )
    };
    Diagnostic::new(Cause::NoWelds, "there is nothing to weld").with_hint(hint)
}
