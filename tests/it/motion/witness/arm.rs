//! A robot file's kinematics, as six axes in the base frame with every joint at zero.

use nalgebra::{Isometry3, Matrix6, Point3, Translation3, UnitQuaternion, Vector3, Vector6};
use serde_json::Value;

pub type Pose = Isometry3<f64>;
/// In degrees.
pub type Joints = [f64; 6];

pub fn array<const N: usize>(value: &Value) -> [f64; N] {
    std::array::from_fn(|index| value[index].as_f64().unwrap_or_else(|| panic!("{value}")))
}

pub fn pose([x, y, z, rx, ry, rz]: [f64; 6]) -> Pose {
    let rotation = turn(Vector3::z(), rz) * turn(Vector3::y(), ry) * turn(Vector3::x(), rx);
    Translation3::new(x, y, z) * rotation
}

fn turn(axis: Vector3<f64>, angle_deg: f64) -> UnitQuaternion<f64> {
    UnitQuaternion::from_scaled_axis(axis * angle_deg.to_radians())
}

pub struct Arm {
    axes: [Vector3<f64>; 6],
    /// One on each axis.
    points: [Point3<f64>; 6],
    pub flange: Pose,
    pub limits: [Joints; 2],
    speeds: [f64; 6],
    j3_coupled: bool,
}

impl Arm {
    pub fn new(file: &Value) -> Self {
        let mut axes = [Vector3::zeros(); 6];
        let mut points = [Point3::origin(); 6];
        let mut frame = Pose::identity();
        for joint in 0..6 {
            let (axis, onward) = match file.get("dh") {
                Some(table) => dh_joint(table, joint),
                None => opw_joint(&file["opw"], joint),
            };
            axes[joint] = frame * axis;
            points[joint] = frame * Point3::origin();
            frame *= onward;
        }

        Self {
            axes,
            points,
            flange: frame,
            limits: ["min", "max"].map(|key| array(&file["joints"][key])),
            speeds: array(&file["joints"]["speed"]),
            j3_coupled: file["controller"]["j3_coupled"] == true,
        }
    }

    /// Each joint's angle against the link before it. All other methods take these.
    pub fn own_angles(&self, mut pendant: Joints) -> Joints {
        if self.j3_coupled {
            pendant[2] += pendant[1];
        }
        pendant
    }

    /// How the base and each link have moved from zero.
    pub fn motions(&self, joints: &Joints) -> [Pose; 7] {
        let mut motions = [Pose::identity(); 7];
        for joint in 0..6 {
            let rotation = turn(self.axes[joint], joints[joint]);
            motions[joint + 1] =
                motions[joint] * Pose::rotation_wrt_point(rotation, self.points[joint]);
        }
        motions
    }

    /// The joints that give the last link this motion, by Newton's method from `near`.
    pub fn solve(&self, wanted: &Pose, near: &Joints) -> Joints {
        let mut joints = *near;
        for _ in 0..20 {
            let motions = self.motions(&joints);
            let at = motions[6] * self.points[5];
            let shift = wanted * self.points[5] - at;
            let twist = (wanted.rotation * motions[6].rotation.inverse()).scaled_axis();
            if shift.norm() < 1e-6 && twist.norm() < 1e-8 {
                return joints;
            }

            let columns: [_; 6] = std::array::from_fn(|joint| {
                let axis = motions[joint] * self.axes[joint];
                stacked(axis.cross(&(at - motions[joint] * self.points[joint])), axis)
            });
            let step = Matrix6::from_columns(&columns).lu().solve(&stacked(shift, twist)).unwrap();
            for (angle, step_rad) in joints.iter_mut().zip(&step) {
                *angle += step_rad.to_degrees();
            }
        }
        panic!("the arm cannot follow its move from {near:?}")
    }

    /// The furthest that one of `corners`, on `link`, can be from the axis of `joint`.
    pub fn lever_mm(&self, joint: usize, link: usize, corners: &[Point3<f64>]) -> f64 {
        let chain = &self.points[joint..link];
        let along: f64 = chain.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        let last = self.points[link - 1];
        along + corners.iter().map(|corner| (corner - last).norm()).fold(0.0, f64::max)
    }

    /// The slowest joint's time, where each reaches top speed in 0.3 s.
    pub fn ptp_seconds(&self, from: &Joints, to: &Joints) -> f64 {
        let at_speed = (0..6).map(|j| (to[j] - from[j]).abs() / self.speeds[j]).fold(0.0, f64::max);
        if at_speed > 0.3 { at_speed + 0.3 } else { 2.0 * (at_speed * 0.3).sqrt() }
    }
}

fn stacked(upper: Vector3<f64>, lower: Vector3<f64>) -> Vector6<f64> {
    Vector6::from_iterator(upper.iter().chain(&lower).copied())
}

/// A joint's axis in its own frame, and the next joint's frame in that.
fn dh_joint(table: &Value, joint: usize) -> (Vector3<f64>, Pose) {
    let number = |key: &str, default| table[key][joint].as_f64().unwrap_or(default);
    let onward = turn(Vector3::z(), number("offsets", 0.0))
        * Translation3::new(number("a", 0.0), 0.0, number("d", 0.0))
        * turn(Vector3::x(), number("alpha", 0.0));
    (Vector3::z() * number("signs", 1.0), onward)
}

/// As [`dh_joint`].
fn opw_joint(table: &Value, joint: usize) -> (Vector3<f64>, Pose) {
    let length = |key: &str| table[key].as_f64().unwrap_or(0.0);
    let (axis, shift) = match joint {
        0 => (Vector3::z(), [length("a1"), length("b"), length("c1")]),
        1 => (Vector3::y(), [0.0, 0.0, length("c2")]),
        2 => (Vector3::y(), [length("a2"), 0.0, length("c3")]),
        3 => (Vector3::z(), [0.0; 3]),
        4 => (Vector3::y(), [0.0; 3]),
        _ => (Vector3::z(), [0.0, 0.0, length("c4")]),
    };
    let offset_deg = table["offsets"][joint].as_f64().unwrap_or(0.0);
    let sign = table["signs"][joint].as_f64().unwrap_or(1.0);
    (axis * sign, turn(axis, -offset_deg) * Translation3::from(shift))
}
