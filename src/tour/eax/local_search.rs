//! Lin-Kernighan chains and Or-opt moves, with don't-look bits.
//!
//! A move begins by removing an edge, which leaves a path from a loose end to an anchor. Each step
//! joins the loose end to a candidate and frees another end. Steps are only noted, as reversals
//! of that path; the tour changes once a chain is known to shorten it.

use std::collections::VecDeque;

use super::ring::Ring;
use crate::tour::{Budget, Graph, Node};

/// How many steps are tried at a chain's first level; one at the deeper ones.
const BREADTH: usize = 3;
const MOST_STEPS: usize = 8;

/// A locally shortest tour from `tour`, and the work that it took.
pub fn improve(graph: &Graph, tour: Vec<Node>, budget: &Budget) -> (Vec<Node>, u64) {
    let mut awake = vec![true; tour.len()];
    let mut queue = VecDeque::from(tour.clone());
    let mut chain = Chain::new(graph, Ring::new(tour));
    let mut looks = 0u32;
    while let Some(node) = queue.pop_front() {
        looks = looks.wrapping_add(1);
        if looks.is_multiple_of(256) && budget.is_overdue() {
            break;
        }
        awake[node as usize] = false;
        if chain.find(node, true) || chain.find(node, false) {
            for node in chain.apply() {
                if !std::mem::replace(&mut awake[node as usize], true) {
                    queue.push_back(node);
                }
            }
        }
    }
    (chain.ring.tour(), chain.work)
}

/// A noted reversal of the path's nodes from rank `low` to rank `high`.
#[derive(Clone, Copy)]
struct Reversal {
    low: i32,
    high: i32,
    /// The node before the stretch, its first and last, and the node after it.
    nodes: [Node; 4],
}

/// Joining the loose end to `joined` and parting that from `freed`.
#[derive(Clone, Copy)]
struct Step {
    joined: Node,
    freed: Node,
    rank: i32,
    gain: i64,
}

struct Chain<'a> {
    graph: &'a Graph<'a>,
    ring: Ring,
    anchor: Node,
    /// The place of the first loose end, and whether the path runs with the ring from there.
    origin: i32,
    forwards: bool,
    reversals: Vec<Reversal>,
    /// The steps still to try, of every level.
    steps: Vec<Step>,
    /// The best closed tour met: its gain, and how many of the reversals lead to it.
    best: (i64, usize),
    work: u64,
}

impl<'a> Chain<'a> {
    fn new(graph: &'a Graph<'a>, ring: Ring) -> Self {
        let (reversals, steps) = (Vec::new(), Vec::new());
        let (anchor, origin, forwards) = (0, 0, true);
        Self { graph, ring, anchor, origin, forwards, reversals, steps, best: (0, 0), work: 0 }
    }

    /// Looks for a shorter tour without one of the two edges at `loose`.
    fn find(&mut self, loose: Node, forwards: bool) -> bool {
        self.anchor = self.ring.beside(loose, !forwards);
        if self.graph.is_fixed(loose, self.anchor) {
            return false;
        }
        (self.origin, self.forwards, self.best) = (self.ring.place(loose), forwards, (0, 0));
        self.reversals.clear();
        let gain = self.graph.cost(loose, self.anchor);
        self.extend(loose, gain, 0) || self.move_stretch(loose, gain)
    }

    /// Makes the move that was found, and gives the nodes whose edges changed.
    fn apply(&mut self) -> impl Iterator<Item = Node> {
        self.reversals.truncate(self.best.1);
        for &Reversal { nodes: [before, first, last, _], .. } in &self.reversals {
            self.ring.reverse(before, first, last);
        }
        self.work += (self.reversals.len() * self.graph.len().isqrt() / 8) as u64;
        self.reversals.iter().flat_map(|reversal| reversal.nodes)
    }

    /// A node's rank along the path, and whether the path runs with the ring there.
    #[inline(always)]
    fn rank(&self, node: Node) -> (i32, bool) {
        let offset = self.ring.place(node) - self.origin;
        let offset = if self.forwards { offset } else { -offset };
        let mut rank = if offset < 0 { offset + self.graph.len() as i32 } else { offset };
        let mut forwards = self.forwards;
        for reversal in &self.reversals {
            let inside = (reversal.low <= rank) & (rank <= reversal.high);
            rank = if inside { reversal.low + reversal.high - rank } else { rank };
            forwards ^= inside;
        }
        (rank, forwards)
    }

