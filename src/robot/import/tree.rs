//! A URDF's links as a tree, and the six joints in it that make the arm.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use nalgebra::Rotation3;

use super::urdf::{Joint, Link, Origin, Urdf};
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::robot::chain::JointAxis;

/// An angle this near to a right angle is one, written with few digits: 1.57 is, and 1.56 is not.
const ROUNDED_RAD: f64 = 2e-3;

/// How a link moves against its parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drive {
    Fixed,
    /// By the arm's joint of this index, from 0.
    Joint(usize),
    /// By a multiple of that joint's angle, as a balancer or a parallel rod does.
    Mimic {
        joint: usize,
        multiplier: f64,
        offset_rad: f64,
    },
}

pub struct TreeLink<'a> {
    pub link: &'a Link,
    /// The parent's index and the joint from it; the root has none.
    pub parent: Option<(usize, &'a Joint)>,
    pub drive: Drive,
    /// The link of the arm that it hangs from: 0 for the base, n for the one that joint n turns.
    pub carrier: usize,
}

pub struct LinkTree<'a> {
    /// Each after its parent.
    pub links: Vec<TreeLink<'a>>,
    /// The joints of the arm, each with the index of the link that it turns.
    pub joints: Vec<(&'a Joint, usize)>,
}

impl<'a> LinkTree<'a> {
    pub fn new(urdf: &'a Urdf) -> Result<Self, Diagnostic> {
        let mut tree = Self { links: from_the_root(urdf)?, joints: Vec::new() };
        tree.find_the_arm()?;
        urdf.joints.iter().try_for_each(check_kind)?;
        tree.attach_mimics()?;
        Ok(tree)
    }

    pub fn name(&self, link: usize) -> &'a str {
        &self.links[link].link.name
    }

    pub fn joint_names(&self) -> [&'a str; 6] {
        std::array::from_fn(|joint| self.joints[joint].0.name.as_str())
    }

    /// A link, its parent, and so on to the root.
    pub fn ancestors(&self, link: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(link), |&link| Some(self.links[link].parent?.0))
    }

    /// The links with a mimic joint between `link` and the root.
    pub fn mimics_above(&self, link: usize) -> impl Iterator<Item = usize> {
        self.ancestors(link).filter(|&link| matches!(self.links[link].drive, Drive::Mimic { .. }))
    }

    /// The links that are rigid with link `carrier` of the arm.
    pub fn fixed_to(&self, carrier: usize) -> impl Iterator<Item = usize> {
        (0..self.links.len()).filter(move |&link| {
            self.links[link].carrier == carrier && self.mimics_above(link).next().is_none()
        })
    }

    /// Every link in the root's frame, with rounded right angles made exact.
    pub fn poses(&self, joints_rad: &[f64; 6]) -> Vec<Pose> {
        self.poses_with(joints_rad, squared)
    }

    pub fn poses_as_written(&self, joints_rad: &[f64; 6]) -> Vec<Pose> {
        self.poses_with(joints_rad, |angle| angle)
    }

    /// The six axes in the root's frame, with every joint at zero.
    pub fn axes(&self) -> [JointAxis; 6] {
        let poses = self.poses(&[0.0; 6]);
        std::array::from_fn(|index| {
            let (joint, link) = self.joints[index];
            JointAxis { point: pose::origin(&poses[link]), direction: poses[link] * joint.axis }
        })
    }

    fn poses_with(&self, joints_rad: &[f64; 6], read_angle: fn(f64) -> f64) -> Vec<Pose> {
        let mut poses: Vec<Pose> = Vec::with_capacity(self.links.len());
        for link in &self.links {
            let Some((parent, joint)) = link.parent else {
                poses.push(Pose::identity());
                continue;
            };
            let angle_rad = match link.drive {
                Drive::Fixed => None,
                Drive::Joint(joint) => Some(joints_rad[joint]),
                Drive::Mimic { joint, multiplier, offset_rad } => {
                    Some(joints_rad[joint] * multiplier + offset_rad)
                }
            };
            let turn = angle_rad.map(|angle| Rotation3::from_axis_angle(&joint.axis, angle));
            let origin = Origin { rpy_rad: joint.origin.rpy_rad.map(read_angle), ..joint.origin };
            poses.push(poses[parent] * origin.pose() * turn.unwrap_or_default());
        }
        poses
    }

    fn find_the_arm(&mut self) -> Result<(), Diagnostic> {
        for index in 0..self.links.len() {
            let Some((parent, joint)) = self.links[index].parent else { continue };
            self.links[index].carrier = self.links[parent].carrier;
            if moves(joint) && joint.mimic.is_none() {
                self.links[index].drive = Drive::Joint(self.joints.len());
                self.links[index].carrier += 1;
                self.joints.push((joint, index));
            }
        }

        let names: Vec<&str> = self.joints.iter().map(|(joint, _)| joint.name.as_str()).collect();
        let listed = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        if names.len() != 6 {
            let message =
                format!("weldpath needs six moving joints, and this has {}: {listed}", names.len());
            return Err(unsupported(message).with_hint(if names.len() > 6 {
                "import the arm alone: remove a rail's, a positioner's or a gripper's joints, \
                 or make them `fixed`"
            } else {
                "only six-axis arms can be imported; fixed and mimic joints do not count"
            }));
        }
        if self.links[self.joints[5].1].carrier != 6 {
            return Err(unsupported(format!(
                "the six moving joints are not in one chain: {listed}"
            ))
            .with_hint("only six-axis serial arms can be imported"));
        }
        Ok(())
    }

    fn attach_mimics(&mut self) -> Result<(), Diagnostic> {
        let flange = self.joints[5].1;
        for index in 0..self.links.len() {
            let Some((_, joint)) = self.links[index].parent else { continue };
            let Some(mimic) = joint.mimic.as_ref().filter(|_| moves(joint)) else { continue };

            let master = self.joints.iter().position(|(joint, _)| joint.name == mimic.joint);
            let is_in_the_arm = self.ancestors(flange).any(|link| link == index);
            let Some(master) = master.filter(|_| !is_in_the_arm) else {
                let message = format!("the mimic joint `{}` cannot be followed", joint.name);
                return Err(unsupported(message).with_hint(
                    "a mimic joint must be on a side branch, and follow one of the arm's six",
                ));
            };
            self.links[index].drive = Drive::Mimic {
                joint: master,
                multiplier: mimic.multiplier,
                offset_rad: mimic.offset_rad,
            };
        }
        Ok(())
    }
}

