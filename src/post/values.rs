//! Poses and points as templates see them. Each form is worked out only when a template asks.

use std::sync::Arc;

use minijinja::value::Object;
use minijinja::{Value, context};
use nalgebra::{UnitQuaternion, Vector3};

use super::flags::Flags;
use crate::cell::Cell;
use crate::geometry::{Pose, pose, rounded};
use crate::plan::RobotState;
use crate::robot::Joints;

/// Below this, the sign of a quaternion's component or the side of a gimbal lock is noise.
const NOISE: f64 = 1e-8;

pub fn list(numbers: impl IntoIterator<Item = f64>) -> Value {
    numbers.into_iter().collect()
}

#[derive(Debug)]
pub struct PoseValue(pub Pose);

impl Object for PoseValue {
    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        form_of(&self.0, key.as_str()?)
    }
}

fn form_of(pose: &Pose, key: &str) -> Option<Value> {
    let position = pose.translation.vector;
    Some(match key {
        "x" => position.x.into(),
        "y" => position.y.into(),
        "z" => position.z.into(),
        "xyz" => list(position.iter().copied()),
        "xyz_m" => list(position.iter().map(|mm| mm / 1000.0)),
        "rpy" => list(roll_pitch_yaw(pose)),
        "zyz" => list(zyz(pose)),
        "quaternion" => list(quaternion(pose)),
        "rotation_vector" => list(rotation_vector(pose)),
        _ => return None,
    })
}

/// The TCP in the plate's frame, and the arm that puts it there.
#[derive(Debug)]
pub struct PointValue {
    pub cell: Arc<Cell>,
    pub stance: RobotState,
}

impl Object for PointValue {
    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let (key, joints) = (key.as_str()?, self.stance.joints);
        let flags = || Flags::new(&self.cell.robot, &joints);
        Some(match key {
            "joints" => list(joints),
            "joints_rad" => list(joints.map(f64::to_radians)),
            "pulses" => list(pulses(&self.cell, &joints)?),
            "near_singularity" => flags().near_singularity().into(),
            "kuka" => {
                let flags = flags();
                context! { s => flags.kuka_status(), t => flags.kuka_turn(), sure => flags.kuka_is_sure() }
            }
            "abb" => {
                let flags = flags();
                context! { confdata => flags.abb_confdata().to_vec(), sure => flags.abb_is_sure() }
            }
            "fanuc" => {
                let flags = flags();
                context! { config => flags.fanuc_config(), sure => flags.fanuc_is_sure() }
            }
            _ => return form_of(&self.stance.tcp_in_plate, key),
        })
    }
}

/// Each count is rounded up or down, whichever way leaves the TCP nearest to its place. Rounding
/// each to the nearest would miss by up to 0.02 mm, which bends a small ring.
fn pulses(cell: &Cell, joints: &Joints) -> Option<[f64; 6]> {
    /// Decides for an axis that hardly moves the TCP.
    const MM_PER_PULSE: f64 = 3e-4;
    let per_degree = cell.robot.pulses_per_degree?;
    let tcp = |joints: &Joints| pose::origin(&cell.tcp_in_base(joints));
    let place = tcp(joints);
    let roundings: [_; 6] = std::array::from_fn(|axis| {
        let exact = joints[axis] * per_degree[axis];
        [exact.floor(), exact.ceil()].map(|count| {
            let mut moved = *joints;
            moved[axis] = count / per_degree[axis];
            (count, tcp(&moved) - place, ((count - exact) * MM_PER_PULSE).powi(2))
        })
    });
    let candidates = (0..64).map(|bits: usize| {
        let chosen: [_; 6] = std::array::from_fn(|axis| roundings[axis][bits >> axis & 1]);
        let miss: Vector3<f64> = chosen.iter().map(|(_, shift, _)| shift).sum();
        let penalty: f64 = chosen.iter().map(|(.., penalty)| penalty).sum();
        (chosen.map(|(count, ..)| count), miss.norm_squared() + penalty)
    });
    candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(counts, _)| counts)
}

/// Half a turn is always +180°, whichever side of it the arithmetic fell.
fn settled(angle_deg: f64) -> f64 {
    if rounded(angle_deg, 6) == -180.0 { 180.0 } else { angle_deg }
}

/// `[rx, ry, rz]` with R = Rz·Ry·Rx.
pub fn roll_pitch_yaw(pose: &Pose) -> [f64; 3] {
    let [.., rx, ry, rz] = pose::to_xyz_rpy(pose);
    [rx, ry, rz].map(settled)
}

/// `[o, a, t]` with R = Rz(o)·Ry(a)·Rz(t). With the z axis upright only one turn counts, and o is 0.
pub fn zyz(pose: &Pose) -> [f64; 3] {
    let r = pose.rotation.matrix();
    let sin_a = r.m13.hypot(r.m23);
    let (o, t) = if sin_a < NOISE {
        (0.0, r.m21.atan2(r.m22))
    } else {
        (r.m23.atan2(r.m13), r.m32.atan2(-r.m31))
    };
    [o, sin_a.atan2(r.m33), t].map(f64::to_degrees).map(settled)
}

/// `[w, x, y, z]`, the first that is not zero being positive.
pub fn quaternion(pose: &Pose) -> [f64; 4] {
    let q = UnitQuaternion::from_rotation_matrix(&pose.rotation);
    let parts = [q.w, q.i, q.j, q.k];
    let sign = parts.iter().find(|part| part.abs() > NOISE).map_or(1.0, |part| part.signum());
    parts.map(|part| part * sign)
}

/// The axis times the angle in radians. By way of the quaternion, which is exact at half a turn.
pub fn rotation_vector(pose: &Pose) -> [f64; 3] {
    let [w, x, y, z] = quaternion(pose);
    let sine = x.hypot(y).hypot(z);
    let scale = if sine < NOISE { 2.0 } else { 2.0 * sine.atan2(w) / sine };
    [x, y, z].map(|part| part * scale)
}
