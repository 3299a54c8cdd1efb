//! The search for a frame: a coarse grid, and a fine one only if need be.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Rotation2;
use rayon::prelude::*;

use super::probes::Probes;
use super::score::ScoredFrame;
use crate::cell::Cell;
use crate::geometry::{Pose, Vector, pose};
use crate::planner::weld::{Reachability, Task, TorchAngles, obstacle_to};
use crate::workspace::{CollisionModel, Fault, SafetyMargins, Workspace};

/// How many of each are tried.
#[derive(Clone, Copy, PartialEq)]
struct FrameGrid {
    distances: u32,
    heights: u32,
    rotations: u32,
}

const COARSE: FrameGrid = FrameGrid { distances: 14, heights: 6, rotations: 4 };
const FINE: FrameGrid = FrameGrid { distances: 40, heights: 12, rotations: 24 };
/// The plate's centre lies within these multiples of the arm's span from its base.
const DISTANCES: [f64; 2] = [0.3, 1.35];
const MOST_HEIGHT: f64 = 0.55;
/// Where not all welds fit, those within this multiple of the span of the middle one come first.
const BULK_RADIUS: f64 = 0.7;
/// So many of the best frames at which home is clear are tried against the fixtures, and of those
/// that pass, so many in full.
const MOST_TRIED: usize = 60;
const MOST_TRIED_IN_FULL: usize = 5;

/// The plate's frame, and the ways to make every task there.
pub struct Placement {
    pub frame: Pose,
    pub reachability: Reachability,
}

pub fn place(cell: &Cell, model: &CollisionModel, tasks: &[Task]) -> Placement {
    if let Some(frame) = cell.plate.in_base {
        let space = Workspace::new(cell, model, frame, SafetyMargins::planning(cell));
        return Placement { frame, reachability: Reachability::best(&space, tasks) };
    }

    let probes = Probes::new(tasks.iter());
    let mut search = FrameSearch { cell, model, tasks, probes, failing: Vec::new(), best: None };
    search.try_grids();

    // One stray mark far off would drag every place out of reach, and so hide among the rest.
    if search.best.as_ref().is_none_or(Placement::leaves_any_out_of_reach) {
        search.probes = Probes::of_bulk(tasks, BULK_RADIUS * cell.robot.span_mm());
        search.try_grids();
    }

    search.best.take().unwrap_or_else(|| {
        let frame = search.ranked(COARSE).first().map_or(Pose::identity(), |best| best.frame);
        search.try_in_full(search.drawn_back(frame).unwrap_or(frame))
    })
}

impl Placement {
    fn leaves_any_out_of_reach(&self) -> bool {
        self.reachability.solutions.iter().any(|found| matches!(found, Err(Fault::OutOfReach(_))))
    }
}

struct FrameSearch<'a> {
    cell: &'a Cell,
    model: &'a CollisionModel,
    tasks: &'a [Task],
    probes: Probes,
    /// Tasks that failed in the best placement so far, and might not in another.
    failing: Vec<usize>,
    best: Option<Placement>,
}

