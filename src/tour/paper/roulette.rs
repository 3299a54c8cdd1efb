//! Roulette-wheel selection among the nodes that an ant has not visited.
//!
//! The odds are exactly those of one plain wheel. But a few edges soon carry nearly all the
//! weight, so they are looked at first, and the rest need seldom be added up. That makes the
//! solvers about two to four times as fast.

use nalgebra::DVectorView;
use rand::RngExt;

use crate::tour::nodes::NodeId;
use crate::tour::random::Random;

/// How many edges are looked at first.
const HEAVY: usize = 8;
/// The other edges are skipped in runs of this many, until the run that holds the draw.
const STRIDE: usize = 32;

/// The weights of one node's edges.
pub struct Roulette {
    /// Heaviest first.
    heavy: [WeightedEdge; HEAVY],
    /// By node, with zeros for the heavy edges.
    light: Vec<f32>,
    light_total: f32,
}

#[derive(Clone, Copy, Default)]
struct WeightedEdge {
    node: NodeId,
    weight: f32,
}

impl Roulette {
    pub fn new(len: usize) -> Self {
        Self { heavy: Default::default(), light: vec![0.0; len], light_total: 0.0 }
    }

    /// Takes a weight for the edge to each node. That of the edge to `own` is ignored.
    pub fn set_weights(&mut self, own: NodeId, weights: impl Iterator<Item = f32>) {
        self.light.clear();
        self.light.extend(weights);
        self.light[own as usize] = 0.0;

        self.heavy = [WeightedEdge { node: own, weight: 0.0 }; HEAVY];
        for (node, &weight) in (0..).zip(&self.light) {
            if weight > self.heavy[HEAVY - 1].weight {
                let rank = self.heavy.partition_point(|edge| edge.weight >= weight);
                self.heavy[rank..].rotate_right(1);
                self.heavy[rank] = WeightedEdge { node, weight };
            }
        }

        for edge in self.heavy {
            self.light[edge.node as usize] = 0.0;
        }
        self.light_total = self.light.iter().sum();
    }

    /// A node that is `open` (1, not 0), with odds in proportion to its weight.
    #[inline]
    pub fn choose(&self, open: &[f32], random: &mut Random) -> NodeId {
        let mut sums = [0.0; HEAVY];
        let mut heavy_total = 0.0;
        for (sum, edge) in sums.iter_mut().zip(&self.heavy) {
            heavy_total += edge.weight * open[edge.node as usize];
            *sum = heavy_total;
        }
        let heavy_at = |drawn: f32| self.heavy.get(sums.iter().filter(|&&s| s <= drawn).count());

        // Draw as if every light edge were open.
        if let Some(edge) = heavy_at(random.random::<f32>() * (heavy_total + self.light_total)) {
            return edge.node;
        }

        let open_light = dot(&self.light, open);
        let mut drawn = random.random::<f32>() * self.light_total;
        if drawn >= open_light {
            // That fell on a visited node, so draw again among the open ones alone.
            drawn = random.random::<f32>() * (heavy_total + open_light);
            if let Some(edge) = heavy_at(drawn) {
                return edge.node;
            }
            drawn -= heavy_total;
        }

        // Rounding can leave a draw past the last weight.
        let last_open = || open.iter().rposition(|&open| open > 0.0).unwrap_or(0);
        self.light_at(open, drawn).unwrap_or_else(last_open) as NodeId
    }

    /// The node at which the open light edges add up to more than `drawn`.
    fn light_at(&self, open: &[f32], mut drawn: f32) -> Option<usize> {
        let mut start = 0;
        for (weights, open) in self.light.chunks(STRIDE).zip(open.chunks(STRIDE)) {
            let sum = dot(weights, open);
            if sum > drawn {
                break;
            }
            drawn -= sum;
            start += STRIDE;
        }

        (start..open.len()).find(|&node| {
            drawn -= self.light[node] * open[node];
            drawn < 0.0
        })
    }
}

#[inline]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    DVectorView::from_slice(a, a.len()).dot(&DVectorView::from_slice(b, b.len()))
}
