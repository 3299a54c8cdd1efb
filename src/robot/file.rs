//! The robot file.

use nalgebra::{Rotation3, Vector3};
use schemars::JsonSchema;
use serde::Deserialize;

use super::chain::{Chain, Dh, Opw};
use super::inverse::Arm;
use super::{Configuration, Joints, LinkShape, Robot, body};
use crate::diagnostic::{Cause, Diagnostic, Result};
use crate::geometry::{Convex, Pose, pose};
use crate::settings::{Faults, SettingsFile};

/// Where a model gives no accelerations, a joint reaches top speed in this time.
const RAMP_S: f64 = 0.3;
const MOST_HULL_POINTS: usize = 1000;

/// A six-axis arm for weldpath, in millimetres, degrees and seconds.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RobotFile {
    /// The version of this format.
    version: Option<u32>,
    /// The maker and the model.
    name: Option<String>,
    /// Where the numbers come from.
    #[serde(default)]
    source: String,
    /// The post for its controller; `generic` if left out.
    post: Option<String>,
    /// What is assumed rather than known. Every plan warns of it.
    #[serde(default)]
    assumed: Vec<String>,
    /// Where jobs start and end, unless the cell says otherwise.
    home: Option<Joints>,
    dh: Option<Dh>,
    opw: Option<Opw>,
    joints: JointTable,
    #[serde(default)]
    controller: ControllerTable,
    /// The links' shapes. A link with none here or in `hulls` is estimated from the link lengths.
    #[serde(default)]
    capsules: Vec<CapsuleEntry>,
    /// More shapes, each convex.
    #[serde(default)]
    hulls: Vec<HullEntry>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct JointTable {
    min: [f64; 6],
    max: [f64; 6],
    /// Top speeds in °/s.
    speed: [f64; 6],
    /// In °/s²; top speed in 0.3 s if left out.
    acceleration: Option<[f64; 6]>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct ControllerTable {
    /// The pendant measures J3 from the horizontal. J3's limits and speed then apply to J2 + J3.
    j3_coupled: bool,
    /// How far the controller's origin is above the mounting face.
    origin_height: Option<f64>,
    pulses_per_degree: Option<[f64; 6]>,
}

/// In the base frame, with every joint at zero.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct CapsuleEntry {
    /// 0 for the base, n for the link that joint n turns.
    link: usize,
    from: [f64; 3],
    to: [f64; 3],
    radius: f64,
}

/// The convex hull of some points, grown by a radius. In the base frame, with every joint at zero.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct HullEntry {
    /// 0 for the base, n for the link that joint n turns.
    link: usize,
    points: Vec<[f64; 3]>,
    #[serde(default)]
    radius: f64,
}

pub fn read(id: &str, bytes: &[u8]) -> Result<Robot> {
    let source = SettingsFile::decode(id, bytes)?;
    let file: RobotFile = source.parse()?;
    source.refuse(file.faults())?;
    let has_home = file.home.is_some();
    let mut robot = file.into_robot(id).map_err(|fault| fault.in_file(id))?;
    if !has_home {
        robot.home = ready_stance(&robot).unwrap_or(robot.home);
    }
    let mut faults = Faults::default();
    if let Some(limit) = robot.past_limit(&robot.home, 0.0) {
        faults.add("home", format!("is outside the limits: {limit}"));
    }
    source.refuse(faults)?;
    Ok(robot)
}

impl RobotFile {
    fn faults(&self) -> Faults {
        let mut faults = Faults::default();
        faults.version(self.version);
        let mut geometry = |table: &str, numbers: &[f64], signs: [f64; 6]| {
            faults.coordinates(table, numbers.iter().copied());
            if signs.iter().any(|sign| sign.abs() != 1.0) {
                faults.add(&format!("{table}.signs"), "must each be 1 or -1");
            }
        };
        if let Some(dh) = &self.dh {
            geometry("dh", [dh.d, dh.a, dh.alpha, dh.offsets].as_flattened(), dh.signs);
        }
        if let Some(Opw { a1, a2, b, c1, c2, c3, c4, offsets, signs }) = self.opw {
            geometry("opw", &[&[a1, a2, b, c1, c2, c3, c4][..], &offsets].concat(), signs);
        }
        let JointTable { min, max, speed, acceleration } = self.joints;
        for (key, angles) in
            [("joints.min", min), ("joints.max", max), ("home", self.home.unwrap_or_default())]
        {
            faults.within(key, angles, -1080.0..=1080.0, "degrees");
        }
        if let Some(joint) = (0..6).find(|&j| min[j] >= max[j]) {
            faults.add(
                "joints.max",
                format!("must be above `joints.min`, and is not for J{}", joint + 1),
            );
        }
        faults.within("joints.speed", speed, 1.0..=1e4, "°/s");
        faults.within("joints.acceleration", acceleration.into_iter().flatten(), 1.0..=1e6, "°/s²");
        faults.coordinates("controller.origin_height", self.controller.origin_height);
        let pulses = self.controller.pulses_per_degree.into_iter().flatten();
        faults.within("controller.pulses_per_degree", pulses, 1.0..=1e6, "pulses");
        for (key, LinkShape { link, shape }) in self.keyed_shapes() {
            faults.within(&format!("{key}.link"), [link as f64], 0.0..=6.0, "(base to flange)");
            faults.within(&format!("{key}.radius"), [shape.radius_mm], 0.0..=2000.0, "mm");
            faults.coordinates(&key, shape.corners.iter().flat_map(|at| at.iter().copied()));
            if !(1..=MOST_HULL_POINTS).contains(&shape.corners.len()) {
                faults.add(&key, format!("must have from 1 to {MOST_HULL_POINTS} points"));
            }
        }
        faults
    }

