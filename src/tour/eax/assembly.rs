//! One tour of the population, and the assembly of its children.
//!
//! A child is the tour with the edges of an AB-cycle exchanged. That may leave several subtours,
//! which are joined by the cheapest exchanges of two edges. All of it is worked out on the few
//! pieces into which the removed edges cut the tour, so a child costs far less than O(n).

use std::ops::Range;

use super::links::{Edge, Exchange, Links};
use crate::tour::{Graph, Node, places};

/// How far into each end of a piece to look for a place to join its subtour to another.
const JOIN_REACH: usize = 25;

pub struct Member {
    pub tour: Vec<Node>,
    pub length: i64,
    pub links: Links,
    /// Since it was last taken.
    pub work: u64,
    places: Vec<u32>,
    /// The place at which each piece starts, then the tour's length.
    cuts: Vec<usize>,
    /// The subtour of each piece, and the size of each subtour that is left.
    subtours: Vec<usize>,
    sizes: Vec<usize>,
    /// The pieces as they were met, each with whether it was entered at its start.
    route: Vec<(usize, bool)>,
    /// By place: whether the node is in the subtour that is being joined.
    inside: Vec<bool>,
}

/// Replacing `[a, b]` and `[c, d]` with `[a, c]` and `[b, d]`.
#[derive(Clone, Copy)]
struct Join {
    nodes: [Node; 4],
    cost: i64,
}

const UNMET: usize = usize::MAX;

impl Member {
    pub fn new(graph: &Graph, tour: Vec<Node>) -> Self {
        Self {
            length: graph.length(&tour),
            links: Links::of(&tour),
            work: 0,
            places: places(&tour),
            cuts: Vec::new(),
            subtours: Vec::new(),
            sizes: Vec::new(),
            route: Vec::new(),
            inside: vec![false; tour.len()],
            tour,
        }
    }

    /// Adds to `child` the joins that make it one tour. False if that leaves it no shorter.
    pub fn complete(&mut self, graph: &Graph, child: &mut Exchange) -> bool {
        self.links.exchange(&child.removed, &child.added);
        self.trace(&child.removed);
        let whole = (1..self.sizes.len()).all(|_| self.join_smallest(graph, child));
        self.links.exchange(&child.added, &child.removed);
        whole && child.gain > 0
    }

    /// Becomes a completed child.
    pub fn adopt(&mut self, child: &Exchange) {
        self.links.exchange(&child.removed, &child.added);
        self.length -= child.gain;
        self.trace(&child.removed);
        // The longest piece stays where it is, and the others follow it round the array.
        let longest = (0..self.route.len()).max_by_key(|&i| self.piece(self.route[i].0).len());
        self.route.rotate_left(longest.unwrap_or(0));
        let (kept, direction) = self.route[0];
        if !direction {
            self.route[1..].reverse();
        }
        let mut moved = Vec::with_capacity(self.tour.len() - self.piece(kept).len());
        for &(piece, forwards) in &self.route[1..] {
            let start = moved.len();
            moved.extend_from_slice(&self.tour[self.piece(piece)]);
            if forwards != direction {
                moved[start..].reverse();
            }
        }
        let end = self.piece(kept).end;
        let (after, before) = moved.split_at(self.tour.len() - end);
        for (start, nodes) in [(end, after), (0, before)] {
            self.tour[start..start + nodes.len()].copy_from_slice(nodes);
            for (&node, place) in nodes.iter().zip(start as u32..) {
                self.places[node as usize] = place;
            }
        }
        self.work += moved.len() as u64 / 24;
    }

    /// The place of the edge's second node along the tour.
    pub fn place_of(&self, edge: Edge) -> u32 {
        let [a, b] = edge.map(|node| self.places[node as usize]);
        if a.abs_diff(b) == 1 { a.max(b) } else { 0 }
    }

    fn piece(&self, piece: usize) -> Range<usize> {
        self.cuts[piece]..self.cuts[piece + 1]
    }

    fn piece_of(&self, node: Node) -> usize {
        self.cuts.partition_point(|&cut| cut <= self.places[node as usize] as usize) - 1
    }

