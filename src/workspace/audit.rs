//! Follows any list of moves as a controller would, and judges reach, limits and clearance.

use nalgebra::Point3;
use rayon::prelude::*;

use super::{CollisionModel, Fault, JointPath, SafetyMargins, Sweep, Workspace};
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{CartesianPath, Pose, polygon, pose, shown};
use crate::plan::{Closest, Move, MoveKind, Scene};
use crate::robot::Joints;

/// How far below the plate's face a job's rounding may put the TCP.
const MOST_DEPTH_MM: f64 = 0.1;
/// A move past these is a slip, and following it round thousands of turns would take minutes.
const MOST_JOINT_DEG: f64 = 2500.0;
const MOST_MM: f64 = 1e7;
/// Steps are judged in runs of a fixed length, so that no result depends on the number of threads.
const RUN_LENGTH: usize = 256;

/// One move, with poses of the TCP in the plate's frame. A straight or circular move keeps the
/// configuration that the arm has at its start; `blend_mm` is its blend radius, 0 for an exact stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AuditMove {
    Ptp(Joints),
    Lin { to: Pose, speed_mm_s: f64, blend_mm: f64 },
    Circ { via: Point3<f64>, to: Pose, speed_mm_s: f64, blend_mm: f64 },
}

impl AuditMove {
    pub fn of(planned: &Move) -> Self {
        let (to, blend_mm) =
            (planned.end.tcp_in_plate, planned.blend.map_or(0.0, |blend| blend.radius_mm));
        match planned.kind {
            MoveKind::Ptp => Self::Ptp(planned.end.joints),
            MoveKind::Lin { speed_mm_s } => Self::Lin { to, speed_mm_s, blend_mm },
            MoveKind::Circ { speed_mm_s, via } => {
                Self::Circ { via: pose::origin(&via.tcp_in_plate), to, speed_mm_s, blend_mm }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Audit {
    /// The joints at the end of each step; `None` from one that cannot be followed until the next PTP.
    pub ends: Vec<Option<Joints>>,
    /// Each with the index of its step, in order.
    pub faults: Vec<(usize, Diagnostic)>,
    pub closest: Option<Closest>,
}

/// The robot stands at `start` before the first step.
pub fn audit(
    cell: &Cell,
    scene: &Scene,
    plate_in_base: &Pose,
    start: &Joints,
    steps: &[AuditMove],
) -> Audit {
    let collision_model = CollisionModel::new(cell, scene, Some(plate_in_base));
    audit_in(
        &Workspace::new(cell, &collision_model, *plate_in_base, SafetyMargins::CHECKING),
        scene,
        start,
        steps,
    )
}

pub fn audit_in(space: &Workspace, scene: &Scene, start: &Joints, steps: &[AuditMove]) -> Audit {
    let mut faults = Vec::new();
    let mut at = Some(*start);
    let mut legs: Vec<Option<Leg>> = Vec::with_capacity(steps.len());
    for (index, step) in steps.iter().enumerate() {
        let followed = Leg::follow(space, at, step);
        let leg = followed.map_err(|fault| faults.push((index, fault))).ok().flatten();
        at = leg.as_ref().map(Leg::end);
        legs.push(leg);
    }
    allow_for_blends(steps, &mut legs, &mut faults);
    let judge_run = |(run, legs): (usize, &[Option<Leg>])| {
        let numbered =
            (run * RUN_LENGTH..).zip(legs).filter_map(|(index, leg)| Some((index, leg.as_ref()?)));
        let faults = numbered
            .clone()
            .filter_map(|(index, leg)| Some((index, leg.judge(space, scene).err()?)));
        (faults.collect::<Vec<_>>(), closest(space, numbered))
    };
    let (found, closests): (Vec<_>, Vec<_>) =
        legs.par_chunks(RUN_LENGTH).enumerate().map(judge_run).unzip();
    faults.extend(found.into_iter().flatten());
    faults.sort_by_key(|(index, _)| *index);
    let closest = closests.into_iter().flatten().min_by(|a, b| a.gap_mm.total_cmp(&b.gap_mm));
    Audit { ends: legs.iter().map(|leg| leg.as_ref().map(Leg::end)).collect(), faults, closest }
}

enum Leg {
    Ptp(Joints, Joints),
    Along { track: JointPath, speed_mm_s: f64 },
}

impl Leg {
    /// `None` where the robot's place is not known, after a step that it could not make.
    fn follow(
        space: &Workspace,
        at: Option<Joints>,
        step: &AuditMove,
    ) -> Result<Option<Self>, Diagnostic> {
        let (at, via, to, speed_mm_s) = match (at, *step) {
            (_, AuditMove::Ptp(to)) => {
                return believable(to, MOST_JOINT_DEG)
                    .map(|()| Some(Self::Ptp(at.unwrap_or(to), to)));
            }
            (None, _) => return Ok(None),
            (Some(at), AuditMove::Lin { to, speed_mm_s, .. }) => (at, None, to, speed_mm_s),
            (Some(at), AuditMove::Circ { via, to, speed_mm_s, .. }) => {
                (at, Some(via), to, speed_mm_s)
            }
        };
        let numbers = to.to_homogeneous();
        believable(numbers.iter().chain(via.iter().flat_map(|via| via.iter())).copied(), MOST_MM)?;
        let from = space.tcp_in_plate(&at);
        let course = match via {
            None => CartesianPath::straight(&from, &to),
            Some(via) => CartesianPath::circular(&from, via, &to).ok_or_else(|| {
                Diagnostic::new(Cause::JobFault, "the arc's three points are in a line")
            })?,
        };
        let track = space.follow(&at, space.robot.configuration(&at), course);
        Ok(Some(Self::Along { track: track.map_err(|fault| located(&fault, &to))?, speed_mm_s }))
    }

    fn end(&self) -> Joints {
        match self {
            Self::Ptp(_, to) => *to,
            Self::Along { track, .. } => track.end(),
        }
    }

    fn sweep(&self) -> Sweep<'_> {
        match self {
            Self::Ptp(from, to) => Sweep::Ptp(from, to),
            Self::Along { track, .. } => Sweep::Along(track),
        }
    }

    fn judge(&self, space: &Workspace, scene: &Scene) -> Result<(), Diagnostic> {
        let locate = |fault: Fault| located(&fault, &space.tcp_in_plate(&self.end()));
        match self {
            Self::Ptp(_, to) => space.check_limits(to).map_err(locate)?,
            Self::Along { track, speed_mm_s } => {
                track.joints().try_for_each(|joints| space.check_limits(joints)).map_err(locate)?;
                track.check_speed(*speed_mm_s, 1.0).map_err(locate)?;
                stays_out_of_plate(track, scene)?;
            }
        }
        space.check_clearance(&self.sweep()).map_err(locate)
    }
}

fn believable(numbers: impl IntoIterator<Item = f64>, most: f64) -> Result<(), Diagnostic> {
    let usable = numbers.into_iter().all(|number| number.abs() < most);
    usable.then_some(()).ok_or_else(|| {
        Diagnostic::new(Cause::JobFault, "the move has a number far beyond any robot")
    })
}

fn located(fault: &Fault, end: &Pose) -> Diagnostic {
    let end = pose::origin(end);
    fault.about(format_args!("the move to {}", shown(end))).at_place(end.xy())
}

fn stays_out_of_plate(track: &JointPath, scene: &Scene) -> Result<(), Diagnostic> {
    let mut points =
        track.knots.iter().map(|(fraction, _)| pose::origin(&track.path.at(*fraction)));
    let sunk = points
        .find(|point| point.z < -MOST_DEPTH_MM && polygon::contains(&scene.plate, point.xy()));
    sunk.map_or(Ok(()), |point| {
        let message = format!("the torch's tip would be {:.2} mm into the plate", -point.z);
        Err(Diagnostic::new(Cause::Collision, message).at_place(point.xy()))
    })
}

/// Thickens the bodies on both sides of each blend by as much as it can stray.
fn allow_for_blends(
    steps: &[AuditMove],
    legs: &mut [Option<Leg>],
    faults: &mut Vec<(usize, Diagnostic)>,
) {
    for (index, step) in steps.iter().enumerate() {
        let (AuditMove::Lin { blend_mm, .. } | AuditMove::Circ { blend_mm, .. }) = *step else {
            continue;
        };
        match &mut legs[index..] {
            _ if blend_mm <= 0.0 => {}
            [Some(Leg::Along { track: first, .. }), Some(Leg::Along { track: second, .. }), ..] => {
                let stray_mm = first.path.blend_stray_mm(&second.path, blend_mm);
                (first.stray_mm, second.stray_mm) = (first.stray_mm.max(stray_mm), stray_mm);
            }
            [Some(_), Some(Leg::Ptp(..)), ..] => {
                let message = "a blend into a PTP move takes a path that only the controller knows";
                faults.push((
                    index,
                    Diagnostic::new(Cause::JobFault, message)
                        .with_hint("end this move in an exact stop"),
                ));
            }
            _ => {}
        }
    }
}

fn closest<'a>(space: &Workspace, legs: impl Iterator<Item = (usize, &'a Leg)>) -> Option<Closest> {
    legs.fold(None, |least: Option<Closest>, (step, leg)| {
        let below_mm = least.as_ref().map_or(1e9, |least| least.gap_mm);
        let Some(contact) = space.closest(&leg.sweep(), below_mm) else { return least };
        let gap_mm = contact.least_gap_mm().max(0.0);
        Some(Closest {
            gap_mm,
            step,
            fraction: contact.fraction,
            body: contact.body,
            obstacle: contact.obstacle,
        })
    })
}