pub fn unsupported(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::InvalidSetting, message)
}

/// Every link after its parent, if they make one tree.
fn from_the_root(urdf: &Urdf) -> Result<Vec<TreeLink<'_>>, Diagnostic> {
    let no_tree = |why: String| {
        Diagnostic::new(Cause::Unreadable, why)
            .with_hint("a URDF's links must make one tree; `check_urdf` shows it")
    };

    let mut unplaced = HashMap::new();
    for link in &urdf.links {
        if unplaced.insert(link.name.as_str(), link).is_some() {
            return Err(no_tree(format!("two links are named `{}`", link.name)));
        }
    }
    for joint in &urdf.joints {
        let ends = [&joint.parent, &joint.child];
        if let Some(end) = ends.into_iter().find(|end| !unplaced.contains_key(end.as_str())) {
            return Err(no_tree(format!("the joint `{}` names no link `{end}`", joint.name)));
        }
    }

    let is_root = |link: &&Link| urdf.joints.iter().all(|joint| joint.child != link.name);
    let root =
        urdf.links.iter().find(is_root).ok_or_else(|| no_tree("it has no root link".into()))?;
    unplaced.remove(root.name.as_str());
    let placed = |link, parent| TreeLink { link, parent, drive: Drive::Fixed, carrier: 0 };
    let mut links = vec![placed(root, None)];

    let mut parent = 0;
    while let Some(&TreeLink { link, .. }) = links.get(parent) {
        for joint in urdf.joints.iter().filter(|joint| joint.parent == link.name) {
            let Some(child) = unplaced.remove(joint.child.as_str()) else {
                return Err(no_tree(format!("the link `{}` has two parents", joint.child)));
            };
            links.push(placed(child, Some((parent, joint))));
        }
        parent += 1;
    }
    match unplaced.keys().min() {
        Some(apart) => Err(no_tree(format!("no joints join `{apart}` to `{}`", root.name))),
        None => Ok(links),
    }
}

fn check_kind(Joint { name, kind, .. }: &Joint) -> Result<(), Diagnostic> {
    if ["revolute", "continuous", "fixed"].contains(&kind.as_str()) {
        return Ok(());
    }
    Err(unsupported(format!("the joint `{name}` is {kind}"))
        .with_hint("every moving joint must be `revolute` or `continuous`"))
}

fn moves(joint: &Joint) -> bool {
    joint.kind != "fixed"
}

fn squared(angle_rad: f64) -> f64 {
    let right = (angle_rad / FRAC_PI_2).round() * FRAC_PI_2;
    if (angle_rad - right).abs() < ROUNDED_RAD { right } else { angle_rad }
}
