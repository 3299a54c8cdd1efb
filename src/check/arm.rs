//! Follows a job's moves with the arm: which solution, and whether it is reachable and clear.

use super::program::Choice;
use super::trace::{Course, Leg, Trace};
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::plan::Scene;
use crate::robot::{Configuration, Joints, Robot, largest_step_deg};
use crate::workspace::{AuditMove, AuditTarget, WeldContact, audit};

/// How far a joint may lie outside its flag's range, as it will once a frame has been touched up.
const FLAG_SLACK_DEG: f64 = 10.0;
/// Joints that differ by less are the same joints, rounded.
const SAME_JOINTS_DEG: f64 = 0.1;
const SAME_PLACE_MM: f64 = 0.01;

pub struct Followed {
    pub faults: Vec<Diagnostic>,
    pub min_clearance_mm: Option<f64>,
}

/// The robot stands at the cell's home before the first leg.
pub fn follow(trace: &Trace, cell: &Cell, scene: &Scene, plate_in_base: &Pose) -> Followed {
    let legs = &trace.legs;
    let contacts = weld_contacts(trace);
    let mut faults = ends_of_job(legs, cell);
    let base_in_plate = plate_in_base.inverse();
    let (mut steps, mut followed) = (Vec::new(), Vec::new());
    // After a PTP move that has no solution, the arm's place is unknown until the next.
    let mut is_lost = false;
    for (index, leg) in legs.iter().enumerate() {
        match step(leg, blend_mm(leg, legs.get(index + 1), cell), cell, &base_in_plate) {
            Ok(target) if !is_lost || leg.course == Course::Joint => {
                steps.push(AuditMove { target, contact: contacts[index] });
                followed.push((index, !std::mem::take(&mut is_lost)));
            }
            Ok(_) => {}
            Err(fault) => {
                faults.push((index, fault));
                is_lost = true;
            }
        }
    }
    let audit = audit(cell, scene, plate_in_base, &cell.home, &steps);
    for (step, fault) in audit.faults {
        let (index, start_is_known) = followed[step];
        faults.extend(start_is_known.then_some((index, fault)));
    }
    for (&(index, _), end) in followed.iter().zip(&audit.ends) {
        let why = end.and_then(|joints| disagreement(&legs[index].choice, &joints, &cell.robot));
        faults.extend(why.map(|why| (index, Diagnostic::new(Cause::JobFault, why))));
    }
    faults.sort_by_key(|(index, _)| *index);
    Followed {
        faults: faults.into_iter().map(|(index, fault)| legs[index].site.locate(fault)).collect(),
        min_clearance_mm: audit.closest.map(|closest| closest.gap_mm),
    }
}

/// For each move, where in it the torch is on a weld.
fn weld_contacts(trace: &Trace) -> Vec<WeldContact> {
    let mut contacts = vec![WeldContact::None; trace.legs.len()];
    for burn in &trace.burns {
        contacts[burn.legs.start - 1] = WeldContact::AtEnd;
    }
    for burn in &trace.burns {
        contacts[burn.legs.clone()].fill(WeldContact::Throughout);
    }
    contacts
}

fn ends_of_job(legs: &[Leg], cell: &Cell) -> Vec<(usize, Diagnostic)> {
    let joints_of = |leg: &Leg| match leg.choice {
        Choice::Exactly(joints) if leg.course == Course::Joint => Some(joints),
        _ => None,
    };
    let (first, last) = (legs.first().and_then(joints_of), legs.last().and_then(joints_of));
    let is_home = |joints: Option<Joints>| {
        joints.is_some_and(|joints| largest_step_deg(&joints, &cell.home) < SAME_JOINTS_DEG)
    };
    let fault = |which| {
        let message =
            format!("the job's {which} move must be a joint-valued PTP to the cell's home");
        Diagnostic::new(Cause::JobFault, message)
    };
    let faults = [(0, first, "first"), (legs.len().saturating_sub(1), last, "last")];
    faults
        .into_iter()
        .filter(|(_, joints, _)| !is_home(*joints))
        .map(|(index, _, which)| (index, fault(which)))
        .collect()
}

