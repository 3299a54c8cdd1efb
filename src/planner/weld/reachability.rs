//! Every way in which each weld can be made, in one configuration of the arm.

use rayon::prelude::*;

use super::{Task, TorchAngles, WeldSolution, is_walled_in, obstacle_to, postures};
use crate::robot::Configuration;
use crate::workspace::{Fault, Workspace};

/// At home, a wrist that is straighter than this is as near to one side as to the other.
const STRAIGHT_WRIST_DEG: f64 = 1.0;

pub struct Reachability {
    pub branch: Configuration,
    /// For each task, at least one posture, or else why there is none.
    pub postures: Vec<Result<Vec<WeldSolution>, Fault>>,
}

impl Reachability {
    /// In the configuration of home, unless another can make more of the welds.
    pub fn best(space: &Workspace, tasks: &[Task]) -> Self {
        let upright = TorchAngles::upright(space);
        let survey = |branch| {
            let postures =
                tasks.par_iter().map(|task| postures(space, task, branch, &upright)).collect();
            Self { branch, postures }
        };
        let branches = Self::branches(space, tasks.first(), &upright);
        let mut best = survey(branches[0]);
        let mut curable = best.curable(space, tasks);
        for &branch in &branches[1..] {
            let can_make = |task: &Task| obstacle_to(space, task, branch, &upright).is_none();
            let gained = curable.par_iter().filter(|&&task| can_make(&tasks[task])).count();
            let made = tasks.iter().zip(&best.postures).filter(|(_, postures)| postures.is_ok());
            let lost = made.filter(|(task, _)| !can_make(task)).take(gained).count();
            if lost < gained {
                best = survey(branch);
                curable = best.curable(space, tasks);
            }
        }
        best
    }

    /// Home's own configuration first, then those that differ from it least.
    pub fn branches(
        space: &Workspace,
        task: Option<&Task>,
        upright: &[TorchAngles],
    ) -> [Configuration; 8] {
        let home = &space.cell.home;
        let margins = space.robot.margins(home);
        let own = margins.configuration();
        let wrist_matters = margins.wrist_deg.abs() > STRAIGHT_WRIST_DEG;
        let from_home_ms = |branch| {
            let joints = task.and_then(|task| {
                space.solve(&upright.first()?.pose(task.start(), 0.0), branch, home).ok()
            });
            joints.map_or(u32::MAX, |joints| (space.ptp_timing.seconds(home, &joints) * 1e3) as u32)
        };
        let mut branches = Configuration::ALL;
        branches.sort_by_cached_key(|&branch| {
            let flips = branch.wrist_negative != own.wrist_negative;
            (
                branch.behind != own.behind,
                branch.elbow_down != own.elbow_down,
                flips && wrist_matters,
                from_home_ms(branch),
                flips,
            )
        });
        branches
    }

    /// The tasks that failed, and might not with the arm or the plate standing otherwise.
    pub fn curable(&self, space: &Workspace, tasks: &[Task]) -> Vec<usize> {
        let upright = TorchAngles::upright(space);
        let is_curable = |&task: &usize| {
            self.postures[task].is_err() && !is_walled_in(space, &tasks[task], &upright)
        };
        (0..tasks.len()).into_par_iter().filter(is_curable).collect()
    }

    pub fn failures(&self) -> usize {
        self.postures.iter().filter(|postures| postures.is_err()).count()
    }
}
