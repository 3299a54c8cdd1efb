//! A search of joint space for where no simple detour is clear: two random trees that grow towards
//! each other (RRT-Connect), and then shortcuts.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg as Random;

use super::{Transitions, can_stop, is_clear, seconds};
use crate::robot::{Joints, largest_step_deg, lerp};
use crate::workspace::Workspace;

const ATTEMPTS: usize = 4000;
const STEP_DEG: f64 = 12.0;
/// Targets lie near a tree or home, within a spread between these, small spreads as often as large.
const SPREADS_DEG: [f64; 2] = [1.0, 120.0];
const SHORTCUTS: usize = 600;

pub fn search(space: &Workspace, from: &Joints, to: &Joints, seed: u64) -> Option<Transitions> {
    let mut search = Search { space, ends: [from, to], random: Random::seed_from_u64(seed) };
    let path = search.connect()?;
    Some(search.shortened(path))
}

/// Each node with the index of its parent; the root is its own.
struct Tree(Vec<(Joints, usize)>);

impl Tree {
    fn nearest(&self, target: &Joints) -> usize {
        // The arm's joints move far more metal than the wrist's.
        const WEIGHTS: [f64; 6] = [1.0, 1.0, 1.0, 0.2, 0.2, 0.05];
        let apart = |node: usize| -> f64 {
            (0..6).map(|j| WEIGHTS[j] * (self.0[node].0[j] - target[j]).powi(2)).sum()
        };
        (0..self.0.len())
            .map(|node| (apart(node), node))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, node)| node)
    }

    /// From `node` back to the root.
    fn branch(&self, node: usize) -> impl Iterator<Item = Joints> {
        std::iter::successors(Some(node), |&node| (node != 0).then(|| self.0[node].1))
            .map(|node| self.0[node].0)
    }
}

struct Search<'a> {
    space: &'a Workspace<'a>,
    ends: [&'a Joints; 2],
    random: Random,
}

impl Search<'_> {
    /// A clear path with both its ends.
    fn connect(&mut self) -> Option<Vec<Joints>> {
        let mut trees = self.ends.map(|root| Tree(vec![(*root, 0)]));
        for attempt in 0..ATTEMPTS {
            let (grown, other) = (attempt % 2, 1 - attempt % 2);
            let near = trees[grown].0[self.random.random_range(0..trees[grown].0.len())].0;
            let towards_home = self.random.random_range(-1.0..1.0f64).max(0.0);
            let target =
                self.jittered(&lerp(&near, &self.space.cell.home, towards_home), SPREADS_DEG);
            let mut tips = [0; 2];
            tips[grown] = self.grow(&mut trees[grown], &target);
            let reached = trees[grown].0[tips[grown]].0;
            tips[other] = self.grow(&mut trees[other], &reached);
            if self.space.is_clear(&trees[other].0[tips[other]].0, &reached) {
                let mut path: Vec<Joints> = trees[0].branch(tips[0]).collect();
                path.reverse();
                path.extend(trees[1].branch(tips[1]));
                return Some(path);
            }
        }
        None
    }

    /// Steps towards `target` for as long as the way is clear, and gives the last node.
    fn grow(&self, tree: &mut Tree, target: &Joints) -> usize {
        let mut node = tree.nearest(target);
        let start = tree.0[node].0;
        let steps = (largest_step_deg(&start, target) / STEP_DEG).ceil();
        for step in 1..=steps as u32 {
            let next = lerp(&start, target, f64::from(step) / steps);
            if !(can_stop(self.space, &next, self.ends)
                && self.space.is_clear(&tree.0[node].0, &next))
            {
                break;
            }
            tree.0.push((next, node));
            node = tree.0.len() - 1;
        }
        node
    }

    fn jittered(&mut self, joints: &Joints, [least_deg, most_deg]: [f64; 2]) -> Joints {
        let spread_deg = least_deg * (most_deg / least_deg).powf(self.random.random());
        joints.map(|angle| angle + spread_deg * self.random.random_range(-1.0..1.0))
    }

    /// Replaces stretches of the path by no point or one, wherever that is clear and quicker.
    fn shortened(&mut self, mut path: Vec<Joints>) -> Transitions {
        for _ in 0..SHORTCUTS {
            if path.len() <= 2 {
                break;
            }
            let first = self.random.random_range(0..path.len() - 2);
            let last = self.random.random_range(first + 2..path.len());
            let (from, to) = (path[first], path[last]);
            let on_path = lerp(&path[first + 1], &path[last - 1], self.random.random());
            let pulled = lerp(
                &on_path,
                &lerp(&from, &to, self.random.random()),
                self.random.random::<f64>().powi(3),
            );
            let point = self.jittered(&pulled, [0.1, 10.0]);
            let now_s = seconds(self.space, &from, &path[first + 1..last], &to);
            let is_better = |points: &&[Joints]| {
                seconds(self.space, &from, points, &to) < now_s
                    && points.iter().all(|point| can_stop(self.space, point, self.ends))
                    && is_clear(self.space, &from, points, &to)
            };
            if let Some(points) = [&[][..], &[point]].into_iter().find(is_better) {
                path.splice(first + 1..last, points.iter().copied());
            }
        }
        path[1..path.len() - 1].to_vec()
    }
}
