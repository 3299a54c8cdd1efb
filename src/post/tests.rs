//! What templates are given, against positions that real controllers reported.

use std::sync::Arc;

use minijinja::{Environment, Value, context};

use super::values::PointValue;
use crate::check::readings::{self, Reported};
use crate::plan::RobotState;

/// A template's `expression` for the point at the reading's joints.
fn evaluate(reported: &Reported, expression: &str) -> Value {
    let (cell, joints) = (reported.cell(), reported.joints_deg());
    let tcp = cell.tcp_in_base(&joints);
    let stance = RobotState { joints, tcp_in_plate: cell.plate.in_base.unwrap().inv_mul(&tcp) };
    let point = Value::from_object(PointValue { cell: Arc::new(cell), stance });
    Environment::new().compile_expression(expression).unwrap().eval(context! { point }).unwrap()
}

fn numbers(reported: &Reported, expression: &str) -> Vec<f64> {
    evaluate(reported, expression)
        .try_iter()
        .unwrap()
        .map(|number| number.try_into().unwrap())
        .collect()
}

#[test]
fn poses_come_out_in_the_numbers_that_controllers_reported() {
    for reported in readings::all() {
        let ((mm, deg), (axes, has_orientation)) =
            (reported.tolerance_mm_deg(), reported.comparable());
        let (position, orientation, position_unit, angle_unit) = match reported.post.as_str() {
            "kuka" => ("point.xyz", "point.rpy|reverse", 1.0, 1.0),
            "abb" => ("point.xyz", "point.quaternion", 1.0, 1f64.to_radians()),
            "kawasaki" => ("point.xyz", "point.zyz", 1.0, 1.0),
            "ur" => ("point.xyz_m", "point.rotation_vector", 0.001, 1f64.to_radians()),
            _ => ("point.xyz", "point.rpy", 1.0, 1.0),
        };
        for (ours, theirs) in numbers(&reported, position).iter().zip(&reported.pose[..axes]) {
            assert!((ours - theirs).abs() <= mm * position_unit, "{ours} in {reported:?}");
        }
        // Single angles are less sure than the turn that they make, and at gimbal lock not at all.
        let is_locked = (reported.pose[4].abs() - 90.0).abs() < 0.1;
        let mut turn = numbers(&reported, orientation);
        // Near half a turn, a rotation vector may point either way along its axis.
        if reported.post == "ur" && turn[1] * reported.pose[4] < 0.0 {
            let angle = turn.iter().map(|part| part * part).sum::<f64>().sqrt();
            turn.iter_mut().for_each(|part| *part *= 1.0 - std::f64::consts::TAU / angle);
        }
        for (ours, theirs) in
            turn.iter().zip(&reported.pose[3..]).filter(|_| has_orientation && !is_locked)
        {
            let miss = (ours - theirs + 180.0).rem_euclid(360.0) - 180.0;
            assert!(miss.abs() <= 2.0 * deg * angle_unit, "{ours} in {reported:?}");
        }
    }
}

#[test]
fn flags_and_pulses_are_those_that_controllers_reported() {
    for reported in readings::all() {
        let expression = match reported.post.as_str() {
            "kuka" => "'S ' ~ point.kuka.s ~ ',T ' ~ point.kuka.t",
            "abb" => "point.abb.confdata|join(',')",
            "fanuc" => "point.fanuc.config",
            "yaskawa" => {
                assert_eq!(numbers(&reported, "point.pulses"), reported.joints);
                continue;
            }
            _ => continue,
        };
        // A KRC4 saves a fifth bit in S, which is not part of the branch.
        assert_eq!(
            evaluate(&reported, expression).to_string(),
            reported.flags.replace("S 22", "S 6"),
            "{reported:?}"
        );
    }
}
