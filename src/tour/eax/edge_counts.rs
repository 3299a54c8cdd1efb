//! How many tours of the population hold each edge, and the entropy that follows from it.

use super::links::{Edge, Exchange};
use crate::tour::{Node, edges};

pub struct Census {
    /// For each node, its edges to higher nodes with their counts.
    counts: Vec<Vec<(Node, u32)>>,
    /// An edge's share of the entropy, by its count.
    terms: Vec<f64>,
}

impl Census {
    pub fn of(tours: &[Vec<Node>]) -> Self {
        let term = |count: usize| {
            let share = count as f64 / tours.len() as f64;
            if count == 0 { 0.0 } else { -share * share.ln() }
        };
        let counts = vec![Vec::new(); tours.first().map_or(0, Vec::len)];
        let terms = (0..=tours.len()).map(term).collect();
        let mut census = Self { counts, terms };
        tours.iter().flat_map(|tour| edges(tour)).for_each(|(a, b)| census.change([a, b], 1));
        census
    }

    /// How much entropy the population would lose by an exchange in one of its tours.
    pub fn loss(&self, exchange: &Exchange) -> f64 {
        let loss = |edge: Edge, change: isize| {
            let count = self.count(edge);
            self.terms[count] - self.terms[count.saturating_add_signed(change)]
        };
        let pairs = exchange.removed.iter().zip(&exchange.added);
        pairs.map(|(&removed, &added)| loss(removed, -1) + loss(added, 1)).sum()
    }

    pub fn record(&mut self, exchange: &Exchange) {
        exchange.removed.iter().for_each(|&edge| self.change(edge, -1));
        exchange.added.iter().for_each(|&edge| self.change(edge, 1));
    }

    fn count(&self, [a, b]: Edge) -> usize {
        let entry = self.counts[a.min(b) as usize].iter().find(|entry| entry.0 == a.max(b));
        entry.map_or(0, |entry| entry.1 as usize)
    }

    fn change(&mut self, [a, b]: Edge, change: i32) {
        let list = &mut self.counts[a.min(b) as usize];
        let index = list.iter().position(|entry| entry.0 == a.max(b)).unwrap_or_else(|| {
            list.push((a.max(b), 0));
            list.len() - 1
        });
        list[index].1 = list[index].1.saturating_add_signed(change);
        if list[index].1 == 0 {
            list.swap_remove(index);
        }
    }
}
