//! Every cost of a graph, since the paper's solvers look at far pairs as often as at near ones.

use rayon::prelude::*;

use crate::tour::graph::Graph;
use crate::tour::nodes::{NodeId, edges};

pub struct CostMatrix<'a> {
    pub graph: &'a Graph<'a>,
    /// Row by row.
    pub costs: Vec<i64>,
}

impl<'a> CostMatrix<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let len = graph.len();
        let cost = |cell: usize| graph.cost((cell / len) as NodeId, (cell % len) as NodeId);
        Self { graph, costs: (0..len * len).into_par_iter().map(cost).collect() }
    }

    #[inline]
    pub fn cost(&self, a: NodeId, b: NodeId) -> i64 {
        self.costs[a as usize * self.graph.len() + b as usize]
    }

    pub fn length(&self, tour: &[NodeId]) -> i64 {
        edges(tour).map(|(a, b)| self.cost(a, b)).sum()
    }
}
