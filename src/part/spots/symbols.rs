//! Centre lines and fills belong to their mark, and are not welds of their own.

use std::collections::HashMap;

use super::index::MarkIndex;
use crate::drawing::{Entity, Geometry};
use crate::geometry::{Bounds, Segment};
use crate::part::classify::{Candidates, Skip};
use crate::part::context::Context;
use crate::part::contour::Piece;
use crate::part::mark::{Mark, WIDEST_SYMBOL_MM};
use crate::part::skip_log::SkipReason;

/// Centre lines stick out of their circle by no more than this.
const MOST_OVERHANG_MM: f64 = 5.0;

/// Sets every stray aside as unused, and leaves only the pieces that can be seams.
pub fn set_aside(context: &Context, candidates: &mut Candidates, index: &MarkIndex) {
    let near_mm = context.rules.merge_mm.max(0.05);
    let finder = SymbolFinder { marks: &candidates.marks, index, near_mm };

    for stray in &candidates.strays {
        let entity = context.entity(stray.entity);
        let is_symbol = context.role(entity).has_marks() && finder.lies_on_marks(entity);
        let reason = if is_symbol { SkipReason::Symbol } else { stray.reason };
        candidates.unused.push(Skip { reason, ..*stray });
    }

    let pieces = std::mem::take(&mut candidates.pieces);
    let hosts: Vec<_> = pieces.iter().map(|piece| finder.host_of_piece(context, piece)).collect();
    let mut centre_lines: HashMap<usize, usize> = HashMap::new();
    for host in hosts.iter().flatten().filter(|host| host.is_centred) {
        *centre_lines.entry(host.mark).or_default() += 1;
    }

    for (piece, host) in pieces.into_iter().zip(hosts) {
        let may_be_seam = context.roles.layers[piece.layer].seams;
        let reason = match host {
            // One short line through a spot may be a stitch, but two are a cross.
            Some(host) if host.is_centred && centre_lines[&host.mark] > 1 => SkipReason::Symbol,
            _ if may_be_seam => {
                candidates.pieces.push(piece);
                continue;
            }
            Some(_) => SkipReason::Symbol,
            None => SkipReason::NotRound,
        };
        candidates.unused.push(Skip { entity: piece.entity, reason });
    }
}

/// The mark that something small lies on.
#[derive(Clone, Copy)]
struct HostMark {
    mark: usize,
    is_centred: bool,
}

struct SymbolFinder<'a> {
    marks: &'a [Mark],
    index: &'a MarkIndex,
    near_mm: f64,
}

impl SymbolFinder<'_> {
    fn lies_on_marks(&self, entity: &Entity) -> bool {
        // One fill may cover several marks.
        if let Geometry::Unusable { points, .. } = &entity.geometry
            && !points.is_empty()
            && points.iter().all(|&point| self.host(Bounds { min: point, max: point }).is_some())
        {
            return true;
        }
        entity.rough_bounds().and_then(|bounds| self.host(bounds)).is_some()
    }

    fn host_of_piece(&self, context: &Context, piece: &Piece) -> Option<HostMark> {
        if !context.roles.layers[piece.layer].has_marks() {
            return None;
        }
        let host = self.host(context.entity(piece.entity).rough_bounds()?)?;

        // A curve beside a ring is more likely a weld than a part of its symbol.
        let is_straight = matches!(*piece.path.segments, [Segment::Line { .. }]);
        (is_straight || !self.marks[host.mark].is_ring).then_some(host)
    }

    fn host(&self, bounds: Bounds) -> Option<HostMark> {
        if bounds.size().max() > WIDEST_SYMBOL_MM {
            return None;
        }
        let nearest = self.index.nearest(bounds.centre())?;
        let mark = &self.marks[nearest];
        let is_centred = (bounds.centre() - mark.centre).norm() <= self.near_mm;

        let reach_mm = mark.radius_mm() + mark.radius_mm().min(MOST_OVERHANG_MM) + self.near_mm;
        let reach = Bounds::of([mark.centre])?.grown(reach_mm);
        let is_within = 2.0 * mark.radius_mm() <= WIDEST_SYMBOL_MM && reach.union(bounds) == reach;

        (is_centred || is_within).then_some(HostMark { mark: nearest, is_centred })
    }
}
