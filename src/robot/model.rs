//! A robot as data, and where its links are for a set of joints.

use super::body::LinkShape;
use super::chain::KinematicChain;
use super::inverse::{Arm, Configuration, Margins, OutOfReach};
use super::joints::Joints;
use crate::diagnostic::Result;
use crate::files::file_name;
use crate::geometry::Pose;

/// A six-axis arm. Its base frame is at the mounting face.
#[derive(Clone, Debug)]
pub struct Robot {
    /// A built-in id, or the path of a robot file as the user wrote it.
    pub(crate) id: String,
    pub(crate) name: String,
    /// Where the numbers come from.
    pub(crate) source: String,
    /// The post of its own controller.
    pub(crate) post: String,
    /// What in the model is an assumption, for the plan's warnings.
    pub(crate) assumed: Vec<String>,
    pub(crate) home: Joints,
    /// The pendant measures J3 from the horizontal, so the elbow's own angle is J2 + J3.
    pub(crate) j3_coupled: bool,
    /// Limits of the joints' own angles: see [`Self::own_angles`].
    pub(crate) min_deg: [f64; 6],
    pub(crate) max_deg: [f64; 6],
    pub(crate) speed_deg_s: [f64; 6],
    pub(crate) acceleration_deg_s2: [f64; 6],
    /// How far the controller's own origin is above the mounting face, where that is known.
    pub(crate) origin_height_mm: Option<f64>,
    pub(crate) pulses_per_degree: Option<[f64; 6]>,
    /// Each in the frame that [`Self::link_poses`] gives its link.
    pub(crate) shapes: Vec<LinkShape>,
    pub(super) chain: KinematicChain,
    pub(super) arm: Arm,
}

impl Robot {
    /// Whether `id_or_path` names this robot, from whichever folder.
    pub(crate) fn is_called(&self, id_or_path: &str) -> bool {
        file_name(&self.id).to_lowercase() == file_name(id_or_path).to_lowercase()
    }

    /// The maker and the model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The id of the post for its own controller.
    pub fn post(&self) -> &str {
        &self.post
    }

    /// Where the model's numbers come from.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The flange's position in millimetres, and the three rows of its rotation.
    pub fn forward(&self, joints: &Joints) -> ([f64; 3], [[f64; 3]; 3]) {
        let flange = self.flange_pose(joints);
        (flange.translation.vector.into(), flange.rotation.matrix().transpose().into())
    }

    /// Each joint's angle against the link before it.
    pub(crate) fn own_angles(&self, joints: &Joints) -> [f64; 6] {
        let mut own = *joints;
        own[2] += if self.j3_coupled { joints[1] } else { 0.0 };
        own
    }

    pub(crate) fn own_angle_names(&self) -> [&'static str; 6] {
        ["J1", "J2", if self.j3_coupled { "J2 + J3" } else { "J3" }, "J4", "J5", "J6"]
    }

    pub(crate) fn pendant_joints(&self, own_deg: &[f64; 6]) -> Joints {
        let mut joints = *own_deg;
        joints[2] -= if self.j3_coupled { own_deg[1] } else { 0.0 };
        joints
    }

    /// The base and the six links, in the base frame. Joint n turns link n about the link's z.
    pub(crate) fn link_poses(&self, joints: &Joints) -> [Pose; 7] {
        self.chain.link_poses(&self.own_angles(joints))
    }

    pub(crate) fn flange_in_last_link(&self) -> &Pose {
        &self.chain.flange_in_last_link
    }

    pub(crate) fn flange_pose(&self, joints: &Joints) -> Pose {
        self.link_poses(joints)[6] * self.flange_in_last_link()
    }

    /// The joints on one branch, each in the turn nearest to `near`, whatever the limits.
    /// At a singularity the free joint keeps its value in `near`.
    pub(crate) fn solve(
        &self,
        flange: &Pose,
        configuration: Configuration,
        near: &Joints,
    ) -> Result<Joints, OutOfReach> {
        let near = self.own_angles(near);
        let own = self.arm.solve(flange, configuration, &near.map(f64::to_radians))?;
        let nearest_turn = |joint: usize| {
            let angle = own[joint].to_degrees();
            angle + 360.0 * ((near[joint] - angle) / 360.0).round()
        };
        Ok(self.pendant_joints(&std::array::from_fn(nearest_turn)))
    }

    /// How far, and on which side, the arm stands from each of its three singularities.
    pub(crate) fn margins(&self, joints: &Joints) -> Margins {
        self.arm.margins(&self.own_angles(joints).map(f64::to_radians))
    }

    pub(crate) fn configuration(&self, joints: &Joints) -> Configuration {
        self.margins(joints).configuration()
    }

    /// The length of upper arm and forearm together.
    pub(crate) fn span_mm(&self) -> f64 {
        self.arm.span_mm()
    }
}
