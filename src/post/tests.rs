//! What templates are given, against positions that real controllers reported.

use std::sync::Arc;

use minijinja::{Environment, Value, context};

use super::points::PointValue;
use crate::check::readings::{self, ControllerReading, ReadingAccuracy};
use crate::plan::RobotState;

/// A template's `expression` for the point at the reading's joints.
fn evaluate(reading: &ControllerReading, expression: &str) -> Value {
    let cell = reading.cell();
    let joints = reading.joints_deg();
    let tcp = cell.tcp_in_base(&joints);
    let state = RobotState {
        joints,
        rails: [0.0; 3],
        tcp_in_plate: cell.plate.in_base.unwrap().inv_mul(&tcp),
    };

    let point = Value::from_object(PointValue { cell: Arc::new(cell), state });
    Environment::new().compile_expression(expression).unwrap().eval(context! { point }).unwrap()
}

fn numbers(reading: &ControllerReading, expression: &str) -> Vec<f64> {
    evaluate(reading, expression)
        .try_iter()
        .unwrap()
        .map(|number| number.try_into().unwrap())
        .collect()
}

#[test]
fn poses_come_out_in_the_numbers_that_controllers_reported() {
    for reading in readings::all() {
        let ReadingAccuracy { mm, deg, axes, has_orientation } = reading.accuracy();
        let (position, orientation, position_unit, angle_unit) = match reading.post.as_str() {
            "kuka" => ("point.xyz", "point.rpy|reverse", 1.0, 1.0),
            "abb" => ("point.xyz", "point.quaternion", 1.0, 1f64.to_radians()),
            "kawasaki" => ("point.xyz", "point.zyz", 1.0, 1.0),
            "ur" => ("point.xyz_m", "point.rotation_vector", 0.001, 1f64.to_radians()),
            _ => ("point.xyz", "point.rpy", 1.0, 1.0),
        };

        for (ours, theirs) in numbers(&reading, position).iter().zip(&reading.pose[..axes]) {
            assert!((ours - theirs).abs() <= mm * position_unit, "{ours} in {reading:?}");
        }

        // At gimbal lock, many sets of angles make the same turn.
        let is_locked = (reading.pose[4].abs() - 90.0).abs() < 0.1;
        let mut turn = numbers(&reading, orientation);
        // Near half a turn, a rotation vector may point either way along its axis.
        if reading.post == "ur" && turn[1] * reading.pose[4] < 0.0 {
            let angle = turn.iter().map(|part| part * part).sum::<f64>().sqrt();
            turn.iter_mut().for_each(|part| *part *= 1.0 - std::f64::consts::TAU / angle);
        }
        for (ours, theirs) in
            turn.iter().zip(&reading.pose[3..]).filter(|_| has_orientation && !is_locked)
        {
            let miss = (ours - theirs + 180.0).rem_euclid(360.0) - 180.0;
            assert!(miss.abs() <= 2.0 * deg * angle_unit, "{ours} in {reading:?}");
        }
    }
}

#[test]
fn flags_and_pulses_are_those_that_controllers_reported() {
    for reading in readings::all() {
        let expression = match reading.post.as_str() {
            "kuka" => "'S ' ~ point.kuka.s ~ ',T ' ~ point.kuka.t",
            "abb" => "point.abb.confdata|join(',')",
            "fanuc" => "point.fanuc.config",
            "yaskawa" => {
                assert_eq!(numbers(&reading, "point.pulses"), reading.joints);
                continue;
            }
            _ => continue,
        };

        // A KRC4 saves a fifth bit in S, which is not part of the branch.
        assert_eq!(
            evaluate(&reading, expression).to_string(),
            reading.flags.replace("S 22", "S 6"),
            "{reading:?}"
        );
    }
}
