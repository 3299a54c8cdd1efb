//! A few points that stand for all of a plate's welds.

use std::f64::consts::TAU;

use nalgebra::Rotation2;

use crate::geometry::{Bounds, Point, Vector};
use crate::planner::weld::Task;

/// The outermost welds are taken in so many directions.
const DIRECTIONS: u32 = 12;
const OUTLINE_TOLERANCE_MM: f64 = 0.5;

pub struct Probes {
    pub centre: Point,
    pub points: Vec<Point>,
    /// The usual distance from one weld to the next.
    pub pitch_mm: f64,
    pub weld_count: f64,
}

impl Probes {
    pub fn new<'a>(tasks: impl Iterator<Item = &'a Task> + Clone) -> Self {
        let all: Vec<Point> =
            tasks.clone().flat_map(|task| task.points(OUTLINE_TOLERANCE_MM)).collect();
        let bounds = bounds_of(&all);
        let size = bounds.size();
        let weld_count = tasks.count() as f64;
        let pitch_mm = (size.product() / weld_count).sqrt().max(size.max() / weld_count);
        Self { centre: bounds.centre(), points: outermost(&all), pitch_mm, weld_count }
    }

    /// For some points of the same plate.
    pub fn of_part(&self, some: &[Point]) -> Self {
        let mut points = outermost(some);
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        points.dedup();
        Self { points, ..*self }
    }

    /// For the tasks that start within `radius_mm` of the most central one.
    pub fn of_bulk(tasks: &[Task], radius_mm: f64) -> Self {
        let median = Point::new(median_start(tasks, 0), median_start(tasks, 1));
        let starts = tasks.iter().map(Task::start);
        let middle = least_by(starts, |start| (start - median).norm()).unwrap_or(median);
        Self::new(tasks.iter().filter(|task| (task.start() - middle).norm() <= radius_mm))
    }
}

fn bounds_of(points: &[Point]) -> Bounds {
    let at_origin = Bounds { min: Point::origin(), max: Point::origin() };
    Bounds::of(points.iter().copied()).unwrap_or(at_origin)
}

fn outermost(all: &[Point]) -> Vec<Point> {
    let mut points = Vec::new();
    for step in 0..DIRECTIONS {
        let angle_rad = TAU * f64::from(step) / f64::from(DIRECTIONS);
        let direction = Rotation2::new(angle_rad) * Vector::x();
        points.extend(least_by(all.iter().copied(), |point| direction.dot(&point.coords)));
    }

    // The middle of a side can be too near the base when its corners are not.
    let [a, b, c, d] = bounds_of(all).corners();
    for (from, to) in [(a, b), (b, c), (c, d), (d, a), (a, c)] {
        let middle = nalgebra::center(&from, &to);
        points.extend(least_by(all.iter().copied(), |point| (point - middle).norm()));
    }
    points.dedup();
    points
}

fn median_start(tasks: &[Task], axis: usize) -> f64 {
    let mut coordinates: Vec<f64> = tasks.iter().map(|task| task.start()[axis]).collect();
    coordinates.sort_by(f64::total_cmp);
    coordinates.get(tasks.len() / 2).copied().unwrap_or(0.0)
}

fn least_by(points: impl Iterator<Item = Point>, key: impl Fn(&Point) -> f64) -> Option<Point> {
    points.min_by(|a, b| key(a).total_cmp(&key(b)))
}
