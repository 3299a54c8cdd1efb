//! Joint limits and whole turns.

use std::fmt;

use super::{Joints, Robot, lerp};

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
    /// The joint that is nearest to a limit, or furthest past one.
    pub(crate) fn tightest_limit(&self, joints: &Joints) -> PastLimit {
        let (labels, own) = (self.own_angle_names(), self.own_angles(joints));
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
        for j in 0..6 {
            let lowest = self.min_deg[j] - ROUNDING_DEG;
            let turned = |own: [f64; 6]| {
                let first = own[j] + 360.0 * ((lowest - own[j]) / 360.0).ceil();
                std::iter::successors(Some(first), |angle| Some(angle + 360.0))
                    .take_while(move |&angle| angle <= self.max_deg[j] + ROUNDING_DEG)
                    .map(move |angle| std::array::from_fn(|k| if k == j { angle } else { own[k] }))
            };
            all = all.into_iter().flat_map(turned).collect();
        }
        all.iter().map(|own| self.pendant_joints(own)).collect()
    }

    /// `joints`, with each one that is past a limit turned once round if that brings it inside.
    pub(crate) fn turned_into_limits(&self, joints: &Joints, margin_deg: f64) -> Joints {
        let own = self.own_angles(joints);
        self.pendant_joints(&std::array::from_fn(|j| {
            let range = self.min_deg[j] + margin_deg..=self.max_deg[j] - margin_deg;
            [0.0, -360.0, 360.0]
                .map(|turn| own[j] + turn)
                .into_iter()
                .find(|a| range.contains(a))
                .unwrap_or(own[j])
        }))
    }
}
