//! What a URDF cannot tell of the controller: what is taken from its maker's habit, and what is
//! left for the user to give.

use nalgebra::Vector3;

use super::frames::{Frames, ON_AXIS_MM, PARALLEL};
use super::tree::LinkTree;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};

/// The controllers whose origin has been at J2's height on every arm that we have readings of.
const ORIGIN_AT_J2: [&str; 3] = ["fanuc", "yaskawa", "kawasaki"];

pub struct Conventions<'a> {
    /// `None` for no controller, whose joints and frames are then the URDF's own.
    pub post: Option<&'a str>,
    pub origin: Option<ControllerOrigin<'a>>,
}

pub struct ControllerOrigin<'a> {
    link: &'a str,
    pub height_mm: f64,
}

impl<'a> Conventions<'a> {
    /// Also turns the base frame about J1 as the controller's is turned: a UR's, by half a turn.
    pub fn of(post: Option<&'a str>, tree: &LinkTree<'a>, frames: &mut Frames) -> Self {
        let post = post.filter(|&post| post != "generic");
        let Some((link, in_base)) = post.and_then(|_| origin_link(tree, frames)) else {
            return Self { post, origin: None };
        };
        frames.base_in_root *= in_base.rotation;

        let height_mm = (in_base.translation.z * 1e3).round() / 1e3 + 0.0;
        let j2_mm = frames.base_in_root.inverse_transform_point(&tree.axes()[1].point).z;
        let is_doubtful = post.is_some_and(|post| ORIGIN_AT_J2.contains(&post))
            && (height_mm - j2_mm).abs() > 1.0;
        Self { post, origin: (!is_doubtful).then_some(ControllerOrigin { link, height_mm }) }
    }

    pub fn is_j3_coupled(&self) -> bool {
        self.post == Some("fanuc")
    }

    pub fn needs_pulses(&self) -> bool {
        self.post == Some("yaskawa")
    }

    /// What the file claims without proof. Every plan repeats it, until the user strikes it out.
    pub fn assumed(&self) -> Vec<String> {
        let mut assumed = vec![
            "the pendant's joints are taken to have the URDF's signs and zeros (`dh.signs`); \
             compare `weldpath fk` with the pendant"
                .to_owned(),
        ];
        if self.is_j3_coupled() {
            assumed.push(
                "the pendant's J3 is taken to be the URDF's less J2, as on other FANUC arms \
                 (`controller.j3_coupled`)"
                    .to_owned(),
            );
        }
        if let Some(ControllerOrigin { link, height_mm }) = &self.origin {
            assumed.push(format!(
                "the controller's origin is taken to be the link `{link}`, {height_mm} mm above \
                 the mounting face (`controller.origin_height`)"
            ));
        }
        assumed
    }

    /// What the file leaves out, each with the key that gives it.
    pub fn unknown(&self) -> Vec<Diagnostic> {
        let unknown = |what: &str, hint: &str| {
            Diagnostic::new(Cause::Assumed, format!("this URDF does not tell {what}"))
                .with_hint(hint)
        };
        let mut all = Vec::new();
        if self.post.is_none() {
            all.push(unknown(
                "which controller runs the arm, so the joints and the base frame are its own",
                "import it with `--post ID` for a controller's job (see `weldpath list posts`)",
            ));
        }
        if self.origin.is_none() {
            all.push(unknown(
                "where the controller's origin is",
                "set `controller.origin_height` to its height above the mounting face",
            ));
        }
        if self.post.is_none() || self.post == Some("abb") {
            all.push(unknown(
                "whether the pendant's J3 is coupled to J2",
                "if it is measured from the horizontal, as on a FANUC or an arm with a parallel \
                 rod, see `controller.j3_coupled`",
            ));
        }
        if self.post.is_none() || self.needs_pulses() {
            all.push(unknown(
                "the pulses per degree that a Yaskawa job needs",
                "set `controller.pulses_per_degree`: for each axis, the pendant's position in \
                 pulses over the same position in degrees",
            ));
        }
        all
    }
}

/// ROS-Industrial's `base`, or FANUC's `wbase`, and its pose in the base frame.
fn origin_link<'a>(tree: &LinkTree<'a>, frames: &Frames) -> Option<(&'a str, Pose)> {
    let prefix = tree.name(frames.base_link).strip_suffix("base_link")?;
    let is_origin =
        |&link: &usize| matches!(tree.name(link).strip_prefix(prefix), Some("base" | "wbase"));
    let link = tree.fixed_to(0).find(is_origin)?;

    let in_base = frames.base_in_root.inv_mul(&tree.poses(&[0.0; 6])[link]);
    let is_upright = (in_base * Vector3::z() - Vector3::z()).norm() < PARALLEL;
    let is_on_j1 = pose::origin(&in_base).xy().coords.norm() < ON_AXIS_MM;
    (is_upright && is_on_j1).then_some((tree.name(link), in_base))
}
