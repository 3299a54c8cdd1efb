//! The ant colony, with pheromone on candidate edges only.

use rand::RngExt;

use crate::tour::graph::CHEAPEST;
use crate::tour::kd_tree::Remaining;
use crate::tour::{Graph, Node, Random, edges};

/// Evaporation after the first wave of ants and after the last.
const EVAPORATION: [f32; 2] = [0.1, 0.6];
/// The pheromone that no edge falls below, where an edge of every tour tends to 1.
const LEAST_PHEROMONE: f32 = 0.02;
const BETA: i32 = 4;

pub struct Colony<'a> {
    graph: &'a Graph<'a>,
    /// Both in the order of the graph's candidates.
    pheromone: Vec<f32>,
    nearness: Vec<f32>,
}

impl<'a> Colony<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let nearness = (0..graph.len() as Node).flat_map(|node| {
            let list = graph.candidates(node);
            // Relative to the cheapest edge, so that the unit of cost cannot overflow a power.
            let ratio = |cost: i64| (list[0].cost as f32 + 0.01) / (cost as f32 + 0.01);
            list.iter().map(move |candidate| ratio(candidate.cost).powi(BETA))
        });
        let pheromone = vec![LEAST_PHEROMONE; graph.candidate_count()];
        Self { graph, pheromone, nearness: nearness.collect() }
    }

    /// One ant's tour.
    pub fn walk(&self, random: &mut Random) -> Vec<Node> {
        let mut remaining = Remaining::all(&self.graph.tree);
        let mut tour = Vec::with_capacity(self.graph.len());
        let mut next = Some(random.random_range(0..self.graph.len() as Node));
        while let Some(node) = next {
            tour.push(node);
            remaining.remove(node as usize);
            next = (self.graph.partner(node).filter(|&other| remaining.contains(other as usize)))
                .or_else(|| self.choose(node, &remaining, random))
                .or_else(|| remaining.nearest(node as usize).map(|rank| rank as Node));
        }
        tour
    }

    /// With taking the tour into a population.
    pub fn work_of_walk(&self) -> u64 {
        50 + 4 * self.graph.len() as u64
    }

    /// Evaporates, the faster the greater the `share` of ants that have walked, then deposits.
    pub fn learn(&mut self, tours: &[Vec<Node>], share: f32) {
        let rate = EVAPORATION[0] + (EVAPORATION[1] - EVAPORATION[0]) * share;
        self.pheromone.iter_mut().for_each(|level| *level += rate * (LEAST_PHEROMONE - *level));
        for (a, b) in tours.iter().flat_map(|tour| edges(tour)) {
            for (from, to) in [(a, b), (b, a)] {
                if let Some(index) = self.graph.candidates(from).iter().position(|c| c.node == to) {
                    let edge = self.graph.candidate_range(from).start + index;
                    self.pheromone[edge] += rate / tours.len() as f32;
                }
            }
        }
    }

    fn choose(&self, from: Node, remaining: &Remaining, random: &mut Random) -> Option<Node> {
        let candidates = self.graph.candidates(from);
        let edges = self.graph.candidate_range(from);
        let mut sums = [0.0; CHEAPEST];
        let mut total = 0.0;
        for ((sum, candidate), edge) in sums.iter_mut().zip(candidates).zip(edges) {
            let open = f32::from(remaining.contains(candidate.node as usize));
            total += open * self.pheromone[edge] * self.nearness[edge];
            *sum = total;
        }
        let drawn = random.random::<f32>() * total;
        sums.iter().position(|&sum| sum > drawn).map(|index| candidates[index].node)
    }
}
