//! The Ant System: pheromone on every edge, and ants that choose among all unvisited nodes.

use rand::RngExt;
use rayon::prelude::*;

use super::cost_matrix::CostMatrix;
use super::individual::Individual;
use super::roulette::Roulette;
use crate::tour::nodes::{NodeId, edges};
use crate::tour::random::Random;
use crate::tour::search::Parameters;

/// Keeps weights clear of zero and of the subnormal numbers, which are slow.
const LEAST_WEIGHT: f32 = 1e-30;

pub struct Trails<'a> {
    table: &'a CostMatrix<'a>,
    parameters: &'a Parameters,
    /// The mean length of the first iteration's tours, in which all are measured.
    unit_length: Option<f64>,
    nodes: Vec<NodeTrails>,
}

/// The edges of one node.
struct NodeTrails {
    own: NodeId,
    /// τ.
    pheromone: Vec<f32>,
    /// η^β.
    heuristic: Vec<f32>,
    roulette: Roulette,
}

impl<'a> Trails<'a> {
    pub fn new(table: &'a CostMatrix<'a>, parameters: &'a Parameters) -> Self {
        let len = table.graph.len();
        let nodes = table.costs.par_chunks(len).enumerate().map(|(node, costs)| {
            let heuristic = heuristic(costs, parameters.beta as f32);
            NodeTrails::new(node as NodeId, vec![1.0; len], heuristic, parameters.alpha as f32)
        });
        Self { table, parameters, unit_length: None, nodes: nodes.collect() }
    }

    /// One ant's tour.
    pub fn walk(&self, random: &mut Random) -> Vec<NodeId> {
        let len = self.nodes.len();
        let mut open = vec![1.0; len];
        let mut node = random.random_range(0..len as NodeId);
        let mut tour = Vec::with_capacity(len);
        tour.push(node);

        while tour.len() < len {
            open[node as usize] = 0.0;
            node = match self.table.graph.partner(node) {
                Some(partner) if open[partner as usize] > 0.0 => partner,
                _ => self.nodes[node as usize].roulette.choose(&open, random),
            };
            tour.push(node);
        }
        tour
    }

    /// τ ← (1 − ρ)τ + Σ Q/L.
    pub fn update(&mut self, tours: &[Individual], evaporation: f64) {
        let kept = (1.0 - evaporation) as f32;
        let floor = LEAST_WEIGHT.sqrt();
        for node in &mut self.nodes {
            node.pheromone.iter_mut().for_each(|level| *level = (*level * kept).max(floor));
        }

        let mean_length = tours.iter().map(|t| t.length as f64).sum::<f64>() / tours.len() as f64;
        let unit_length = *self.unit_length.get_or_insert(mean_length);
        for Individual { tour, length, .. } in tours {
            let deposit = self.parameters.deposit * (unit_length + 1.0) / (*length as f64 + 1.0);
            for (a, b) in edges(tour) {
                self.nodes[a as usize].pheromone[b as usize] += deposit as f32;
                self.nodes[b as usize].pheromone[a as usize] += deposit as f32;
            }
        }

        let alpha = self.parameters.alpha as f32;
        self.nodes.par_iter_mut().for_each(|node| node.weigh(alpha));
    }
}

/// η^β for each of one node's edges, where η is 1 for the cheapest and falls as 1/cost.
fn heuristic(costs: &[i64], beta: f32) -> Vec<f32> {
    let least = costs.iter().filter(|&&cost| cost > 0).min().map_or(1.0, |&cost| cost as f64);
    // Coincident nodes count as half the least cost apart.
    let eta = |cost: i64| (least / (cost as f64).max(least / 2.0)) as f32;
    costs.iter().map(|&cost| eta(cost).powf(beta)).collect()
}

impl NodeTrails {
    fn new(own: NodeId, pheromone: Vec<f32>, heuristic: Vec<f32>, alpha: f32) -> Self {
        let roulette = Roulette::new(pheromone.len());
        let mut trails = Self { own, pheromone, heuristic, roulette };
        trails.weigh(alpha);
        trails
    }

    /// Gives each edge the weight τ^α·η^β, with τ relative to the greatest so as not to overflow.
    fn weigh(&mut self, alpha: f32) {
        let scale = 1.0 / self.pheromone.iter().copied().fold(LEAST_WEIGHT, f32::max);
        let factors = self.pheromone.iter().map(|level| level * scale).zip(&self.heuristic);

        // A power is slow, and α is nearly always 1.
        if alpha == 1.0 {
            let weights = factors.map(|(tau, eta)| (tau * eta).max(LEAST_WEIGHT));
            self.roulette.set_weights(self.own, weights);
        } else {
            let weights = factors.map(|(tau, eta)| (tau.powf(alpha) * eta).max(LEAST_WEIGHT));
            self.roulette.set_weights(self.own, weights);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn an_ant_chooses_with_the_odds_of_the_ant_system() {
        const LEN: usize = 50;
        const DRAWS: f32 = 200_000.0;
        let pheromone: Vec<f32> = (0..LEN).map(|node| 1.0 + (node % 5) as f32).collect();
        let heuristic: Vec<f32> = (0..LEN).map(|node| 1.0 / (1.0 + node as f32)).collect();
        let open: Vec<f32> = (0..LEN).map(|node| f32::from(node % 3 > 0)).collect();
        let weight = |node: usize| pheromone[node].powi(2) * heuristic[node] * open[node];
        let total: f32 = (0..LEN).map(weight).sum();
        let trails = NodeTrails::new(0, pheromone.clone(), heuristic.clone(), 2.0);

        let mut counts = [0.0; LEN];
        let mut random = Random::seed_from_u64(1);
        for _ in 0..DRAWS as usize {
            counts[trails.roulette.choose(&open, &mut random) as usize] += 1.0;
        }

        for (node, count) in counts.into_iter().enumerate() {
            let expected = DRAWS * weight(node) / total;
            assert!((count - expected).abs() <= 4.0 * expected.sqrt(), "{node}: {count}");
        }
    }
}
