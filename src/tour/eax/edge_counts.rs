//! How many tours of the population hold each edge, and the entropy that follows from it.

use super::adjacency::{Edge, EdgeExchange};
use crate::tour::nodes::{NodeId, edges};

pub struct EdgeCounts {
    /// For each node, its edges to higher nodes with their counts.
    counts: Vec<Vec<CountedEdge>>,
    /// An edge's share of the entropy, by its count.
    terms: Vec<f64>,
}

#[derive(Clone)]
struct CountedEdge {
    higher_node: NodeId,
    count: u32,
}

impl EdgeCounts {
    pub fn of(tours: &[Vec<NodeId>]) -> Self {
        let counts = vec![Vec::new(); tours.first().map_or(0, Vec::len)];
        let terms = (0..=tours.len()).map(|count| entropy_term(count, tours.len())).collect();

        let mut edge_counts = Self { counts, terms };
        for (a, b) in tours.iter().flat_map(|tour| edges(tour)) {
            edge_counts.change([a, b], 1);
        }
        edge_counts
    }

    /// How much entropy the population would lose by an exchange in one of its tours.
    pub fn entropy_loss(&self, exchange: &EdgeExchange) -> f64 {
        let loss = |edge: Edge, change: isize| {
            let count = self.count(edge);
            self.terms[count] - self.terms[count.saturating_add_signed(change)]
        };
        let pairs = exchange.removed.iter().zip(&exchange.added);
        pairs.map(|(&removed, &added)| loss(removed, -1) + loss(added, 1)).sum()
    }

    pub fn record(&mut self, exchange: &EdgeExchange) {
        exchange.removed.iter().for_each(|&edge| self.change(edge, -1));
        exchange.added.iter().for_each(|&edge| self.change(edge, 1));
    }

    fn count(&self, [a, b]: Edge) -> usize {
        let list = &self.counts[a.min(b) as usize];
        list.iter().find(|edge| edge.higher_node == a.max(b)).map_or(0, |edge| edge.count as usize)
    }

    fn change(&mut self, [a, b]: Edge, change: i32) {
        let list = &mut self.counts[a.min(b) as usize];
        let higher_node = a.max(b);
        let index =
            list.iter().position(|edge| edge.higher_node == higher_node).unwrap_or_else(|| {
                list.push(CountedEdge { higher_node, count: 0 });
                list.len() - 1
            });

        list[index].count = list[index].count.saturating_add_signed(change);
        if list[index].count == 0 {
            list.swap_remove(index);
        }
    }
}

/// −p·ln p, for an edge that `count` of all `tours` hold.
fn entropy_term(count: usize, tours: usize) -> f64 {
    let share = count as f64 / tours as f64;
    if count == 0 { 0.0 } else { -share * share.ln() }
}
