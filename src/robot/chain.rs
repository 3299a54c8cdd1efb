//! Forward kinematics: one form for arms given as DH or as OPW parameters.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Point3, Rotation3, Unit, Vector3};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::geometry::{Pose, pose};

/// Standard Denavit-Hartenberg: each link is Rz(sign·q + offset) Tz(d) Tx(a) Rx(alpha).
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Dh {
    pub d: [f64; 6],
    pub a: [f64; 6],
    #[serde(alias = "alpha_deg")]
    pub alpha: [f64; 6],
    #[serde(default, alias = "offsets_deg")]
    pub offsets: [f64; 6],
    #[serde(default = "all_positive")]
    pub signs: [f64; 6],
}

impl Dh {
    fn row(&self, joint: usize) -> DhRow {
        DhRow {
            offset_deg: self.offsets[joint],
            d_mm: self.d[joint],
            a_mm: self.a[joint],
            alpha_deg: self.alpha[joint],
        }
    }
}

/// One link of a DH table.
#[derive(Clone, Copy, Debug, Default)]
pub struct DhRow {
    pub offset_deg: f64,
    pub d_mm: f64,
    pub a_mm: f64,
    pub alpha_deg: f64,
}

impl DhRow {
    /// The next frame in this one, with the joint at zero.
    pub fn pose(&self) -> Pose {
        turn(Vector3::z_axis(), self.offset_deg.to_radians())
            * Pose::translation(self.a_mm, 0.0, self.d_mm)
            * turn(Vector3::x_axis(), self.alpha_deg.to_radians())
    }
}

/// An ortho-parallel base with a spherical wrist. With t = sign·q − offset, the flange is
/// Rz(t1) T(a1, b, c1) Ry(t2) T(0, 0, c2) Ry(t3) T(a2, 0, c3) Rz(t4) Ry(t5) Rz(t6) T(0, 0, c4).
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Opw {
    pub a1: f64,
    pub a2: f64,
    #[serde(default)]
    pub b: f64,
    pub c1: f64,
    pub c2: f64,
    pub c3: f64,
    pub c4: f64,
    #[serde(default, alias = "offsets_deg")]
    pub offsets: [f64; 6],
    #[serde(default = "all_positive")]
    pub signs: [f64; 6],
}

fn all_positive() -> [f64; 6] {
    [1.0; 6]
}

/// A joint's axis in the base frame, with every joint at zero.
#[derive(Clone, Copy, Debug)]
pub struct JointAxis {
    pub point: Point3<f64>,
    pub direction: Unit<Vector3<f64>>,
}

#[derive(Clone, Debug)]
pub struct KinematicChain {
    /// Each link in the one before it, with its joint at zero.
    steps: [Pose; 6],
    pub flange_in_last_link: Pose,
}

impl KinematicChain {
    pub fn from_dh(dh: &Dh) -> Self {
        let mut frame = Pose::identity();
        let links = std::array::from_fn(|j| {
            let link = frame * facing(dh.signs[j]);
            frame *= dh.row(j).pose();
            link
        });
        Self::from_zero_pose(links, frame)
    }

    pub fn from_opw(opw: &Opw) -> Self {
        let y = Vector3::y_axis();
        let z = Vector3::z_axis();
        // Each joint's axis, and the step from it to the next joint.
        let joints = [
            (z, [opw.a1, opw.b, opw.c1]),
            (y, [0.0, 0.0, opw.c2]),
            (y, [opw.a2, 0.0, opw.c3]),
            (z, [0.0; 3]),
            (y, [0.0; 3]),
            (z, [0.0, 0.0, opw.c4]),
        ];

        let mut frame = Pose::identity();
        let links = std::array::from_fn(|j| {
            let (axis, [dx, dy, dz]) = joints[j];
            let z_onto_axis = turn(Vector3::x_axis(), if axis == y { -FRAC_PI_2 } else { 0.0 });
            let link = frame * z_onto_axis * facing(opw.signs[j]);
            frame *= turn(axis, -opw.offsets[j].to_radians()) * Pose::translation(dx, dy, dz);
            link
        });
        Self::from_zero_pose(links, frame)
    }

    fn from_zero_pose(links: [Pose; 6], flange: Pose) -> Self {
        let step = |j: usize| if j == 0 { links[0] } else { links[j - 1].inv_mul(&links[j]) };
        Self { steps: std::array::from_fn(step), flange_in_last_link: links[5].inv_mul(&flange) }
    }

    /// The base and the six links in the base frame, for the joints' own angles.
    pub fn link_poses(&self, own_deg: &[f64; 6]) -> [Pose; 7] {
        let mut poses = [Pose::identity(); 7];
        for (j, (step, angle)) in self.steps.iter().zip(own_deg).enumerate() {
            let mut link = poses[j] * step;

            // A turn about z mixes only two columns, which is quicker than a whole product.
            let (sin, cos) = angle.to_radians().sin_cos();
            let axes = link.rotation.matrix_mut_unchecked();
            let x = axes.column(0).into_owned();
            let y = axes.column(1).into_owned();
            axes.set_column(0, &(x * cos + y * sin));
            axes.set_column(1, &(y * cos - x * sin));
            poses[j + 1] = link;
        }
        poses
    }

    /// The six axes and the flange, with every joint at zero.
    pub fn at_zero(&self) -> ([JointAxis; 6], Pose) {
        let links = self.link_poses(&[0.0; 6]);
        let axis = |link: Pose| JointAxis {
            point: pose::origin(&link),
            direction: link * Vector3::z_axis(),
        };
        (std::array::from_fn(|j| axis(links[j + 1])), links[6] * self.flange_in_last_link)
    }
}

fn turn(axis: Unit<Vector3<f64>>, angle_rad: f64) -> Pose {
    Pose::from_parts(Default::default(), Rotation3::from_axis_angle(&axis, angle_rad))
}

/// Turns z round for a joint that counts the other way.
fn facing(sign: f64) -> Pose {
    turn(Vector3::x_axis(), if sign < 0.0 { PI } else { 0.0 })
}

impl JointAxis {
    pub fn rotation(&self, angle_rad: f64) -> Rotation3<f64> {
        Rotation3::from_axis_angle(&self.direction, angle_rad)
    }

    /// `point`, turned about the axis.
    pub fn turned(&self, point: Point3<f64>, angle_rad: f64) -> Point3<f64> {
        self.point + self.rotation(angle_rad) * (point - self.point)
    }

    /// The part of `vector` that is square to the axis.
    pub fn across(&self, vector: Vector3<f64>) -> Vector3<f64> {
        vector - self.direction.scale(self.direction.dot(&vector))
    }

    /// The turn about the axis that points `from` the way of `to`.
    pub fn angle(&self, from: Vector3<f64>, to: Vector3<f64>) -> f64 {
        let from = self.across(from);
        let to = self.across(to);
        self.direction.dot(&from.cross(&to)).atan2(from.dot(&to))
    }

    pub fn nearest_to(&self, point: Point3<f64>) -> Point3<f64> {
        point - self.across(point - self.point)
    }
}
