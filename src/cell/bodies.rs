//! The shapes that move with the robot: its rails, links and accessories, and the torch.

use serde::Serialize;

use crate::geometry::Convex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum BodyKind {
    Link,
    /// A wire feeder, a hose package or the like, from the cell.
    Accessory,
    /// A track or a carriage, in the base frame, which so many of the rails move.
    Rail {
        carried_by: usize,
    },
    Torch,
    /// The wire or the beam, which touches the plate at a weld.
    Tip,
}

/// One convex piece, in the frame of the link that carries it.
#[derive(Clone, Debug)]
pub struct Body {
    /// What a message calls it, such as `the robot's forearm`. The pieces of one part share it.
    pub name: String,
    pub kind: BodyKind,
    /// 0 for the base, n for the link that joint n turns.
    pub link: usize,
    pub shape: Convex,
}

impl Body {
    /// The link that carries the flange and the torch.
    pub const LAST_LINK: usize = 6;
}
