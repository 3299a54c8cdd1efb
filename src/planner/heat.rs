//! The cooling rule: which welds are near each other, and when each may start.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::weld::{Task, TaskShape};
use crate::cell::Heat;
use crate::geometry::{Bounds, Path, Point, Segment};

/// Kept in hand, so that the rule still holds in times that were rounded for a file.
const SPARE_S: f64 = 0.002;
/// Waits are whole hundredths of a second, which every controller can write.
const WAITS_PER_S: f64 = 100.0;
/// Two seams may count as near when they are up to this much further apart than the rule says.
const SEAM_PRECISION_MM: f64 = 0.5;

/// Welds are near where any point of one is nearer than the rule's distance to any of the other.
pub struct HeatNeighbours {
    pub rule: Heat,
    discs: Vec<Disc>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    bounds: Vec<Bounds>,
    /// The near pairs of which one has no exact disc, the lesser index first.
    seam_pairs: BTreeSet<[usize; 2]>,
}

/// The circle round a weld.
#[derive(Clone, Copy)]
struct Disc {
    centre: Point,
    radius_mm: f64,
    /// Whether being near the disc means being near the weld. That holds for a spot or a small
    /// ring, but a weld inside a large ring can be far from its rim.
    is_exact: bool,
}

impl Disc {
    fn around(task: &Task, bounds: &Bounds, rule: &Heat) -> Self {
        match &task.shape {
            TaskShape::Spot(at) => Self { centre: *at, radius_mm: 0.0, is_exact: true },
            TaskShape::Closed(Path { segments, .. })
                if let [Segment::Arc { from, centre, .. }] = segments[..] =>
            {
                let radius_mm = (from - centre).norm();
                Self { centre, radius_mm, is_exact: radius_mm < rule.distance_mm }
            }
            _ => {
                let radius_mm = bounds.size().norm() / 2.0;
                Self { centre: bounds.centre(), radius_mm, is_exact: false }
            }
        }
    }
}

impl HeatNeighbours {
    pub fn new(rule: Heat, tasks: &[Task]) -> Self {
        let bounds: Vec<Bounds> = tasks.iter().map(Task::bounds).collect();
        let mut discs = Vec::with_capacity(tasks.len());
        let mut boxes = Vec::with_capacity(tasks.len());
        for (index, (task, bounds)) in tasks.iter().zip(&bounds).enumerate() {
            discs.push(Disc::around(task, bounds, &rule));
            boxes.push(GeomWithData::new(envelope(bounds).into(), index));
        }
        let boxes = RTree::bulk_load(boxes);
        let discs_only = Self { rule, discs, boxes, bounds, seam_pairs: BTreeSet::new() };

        let seams =
            (0..tasks.len()).into_par_iter().filter(|&task| !discs_only.discs[task].is_exact);
        let seam_pairs = seams.flat_map_iter(|seam| discs_only.near_to_seam(tasks, seam)).collect();
        Self { seam_pairs, ..discs_only }
    }

    #[inline]
    pub fn are_near(&self, a: usize, b: usize) -> bool {
        let first = &self.discs[a];
        let second = &self.discs[b];
        let reach_mm = self.rule.distance_mm + first.radius_mm + second.radius_mm;
        if (first.centre - second.centre).norm_squared() >= reach_mm * reach_mm {
            return false;
        }
        (first.is_exact && second.is_exact) || self.seam_pairs.contains(&[a.min(b), a.max(b)])
    }

    fn maybe_near(&self, task: usize) -> impl Iterator<Item = usize> {
        let reach = envelope(&self.bounds[task].grown(self.rule.distance_mm));
        self.boxes
            .locate_in_envelope_intersecting(reach)
            .map(|found| found.data)
            .filter(move |&other| other != task)
    }

    fn near_to_seam(&self, tasks: &[Task], seam: usize) -> impl Iterator<Item = [usize; 2]> {
        let is_near = move |&other: &usize| {
            let Some(path) = tasks[seam].path() else { return false };
            let Disc { centre, radius_mm, is_exact } = self.discs[other];
            if is_exact {
                return path.distance_to(centre) - radius_mm < self.rule.distance_mm;
            }
            // Each pair of seams is measured once, from the later of the two.
            let earlier_path = tasks[other].path().filter(|_| other < seam);
            earlier_path.is_some_and(|earlier| come_within(path, earlier, self.rule.distance_mm))
        };
        self.maybe_near(seam).filter(is_near).map(move |other| [seam.min(other), seam.max(other)])
    }
}

fn envelope(bounds: &Bounds) -> AABB<[f64; 2]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

/// Walks along one path in strides over which it cannot have come near the other.
fn come_within(walked: &Path, other: &Path, distance_mm: f64) -> bool {
    let length_mm = walked.length();
    let mut along_mm = 0.0;
    while along_mm <= length_mm {
        let spare_mm = other.distance_to(walked.at(along_mm)) - distance_mm;
        if spare_mm < SEAM_PRECISION_MM {
            return true;
        }
        along_mm += spare_mm;
    }
    false
}

/// When each task is cool enough to start, as a job goes on.
pub struct Cooling<'a> {
    neighbours: &'a HeatNeighbours,
    /// For each task, the earliest that it may start.
    cool_at_s: Vec<f64>,
}

impl<'a> Cooling<'a> {
    pub fn new(neighbours: &'a HeatNeighbours) -> Self {
        Self { neighbours, cool_at_s: vec![0.0; neighbours.discs.len()] }
    }

    /// How long a task must wait, that could otherwise start at `start_s`.
    pub fn wait_s(&self, task: usize, start_s: f64) -> f64 {
        ((self.cool_at_s[task] - start_s).max(0.0) * WAITS_PER_S).ceil() / WAITS_PER_S
    }

    pub fn welded(&mut self, task: usize, end_s: f64) {
        for other in
            self.neighbours.maybe_near(task).filter(|&other| self.neighbours.are_near(task, other))
        {
            self.cool_at_s[other] = end_s + self.neighbours.rule.time_s + SPARE_S;
        }
    }
}
