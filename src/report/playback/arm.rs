//! The robot and its torch, as the page draws them.

use serde::Serialize;

use crate::cell::Cell;
use crate::geometry::{Convex, Pose, pose, rounded};
use crate::report::rounded::Rounded;

#[derive(Serialize)]
pub struct ArmModel {
    /// Each link in the one before it, with its joint at zero. The joint turns it about its z axis.
    links: [PoseMatrix; 6],
    limits: [[f64; 2]; 6],
    /// Each with its link, 0 for the base.
    capsules: Vec<(usize, Rod)>,
    /// In the last link, as are the tip and the TCP.
    torch: Vec<Rod>,
    tip: Rod,
    tcp: [Rounded; 3],
}

#[derive(Serialize)]
struct Rod {
    ends: [[Rounded; 3]; 2],
    radius: Rounded,
}

/// Columns one after another, as three.js has them.
#[derive(Serialize)]
pub struct PoseMatrix([f64; 16]);

impl ArmModel {
    pub fn new(cell: &Cell) -> Self {
        let Cell { robot, tool, .. } = cell;
        let at_zero = robot.link_poses(&[0.0; 6]);
        let flange = robot.flange_in_last_link();

        Self {
            links: std::array::from_fn(|j| PoseMatrix::of(&at_zero[j].inv_mul(&at_zero[j + 1]))),
            limits: std::array::from_fn(|j| [robot.min_deg[j], robot.max_deg[j]]),
            capsules: robot.shapes.iter().map(|on| (on.link, on.shape.clone().into())).collect(),
            torch: tool.shapes.iter().map(|capsule| capsule.moved(flange).into()).collect(),
            tip: tool.tip.moved(flange).into(),
            tcp: Rounded::each(flange * pose::origin(&tool.tcp_in_flange)),
        }
    }
}

impl From<Convex> for Rod {
    fn from(shape: Convex) -> Self {
        let capsule = if shape.corners.len() == 2 { shape } else { shape.enclosing_capsule() };
        Self {
            ends: [0, 1].map(|end| Rounded::each(capsule.corners[end])),
            radius: Rounded(capsule.radius_mm),
        }
    }
}

impl PoseMatrix {
    pub fn of(pose: &Pose) -> Self {
        let matrix = pose.to_matrix();
        Self(std::array::from_fn(|index| rounded(matrix[index], 12)))
    }
}
