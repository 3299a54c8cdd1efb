//! Where to put a plate whose cell gives no frame: level, in front of the robot at home.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Rotation2, Vector3};
use rayon::prelude::*;

use super::weld::{Reachability, Task, TorchAngles, obstacle_to};
use crate::cell::Cell;
use crate::geometry::{Bounds, Point, Pose, Vector, pose};
use crate::robot::{Configuration, Joints};
use crate::workspace::{CollisionModel, Fault, SafetyMargins, Workspace};

/// The grids searched: how many distances, heights and rotations. The fine one only if need be.
const GRIDS: [[u32; 3]; 2] = [[14, 6, 4], [40, 12, 24]];
/// The plate's centre lies within these multiples of the arm's span from its base.
const DISTANCES: [f64; 2] = [0.3, 1.35];
const MOST_HEIGHT: f64 = 0.55;
/// Where not all welds fit, those within this multiple of the span of the middle one come first.
const BULK_RADIUS: f64 = 0.7;
/// A placement is first judged by the outermost welds in so many directions.
const PROBE_DIRECTIONS: u32 = 12;
const MOST_SPINS: usize = 8;
/// So many of the best at which home is clear are tried against the fixtures, and of those that
/// pass, so many in full.
const MOST_TRIED: usize = 60;
const MOST_SURVEYS: usize = 5;

/// The frame found, and the survey of every task there.
pub fn place(
    cell: &Cell,
    collision_model: &CollisionModel,
    tasks: &[Task],
) -> (Pose, Reachability) {
    let probes = Probes::new(tasks.iter());
    let mut search =
        Search { cell, collision_model, tasks, probes, suspects: Vec::new(), best: None };
    search.try_grids();
    // One stray mark far off would drag every place out of reach, and so hide among the rest.
    let is_out_of_reach = |postures: &Result<_, _>| matches!(postures, Err(Fault::OutOfReach(_)));
    if search.best.as_ref().is_none_or(|(_, best)| best.postures.iter().any(is_out_of_reach)) {
        search.probes = Probes::new(bulk(tasks, BULK_RADIUS * cell.robot.span_mm()));
        search.try_grids();
    }
    search.best.take().unwrap_or_else(|| {
        let frame =
            search.ranked(GRIDS[0]).first().map_or(Pose::identity(), |candidate| candidate.frame);
        (frame, Reachability::best(&search.space(frame), tasks))
    })
}

/// The tasks that start within `radius_mm` of the most central one.
fn bulk(tasks: &[Task], radius_mm: f64) -> impl Iterator<Item = &Task> + Clone {
    let median = |axis: usize| {
        let mut coordinates: Vec<f64> = tasks.iter().map(|task| task.start()[axis]).collect();
        coordinates.sort_by(f64::total_cmp);
        coordinates.get(tasks.len() / 2).copied().unwrap_or(0.0)
    };
    let median = Point::new(median(0), median(1));
    let starts = tasks.iter().map(Task::start);
    let middle =
        starts.min_by(|a, b| (a - median).norm().total_cmp(&(b - median).norm())).unwrap_or(median);
    tasks.iter().filter(move |task| (task.start() - middle).norm() <= radius_mm)
}

/// Points that stand for the plate's welds.
struct Probes {
    centre: Point,
    points: Vec<Point>,
    /// The usual distance from one weld to the next, and their number.
    pitch_mm: f64,
    welds: f64,
}

impl Probes {
    fn new<'a>(tasks: impl Iterator<Item = &'a Task> + Clone) -> Self {
        let all: Vec<Point> = tasks.clone().flat_map(|task| task.points(0.5)).collect();
        let bounds = Bounds::of(all.iter().copied())
            .unwrap_or(Bounds { min: Point::origin(), max: Point::origin() });
        let least = |score: &dyn Fn(&Point) -> f64| {
            all.iter().copied().min_by(|a, b| score(a).total_cmp(&score(b)))
        };
        let mut points = Vec::new();
        for step in 0..PROBE_DIRECTIONS {
            let way =
                Rotation2::new(TAU * f64::from(step) / f64::from(PROBE_DIRECTIONS)) * Vector::x();
            points.extend(least(&|point| way.dot(&point.coords)));
        }
        // The middle of a side can be too near the base when its corners are not.
        let [a, b, c, d] = bounds.corners();
        for (from, to) in [(a, b), (b, c), (c, d), (d, a), (a, c)] {
            points.extend(least(&|point| (point - nalgebra::center(&from, &to)).norm()));
        }
        points.dedup();
        let (size, welds) = (bounds.size(), tasks.count() as f64);
        Self {
            centre: bounds.centre(),
            points,
            pitch_mm: (size.product() / welds).sqrt().max(size.max() / welds),
            welds,
        }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    frame: Pose,
    branch: Configuration,
    /// How many probes cannot be reached, and then the travel time, raised by any strain.
    score: (usize, f64),
}