    /// Cuts the tour at `removed`, and follows the links from piece to piece round each subtour.
    fn trace(&mut self, removed: &[Edge]) {
        self.cuts.clear();
        self.cuts.extend([0, self.tour.len()]);
        for &edge in removed {
            let cut = self.place_of(edge) as usize;
            if cut > 0 {
                self.cuts.push(cut);
            }
        }
        self.cuts.sort_unstable();
        self.subtours.clear();
        self.subtours.resize(self.cuts.len() - 1, UNMET);
        self.sizes.clear();
        self.route.clear();
        for piece in 0..self.subtours.len() {
            if self.subtours[piece] == UNMET {
                self.trace_subtour(piece);
            }
        }
        self.work += 3 * self.cuts.len() as u64;
    }

    fn trace_subtour(&mut self, mut piece: usize) {
        let mut entry = self.tour[self.cuts[piece]];
        let mut from = self.links.at(entry)[0];
        let mut size = 0;
        while self.subtours[piece] == UNMET {
            let nodes = &self.tour[self.piece(piece)];
            let forwards = entry == nodes[0];
            let (inner, exit) = match (nodes, forwards) {
                (&[.., inner, exit], true) | (&[exit, inner, ..], false) => (inner, exit),
                _ => (from, entry),
            };
            size += nodes.len();
            self.subtours[piece] = self.sizes.len();
            self.route.push((piece, forwards));
            (from, entry) = (exit, self.links.beyond(exit, inner));
            piece = self.piece_of(entry);
        }
        self.sizes.push(size);
    }

    fn join_smallest(&mut self, graph: &Graph, child: &mut Exchange) -> bool {
        let smallest = (0..self.sizes.len()).min_by_key(|&s| self.sizes[s]).unwrap_or(0);
        self.mark(smallest, true);
        let join = self.cheapest_join(graph, smallest, child.gain);
        self.mark(smallest, false);
        let Some(Join { nodes: [a, b, c, d], cost }) = join else { return false };
        let (removed, added) = ([[a, b], [c, d]], [[a, c], [b, d]]);
        self.links.exchange(&removed, &added);
        child.then(&removed, &added, -cost);
        let other = self.subtours[self.piece_of(c)];
        self.sizes[other] += std::mem::replace(&mut self.sizes[smallest], usize::MAX);
        self.subtours.iter_mut().filter(|s| **s == smallest).for_each(|s| *s = other);
        true
    }

    fn mark(&mut self, subtour: usize, inside: bool) {
        for piece in (0..self.subtours.len()).filter(|&piece| self.subtours[piece] == subtour) {
            self.inside[self.cuts[piece]..self.cuts[piece + 1]].fill(inside);
        }
        self.work += (self.subtours.len() / 16 + self.sizes[subtour] / 1024) as u64;
    }

    /// The cheapest join of the marked subtour to another, if one costs less than `limit`.
    fn cheapest_join(&mut self, graph: &Graph, subtour: usize, limit: i64) -> Option<Join> {
        let mut best = Join { nodes: [0; 4], cost: limit };
        for piece in (0..self.subtours.len()).filter(|&piece| self.subtours[piece] == subtour) {
            let nodes = &self.tour[self.piece(piece)];
            let (head, rest) = nodes.split_at(JOIN_REACH.min(nodes.len()));
            let tail = &rest[rest.len().saturating_sub(JOIN_REACH)..];
            for &node in head.iter().chain(tail) {
                self.work += self.improve_join(graph, node, &mut best);
            }
        }
        (best.cost < limit).then_some(best)
    }

    /// Tries the joins that link `a` to one of its candidates, and gives the work that it took.
    #[inline]
    fn improve_join(&self, graph: &Graph, a: Node, best: &mut Join) -> u64 {
        let mut work = 1;
        let [left, right] = self.links.at(a);
        let own = [(left, graph.cost(a, left)), (right, graph.cost(a, right))];
        let dearer = own[0].1.max(own[1].1);
        for candidate in graph.candidates(a) {
            let c = candidate.node;
            if candidate.cost - dearer >= best.cost.max(0) {
                break;
            }
            if self.inside[self.places[c as usize] as usize] {
                continue;
            }
            work += 2;
            for d in self.links.at(c).into_iter().filter(|&d| !graph.is_fixed(c, d)) {
                let (half, limit) = (candidate.cost - graph.cost(c, d), best.cost);
                // The last cost is the slowest to look up, and cannot make a join cheaper.
                for (b, parted) in own.into_iter().filter(|own| half - own.1 < limit) {
                    let cost = half - parted + graph.cost(b, d);
                    if cost < best.cost && !graph.is_fixed(a, b) {
                        *best = Join { nodes: [a, b, c, d], cost };
                    }
                }
            }
        }
        work
    }
}
