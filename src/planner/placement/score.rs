//! How good a place for the plate is, by kinematics alone.

use std::cmp::Ordering;

use super::probes::Probes;
use crate::geometry::{Point, Pose, Vector};
use crate::planner::weld::{Reachability, Task, TorchAngles};
use crate::robot::{Configuration, Joints};
use crate::workspace::{Fault, Workspace};

const MOST_SPINS: usize = 8;
/// A tour takes about this share of its hops in the quicker of the drawing's two directions.
const QUICKER_SHARE: f64 = 0.75;

#[derive(Clone, Copy)]
pub struct ScoredFrame {
    pub frame: Pose,
    pub branch: Configuration,
    /// How many probes cannot be reached.
    pub missed: usize,
    /// By how much they are missed or, with none missed, the travel time raised by any strain.
    cost: f64,
}

impl ScoredFrame {
    /// With the wrist either way, if home's own way misses a probe.
    pub fn new(space: &Workspace, probes: &Probes, first_task: Option<&Task>) -> Self {
        let upright = TorchAngles::upright(space);
        let [first, second, ..] = Reachability::branches(space, first_task, &upright);
        let stride = upright.len().div_ceil(MOST_SPINS);
        let spins: Vec<TorchAngles> = upright.into_iter().step_by(stride).collect();

        let own = Self::on_branch(space, probes, first, &spins);
        if own.missed == 0 {
            return own;
        }
        let other = Self::on_branch(space, probes, second, &spins);
        if other.missed < own.missed { other } else { own }
    }

    /// The better frame is the lesser.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.missed.cmp(&other.missed).then(self.cost.total_cmp(&other.cost))
    }

    fn on_branch(
        space: &Workspace,
        probes: &Probes,
        branch: Configuration,
        spins: &[TorchAngles],
    ) -> Self {
        let mut scored = Self { frame: space.plate_in_base, branch, missed: 0, cost: 0.0 };
        let mut hops_s = 0.0;
        let mut from_home_s = 0.0;
        let mut worst_strain: f64 = 0.0;
        for &point in &probes.points {
            match ReachedProbe::easiest(space, branch, spins, point) {
                Ok(reached) => {
                    hops_s += reached.hop_s(space, branch, probes);
                    from_home_s += space.ptp_timing.seconds(&space.cell.home, &reached.joints);
                    worst_strain = worst_strain.max(reached.strain);
                }
                Err(shortfall) => {
                    scored.missed += 1;
                    scored.cost += shortfall;
                }
            }
        }

        if scored.missed == 0 {
            let total_s = hops_s * (probes.weld_count - 1.0) + 2.0 * from_home_s;
            scored.cost = total_s / probes.points.len() as f64 * (1.0 + worst_strain);
        }
        scored
    }
}

struct ReachedProbe {
    point: Point,
    angles: TorchAngles,
    joints: Joints,
    strain: f64,
}

impl ReachedProbe {
    /// In the spin with the least strain, or else the least [`Fault::shortfall`] of any spin.
    fn easiest(
        space: &Workspace,
        branch: Configuration,
        spins: &[TorchAngles],
        point: Point,
    ) -> Result<Self, f64> {
        let mut easiest: Option<Self> = None;
        let mut least_shortfall = f64::INFINITY;
        for &angles in spins {
            match Self::new(space, branch, angles, point) {
                Ok(reached) if reached.strain == 0.0 => return Ok(reached),
                Ok(reached) if easiest.as_ref().is_none_or(|best| reached.strain < best.strain) => {
                    easiest = Some(reached);
                }
                Ok(_) => {}
                Err(fault) => least_shortfall = least_shortfall.min(fault.shortfall()),
            }
        }
        easiest.ok_or(least_shortfall)
    }

    fn new(
        space: &Workspace,
        branch: Configuration,
        angles: TorchAngles,
        point: Point,
    ) -> Result<Self, Fault> {
        let joints = space.solve(&angles.pose(point, 0.0), branch, &space.cell.home)?;
        let joints = space.robot.turned_into_limits(&joints, space.margins.joint_margin_deg);
        space.check_limits(&joints)?;
        space.check_singularities(&joints)?;
        Ok(Self { point, angles, joints, strain: space.strain(&joints) })
    }

    /// The usual time from here to a next weld, towards the middle of the plate.
    fn hop_s(&self, space: &Workspace, branch: Configuration, probes: &Probes) -> f64 {
        let inward = (probes.centre - self.point).map(|offset| probes.pitch_mm.copysign(offset));
        let [along_x, along_y] = [Vector::x() * inward.x, Vector::y() * inward.y].map(|step| {
            let next = space.solve(&self.angles.pose(self.point + step, 0.0), branch, &self.joints);
            space.ptp_timing.seconds(&self.joints, &next.unwrap_or(space.cell.home))
        });
        QUICKER_SHARE * along_x.min(along_y) + (1.0 - QUICKER_SHARE) * along_x.max(along_y)
    }
}
