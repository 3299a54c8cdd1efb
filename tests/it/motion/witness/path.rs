//! The joints at close steps along a plan's moves, each followed as the kind of move that it is.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Point3, UnitQuaternion, Vector3};
use serde_json::Value;

use super::arm::{Arm, Joints, Pose, array};

/// On a PTP move, no joint turns further in one step: about 0.4 mm at the torch.
const STEP_DEG: f64 = 0.02;
/// On the others, the TCP goes no further.
const STEP_MM: f64 = 0.4;

pub struct Step {
    /// Each joint's own angle.
    pub joints: Joints,
    /// How far each has turned so far, there and back.
    pub turned_rad: [f64; 6],
    /// Whether this is a weld's descent, seam or retract.
    pub is_welding: bool,
}

/// `tcp` is in the base frame with every joint at zero.
pub fn steps(arm: &Arm, tcp: Point3<f64>, plate_in_base: &Pose, moves: &[Value]) -> Vec<Step> {
    let end_of = |step: &Value| arm.own_angles(array(&step["joints"]));
    let mut steps =
        vec![Step { joints: end_of(&moves[0]), turned_rad: [0.0; 6], is_welding: false }];

    for pair in moves.windows(2) {
        let ends = [end_of(&pair[0]), end_of(&pair[1])];
        let via = pair[1].get("via").map(|via| plate_in_base * Point3::from(array(via)));
        let path = if pair[1]["kind"] == "ptp" { ptp(ends) } else { followed(arm, tcp, ends, via) };

        let is_welding = ["weld", "seam", "retract"].iter().any(|role| pair[1]["role"] == *role);
        for joints in path {
            let before = &steps[steps.len() - 1];
            let turned_rad = std::array::from_fn(|j| {
                before.turned_rad[j] + (joints[j] - before.joints[j]).abs().to_radians()
            });
            steps.push(Step { joints, turned_rad, is_welding });
        }
    }
    steps
}

/// From over 0 to 1, in at least `count` equal steps.
fn shares(count: f64) -> impl Iterator<Item = f64> {
    let count = count as u32 + 1;
    (1..=count).map(move |step| f64::from(step) / f64::from(count))
}

fn largest_turn_deg(from: &Joints, to: &Joints) -> f64 {
    (0..6).map(|j| (to[j] - from[j]).abs()).fold(0.0, f64::max)
}

fn ptp([from, to]: [Joints; 2]) -> Vec<Joints> {
    shares(largest_turn_deg(&from, &to) / STEP_DEG)
        .map(|share| std::array::from_fn(|j| from[j] + (to[j] - from[j]) * share))
        .collect()
}

/// With the TCP on the line between the ends, or on the arc through `via`.
fn followed(
    arm: &Arm,
    tcp: Point3<f64>,
    ends: [Joints; 2],
    via: Option<Point3<f64>>,
) -> Vec<Joints> {
    let [start, end] = ends.map(|joints| arm.motions(&joints)[6]);
    let places = match via {
        Some(via) => arc(start * tcp, via, end * tcp),
        None => line(start * tcp, end * tcp),
    };

    let mut joints = ends[0];
    let mut path = Vec::new();
    for (index, place) in places.iter().enumerate() {
        let rotation =
            start.rotation.slerp(&end.rotation, (index + 1) as f64 / places.len() as f64);
        joints = arm.solve(&Pose::from_parts((place - rotation * tcp).into(), rotation), &joints);
        path.push(joints);
    }
    assert!(largest_turn_deg(&joints, &ends[1]) < 1e-3, "{joints:?} is not the end of {ends:?}");
    path
}

fn line(from: Point3<f64>, to: Point3<f64>) -> Vec<Point3<f64>> {
    shares((to - from).norm() / STEP_MM).map(|share| from.lerp(&to, share)).collect()
}

fn arc(from: Point3<f64>, via: Point3<f64>, to: Point3<f64>) -> Vec<Point3<f64>> {
    // The centre is in the plane of the three, and as far from each as from the first.
    let normal = (via - from).cross(&(to - via)).normalize();
    let rows = Matrix3::from_columns(&[via - from, to - from, normal]).transpose();
    let halves = Vector3::new((via - from).norm_squared(), (to - from).norm_squared(), 0.0) / 2.0;
    let centre = from + rows.lu().solve(&halves).unwrap();

    let outward = from - centre;
    let to_end = to - centre;
    let sweep_rad = outward.cross(&to_end).dot(&normal).atan2(outward.dot(&to_end)).rem_euclid(TAU);
    shares(sweep_rad * outward.norm() / STEP_MM)
        .map(|share| {
            centre + UnitQuaternion::from_scaled_axis(normal * sweep_rad * share) * outward
        })
        .collect()
}
