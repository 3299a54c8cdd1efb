//! For welds in a given order: where each starts, and how the arm and the torch stand to it.

use rayon::prelude::*;

use super::ladder::{self, Rung};
use super::weld::{Pass, Run, Task, TorchAngles, WeldSolution};
use crate::robot::{Configuration, Joints};
use crate::workspace::Workspace;

/// What a strain of 1 at one weld counts as, against time.
const STRAIN_S: f64 = 0.1;

/// The welds, each with every posture that can make it.
pub struct PostureTable {
    pub tasks: Vec<Task>,
    pub branch: Configuration,
    postures: Vec<Vec<WeldSolution>>,
    /// For each task, the posture that stands for it until the order is known.
    pub usual: Vec<WeldSolution>,
}

impl PostureTable {
    /// Every task has at least one posture.
    pub fn new(
        space: &Workspace,
        tasks: Vec<Task>,
        branch: Configuration,
        postures: Vec<Vec<WeldSolution>>,
    ) -> Self {
        let home = &space.cell.home;
        let common = commonest_spin(space, &postures);
        let usual = |postures: &Vec<WeldSolution>| {
            let oddness = |posture: &WeldSolution| {
                let unwound_deg: f64 =
                    posture.entry.iter().zip(home).map(|(a, b)| (a - b).abs()).sum();
                (common.map_or(0.0, |common| posture.attitude.spin_apart_deg(&common)), unwound_deg)
            };
            postures.iter().copied().reduce(|a, b| if oddness(&b) < oddness(&a) { b } else { a })
        };
        Self { usual: postures.iter().filter_map(usual).collect(), tasks, branch, postures }
    }

    /// The run of each task of `order`, checked, and the attitude in which it is made.
    /// Directions and starts are chosen first, and then spins and turns.
    pub fn runs(&self, space: &Workspace, order: &[usize]) -> Vec<Option<(Run, TorchAngles)>> {
        let passes = self.quickest(space, order, |_, task| {
            self.tasks[task].passes().into_iter().map(|pass| (pass, self.usual[task])).collect()
        });
        let ways = self.quickest(space, order, |place, task| {
            self.postures[task].iter().map(|&posture| (passes[place].0, posture)).collect()
        });
        let run = |(&task, (pass, posture)): (&usize, (Pass, WeldSolution))| {
            let trace = |pass| {
                Run::trace(
                    space,
                    &self.tasks[task],
                    pass,
                    posture.attitude,
                    self.branch,
                    &posture.entry,
                )
                .ok()
            };
            let is_sound =
                |run: &Run| run.check_limits(space, &[0.0; 6]).is_ok() && run.is_clear(space);
            // The survey vouches only for the default pass.
            let other_pass =
                Some(pass).filter(|&pass| pass != Pass::default()).and_then(trace).filter(is_sound);
            Some((other_pass.or_else(|| trace(Pass::default()))?, posture.attitude))
        };
        order.par_iter().zip(ways).map(run).collect()
    }

    /// One of the `ways` of each task, so that the whole order is quickest.
    fn quickest(
        &self,
        space: &Workspace,
        order: &[usize],
        ways: impl Fn(usize, usize) -> Vec<(Pass, WeldSolution)> + Sync,
    ) -> Vec<(Pass, WeldSolution)> {
        let rungs = |(place, &task): (usize, &usize)| {
            ways(place, task)
                .iter()
                .map(|(pass, posture)| self.rung(space, task, *pass, posture))
                .collect()
        };
        let rungs: Vec<Vec<Rung>> = order.par_iter().enumerate().map(rungs).collect();
        let chosen = ladder::quickest(&space.ptp_timing, &space.cell.home, &rungs);
        order
            .iter()
            .zip(chosen)
            .enumerate()
            .map(|(place, (&task, index))| ways(place, task)[index])
            .collect()
    }

    fn rung(&self, space: &Workspace, task: usize, pass: Pass, posture: &WeldSolution) -> Rung {
        let above = |point| -> Joints {
            let pose = posture.attitude.pose(point, space.cell.motion.approach_mm);
            space.solve(&pose, self.branch, &posture.entry).unwrap_or(posture.entry)
        };
        let [entry, exit] = match pass {
            Pass { reversed: true, .. } => [posture.exit, posture.entry],
            Pass { start_mm: 0.0, .. } => [posture.entry, posture.exit],
            _ => self.tasks[task].ends(pass).map(above),
        };
        Rung { entry, exit, penalty_s: STRAIN_S * posture.strain }
    }
}

/// The spin in which the most welds can be made with the least strain, and soonest from home.
fn commonest_spin(space: &Workspace, postures: &[Vec<WeldSolution>]) -> Option<TorchAngles> {
    /// What it costs to change the spin for one weld.
    const CHANGE_S: f64 = 0.5;
    let home_share = 2.0 / postures.len() as f64;
    let cost_s = |spin: &TorchAngles| -> f64 {
        let of_task = |postures: &Vec<WeldSolution>| {
            let with_spin =
                postures.iter().filter(|posture| posture.attitude.spin_deg == spin.spin_deg);
            let costs = with_spin.map(|posture| {
                STRAIN_S * posture.strain
                    + home_share * space.ptp_timing.seconds(&space.cell.home, &posture.entry)
            });
            costs.reduce(f64::min).unwrap_or(CHANGE_S + home_share * 10.0)
        };
        postures.iter().map(of_task).sum()
    };
    let costed = TorchAngles::upright(space).into_iter().map(|spin| (cost_s(&spin), spin));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spin)| spin)
}
