//! Every set of joints within the limits that reaches a pose, or the reason why none does.

use super::inverse::Configuration;
use super::joints::{Joints, largest_step_deg};
use super::model::Robot;
use crate::diagnostic::{Cause, Diagnostic, Result};
use crate::geometry::{Pose, pose};

/// Two branches meet at a singularity, where their solutions differ by less than this.
const SAME_DEG: f64 = 1e-6;

/// One way for the arm to reach a pose.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Within the limits.
    pub joints: Joints,
    /// Which of the eight branches it is on.
    pub configuration: Configuration,
}

impl Robot {
    /// Every way within the limits, whole turns included, to put the flange at
    /// `[x, y, z, rx, ry, rz]`. At a singularity, where a joint is free, it is at or near 0.
    pub fn inverse(&self, flange: [f64; 6]) -> Result<Vec<Solution>> {
        let flange = pose::from_xyz_rpy(flange);
        let mut solutions: Vec<Solution> = Vec::new();

        for configuration in Configuration::ALL {
            for joints in self.solutions_on_branch(&flange, configuration) {
                if solutions.iter().all(|known| largest_step_deg(&known.joints, &joints) > SAME_DEG)
                {
                    solutions.push(Solution { joints, configuration });
                }
            }
        }
        if solutions.is_empty() { Err(self.why_unreachable(&flange).into()) } else { Ok(solutions) }
    }

    /// A free joint is tried ever further from 0, until the others are within their limits.
    fn solutions_on_branch(&self, flange: &Pose, configuration: Configuration) -> Vec<Joints> {
        let free_angles = (0..=12).flat_map(|step| [15.0, -15.0].map(|deg| deg * f64::from(step)));
        for free in free_angles {
            let near = [free, 0.0, 0.0, free, 0.0, 0.0];
            let Ok(joints) = self.solve(flange, configuration, &near) else { continue };
            let turns = self.turns_within_limits(&joints);
            if !turns.is_empty() {
                return turns;
            }
        }
        Vec::new()
    }

    fn why_unreachable(&self, flange: &Pose) -> Diagnostic {
        let tries = Configuration::ALL.map(|branch| self.solve(flange, branch, &self.mid_range()));

        let past_limits = tries.iter().flatten().filter_map(|joints| self.past_limit(joints, 0.0));
        if let Some(least) = past_limits.min_by(|a, b| a.excess_deg().total_cmp(&b.excess_deg())) {
            let message = format!("no solution within limits: {least}");
            return Diagnostic::new(Cause::JointLimit, message);
        }

        let misses = tries.into_iter().filter_map(|tried| tried.err());
        let least = misses.min_by(|a, b| a.by_mm.abs().total_cmp(&b.by_mm.abs()));
        let miss = least.map_or("out of reach".to_owned(), |miss| miss.to_string());
        Diagnostic::new(Cause::OutOfReach, format!("the pose is {miss}"))
    }
}
