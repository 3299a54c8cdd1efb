//! A problem as the solvers see it: nodes renumbered by place, each with its candidate edges.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::cost_cache::CostCache;
use super::costs::Costs;
use super::kd_tree::{Anywhere, KdTree};
use super::nodes::{NodeId, edges, places};

/// Of the `NEAREST` nodes round a node, the `CHEAPEST` are its candidates. So is the nearest in
/// each direction, which bridges the gaps between clusters and rows.
const NEAREST: usize = 16;
pub const CHEAPEST: usize = 8;
/// This many nodes, those whose cheapest edge costs most, are compared with all others, since
/// their position may say little about their costs.
const OUTLIERS: usize = 4;

/// An edge that is likely to be in a short tour, by the node at its far end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CandidateEdge {
    pub cost: i64,
    pub node: NodeId,
}

pub struct Graph<'a> {
    costs: &'a dyn Costs,
    /// A node's number is its rank in this tree, so near nodes lie near each other in memory.
    pub tree: KdTree,
    /// A node with no partner is its own.
    partners: Vec<NodeId>,
    cache: CostCache,
    candidates: Vec<CandidateEdge>,
    /// Where each node's candidates begin, and where the last node's end.
    starts: Vec<u32>,
}

impl<'a> Graph<'a> {
    pub fn new(costs: &'a dyn Costs) -> Self {
        let len = costs.len();
        let positions: Vec<_> = (0..len).map(|node| costs.position(node)).collect();
        let tree = KdTree::new(&positions);

        let originals: Vec<NodeId> = (0..len).map(|rank| tree.original(rank) as NodeId).collect();
        let ranks = places(&originals);
        let mut partners = Vec::with_capacity(len);
        for original in originals.into_iter().map(|node| node as usize) {
            partners.push(ranks[costs.partner(original).unwrap_or(original)]);
        }

        let cache = CostCache::new(len);
        let mut graph = Self { costs, tree, partners, cache, candidates: vec![], starts: vec![0] };
        for list in graph.candidate_lists() {
            graph.candidates.extend(list);
            graph.starts.push(graph.candidates.len() as u32);
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.partners.len()
    }

    #[inline]
    pub fn cost(&self, a: NodeId, b: NodeId) -> i64 {
        self.cache.get(a, b).unwrap_or_else(|| self.uncached_cost(a, b))
    }

    #[cold]
    fn uncached_cost(&self, a: NodeId, b: NodeId) -> i64 {
        let cost = self.costs.cost(self.tree.original(a as usize), self.tree.original(b as usize));
        self.cache.put(a, b, cost);
        cost
    }

    pub fn length(&self, tour: &[NodeId]) -> i64 {
        edges(tour).map(|(a, b)| self.cost(a, b)).sum()
    }

    pub fn partner(&self, node: NodeId) -> Option<NodeId> {
        Some(self.partners[node as usize]).filter(|&partner| partner != node)
    }

    /// Whether every tour must hold this edge.
    #[inline]
    pub fn is_fixed(&self, a: NodeId, b: NodeId) -> bool {
        self.partners[a as usize] == b
    }

    /// Cheapest first. Never the node's partner.
    #[inline]
    pub fn candidates(&self, node: NodeId) -> &[CandidateEdge] {
        &self.candidates[self.candidate_range(node)]
    }

    /// Where a node's candidates lie in a list of all nodes' candidates.
    #[inline]
    pub fn candidate_range(&self, node: NodeId) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// The tour in the caller's numbers, from node 0 towards the lower of its neighbours.
    pub fn original_tour(&self, tour: &[NodeId]) -> Vec<usize> {
        let mut tour: Vec<usize> = tour.iter().map(|&n| self.tree.original(n as usize)).collect();
        let first = tour.iter().position(|&node| node == 0).unwrap_or(0);
        tour.rotate_left(first);
        if tour.last() < tour.get(1) {
            tour[1..].reverse();
        }
        tour
    }

    fn candidate_lists(&self) -> Vec<Vec<CandidateEdge>> {
        let lists = (0..self.len()).into_par_iter().map(|node| {
            let nearest = self.nearest(node);
            self.choose_candidates(node, &nearest, &nearest)
        });
        let mut lists: Vec<_> = lists.collect();

        let all: Vec<usize> = (0..self.len()).collect();
        let mut outliers = all.clone();
        outliers.sort_by_cached_key(|&node| Reverse(lists[node].first().map(|edge| edge.cost)));
        for &node in outliers.iter().take(OUTLIERS) {
            lists[node] = self.choose_candidates(node, &all, &self.nearest(node));
        }
        lists
    }

    fn nearest(&self, rank: usize) -> Vec<usize> {
        self.tree.nearest(rank, NEAREST, &Anywhere).collect()
    }

    /// The cheapest edges to the nodes of `pool`, and the edge to the nearest in each direction.
    fn choose_candidates(
        &self,
        rank: usize,
        pool: &[usize],
        nearest: &[usize],
    ) -> Vec<CandidateEdge> {
        let edge_to = |other: usize| self.free_edge(rank as NodeId, other as NodeId);

        let mut list: Vec<CandidateEdge> = pool.iter().copied().filter_map(edge_to).collect();
        list.sort_by_key(|candidate| candidate.cost);
        list.truncate(CHEAPEST);

        list.extend(self.tree.nearest_by_sector(rank, nearest).filter_map(edge_to));
        list.sort_unstable();
        list.dedup();
        list
    }

    /// The edge, unless a tour has no choice about it.
    fn free_edge(&self, from: NodeId, to: NodeId) -> Option<CandidateEdge> {
        let is_free = to != from && !self.is_fixed(from, to);
        is_free.then(|| CandidateEdge { cost: self.cost(from, to), node: to })
    }
}
