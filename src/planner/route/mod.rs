//! Transition points: a clear way by PTP moves from one stance to another.

mod detour;
mod tree;

use crate::robot::Joints;
use crate::workspace::Workspace;

/// Points to pass on the way, in order.
pub type Transitions = Vec<Joints>;

/// Straight there, or over or round what is in the way. Quick enough to ask of many pairs.
pub fn simple(space: &Workspace, from: &Joints, to: &Joints) -> Option<Transitions> {
    if space.is_clear(from, to) { Some(Vec::new()) } else { detour::quickest(space, from, to) }
}

/// A simple route, or else one by a search of joint space.
pub fn any(space: &Workspace, from: &Joints, to: &Joints, seed: u64) -> Option<Transitions> {
    simple(space, from, to).or_else(|| tree::search(space, from, to, seed))
}

pub fn seconds(space: &Workspace, from: &Joints, transitions: &[Joints], to: &Joints) -> f64 {
    hops(from, transitions, to).map(|(a, b)| space.ptp_timing.seconds(a, b)).sum()
}

fn is_clear(space: &Workspace, from: &Joints, transitions: &[Joints], to: &Joints) -> bool {
    hops(from, transitions, to).all(|(a, b)| space.is_clear(a, b))
}

fn hops<'a>(
    from: &'a Joints,
    transitions: &'a [Joints],
    to: &'a Joints,
) -> impl Iterator<Item = (&'a Joints, &'a Joints)> {
    [from].into_iter().chain(transitions).zip(transitions.iter().chain([to]))
}

/// Whether a job may stop here. A controller is given the point as a pose with flags, which near
/// a singularity no longer fix the joints; and between two ends in one configuration, it stays.
fn can_stop(space: &Workspace, joints: &Joints, ends: [&Joints; 2]) -> bool {
    let [here, from, to] =
        [joints, ends[0], ends[1]].map(|joints| space.robot.configuration(joints));
    (from != to || here == from)
        && space.check_limits(joints).is_ok()
        && space.check_singularities(joints).is_ok()
}
