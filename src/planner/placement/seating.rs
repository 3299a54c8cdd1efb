//! Gives each task its rail positions, and finds the ways to make it there.
//!
//! The rails stand still for a spot, a ring or a short seam. Along a longer seam they move with
//! the torch or, where they cannot, the seam is split between stations.

use rayon::prelude::*;

use super::probes::Probes;
use super::stops::{StopPlanner, Stops, WeldPatch};
use crate::cell::Direction;
use crate::geometry::{Path, Pose};
use crate::machine::RailPositions;
use crate::planner::weld::{
    RailMotion, Reachability, Task, TaskShape, TorchAngles, abreast_of, solutions,
};
use crate::workspace::Workspace;

/// A weld is long if it reaches further along a rail than this share of the arm's span.
const LONG_SHARE: f64 = 0.4;
/// A long seam can be split at steps of about this length.
const SPLIT_STEP_MM: f64 = 20.0;
const OUTLINE_TOLERANCE_MM: f64 = 0.5;
/// A weld that fails at its stop is tried at so many others each way along each rail, each this
/// share of the arm's span further off.
const RETRY_STEPS: i32 = 6;
const RETRY_SHARE: f64 = 0.125;

/// The plate's frame, the tasks as they are made there, and the ways to make each.
pub struct Placement {
    pub frame: Pose,
    pub tasks: Vec<Task>,
    pub reachability: Reachability,
}

impl Placement {
    pub fn new(space: &Workspace, tasks: &[Task]) -> Self {
        let frame = space.plate_in_base;
        if space.carrier.rails().is_empty() {
            let reachability = Reachability::best(space, tasks);
            return Self { frame, tasks: tasks.to_vec(), reachability };
        }

        let seating = Seating::new(space, tasks);
        let reachability = Reachability::best(space, &seating.tasks);
        let mut placement = Self { frame, tasks: seating.tasks, reachability };
        placement.retry_failed(space, seating.following);
        placement
    }

    /// The stops were chosen by kinematics alone, so a fixture may be in the way at one of them.
    fn retry_failed(&mut self, space: &Workspace, following: RailMotion) {
        let upright = TorchAngles::upright(space);
        let stops = distinct(self.tasks.iter().filter_map(|task| task.rails.stop()));
        let retry = |index: usize| {
            alternatives(space, &self.tasks[index], following, &stops).into_iter().find_map(
                |rails| {
                    let task = Task { rails, ..self.tasks[index].clone() };
                    let found = solutions(space, &task, self.reachability.branch, &upright).ok()?;
                    Some((index, rails, found))
                },
            )
        };

        let failed = self.reachability.curable(space, &self.tasks);
        let mended: Vec<_> = failed.into_par_iter().filter_map(retry).collect();
        for (index, rails, found) in mended {
            self.tasks[index].rails = rails;
            self.reachability.solutions[index] = Ok(found);
        }
    }
}

/// Tasks with their rail positions, by kinematics alone.
pub struct Seating {
    pub tasks: Vec<Task>,
    pub reaches_all: bool,
    following: RailMotion,
}

impl Seating {
    pub fn new(space: &Workspace, tasks: &[Task]) -> Self {
        let probes = Probes::new(tasks.iter());
        let planner = StopPlanner::new(space, &probes);

        let mut patches = Vec::with_capacity(tasks.len());
        let mut ranges = Vec::with_capacity(tasks.len());
        for task in tasks {
            let first = patches.len();
            patches.extend(patches_of(space, task));
            ranges.push(first..patches.len());
        }
        let Stops { of_patch, reaches_all } = planner.stops(&patches);

        let mut seated = Vec::with_capacity(tasks.len());
        for (task, range) in tasks.iter().zip(ranges) {
            let whole = |rails| Task { rails, ..task.clone() };
            match (&of_patch[range], task.path()) {
                ([], _) => seated.push(whole(planner.following)),
                (stops, Some(path)) if stops.iter().any(|stop| *stop != stops[0]) => {
                    seated.extend(split(task, path, stops));
                }
                (stops, _) => seated.push(whole(RailMotion::Parked(stops[0]))),
            }
        }
        Self { tasks: seated, reaches_all, following: planner.following }
    }

    pub fn stops(&self) -> Vec<RailPositions> {
        distinct(self.tasks.iter().filter_map(|task| task.rails.stop()))
    }
}