/// The audit takes a blend to be a chord. A blend by time cuts a corner half as deep, and keeps to
/// an arc where a chord would not; `bead` holds its corners to `motion.blend`.
fn blend_mm(leg: &Leg, next: Option<&Leg>, cell: &Cell) -> f64 {
    match (leg.course, next.map(|next| next.course)) {
        _ if !leg.blends_by_time => leg.blend_mm,
        (Course::Line, Some(Course::Line)) => leg.blend_mm / 2.0,
        _ => (leg.blend_mm / 2.0).min(cell.motion.blend_tolerance_mm),
    }
}

fn step(
    leg: &Leg,
    blend_mm: f64,
    cell: &Cell,
    base_in_plate: &Pose,
) -> Result<AuditTarget, Diagnostic> {
    let (to, speed_mm_s) = (base_in_plate * leg.to, leg.speed_mm_s);
    // Whatever reads a row with both joints and a pose may follow either.
    if let Choice::Exactly(joints) = &leg.choice {
        let tcp = cell.tcp_in_base(joints);
        let miss_mm = (pose::origin(&tcp) - pose::origin(&leg.to)).norm();
        if miss_mm > SAME_PLACE_MM {
            let message = format!("this move's joints and its pose are {miss_mm:.2} mm apart");
            return Err(Diagnostic::new(Cause::JobFault, message));
        }
    }
    Ok(match leg.course {
        Course::Joint => AuditTarget::Ptp(solve(
            &(leg.to * cell.tool.tcp_in_flange.inverse()),
            &leg.choice,
            &cell.robot,
        )?),
        Course::Line => AuditTarget::Cartesian { via: None, to, speed_mm_s, blend_mm },
        Course::Arc { via } => {
            AuditTarget::Cartesian { via: Some(base_in_plate * via), to, speed_mm_s, blend_mm }
        }
    })
}

/// The joints that a controller would choose at the end of a PTP move.
pub fn solve(flange: &Pose, choice: &Choice, robot: &Robot) -> Result<Joints, Diagnostic> {
    let solved = match choice {
        Choice::Open => {
            let message = "this PTP move does not say which way the arm is to stand";
            return Err(Diagnostic::new(Cause::JobFault, message));
        }
        Choice::Exactly(joints) => Ok(*joints),
        Choice::Flags(branch, ranges) => {
            let middle = robot.mid_range();
            let near = std::array::from_fn(|axis| {
                ranges[axis].map_or(middle[axis], |[least, most]| (least + most) / 2.0)
            });
            robot.solve(flange, *branch, &near)
        }
        Choice::Nearest(near) => {
            let distance = |joints: &Joints| {
                joints.iter().zip(near).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
            };
            let solutions = Configuration::ALL
                .into_iter()
                .filter_map(|branch| robot.solve(flange, branch, near).ok());
            let nearest = solutions.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest.map_or_else(|| robot.solve(flange, robot.configuration(near), near), Ok)
        }
    };
    solved.map_err(|miss| Diagnostic::new(Cause::OutOfReach, format!("this move's end is {miss}")))
}

/// How the arm's stance at the end of a move differs from what the text says of it.
pub fn disagreement(choice: &Choice, joints: &Joints, robot: &Robot) -> Option<String> {
    let (written, ranges) = match choice {
        Choice::Open | Choice::Nearest(_) => return None,
        Choice::Exactly(written) => {
            let axis =
                (0..6).find(|&axis| (written[axis] - joints[axis]).abs() > SAME_JOINTS_DEG)?;
            let (number, written, reached) = (axis + 1, written[axis], joints[axis]);
            return Some(format!(
                "this move gives J{number} as {written:.1}°, but its path ends with {reached:.1}°"
            ));
        }
        Choice::Flags(written, ranges) => (written, ranges),
    };
    let reached = robot.configuration(joints);
    let sides = [
        ("shoulder", written.behind, reached.behind),
        ("elbow", written.elbow_down, reached.elbow_down),
        ("wrist", written.wrist_negative, reached.wrist_negative),
    ];
    if let Some((joint, ..)) = sides.into_iter().find(|(_, written, reached)| written != reached) {
        return Some(format!(
            "this move's flags flip the {joint}, which a straight or circular move cannot do"
        ));
    }
    (1..).zip(ranges.iter().zip(joints)).find_map(|(number, (range, &angle))| {
        let [least, most] = (*range)?;
        (angle < least - FLAG_SLACK_DEG || angle > most + FLAG_SLACK_DEG).then(|| format!("this move's flags put J{number} between {least}° and {most}°, but it is at {angle:.1}°"))
    })
}