impl<'a> FrameSearch<'a> {
    fn space(&self, frame: Pose) -> Workspace<'a> {
        Workspace::new(self.cell, self.model, frame, SafetyMargins::planning(self.cell))
    }

    fn try_grids(&mut self) {
        if !self.try_grid(COARSE) {
            self.try_grid(FINE);
        }
    }

    /// Whether the search is over: every probe was reached, so a finer grid has nothing to add.
    fn try_grid(&mut self, grid: FrameGrid) -> bool {
        let ranked = self.ranked(grid);
        if grid != FINE && ranked.first().is_some_and(|best| best.missed > 0) {
            return false;
        }

        let home = &self.cell.home;
        let is_home_clear = |scored: &&ScoredFrame| self.space(scored.frame).is_clear(home, home);
        let candidates: Vec<_> = ranked.iter().filter(is_home_clear).take(MOST_TRIED).collect();

        let mut tried_in_full = 0;
        for candidate in candidates {
            if self.best.is_some() && !self.mends_any_failing(candidate) {
                continue;
            }
            self.keep_if_better(self.try_in_full(candidate.frame));
            tried_in_full += 1;
            if self.failing.is_empty() || tried_in_full == MOST_TRIED_IN_FULL {
                break;
            }
        }
        tried_in_full > 0
    }

    fn try_in_full(&self, frame: Pose) -> Placement {
        Placement { frame, reachability: Reachability::best(&self.space(frame), self.tasks) }
    }

    fn keep_if_better(&mut self, tried: Placement) {
        let failures = tried.reachability.failures();
        if self.best.as_ref().is_none_or(|best| failures < best.reachability.failures()) {
            self.failing = tried.reachability.curable(&self.space(tried.frame), self.tasks);
            self.best = Some(tried);
        }
    }

    /// Whether one of three welds that failed in the best placement can be made in this one.
    fn mends_any_failing(&self, candidate: &ScoredFrame) -> bool {
        let space = self.space(candidate.frame);
        let upright = TorchAngles::upright(&space);
        let sample = self.failing.par_iter().step_by(self.failing.len().div_ceil(3).max(1));
        sample.any(|&task| {
            obstacle_to(&space, &self.tasks[task], candidate.branch, &upright).is_none()
        })
    }

    /// The best first.
    fn ranked(&self, grid: FrameGrid) -> Vec<ScoredFrame> {
        let score = |frame| ScoredFrame::new(&self.space(frame), &self.probes, self.tasks.first());
        let mut ranked: Vec<ScoredFrame> = self.frames(grid).into_par_iter().map(score).collect();
        ranked.sort_by(ScoredFrame::compare);
        ranked
    }

    /// In whole millimetres and degrees, for whoever sets the plate up.
    fn frames(&self, grid: FrameGrid) -> Vec<Pose> {
        let span_mm = self.cell.robot.span_mm();
        let front = self.front();
        let lowest_mm = self.cell.floor_mm.unwrap_or(0.0).max(-MOST_HEIGHT * span_mm);
        let highest_mm = lowest_mm.max(0.0) + MOST_HEIGHT * span_mm;

        let mut frames = Vec::new();
        for step in 0..grid.rotations {
            let turn_deg = f64::from(step * 360 / grid.rotations);
            let centre = Rotation2::new(turn_deg.to_radians()) * self.probes.centre;
            for z in evenly_spaced([lowest_mm, highest_mm], grid.heights) {
                for distance in evenly_spaced(DISTANCES, grid.distances) {
                    let origin = front * distance * span_mm - centre.coords;
                    let [x, y, z] = [origin.x, origin.y, z].map(|mm| (mm - 1e-6).ceil() + 0.0);
                    frames.push(pose::from_xyz_rpy([x, y, z, 0.0, 0.0, turn_deg]));
                }
            }
        }
        frames
    }

    /// The frame moved away from the robot, until a plate too large for any place clears its home.
    fn drawn_back(&self, frame: Pose) -> Option<Pose> {
        let home = &self.cell.home;
        let mut frames = (0..60).map(|step| {
            let shift = (self.front() * 50.0 * 1.25_f64.powi(step)).map(f64::round);
            Pose::translation(shift.x, shift.y, 0.0) * frame
        });
        frames.find(|&frame| self.space(frame).is_clear(home, home))
    }

    /// The axis of the base, ±x or ±y, that the arm is nearest to at home.
    fn front(&self) -> Vector {
        let flange = pose::origin(&self.cell.robot.flange_pose(&self.cell.home));
        let quarter_turns = (flange.y.atan2(flange.x) / FRAC_PI_2).round();
        Rotation2::new(quarter_turns * FRAC_PI_2) * Vector::x()
    }
}

fn evenly_spaced([least, most]: [f64; 2], count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| least + (most - least) * f64::from(step) / f64::from(count - 1))
}
