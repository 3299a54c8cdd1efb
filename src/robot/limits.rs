//! Joint limits and whole turns.

use std::fmt;

use super::joints::{Joints, lerp};
use super::model::Robot;
use crate::diagnostic::{Cause, Diagnostic};

/// A joint this little past its limit is rounding.
const ROUNDING_DEG: f64 = 1e-6;

/// A joint past its limit, or within a margin of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PastLimit {
    pub label: &'static str,
    pub angle_deg: f64,
    pub range_deg: [f64; 2],
}

impl PastLimit {
    /// Negative while the joint is still inside its range.
    pub fn excess_deg(&self) -> f64 {
        (self.range_deg[0] - self.angle_deg).max(self.angle_deg - self.range_deg[1])
    }
}

impl fmt::Display for PastLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { label, angle_deg, range_deg: [min, max] } = *self;
        let limit = if angle_deg < (min + max) / 2.0 { min } else { max };
        let relation = if self.excess_deg() > 0.0 { "past" } else { "too near" };
        write!(f, "{label} would be at {angle_deg:.1}°, {relation} its limit of {limit}°")
    }
}

impl Robot {
    /// A warning if a joint is past its limit.
    pub fn limit_warning(&self, joints: &Joints) -> Option<Diagnostic> {
        let limit = self.past_limit(joints, 0.0)?;
        Some(Diagnostic::new(Cause::JointLimit, limit.to_string()))
    }

    /// The joint that is nearest to a limit, or furthest past one.
    pub(crate) fn tightest_limit(&self, joints: &Joints) -> PastLimit {
        let labels = self.own_angle_names();
        let own = self.own_angles(joints);
        let of = |j: usize| PastLimit {
            label: labels[j],
            angle_deg: own[j],
            range_deg: [self.min_deg[j], self.max_deg[j]],
        };
        (1..6).map(of).fold(of(0), |a, b| if b.excess_deg() > a.excess_deg() { b } else { a })
    }

    pub(crate) fn past_limit(&self, joints: &Joints, margin_deg: f64) -> Option<PastLimit> {
        Some(self.tightest_limit(joints))
            .filter(|limit| limit.excess_deg() > ROUNDING_DEG - margin_deg)
    }

    pub(crate) fn mid_range(&self) -> Joints {
        self.pendant_joints(&lerp(&self.min_deg, &self.max_deg, 0.5))
    }

    /// Every set of joints within the limits that differs from `joints` by whole turns.
    pub(crate) fn turns_within_limits(&self, joints: &Joints) -> Vec<Joints> {
        let mut all = vec![self.own_angles(joints)];
        for joint in 0..6 {
            let lowest = self.min_deg[joint] - ROUNDING_DEG;
            let highest = self.max_deg[joint] + ROUNDING_DEG;

            for mut own in std::mem::take(&mut all) {
                own[joint] += 360.0 * ((lowest - own[joint]) / 360.0).ceil();
                while own[joint] <= highest {
                    all.push(own);
                    own[joint] += 360.0;
                }
            }
        }
        all.iter().map(|own| self.pendant_joints(own)).collect()
    }

    /// `joints`, with each one that is past a limit turned once round if that brings it inside.
    pub(crate) fn turned_into_limits(&self, joints: &Joints, margin_deg: f64) -> Joints {
        let mut own = self.own_angles(joints);
        for (joint, angle) in own.iter_mut().enumerate() {
            let range = self.min_deg[joint] + margin_deg..=self.max_deg[joint] - margin_deg;
            let turns = [*angle, *angle - 360.0, *angle + 360.0];
            *angle = turns.into_iter().find(|turned| range.contains(turned)).unwrap_or(*angle);
        }
        self.pendant_joints(&own)
    }
}