/// One patch for a weld that is made from one stop, one for each step of a seam that may be split,
/// and none for a seam that the rails follow.
fn patches_of(space: &Workspace, task: &Task) -> Vec<WeldPatch> {
    let outline = task.points(OUTLINE_TOLERANCE_MM);
    let whole = WeldPatch { centre: task.bounds().centre(), outline };
    let Some(path) = task.path().filter(|_| is_long(space, &whole)) else { return vec![whole] };

    if !space.carrier.has_stations() {
        return Vec::new();
    }
    if task.stitch.is_some() {
        return vec![whole];
    }
    let steps = (path.length() / SPLIT_STEP_MM).ceil();
    let at = |step: f64| path.at(path.length() * step / steps);
    let patch =
        |step: f64| WeldPatch { centre: at(step + 0.5), outline: vec![at(step), at(step + 1.0)] };
    (0..steps as u32).map(f64::from).map(patch).collect()
}

fn is_long(space: &Workspace, patch: &WeldPatch) -> bool {
    let places: Vec<RailPositions> =
        patch.outline.iter().map(|&at| abreast_of(space, at)).collect();
    (0..space.carrier.rails().len()).any(|rail| {
        let along = places.iter().map(|place| place[rail]);
        let extent_mm = along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min);
        extent_mm > LONG_SHARE * space.robot.span_mm()
    })
}

/// Cuts a seam where its stop changes. `stops` has one for each of its equal steps. Each piece
/// runs on into the next by the process's overlap.
fn split(task: &Task, path: &Path, stops: &[RailPositions]) -> Vec<Task> {
    let count = stops.len();
    let is_cut_before = |step: usize| match step {
        0 => !path.closed || stops[0] != stops[count - 1],
        _ => stops[step] != stops[step - 1],
    };
    let cuts: Vec<usize> = (0..count).filter(|&step| is_cut_before(step)).collect();
    let reversible = match task.shape {
        TaskShape::Open { reversible, .. } => reversible,
        _ => task.process.direction == Direction::Any,
    };

    let step_mm = path.length() / count as f64;
    let mut pieces = Vec::with_capacity(cuts.len());
    for (index, &first) in cuts.iter().enumerate() {
        let next = cuts.get(index + 1).copied().unwrap_or(cuts[0] + count);
        let mut end_mm = next as f64 * step_mm + task.process.overlap_mm;
        if !path.closed {
            end_mm = end_mm.min(path.length());
        }

        let shape =
            TaskShape::Open { path: path.stretch(first as f64 * step_mm, end_mm), reversible };
        pieces.push(Task { shape, rails: RailMotion::Parked(stops[first]), ..*task });
    }
    pieces
}

/// Other ways for the rails to stand to a task, the least disruptive first.
fn alternatives(
    space: &Workspace,
    task: &Task,
    following: RailMotion,
    stops: &[RailPositions],
) -> Vec<RailMotion> {
    let centre = task.bounds().centre();
    let beside = following.at(space, centre);
    let apart_mm =
        |stop: &RailPositions| (0..3).map(|rail| (stop[rail] - beside[rail]).abs()).sum::<f64>();
    let mut in_use = stops.to_vec();
    in_use.retain(|stop| apart_mm(stop) < 2.0 * space.robot.span_mm());
    in_use.sort_by(|a, b| apart_mm(a).total_cmp(&apart_mm(b)));

    // New stops lie on a grid, so that neighbouring welds share them.
    let step_mm = (RETRY_SHARE * space.robot.span_mm()).round();
    let mut shifted = vec![following];
    for steps in (1..=RETRY_STEPS).flat_map(|steps| [steps, -steps]) {
        for rail in 0..space.carrier.rails().len() {
            shifted.push(following.shifted(rail, f64::from(steps) * step_mm));
        }
    }
    let on_grid = |motion: &RailMotion| {
        let stop = motion.at(space, centre).map(|mm| (mm / step_mm).round() * step_mm + 0.0);
        space.carrier.within_travel(stop)
    };

    let parked = in_use.into_iter().chain(shifted.iter().map(on_grid)).map(RailMotion::Parked);
    let mut alternatives: Vec<RailMotion> = parked.collect();
    if task.rails.stop().is_none() {
        alternatives.splice(0..0, shifted.into_iter().skip(1));
    }
    alternatives
}

fn distinct(stops: impl Iterator<Item = RailPositions>) -> Vec<RailPositions> {
    let mut distinct = Vec::new();
    for stop in stops {
        if !distinct.contains(&stop) {
            distinct.push(stop);
        }
    }
    distinct
}