    /// Whether an edge of the ring may go: it is not fixed, and the chain has not yet removed it.
    #[inline]
    fn may_remove(&self, a: Node, b: Node) -> bool {
        let same = |x: Node, y: Node| ((x == a) & (y == b)) | ((x == b) & (y == a));
        let removed = |&Reversal { nodes: [w, x, y, z], .. }: &Reversal| same(w, x) | same(y, z);
        !self.graph.is_fixed(a, b) && !self.reversals.iter().any(removed)
    }

    /// Closes the path if that is the best tour yet, then tries the most promising next steps.
    fn extend(&mut self, loose: Node, gain: i64, level: usize) -> bool {
        let closed = gain - self.graph.cost(loose, self.anchor);
        if closed > self.best.0 {
            self.best = (closed, self.reversals.len());
        }
        let first = self.steps.len();
        if level < MOST_STEPS {
            self.list_steps(loose, gain);
        }
        for _ in 0..if level == 0 { BREADTH } else { 1 } {
            let best = (first..self.steps.len()).max_by_key(|&index| self.steps[index].gain);
            let Some(step) = best.map(|index| self.steps.swap_remove(index)) else { break };
            let nodes = [self.anchor, loose, step.freed, step.joined];
            self.reversals.push(Reversal { low: 0, high: step.rank - 1, nodes });
            if self.extend(step.freed, step.gain, level + 1) {
                break;
            }
            self.reversals.pop();
        }
        self.steps.truncate(first);
        self.best.0 > 0
    }

    fn list_steps(&mut self, loose: Node, gain: i64) {
        for candidate in self.graph.candidates(loose) {
            self.work += 1;
            let (joined, gain) = (candidate.node, gain - candidate.cost);
            if gain <= self.best.0 {
                break;
            }
            let (rank, forwards) = self.rank(joined);
            let freed = self.ring.beside(joined, !forwards);
            if rank > 1 && joined != self.anchor && self.may_remove(joined, freed) {
                let gain = gain + self.graph.cost(joined, freed);
                self.steps.push(Step { joined, freed, rank, gain });
            }
        }
    }

    /// Or-opt for stretches of any length, which no chain of gainful reversals reaches: the path's
    /// start is closed into a loop, and the loop is opened elsewhere to rejoin the rest.
    fn move_stretch(&mut self, loose: Node, gain: i64) -> bool {
        let graph = self.graph;
        for candidate in graph.candidates(loose).iter().take_while(|c| c.cost < gain) {
            let joined = candidate.node;
            let (rank, freed) = (self.rank(joined).0, self.ring.beside(joined, self.forwards));
            if rank > 1 && joined != self.anchor && !graph.is_fixed(joined, freed) {
                let gain = gain - candidate.cost + graph.cost(joined, freed);
                if self.open_loop(loose, Step { joined, freed, rank, gain }) {
                    return true;
                }
            }
        }
        false
    }

    fn open_loop(&mut self, loose: Node, Step { joined, freed, rank: end, gain }: Step) -> bool {
        let (graph, anchor) = (self.graph, self.anchor);
        for candidate in graph.candidates(freed).iter().take_while(|c| c.cost < gain) {
            self.work += 1;
            let (inner, rank) = (candidate.node, self.rank(candidate.node).0);
            for (onwards, cut) in [(true, rank), (false, rank - 1)] {
                if rank >= end || cut < 0 {
                    continue;
                }
                let next = self.ring.beside(inner, self.forwards == onwards);
                if graph.is_fixed(inner, next) {
                    continue;
                }
                // The loop is two stretches, which swap places or are each turned round.
                let reversal = |low, high, nodes| Reversal { low, high, nodes };
                if onwards {
                    self.reversals.extend([
                        reversal(0, cut, [anchor, loose, inner, next]),
                        reversal(cut + 1, end, [loose, next, joined, freed]),
                        reversal(0, end, [anchor, inner, next, freed]),
                    ]);
                } else {
                    self.reversals.extend([
                        reversal(0, cut, [anchor, loose, next, inner]),
                        reversal(cut + 1, end, [loose, inner, joined, freed]),
                    ]);
                }
                let gain = gain - candidate.cost + graph.cost(inner, next);
                if self.extend(next, gain, MOST_STEPS) {
                    return true;
                }
                self.reversals.clear();
            }
        }
        false
    }
}
