//! Robot models as data, with their kinematics and move times.

mod body;
mod chain;
mod file;
mod inverse;
mod limits;
mod timing;

#[cfg(test)]
mod tests;

use crate::diagnostic::{Cause, Diagnostic, Result, nearest_word};
use crate::files::{Files, file_name};
use crate::geometry::{Pose, pose};

pub(crate) use body::{LINK_NAMES, LinkShape};
use chain::Chain;
use inverse::Arm;
pub use inverse::Configuration;
pub(crate) use inverse::{Margins, OutOfReach};
pub(crate) use limits::PastLimit;
pub(crate) use timing::{Profile, PtpTiming};

/// Six joint angles in degrees, as the pendant shows them.
pub type Joints = [f64; 6];

macro_rules! models {
    ($($id:literal),*) => { &[$(($id, include_str!(concat!("models/", $id, ".toml")))),*] };
}

const MODELS: &[(&str, &str)] = models![
    "lh1500-b-6",
    "kuka-kr5-arc",
    "kuka-kr16-2",
    "abb-irb2600-12-165",
    "fanuc-m10ia",
    "yaskawa-ar2010",
    "kawasaki-rs013n",
    "ur10e"
];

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
    chain: Chain,
    arm: Arm,
}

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
    /// The robot of a cell that names none.
    pub const DEFAULT_ID: &str = MODELS[0].0;

    /// The ids of the built-in robots.
    pub fn built_in_ids() -> impl Iterator<Item = &'static str> {
        MODELS.iter().map(|(id, _)| *id)
    }

    /// A built-in robot by its id, or a robot file by its path.
    pub fn load(id_or_path: &str, files: &dyn Files) -> Result<Self> {
        if let Some((id, text)) = MODELS.iter().find(|(id, _)| id.eq_ignore_ascii_case(id_or_path))
        {
            return file::read(id, text.as_bytes());
        }
        let bytes = files.read(id_or_path).map_err(|error| {
            let message =
                format!("the robot `{id_or_path}` is not built in, nor a readable file ({error})");
            let hint = match nearest_word(id_or_path, Self::built_in_ids()) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "`weldpath list robots` shows the built-in ones".to_owned(),
            };
            Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint)
        })?;
        file::read(id_or_path, &bytes)
    }

    /// The JSON Schema of a robot file.
    pub fn schema() -> String {
        format!("{:#}", schemars::schema_for!(file::RobotFile).as_value())
    }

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

    /// A warning if a joint is past its limit.
    pub fn limit_warning(&self, joints: &Joints) -> Option<Diagnostic> {
        self.past_limit(joints, 0.0)
            .map(|limit| Diagnostic::new(Cause::JointLimit, limit.to_string()))
    }

    /// Every way within the limits, whole turns included, to put the flange at
    /// `[x, y, z, rx, ry, rz]`. At a singularity, where a joint is free, that joint is at or near 0.
    pub fn inverse(&self, flange: [f64; 6]) -> Result<Vec<Solution>> {
        let flange = pose::from_xyz_rpy(flange);
        let mut solutions: Vec<Solution> = Vec::new();
        for configuration in Configuration::ALL {
            let free_angles =
                (0..=12).flat_map(|step| [15.0, -15.0].map(|deg| deg * f64::from(step)));
            let turns = free_angles
                .filter_map(|free| {
                    self.solve(&flange, configuration, &[free, 0., 0., free, 0., 0.]).ok()
                })
                .map(|joints| self.turns_within_limits(&joints))
                .find(|turns| !turns.is_empty());
            for joints in turns.unwrap_or_default() {
                // Two branches meet at a singularity.
                if solutions.iter().all(|known| largest_step_deg(&known.joints, &joints) > 1e-6) {
                    solutions.push(Solution { joints, configuration });
                }
            }
        }
        if solutions.is_empty() { Err(self.why_not(&flange).into()) } else { Ok(solutions) }
    }

    fn why_not(&self, flange: &Pose) -> Diagnostic {
        let tries = Configuration::ALL.map(|branch| self.solve(flange, branch, &self.mid_range()));
        let past_limits = tries.iter().flatten().filter_map(|joints| self.past_limit(joints, 0.0));
        if let Some(least) = past_limits.min_by(|a, b| a.excess_deg().total_cmp(&b.excess_deg())) {
            return Diagnostic::new(
                Cause::JointLimit,
                format!("no solution within limits: {least}"),
            );
        }
        let misses = tries.into_iter().filter_map(|tried| tried.err());
        let least = misses.min_by(|a, b| a.by_mm.abs().total_cmp(&b.by_mm.abs()));
        let miss = least.map_or("out of reach".to_owned(), |miss| miss.to_string());
        Diagnostic::new(Cause::OutOfReach, format!("the pose is {miss}"))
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

    /// The base and the six links in the base frame. Link n turns about its own z axis with joint n.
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

/// The joints at `fraction` of a PTP move.
pub(crate) fn lerp(from: &Joints, to: &Joints, fraction: f64) -> Joints {
    std::array::from_fn(|joint| from[joint] + (to[joint] - from[joint]) * fraction)
}

pub(crate) fn largest_step_deg(from: &Joints, to: &Joints) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
