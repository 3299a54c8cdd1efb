//! The ranges and speeds of a URDF's joints, in degrees.

use super::tree::{LinkTree, unsupported};
use super::urdf::Joint;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::robot::file::{MOST_DEG, SPEEDS_DEG_S};

/// For a joint whose URDF gives none: slower than any industrial arm's.
const ASSUMED_SPEED_DEG_S: f64 = 60.0;

#[derive(Default)]
pub struct JointLimits {
    pub min_deg: [f64; 6],
    pub max_deg: [f64; 6],
    pub speed_deg_s: [f64; 6],
    /// Only URDF 1.2 can give them.
    pub acceleration_deg_s2: Option<[f64; 6]>,
}

impl JointLimits {
    pub fn read(tree: &LinkTree, assumed: &mut Vec<String>) -> Result<Self> {
        let mut limits = Self::default();
        let mut faults = Vec::new();
        for (index, (joint, _)) in tree.joints.iter().enumerate() {
            match range_deg(joint, assumed) {
                Ok(range) => [limits.min_deg[index], limits.max_deg[index]] = range,
                Err(fault) => faults.push(fault),
            }
            limits.speed_deg_s[index] = speed_deg_s(joint, assumed);
        }

        let accelerations: [f64; 6] =
            std::array::from_fn(|index| degrees(tree.joints[index].0.limit.acceleration_rad_s2));
        limits.acceleration_deg_s2 =
            Some(accelerations).filter(|all| all.iter().all(|one| (1.0..=1e6).contains(one)));
        if faults.is_empty() { Ok(limits) } else { Err(Error::bad_input(faults)) }
    }
}

fn range_deg(joint: &Joint, assumed: &mut Vec<String>) -> Result<[f64; 2], Diagnostic> {
    let Joint { name, kind, limit, .. } = joint;
    if kind == "continuous" {
        assumed.push(format!(
            "`{name}` turns without end, and is held to one turn each way (`joints.min` and \
             `joints.max`)"
        ));
        return Ok([-360.0, 360.0]);
    }

    let [min, max] = [limit.lower_rad, limit.upper_rad].map(degrees);
    if -MOST_DEG <= min && min < max && max <= MOST_DEG {
        return Ok([min, max]);
    }
    Err(unsupported(format!("the joint `{name}` would run from {min}° to {max}°")).with_hint(
        "give its <limit> the data sheet's `lower` and `upper` in radians, within three turns of \
         zero, or make it `continuous`",
    ))
}

fn speed_deg_s(joint: &Joint, assumed: &mut Vec<String>) -> f64 {
    let speed = degrees(joint.limit.speed_rad_s);
    if SPEEDS_DEG_S.contains(&speed) {
        return speed;
    }
    assumed.push(format!(
        "`{}` has no usable speed, and is given {ASSUMED_SPEED_DEG_S} °/s (`joints.speed`)",
        joint.name
    ));
    ASSUMED_SPEED_DEG_S
}

/// To a hundredth, since 3.1416 stands for 180°.
fn degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 100.0).round() / 100.0 + 0.0
}