struct Search<'a> {
    cell: &'a Cell,
    collision_model: &'a CollisionModel,
    tasks: &'a [Task],
    probes: Probes,
    /// Tasks that failed in the best placement so far, and might not in another.
    suspects: Vec<usize>,
    best: Option<(Pose, Reachability)>,
}

impl<'a> Search<'a> {
    fn space(&self, frame: Pose) -> Workspace<'a> {
        Workspace::new(self.cell, self.collision_model, frame, SafetyMargins::planning(self.cell))
    }

    fn try_grids(&mut self) {
        if !self.try_grid(GRIDS[0]) {
            self.try_grid(GRIDS[1]);
        }
    }

    /// Whether the search is over: every probe was reached, so a finer grid has nothing to add.
    fn try_grid(&mut self, grid: [u32; 3]) -> bool {
        let ranked = self.ranked(grid);
        let fewest_missed = ranked.first().map_or(0, |best| best.score.0);
        if fewest_missed > 0 && grid != GRIDS[1] {
            return false;
        }
        let mut surveys = 0;
        let home = &self.cell.home;
        let is_home_clear =
            |candidate: &&Candidate| self.space(candidate.frame).is_clear(home, home);
        for candidate in ranked.iter().filter(is_home_clear).take(MOST_TRIED).collect::<Vec<_>>() {
            if !self.is_promising(candidate) {
                continue;
            }
            let survey = Reachability::best(&self.space(candidate.frame), self.tasks);
            if self.best.as_ref().is_none_or(|(_, best)| survey.failures() < best.failures()) {
                self.suspects = survey.curable(&self.space(candidate.frame), self.tasks);
                self.best = Some((candidate.frame, survey));
            }
            surveys += 1;
            if self.suspects.is_empty() || surveys == MOST_SURVEYS {
                break;
            }
        }
        surveys > 0
    }

    /// One of a few welds that failed in the best placement can be made there.
    fn is_promising(&self, candidate: &Candidate) -> bool {
        let space = self.space(candidate.frame);
        let upright = TorchAngles::upright(&space);
        let some_suspects =
            self.suspects.par_iter().step_by(self.suspects.len().div_ceil(3).max(1));
        let can_make = |&task: &usize| {
            obstacle_to(&space, &self.tasks[task], candidate.branch, &upright).is_none()
        };
        self.best.is_none() || some_suspects.any(can_make)
    }

    fn ranked(&self, grid: [u32; 3]) -> Vec<Candidate> {
        let mut candidates: Vec<Candidate> =
            self.frames(grid).into_par_iter().map(|frame| self.judge(frame)).collect();
        candidates.sort_by(|a, b| a.score.0.cmp(&b.score.0).then(a.score.1.total_cmp(&b.score.1)));
        candidates
    }

    /// In whole millimetres and degrees, for whoever sets the plate up.
    fn frames(&self, [distances, heights, rotations]: [u32; 3]) -> Vec<Pose> {
        let span_mm = self.cell.robot.span_mm();
        let front = pose::origin(&self.cell.robot.flange_pose(&self.cell.home)).coords;
        let front =
            Rotation2::new((front.y.atan2(front.x) / FRAC_PI_2).round() * FRAC_PI_2) * Vector::x();
        let lowest_mm = self.cell.floor_mm.unwrap_or(0.0).max(-MOST_HEIGHT * span_mm);
        let between = |[least, most]: [f64; 2], count: u32| {
            (0..count)
                .map(move |step| least + (most - least) * f64::from(step) / f64::from(count - 1))
        };
        let mut frames = Vec::new();
        for turn_deg in (0..rotations).map(|step| f64::from(step * 360 / rotations)) {
            let centre = Rotation2::new(turn_deg.to_radians()) * self.probes.centre;
            for z in between([lowest_mm, lowest_mm.max(0.0) + MOST_HEIGHT * span_mm], heights) {
                for distance in between(DISTANCES, distances) {
                    let origin = front * distance * span_mm - centre.coords;
                    let [x, y, z] = Vector3::new(origin.x, origin.y, z)
                        .map(|mm| (mm - 1e-6).ceil() + 0.0)
                        .into();
                    frames.push(pose::from_xyz_rpy([x, y, z, 0.0, 0.0, turn_deg]));
                }
            }
        }
        frames
    }

    /// By kinematics alone, with the wrist either way if home's own way misses a probe.
    fn judge(&self, frame: Pose) -> Candidate {
        let space = self.space(frame);
        let upright = TorchAngles::upright(&space);
        let [first, second, ..] = Reachability::branches(&space, self.tasks.first(), &upright);
        let spins: Vec<TorchAngles> =
            upright.iter().copied().step_by(upright.len().div_ceil(MOST_SPINS)).collect();
        let on = |branch| Candidate { frame, branch, score: self.score(&space, branch, &spins) };
        let own = on(first);
        let other =
            (own.score.0 > 0).then(|| on(second)).filter(|other| other.score.0 < own.score.0);
        other.unwrap_or(own)
    }

    fn score(
        &self,
        space: &Workspace,
        branch: Configuration,
        spins: &[TorchAngles],
    ) -> (usize, f64) {
        let (home, Probes { points, pitch_mm, welds, .. }) = (&self.cell.home, &self.probes);
        let (mut missed, mut missed_by, mut hops_s, mut home_s, mut worst_strain) =
            (0, 0.0, 0.0, 0.0, 0.0f64);
        for &point in points {
            let (attitude, joints, strain) = match easiest(space, branch, spins, point) {
                Ok(found) => found,
                Err(by) => {
                    (missed, missed_by) = (missed + 1, missed_by + by);
                    continue;
                }
            };
            // A tour can favour the quicker of two directions, but not always.
            let inward = (self.probes.centre - point).map(|offset| pitch_mm.copysign(offset));
            let [along_x, along_y] = [Vector::x() * inward.x, Vector::y() * inward.y].map(|step| {
                let next = space.solve(&attitude.pose(point + step, 0.0), branch, &joints);
                space.ptp_timing.seconds(&joints, &next.unwrap_or(*home))
            });
            hops_s += 0.75 * along_x.min(along_y) + 0.25 * along_x.max(along_y);
            home_s += space.ptp_timing.seconds(home, &joints);
            worst_strain = worst_strain.max(strain);
        }
        let travel_s = (hops_s * (welds - 1.0) + 2.0 * home_s) / points.len() as f64;
        (missed, if missed > 0 { missed_by } else { travel_s * (1.0 + worst_strain) })
    }
}

/// The spin with the least strain at a point, or else how badly the point is missed.
fn easiest(
    space: &Workspace,
    branch: Configuration,
    spins: &[TorchAngles],
    point: Point,
) -> Result<(TorchAngles, Joints, f64), f64> {
    let mut best = Err(f64::INFINITY);
    for &attitude in spins {
        let joints =
            space.solve(&attitude.pose(point, 0.0), branch, &space.cell.home).and_then(|joints| {
                let joints =
                    space.robot.turned_into_limits(&joints, space.margins.joint_margin_deg);
                space.check_limits(&joints).and(space.check_singularities(&joints)).map(|()| joints)
            });
        best = match (best, joints.map(|joints| (attitude, joints, space.strain(&joints)))) {
            (_, Ok(found @ (_, _, 0.0))) => return Ok(found),
            (Ok(known), Ok(found)) if found.2 < known.2 => Ok(found),
            (Ok(found), _) | (Err(_), Ok(found)) => Ok(found),
            (Err(least), Err(fault)) => Err(least.min(-fault.progress().1)),
        };
    }
    best
}
