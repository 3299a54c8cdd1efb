//! The room that the arm's links take up.

use crate::geometry::Convex;

/// The base, then the link that each joint turns.
pub const LINK_NAMES: [&str; 7] =
    ["base", "shoulder", "upper arm", "forearm", "wrist", "wrist head", "flange"];

/// One convex piece of a link.
#[derive(Clone, Debug, PartialEq)]
pub struct LinkShape {
    /// 0 for the base, n for the link that joint n turns.
    pub link: usize,
    pub shape: Convex,
}
