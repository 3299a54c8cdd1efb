//! Poses and points as templates see them. Each form is worked out only when a template asks.

use std::sync::Arc;

use minijinja::value::Object;
use minijinja::{Value, context};
use nalgebra::{UnitQuaternion, Vector3};

use super::flags::BranchFlags;
use crate::cell::Cell;
use crate::geometry::{Pose, pose, rounded};
use crate::machine::Rail;
use crate::plan::RobotState;
use crate::robot::Joints;

/// Below this, the sign of a quaternion's component or the side of a gimbal lock is noise.
const NOISE: f64 = 1e-8;

fn list(numbers: impl IntoIterator<Item = f64>) -> Value {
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
    pub state: RobotState,
}

impl Object for PointValue {
    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let joints = self.state.joints;
        let rails = &self.state.rails[..self.cell.driven_rails().len()];
        let flags = || BranchFlags::new(&self.cell.robot, &joints);

        Some(match key.as_str()? {
            "joints" => list(joints),
            "joints_rad" => list(joints.map(f64::to_radians)),
            "pulses" => list(pulses(&self.cell, &joints)?),
            "rails" => list(rails.iter().copied()),
            "rail_pulses" => {
                let per_mm = &self.cell.job.rail_pulses_per_mm;
                list(rails.iter().zip(per_mm).map(|(mm, per_mm)| (mm * per_mm).round()))
            }
            "base_distances" => list(base_distances(self.cell.driven_rails(), rails)),
            "near_singularity" => flags().near_singularity.into(),
            "kuka" => kuka_flags(flags()),
            "abb" => abb_flags(flags()),
            "fanuc" => fanuc_flags(flags()),
            other => return form_of(&self.state.tcp_in_plate, other),
        })
    }
}

/// How far the base is moved along each of its x, y and z that a rail runs along.
fn base_distances(rails: &[Rail], positions_mm: &[f64]) -> Vec<f64> {
    let mut distances_mm = [None; 3];
    for (rail, mm) in rails.iter().zip(positions_mm) {
        let axis = rail.direction.iamax();
        distances_mm[axis] = Some(rail.direction[axis] * mm);
    }
    distances_mm.into_iter().flatten().collect()
}

fn kuka_flags(flags: BranchFlags) -> Value {
    context! { s => flags.kuka_status(), t => flags.kuka_turn(), sure => flags.kuka_is_sure() }
}

fn abb_flags(flags: BranchFlags) -> Value {
    context! { confdata => flags.abb_confdata().to_vec(), sure => flags.abb_is_sure() }
}

fn fanuc_flags(flags: BranchFlags) -> Value {
    context! { config => flags.fanuc_config(), sure => flags.fanuc_is_sure() }
}

/// One axis, rounded to a whole number of pulses.
#[derive(Clone, Copy)]
struct PulseRounding {
    count: f64,
    tcp_shift_mm: Vector3<f64>,
    /// Favours the nearer count, on an axis that hardly moves the TCP.
    penalty_mm2: f64,
}

/// Each count is rounded up or down, whichever way leaves the TCP nearest to its place. Rounding
/// each to the nearest would miss by up to 0.02 mm, which bends a small ring.
fn pulses(cell: &Cell, joints: &Joints) -> Option<[f64; 6]> {
    const PENALTY_MM_PER_PULSE: f64 = 3e-4;
    let per_degree = cell.robot.pulses_per_degree?;
    let tcp = |joints: &Joints| pose::origin(&cell.tcp_in_base(joints));
    let place = tcp(joints);

    let down_and_up: [[PulseRounding; 2]; 6] = std::array::from_fn(|axis| {
        let exact = joints[axis] * per_degree[axis];
        [exact.floor(), exact.ceil()].map(|count| {
            let mut moved = *joints;
            moved[axis] = count / per_degree[axis];
            let penalty_mm2 = ((count - exact) * PENALTY_MM_PER_PULSE).powi(2);
            PulseRounding { count, tcp_shift_mm: tcp(&moved) - place, penalty_mm2 }
        })
    });

    // Bit n of a combination says whether axis n is rounded up.
    let combination = |bits: usize| std::array::from_fn(|axis| down_and_up[axis][bits >> axis & 1]);
    let errors = (0..64).map(|bits| (bits, squared_error_mm2(&combination(bits))));
    let (best, _) = errors.min_by(|a, b| a.1.total_cmp(&b.1))?;

    Some(combination(best).map(|axis| axis.count))
}

fn squared_error_mm2(axes: &[PulseRounding; 6]) -> f64 {
    let miss_mm: Vector3<f64> = axes.iter().map(|axis| axis.tcp_shift_mm).sum();
    let penalty_mm2: f64 = axes.iter().map(|axis| axis.penalty_mm2).sum();
    miss_mm.norm_squared() + penalty_mm2
}

/// Half a turn is always +180°, whichever side of it the arithmetic fell.
fn with_positive_half_turn(angle_deg: f64) -> f64 {
    if rounded(angle_deg, 6) == -180.0 { 180.0 } else { angle_deg }
}

/// `[rx, ry, rz]` with R = Rz·Ry·Rx.
fn roll_pitch_yaw(pose: &Pose) -> [f64; 3] {
    let [.., rx, ry, rz] = pose::to_xyz_rpy(pose);
    [rx, ry, rz].map(with_positive_half_turn)
}

/// `[o, a, t]` with R = Rz(o)·Ry(a)·Rz(t). With z upright, o and t share an axis, and o is 0.
fn zyz(pose: &Pose) -> [f64; 3] {
    let r = pose.rotation.matrix();
    let sin_a = r.m13.hypot(r.m23);
    let (o, t) = if sin_a < NOISE {
        (0.0, r.m21.atan2(r.m22))
    } else {
        (r.m23.atan2(r.m13), r.m32.atan2(-r.m31))
    };

    [o, sin_a.atan2(r.m33), t].map(f64::to_degrees).map(with_positive_half_turn)
}

/// `[w, x, y, z]`, the first that is not zero being positive.
fn quaternion(pose: &Pose) -> [f64; 4] {
    let q = UnitQuaternion::from_rotation_matrix(&pose.rotation);
    let parts = [q.w, q.i, q.j, q.k];

    let sign = parts.iter().find(|part| part.abs() > NOISE).map_or(1.0, |part| part.signum());
    parts.map(|part| part * sign)
}

/// The axis times the angle in radians. By way of the quaternion, which is exact at half a turn.
fn rotation_vector(pose: &Pose) -> [f64; 3] {
    let [w, x, y, z] = quaternion(pose);

    let sine = x.hypot(y).hypot(z);
    let scale = if sine < NOISE { 2.0 } else { 2.0 * sine.atan2(w) / sine };
    [x, y, z].map(|part| part * scale)
}
