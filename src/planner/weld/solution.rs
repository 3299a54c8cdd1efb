//! The ways in which one weld can be made: upright if that is clear, or else leaning as little as will do.

use super::{Pass, Run, Task, TorchAngles};
use crate::geometry::Point;
use crate::robot::{Configuration, Joints};
use crate::workspace::{Fault, Sweep, Workspace};

/// Only J6 is wound further than this from home. On any other joint it would gain nothing.
const MOST_WINDING_DEG: f64 = 270.0;
/// Enough choice among leaning postures, which come in hundreds.
const MOST_LEANING: usize = 64;
/// A lean is tried standing at so many points of a seam, before the whole seam is followed.
const TRIAL_STANCES: usize = 8;

/// A way to make a task's default pass that keeps every limit and the clearance.
#[derive(Clone, Copy, Debug)]
pub struct WeldSolution {
    pub attitude: TorchAngles,
    pub entry: Joints,
    pub exit: Joints,
    /// The worst along the weld: see [`Workspace::strain`].
    pub strain: f64,
}

/// At least one, or else why there is none.
pub fn postures(
    space: &Workspace,
    task: &Task,
    branch: Configuration,
    upright: &[TorchAngles],
) -> Result<Vec<WeldSolution>, Fault> {
    search(space, task, branch, upright, usize::MAX)
}

/// Why there is no posture, if so. Quicker than [`postures`], as one will do.
pub fn obstacle_to(
    space: &Workspace,
    task: &Task,
    branch: Configuration,
    upright: &[TorchAngles],
) -> Option<Fault> {
    search(space, task, branch, upright, 1).err()
}

/// Whether the fixtures leave no room for the torch itself, whatever arm holds it.
pub fn is_walled_in(space: &Workspace, task: &Task, upright: &[TorchAngles]) -> bool {
    let mut pinches = Pinches::new(space, task, upright);
    let leaning = TorchAngles::leaning(upright, space.cell.tool.tilt_deg).flatten();
    upright.iter().copied().chain(leaning).all(|attitude| pinches.block(attitude))
}

fn search(
    space: &Workspace,
    task: &Task,
    branch: Configuration,
    upright: &[TorchAngles],
    enough: usize,
) -> Result<Vec<WeldSolution>, Fault> {
    let clear_among = |attitudes: &mut dyn Iterator<Item = TorchAngles>| -> Vec<WeldSolution> {
        let within_limits =
            attitudes.filter_map(|attitude| turns(space, task, attitude, branch).ok());
        let clear = within_limits.filter(|(run, _)| run.is_clear(space));
        clear.flat_map(|(_, postures)| postures).take(enough).collect()
    };
    let found = clear_among(&mut upright.iter().copied());
    if !found.is_empty() {
        return Ok(found);
    }
    let attempt = |&attitude| turns(space, task, attitude, branch)?.0.check_clearance(space);
    let fault = upright.iter().map(attempt).filter_map(Result::err).reduce(Fault::or_nearer);
    let fault = fault.unwrap_or(Fault::Singular("no attitude fits"));
    let most_tilt_deg = space.cell.tool.tilt_deg;
    if most_tilt_deg == 0.0 || !matches!(fault, Fault::Collision { .. }) {
        return Err(fault);
    }
    let mut pinches = Pinches::new(space, task, upright);
    let mut may_do = |&attitude: &TorchAngles| {
        !pinches.block(attitude) && can_stand(space, task, attitude, branch)
    };
    let mut leaning = TorchAngles::leaning(upright, most_tilt_deg)
        .map(|attitudes| clear_among(&mut attitudes.into_iter().filter(&mut may_do)));
    let found = leaning.find(|found| !found.is_empty()).ok_or(fault)?;
    Ok(found.iter().copied().step_by(found.len().div_ceil(MOST_LEANING)).collect())
}

/// The points of a weld at which an upright torch may be too near a fixture. Most leans fail at
/// one of them too, which shows with no kinematics.
struct Pinches<'a> {
    space: &'a Workspace<'a>,
    points: Vec<Point>,
}

impl<'a> Pinches<'a> {
    fn new(space: &'a Workspace<'a>, task: &Task, upright: &[TorchAngles]) -> Self {
        let is_tight = |&point: &Point| {
            upright.iter().any(|spin| !space.has_room_for_torch(&spin.pose(point, 0.0)))
        };
        Self { space, points: task.probes().filter(is_tight).collect() }
    }

    fn block(&mut self, attitude: TorchAngles) -> bool {
        let is_blocked =
            |&point: &Point| !self.space.has_room_for_torch(&attitude.pose(point, 0.0));
        // The point that stopped one attitude is likely to stop the next.
        self.points
            .iter()
            .position(is_blocked)
            .inspect(|&index| self.points.swap(0, index))
            .is_some()
    }
}

fn can_stand(space: &Workspace, task: &Task, attitude: TorchAngles, branch: Configuration) -> bool {
    let Some(path) = task.path() else { return true };
    (0..=TRIAL_STANCES).all(|step| {
        let point = path.at(path.length() * step as f64 / TRIAL_STANCES as f64);
        let joints = space.solve(&attitude.pose(point, 0.0), branch, &space.cell.home);
        joints.is_ok_and(|joints| space.is_clear_along(&Sweep::Standing(&joints)))
    })
}

/// The run in one attitude, and a posture for each set of whole turns that keeps it within limits.
fn turns(
    space: &Workspace,
    task: &Task,
    attitude: TorchAngles,
    branch: Configuration,
) -> Result<(Run, Vec<WeldSolution>), Fault> {
    let (robot, home) = (space.robot, &space.cell.home);
    let run = Run::trace(space, task, Pass::default(), attitude, branch, home)?;
    let entry = run.entry.joints;
    let mut fault = None;
    let mut postures = Vec::new();
    let mut choices = robot.turns_within_limits(&entry);
    let is_wound = |joints: &Joints| {
        (0..5).any(|joint| (joints[joint] - home[joint]).abs() > MOST_WINDING_DEG)
    };
    if !choices.iter().all(is_wound) {
        choices.retain(|joints| !is_wound(joints));
    } else if choices.is_empty() {
        choices.push(robot.turned_into_limits(&entry, 0.0));
    }
    for turned_entry in choices {
        let turned = |joints: &Joints| -> Joints {
            std::array::from_fn(|j| joints[j] + (turned_entry[j] - entry[j]))
        };
        match run.check_limits(space, &std::array::from_fn(|j| turned_entry[j] - entry[j])) {
            Ok(()) => {
                let strain = run
                    .joints()
                    .step_by(4)
                    .map(|joints| space.strain(&turned(joints)))
                    .fold(0.0, f64::max);
                postures.push(WeldSolution {
                    attitude,
                    entry: turned_entry,
                    exit: turned(&run.exit()),
                    strain,
                });
            }
            Err(past_limit) => fault = Some(past_limit),
        }
    }
    match fault {
        Some(fault) if postures.is_empty() => Err(fault),
        _ => Ok((run, postures)),
    }
}
