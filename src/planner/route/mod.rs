//! Transition points: a clear way by PTP moves from one set of joints to another.
//!
//! The two ends go in, and the points between them come out. `transfer` says what makes a route
//! sound and how long it takes. `detour` tries one or two points over and round what is in the
//! way, and `rrt` searches joint space where that fails.

mod detour;
mod rrt;
mod transfer;

use crate::robot::Joints;
use crate::workspace::Workspace;
pub use transfer::{RouteEnds, Transitions};

/// Straight there, or over or round what is in the way. Quick enough to ask of many pairs.
pub fn simple(space: &Workspace, from: &Joints, to: &Joints) -> Option<Transitions> {
    if space.is_clear(from, to) {
        return Some(Vec::new());
    }
    detour::quickest(RouteEnds { space, from, to })
}

/// A simple route, or else one by a search of joint space.
pub fn any(space: &Workspace, from: &Joints, to: &Joints, seed: u64) -> Option<Transitions> {
    simple(space, from, to).or_else(|| rrt::search(RouteEnds { space, from, to }, seed))
}
