//! The welds as the order sees them: where each is entered and left, and how long it takes.

use super::travel::{HOME, TravelTimes};
use crate::plan::Scene;
use crate::planner::timing::{busy_s, straight_s};
use crate::planner::weld::{Task, TaskShape, WeldSolution};
use crate::workspace::Workspace;

/// A task's turn in an order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    pub task: usize,
    /// The endpoints at which the robot arrives and leaves, which differ only for an open seam.
    pub entry: usize,
    pub exit: usize,
    /// The cell fixes its direction.
    pub one_way: bool,
}

impl Visit {
    pub const AT_HOME: Self = Self { task: usize::MAX, entry: HOME, exit: HOME, one_way: false };

    /// As it is when the order runs backwards.
    pub fn turned(self) -> Self {
        if self.one_way { self } else { Self { entry: self.exit, exit: self.entry, ..self } }
    }
}

pub struct OrderProblem {
    /// One for each task, as drawn.
    pub visits: Vec<Visit>,
    pub travel: TravelTimes,
    /// For each task, from the start of its way down to the end of its way up.
    pub busy_s: Vec<f64>,
    /// The least time from the end of one weld to the start of the next, besides the travel.
    pub up_and_down_s: f64,
}

impl OrderProblem {
    /// `usual` has one solution for each task.
    pub fn new(space: &Workspace, scene: &Scene, tasks: &[Task], usual: &[WeldSolution]) -> Self {
        let mut standing = Vec::with_capacity(tasks.len());
        let mut visits = Vec::with_capacity(tasks.len());
        for (index, (task, solution)) in tasks.iter().zip(usual).enumerate() {
            // Home is endpoint 0, so the count so far is the number of the last one added.
            standing.push(solution.entry);
            let entry = standing.len();
            if matches!(task.shape, TaskShape::Open { .. }) {
                standing.push(solution.exit);
            }
            let one_way = matches!(task.shape, TaskShape::Open { reversible: false, .. });
            visits.push(Visit { task: index, entry, exit: standing.len(), one_way });
        }

        let motion = &space.cell.motion;
        let up_and_down_s =
            2.0 * straight_s(motion, motion.approach_mm, motion.approach_speed_mm_s);
        let busy_s = tasks.iter().map(|task| up_and_down_s + busy_s(space.cell, task)).collect();
        Self {
            visits,
            travel: TravelTimes::estimated(space, scene, &standing),
            busy_s,
            up_and_down_s,
        }
    }

    #[inline]
    pub fn hop_s(&self, from: &Visit, to: &Visit) -> f64 {
        self.travel.seconds(from.exit, to.entry)
    }

    /// From home to home, with no waits.
    pub fn estimated_cycle_s(&self, order: &[Visit]) -> f64 {
        let home = [&Visit::AT_HOME];
        let hops = home.into_iter().chain(order).zip(order.iter().chain(home));
        hops.map(|(from, to)| self.hop_s(from, to)).sum::<f64>()
            + order.iter().map(|visit| self.busy_s[visit.task]).sum::<f64>()
    }
}