    /// Each shape with its key in the file, in the base frame with every joint at zero.
    fn keyed_shapes(&self) -> Vec<(String, LinkShape)> {
        let mut shapes = Vec::new();
        for (index, &CapsuleEntry { link, from, to, radius }) in self.capsules.iter().enumerate() {
            let shape = Convex::capsule(from.into(), to.into(), radius);
            shapes.push((format!("capsules.{index}"), LinkShape { link, shape }));
        }
        for (index, entry) in self.hulls.iter().enumerate() {
            let corners = entry.points.iter().map(|&point| point.into()).collect();
            let shape = Convex { corners, radius_mm: entry.radius };
            shapes.push((format!("hulls.{index}"), LinkShape { link: entry.link, shape }));
        }
        shapes
    }

    fn chain_and_arm(&self) -> Result<(Chain, Arm), Diagnostic> {
        let invalid = |message| Diagnostic::new(Cause::InvalidSetting, message);
        let chain = match (&self.dh, &self.opw) {
            (Some(dh), None) => Chain::from_dh(dh),
            (None, Some(opw)) => Chain::from_opw(opw),
            _ => return Err(invalid("a robot file needs one of the tables [dh] and [opw]")),
        };
        let arm = Arm::new(&chain, self.home.as_ref()).ok_or_else(|| {
            invalid("weldpath has no closed-form inverse kinematics for this arm").with_hint(
                "J2 and J3 must be parallel, and square to J1, with a spherical wrist or one like \
                 a UR's; give millimetres and degrees, and in [dh] standard DH, not modified DH",
            )
        })?;
        Ok((chain, arm))
    }

    fn into_robot(mut self, id: &str) -> Result<Robot, Diagnostic> {
        let (chain, arm) = self.chain_and_arm()?;
        let mut shapes: Vec<_> = self.keyed_shapes().into_iter().map(|(_, shape)| shape).collect();
        if shapes.is_empty() {
            shapes = body::estimate(&arm, pose::origin(&chain.at_zero().1));
            self.assumed.push("the links' shapes are estimated from their lengths".to_owned());
        }
        let links = chain.link_poses(&[0.0; 6]);
        for LinkShape { link, shape } in &mut shapes {
            *shape = shape.moved(&links[*link].inverse());
        }
        let JointTable { min, max, speed, acceleration } = self.joints;
        let mut robot = Robot {
            id: id.to_owned(),
            name: self.name.unwrap_or_else(|| id.to_owned()),
            source: self.source,
            post: self.post.unwrap_or_else(|| "generic".to_owned()),
            assumed: self.assumed,
            home: [0.0; 6],
            j3_coupled: self.controller.j3_coupled,
            min_deg: min,
            max_deg: max,
            speed_deg_s: speed,
            acceleration_deg_s2: acceleration.unwrap_or(speed.map(|speed| speed / RAMP_S)),
            origin_height_mm: self.controller.origin_height,
            pulses_per_degree: self.controller.pulses_per_degree,
            shapes,
            chain,
            arm,
        };
        robot.home = self.home.unwrap_or_else(|| robot.mid_range());
        Ok(robot)
    }
}

/// A home for a file that gives none: in front, elbow up, flange down, in whole degrees.
fn ready_stance(robot: &Robot) -> Option<Joints> {
    let arm = &robot.arm;
    let position = arm.axes[1].point + (arm.forward * 0.5 + Vector3::z() * 0.4) * arm.span_mm();
    let down = Rotation3::face_towards(&-Vector3::z(), &Vector3::z().cross(&arm.forward));
    let flange = Pose::from_parts(position.into(), down);
    let stances =
        Configuration::ALL[..2].iter().filter_map(|&c| robot.solve(&flange, c, &[0.0; 6]).ok());
    stances
        .map(|[j1, j2, j3, j4, j5, _]| [j1, j2, j3, j4, j5, 0.0].map(|angle| angle.round() + 0.0))
        .filter(|joints| robot.past_limit(joints, 0.0).is_none())
        .min_by(|a, b| a[3].abs().total_cmp(&b[3].abs()))
}
