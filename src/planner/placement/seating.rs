//! Gives each task its rail positions, and finds the ways to make it there.
//!
//! The rails stand still for a spot, a ring or a short seam. Along a longer seam they move with
//! the torch or, where they cannot, the seam is split between stations.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::probes::Probes;
use super::retry::Retry;
use super::split;
use super::stops::{StopPlanner, Stops, WeldPatch};
use crate::geometry::Pose;
use crate::machine::RailPositions;
use crate::planner::weld::{RailMotion, Reachability, Task, TorchAngles, abreast_of};
use crate::workspace::Workspace;

/// A weld is long if it reaches further along a rail than this share of the arm's span.
const LONG_SHARE: f64 = 0.4;
/// A long seam can be split at steps of about this length.
const SPLIT_STEP_MM: f64 = 20.0;
const OUTLINE_TOLERANCE_MM: f64 = 0.5;
/// A seam that fails at every station is cut into at most four.
const MOST_HALVINGS: u32 = 2;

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
        let retry = Retry {
            space,
            branch: reachability.branch,
            upright: TorchAngles::upright(space),
            following: seating.following,
            stops: seating.stops(),
        };
        let failed = reachability.curable(space, &seating.tasks);
        let mend = |index: usize| Some((index, retry.mend(&seating.tasks[index], MOST_HALVINGS)?));
        let mut mended: BTreeMap<usize, _> = failed.into_par_iter().filter_map(mend).collect();

        let mut tasks = Vec::with_capacity(seating.tasks.len());
        let mut solutions = Vec::with_capacity(seating.tasks.len());
        for (index, first_try) in seating.tasks.into_iter().zip(reachability.solutions).enumerate()
        {
            for (task, found) in mended.remove(&index).unwrap_or_else(|| vec![first_try]) {
                tasks.push(task);
                solutions.push(found);
            }
        }
        Self { frame, tasks, reachability: Reachability { branch: retry.branch, solutions } }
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
                    seated.extend(split::between_stops(task, path, stops));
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

fn distinct(stops: impl Iterator<Item = RailPositions>) -> Vec<RailPositions> {
    let mut distinct = Vec::new();
    for stop in stops {
        if !distinct.contains(&stop) {
            distinct.push(stop);
        }
    }
    distinct
}
