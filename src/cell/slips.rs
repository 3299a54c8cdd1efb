//! Values that are valid, but were more likely typed in another unit.

use std::f64::consts::{PI, TAU};

use crate::geometry::rounded;
use crate::settings::Faults;

/// For the size of a torch or a fixture, or a distance from the robot: none is under 5 mm.
pub fn looks_like_metres(length: f64) -> bool {
    length != 0.0 && length.abs() < 5.0
}

/// Doubts a `length` that is under `least_mm`, but not 0.
pub fn check_metres(key: &str, length: Option<f64>, least_mm: f64, faults: &mut Faults) {
    if let Some(length) = length.filter(|&length| length != 0.0 && length.abs() < least_mm) {
        let odd = format!("is only {length} mm, so it may be in metres");
        faults.doubt(key, odd, format!("give it in mm: {}", rounded(1000.0 * length, 3)));
    }
}

/// Doubts angles of which each is a round number of degrees when read as radians. Small angles
/// alone prove nothing, since a measured torch or table has them.
pub fn check_radians(key: &str, angles: &[f64], faults: &mut Faults) {
    const STEP_RAD: f64 = PI / 24.0;
    const ROUNDING_RAD: f64 = 0.006;

    let is_round = |angle: f64| {
        let miss_rad = angle - (angle / STEP_RAD).round() * STEP_RAD;
        angle.abs() <= TAU + ROUNDING_RAD && miss_rad.abs() <= ROUNDING_RAD
    };
    let is_large = |angle: &f64| angle.abs() > 0.5;

    if angles.iter().copied().all(is_round) && angles.iter().any(is_large) {
        doubt_radians(key, angles, faults);
    }
}

/// No robot rests with every joint within a few degrees of 0, but not at 0.
pub fn check_joints_in_radians(key: &str, joints: &[f64], faults: &mut Faults) {
    let are_small = joints.iter().all(|joint| joint.abs() <= TAU);
    if are_small && joints.iter().any(|joint| joint.abs() > 0.5 && joint.fract() != 0.0) {
        doubt_radians(key, joints, faults);
    }
}

pub fn doubt_radians(key: &str, angles: &[f64], faults: &mut Faults) {
    let degrees: Vec<String> =
        angles.iter().map(|angle| rounded(angle.to_degrees(), 1).to_string()).collect();
    let remedy = format!("give them in degrees: {}", degrees.join(", "));
    faults.doubt(key, "has angles that look like radians", remedy);
}

/// Doubts a `time` of more than `most_s`.
pub fn check_milliseconds(key: &str, time: Option<f64>, most_s: f64, faults: &mut Faults) {
    if let Some(time) = time.filter(|&time| time > most_s) {
        let odd = format!("is {time} s, so it may be in milliseconds");
        faults.doubt(key, odd, format!("give it in seconds: {}", time / 1000.0));
    }
}

/// Welders give a speed in m/min, and some controllers in mm/min.
pub fn check_seam_speed(key: &str, speed: Option<f64>, faults: &mut Faults) {
    let (unit, in_mm_s) = match speed {
        Some(speed @ ..4.0) => ("m/min", speed * 1000.0 / 60.0),
        Some(speed @ 500.0..) => ("mm/min", speed / 60.0),
        _ => return,
    };

    let odd = format!("is {} mm/s, so it may be in {unit}", speed.unwrap_or_default());
    faults.doubt(key, odd, format!("give it in mm/s: {}", rounded(in_mm_s, 1)));
}
