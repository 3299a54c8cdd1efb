//! Spots and rings.
//!
//! In come the candidates from `classify`. Out go one mark for each weld, and only those pieces
//! that are to be seams. This file finds the marks among round outlines; then `symbols` sets aside
//! what only decorates a mark, and `merge` drops marks that are filtered out or drawn twice.
//! `doubts` warns of those that may be no welds.

mod doubts;
mod index;
mod merge;
mod symbols;

use self::index::MarkIndex;
use super::classify::{Candidates, Skip};
use super::context::Context;
use super::contour::{self, FittedCircle, Piece};
use super::mark::Mark;
use super::skip_log::SkipReason;
use crate::diagnostic::Diagnostic;
use crate::geometry::Path;

pub fn resolve(context: &mut Context, candidates: &mut Candidates) -> Result<(), Diagnostic> {
    let ovals = find_round_contours(context, candidates)?;
    candidates.marks.sort_by_key(|mark| mark.entity);
    let edge_seams = take_plate_edge(context, candidates);

    let index = MarkIndex::new(&candidates.marks);
    symbols::set_aside(context, candidates, &index);
    candidates.pieces.extend(ovals.into_iter().chain(edge_seams));
    candidates.pieces.sort_by_key(|piece| piece.entity);

    filter_seam_colours(context, candidates);

    candidates.marks = merge::filter_and_merge(context, &candidates.marks, &index)?;
    doubts::warn(context, &candidates.marks);
    Ok(())
}

fn filter_seam_colours(context: &Context, candidates: &mut Candidates) {
    let Some(colours) = context.rules.seam_colours.as_ref().filter(|list| !list.is_empty()) else {
        return;
    };

    let is_other = |piece: &mut Piece| !colours.contains(&context.entity(piece.entity).colour);
    for piece in candidates.pieces.extract_if(.., is_other) {
        candidates.unused.push(Skip { entity: piece.entity, reason: SkipReason::Filtered });
    }
}

/// Round outlines, in one piece or several, become marks. Returns those on ring layers that are
/// not quite circles, which are welded as drawn.
fn find_round_contours(
    context: &mut Context,
    candidates: &mut Candidates,
) -> Result<Vec<Piece>, Diagnostic> {
    let on_mark_layer = |piece: &mut Piece| context.roles.layers[piece.layer].has_marks();
    let pieces: Vec<Piece> = candidates.pieces.extract_if(.., on_mark_layer).collect();

    let mut ovals = Vec::new();
    for contour in contour::join(&pieces, context.rules.join_mm, &mut context.budget)? {
        let Some(circle) = FittedCircle::of(&contour.path, context.rules.tolerance_mm) else {
            candidates.pieces.extend(contour.pieces.iter().map(|&piece| pieces[piece].clone()));
            continue;
        };

        let Piece { entity, layer, .. } = pieces[contour.pieces[0]];
        match Mark::new(entity, circle, context.roles.layers[layer]) {
            Some(mark) => candidates.marks.push(mark),
            None => ovals.push(Piece { entity, layer, path: contour.path }),
        }
    }
    Ok(ovals)
}

/// A circle round all the other marks is no spot, but the edge of a round plate or its seam.
/// Returns the seams.
fn take_plate_edge(context: &Context, candidates: &mut Candidates) -> Vec<Piece> {
    // A round plate may have both, and each may be drawn twice.
    const MOST_CIRCLES: usize = 4;

    let mut seams = Vec::new();
    for _ in 0..MOST_CIRCLES {
        let Some(index) = surrounding_spot(&candidates.marks) else { break };
        let mark = candidates.marks.remove(index);

        let entity = context.entity(mark.entity);
        if context.role(entity).seams {
            let path = Path::circle(mark.centre, mark.radius_mm());
            seams.push(Piece { entity: mark.entity, layer: entity.layer, path });
        } else {
            candidates.unused.push(Skip { entity: mark.entity, reason: SkipReason::Surrounding });
        }
    }
    seams
}

/// The widest spot, if it holds every other mark and two of them lie away from its centre.
fn surrounding_spot(marks: &[Mark]) -> Option<usize> {
    let spots = (0..marks.len()).filter(|&index| !marks[index].is_ring);
    let index = spots.max_by(|&a, &b| marks[a].radius_mm().total_cmp(&marks[b].radius_mm()))?;
    let widest = marks[index];

    let distances_mm = || marks.iter().map(|mark| (mark.centre - widest.centre).norm());
    let holds_all = distances_mm().all(|distance| distance < widest.radius_mm());
    let off_centre = distances_mm().filter(|&distance| distance > merge::CROWDED_MM).count();
    (holds_all && off_centre >= 2).then_some(index)
}
