//! Which of a URDF's frames are the mounting face and the flange.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Rotation3, Vector3};

use super::tree::{LinkTree, unsupported};
use crate::diagnostic::{Diagnostic, nearest_word};
use crate::geometry::{Pose, pose};
use crate::robot::chain::JointAxis;

/// Nearer than this, a point is on an axis.
pub const ON_AXIS_MM: f64 = 0.01;
/// The sine of an angle that is rounding.
pub const PARALLEL: f64 = 1e-4;

pub struct Frames {
    pub base_link: usize,
    /// On J1's axis, with z along it and towards the arm.
    pub base_in_root: Pose,
    pub tip_link: usize,
    /// Turns the tip's z out of the flange, where it is not so already.
    pub flange_in_tip: Pose,
}

impl Frames {
    pub fn choose(
        tree: &LinkTree,
        tip: Option<&str>,
        post: Option<&str>,
        assumed: &mut Vec<String>,
    ) -> Result<Self, Diagnostic> {
        let base_link = base_link(tree);
        let base_in_root = mounting_face(tree, base_link, assumed);
        let tip_link = match tip {
            Some(name) => named_tip(tree, name)?,
            None => likeliest_tip(tree, assumed),
        };
        let flange_in_tip = flange_in_tip(tree, tip_link, post, assumed)?;
        Ok(Self { base_link, base_in_root, tip_link, flange_in_tip })
    }

    /// The flange in the base frame, from the poses of all links.
    pub fn flange(&self, poses: &[Pose]) -> Pose {
        self.base_in_root.inv_mul(&poses[self.tip_link]) * self.flange_in_tip
    }
}

/// ROS calls it `base_link`, after any prefix. What lies above it is the room, or a pedestal.
fn base_link(tree: &LinkTree) -> usize {
    let below_j1: Vec<usize> = tree.ancestors(tree.joints[0].1).skip(1).collect();
    let named = below_j1.iter().find(|&&link| tree.name(link).ends_with("base_link"));
    let solid = below_j1.iter().rfind(|&&link| !tree.links[link].link.collisions.is_empty());
    named.or(solid).copied().unwrap_or(0)
}

fn mounting_face(tree: &LinkTree, base_link: usize, assumed: &mut Vec<String>) -> Pose {
    let link = tree.poses(&[0.0; 6])[base_link];
    let [j1, j2, ..] = tree.axes();
    let origin = j1.nearest_to(pose::origin(&link));
    let z = link * Vector3::z();

    let height_mm = j1.direction.dot(&(j2.point - origin));
    let upward = if height_mm.abs() > 1.0 { height_mm } else { j1.direction.dot(&z) };
    let up = j1.direction.scale(1f64.copysign(upward));
    if (origin - pose::origin(&link)).norm() < ON_AXIS_MM && (up - z).norm() < PARALLEL {
        return link;
    }

    assumed.push(format!(
        "the base frame is taken to be `{}`, moved onto J1's axis with z towards the arm",
        tree.name(base_link)
    ));
    let half_turn = || Rotation3::from_axis_angle(&(link * Vector3::x_axis()), PI);
    let upright = Rotation3::rotation_between(&z, &up).unwrap_or_else(half_turn);
    Pose::from_parts(origin.into(), upright * link.rotation)
}

fn named_tip(tree: &LinkTree, name: &str) -> Result<usize, Diagnostic> {
    if let Some(link) = tree.fixed_to(6).find(|&link| tree.name(link) == name) {
        return Ok(link);
    }
    let names: Vec<&str> = tree.fixed_to(6).map(|link| tree.name(link)).collect();
    let hint = match nearest_word(name, names.iter().copied()) {
        Some(nearest) if names.len() > 4 => format!("did you mean `{nearest}`?"),
        _ => format!("the choices for `--tip` are {}", names.join(", ")),
    };
    Err(unsupported(format!("`{name}` is not a link that the sixth joint turns")).with_hint(hint))
}

/// ROS-Industrial's `tool0` is the controller's flange. Its `flange` has x out, but a maker's own,
/// such as `fanuc_flange`, has z out.
fn likeliest_tip(tree: &LinkTree, assumed: &mut Vec<String>) -> usize {
    let poses = tree.poses(&[0.0; 6]);
    let j6 = tree.axes()[5];
    let on_axis: Vec<usize> =
        tree.fixed_to(6).filter(|&link| off_axis_mm(&j6, &poses[link]) < ON_AXIS_MM).collect();
    let ending_in = |ending: &'static str| {
        on_axis.iter().copied().filter(move |&link| tree.name(link).ends_with(ending))
    };
    if let Some(tool0) = ending_in("tool0").next() {
        return tool0;
    }

    let has_z_out = |&link: &usize| j6.across(poses[link] * Vector3::z()).norm() < PARALLEL;
    let flange = ending_in("flange").find(has_z_out).or(ending_in("flange").next());
    let tip = flange.or(on_axis.last().copied()).unwrap_or(tree.joints[5].1);
    assumed.push(format!(
        "the flange is taken to be the link `{}`, as there is no `tool0` on J6's axis; \
         `weldpath import --tip` names another",
        tree.name(tip)
    ));
    tip
}

fn flange_in_tip(
    tree: &LinkTree,
    tip_link: usize,
    post: Option<&str>,
    assumed: &mut Vec<String>,
) -> Result<Pose, Diagnostic> {
    let name = tree.name(tip_link);
    let tip = tree.poses(&[0.0; 6])[tip_link];
    let [_, _, j3, _, j5, j6] = tree.axes();
    let off_mm = off_axis_mm(&j6, &tip);
    if off_mm >= ON_AXIS_MM {
        let message = format!("`{name}` is no flange: it is {off_mm:.2} mm off J6's axis");
        return Err(unsupported(message).with_hint(
            "give `--tip` the flange's link, and describe the torch in the cell's [tool]",
        ));
    }

    // Away from the wrist or, for a tip that stands at the wrist's centre, from the elbow.
    let beyond = [j5, j3].map(|axis| j6.direction.dot(&(pose::origin(&tip) - axis.point)));
    let outward = beyond.into_iter().find(|mm| mm.abs() > 1.0).unwrap_or(1.0);
    let out = tip.inverse_transform_vector(&j6.direction.scale(outward.signum()));
    if (out - Vector3::z()).norm() < PARALLEL {
        return Ok(Pose::identity());
    }

    let half_turn = || Rotation3::from_axis_angle(&Vector3::x_axis(), PI);
    let mut turn = Rotation3::rotation_between(&Vector3::z(), &out).unwrap_or_else(half_turn);
    if matches!(post, Some("fanuc" | "yaskawa")) && (out - Vector3::x()).norm() < PARALLEL {
        // As these makers' other URDFs turn `flange` into `tool0`.
        turn = Rotation3::from_euler_angles(PI, -FRAC_PI_2, 0.0);
    }
    assumed.push(format!(
        "`{name}` is turned so that its z points out of the flange; its x, which a bent torch \
         depends on, is then a guess (the last of `dh.offsets`)"
    ));
    Ok(Pose::from_parts(Default::default(), turn))
}

fn off_axis_mm(axis: &JointAxis, frame: &Pose) -> f64 {
    axis.across(pose::origin(frame) - axis.point).norm()
}
