//! A search of joint space for where no simple detour is clear: two random trees that grow towards
//! each other (RRT-Connect), and then shortcuts.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::transfer::{RouteEnds, Transitions};
use crate::machine::Axes;
use crate::robot::largest_step_deg;

const ATTEMPTS: usize = 4000;
const STEP_DEG: f64 = 12.0;
/// A tree grows towards a point this far from one of its nodes. Small spreads come as often as
/// large ones, so that it finds narrow ways too.
const TARGET_SPREADS_DEG: [f64; 2] = [1.0, 120.0];
const SHORTCUTS: usize = 600;
const SHORTCUT_SPREADS_DEG: [f64; 2] = [0.1, 10.0];
/// For the distance between two nodes. The arm's joints move far more metal than the wrist's.
const JOINT_WEIGHTS: [f64; 6] = [1.0, 1.0, 1.0, 0.2, 0.2, 0.05];

/// A degree of the arm moves the torch about as far as this much of a rail.
const MM_PER_DEG: f64 = 20.0;

pub fn search(ends: RouteEnds, seed: u64) -> Option<Transitions> {
    let mut search = RrtConnect { ends, random: Pcg64Mcg::seed_from_u64(seed) };
    let path = search.connect()?;
    Some(search.shortened(path))
}

fn widest_step_deg(from: &Axes, to: &Axes) -> f64 {
    let rails_deg = from.rails.iter().zip(to.rails).map(|(a, b)| (a - b).abs() / MM_PER_DEG);
    rails_deg.fold(largest_step_deg(&from.joints, &to.joints), f64::max)
}

/// Clear PTP moves that branch out from node 0.
struct RandomTree {
    nodes: Vec<Axes>,
    parents: Vec<usize>,
}

impl RandomTree {
    fn new(root: &Axes) -> Self {
        Self { nodes: vec![*root], parents: vec![0] }
    }

    fn nearest(&self, target: &Axes) -> usize {
        let distance_squared = |node: &Axes| -> f64 {
            let joints =
                (0..6).map(|j| JOINT_WEIGHTS[j] * (node.joints[j] - target.joints[j]).powi(2));
            let rails = (0..3).map(|r| ((node.rails[r] - target.rails[r]) / MM_PER_DEG).powi(2));
            joints.chain(rails).sum()
        };
        let distances = self.nodes.iter().map(distance_squared).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(node, _)| node)
    }

    fn path_to_root(&self, mut node: usize) -> Vec<Axes> {
        let mut path = vec![self.nodes[node]];
        while node != 0 {
            node = self.parents[node];
            path.push(self.nodes[node]);
        }
        path
    }
}

struct RrtConnect<'a> {
    ends: RouteEnds<'a>,
    random: Pcg64Mcg,
}

impl RrtConnect<'_> {
    /// A clear path with both its ends.
    fn connect(&mut self) -> Option<Vec<Axes>> {
        let mut trees = [self.ends.from, self.ends.to].map(RandomTree::new);
        for attempt in 0..ATTEMPTS {
            let leader = attempt % 2;
            let follower = 1 - leader;

            let mut tips = [0; 2];
            let target = self.target_near(&trees[leader]);
            tips[leader] = self.grow(&mut trees[leader], &target);
            let reached = trees[leader].nodes[tips[leader]];
            tips[follower] = self.grow(&mut trees[follower], &reached);

            if self.ends.space.is_clear(&trees[follower].nodes[tips[follower]], &reached) {
                let mut path = trees[0].path_to_root(tips[0]);
                path.reverse();
                path.extend(trees[1].path_to_root(tips[1]));
                return Some(path);
            }
        }
        None
    }

    /// Near a node of the tree or, half of the time, near the way from one to home.
    fn target_near(&mut self, tree: &RandomTree) -> Axes {
        let node = tree.nodes[self.random.random_range(0..tree.nodes.len())];
        let towards_home = self.random.random_range(-1.0..1.0f64).max(0.0);
        let home = self.ends.space.home_at(node.rails);
        self.jittered(&node.lerp(&home, towards_home), TARGET_SPREADS_DEG)
    }

    /// Steps towards `target` for as long as the way is clear, and gives the last node.
    fn grow(&self, tree: &mut RandomTree, target: &Axes) -> usize {
        let mut node = tree.nearest(target);
        let start = tree.nodes[node];
        let steps = (widest_step_deg(&start, target) / STEP_DEG).ceil();
        for step in 1..=steps as u32 {
            let next = start.lerp(target, f64::from(step) / steps);
            if !(self.ends.can_stop_at(&next) && self.ends.space.is_clear(&tree.nodes[node], &next))
            {
                break;
            }
            tree.nodes.push(next);
            tree.parents.push(node);
            node = tree.nodes.len() - 1;
        }
        node
    }

    fn jittered(&mut self, axes: &Axes, [least_deg, most_deg]: [f64; 2]) -> Axes {
        let spread_deg = least_deg * (most_deg / least_deg).powf(self.random.random());
        let jitter = |angle| angle + spread_deg * self.random.random_range(-1.0..1.0);
        axes.with_joints(axes.joints.map(jitter))
    }

    /// Replaces stretches of the path by no point or one, wherever that is clear and quicker.
    fn shortened(&mut self, mut path: Vec<Axes>) -> Transitions {
        for _ in 0..SHORTCUTS {
            if path.len() <= 2 {
                break;
            }
            let first = self.random.random_range(0..path.len() - 2);
            let last = self.random.random_range(first + 2..path.len());
            if let Some(points) = self.shortcut(&path[first..=last]) {
                path.splice(first + 1..last, points);
            }
        }
        path[1..path.len() - 1].to_vec()
    }

    /// Better points between the two ends of `stretch`, if one try finds any.
    fn shortcut(&mut self, stretch: &[Axes]) -> Option<Transitions> {
        let [from, between @ .., to] = stretch else { return None };
        let on_path = between.first()?.lerp(between.last()?, self.random.random());
        let on_direct_move = from.lerp(to, self.random.random());
        let pulled = on_path.lerp(&on_direct_move, self.random.random::<f64>().powi(3));
        let point = self.jittered(&pulled, SHORTCUT_SPREADS_DEG);

        let ends = RouteEnds { from, to, ..self.ends };
        let now_s = ends.seconds_via(between);
        [vec![], vec![point]].into_iter().find(|points| {
            ends.seconds_via(points) < now_s
                && points.iter().all(|point| self.ends.can_stop_at(point))
                && ends.is_clear_via(points)
        })
    }
}
