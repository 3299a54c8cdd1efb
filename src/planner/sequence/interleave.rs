//! A first order under the cooling rule: always on to a near weld that is cool.

use std::collections::VecDeque;

use super::problem::{OrderProblem, Visit};
use crate::planner::heat::{Cooling, HeatNeighbours};

/// Final travel times differ a little from those that the order knows, so it counts on this share.
const SURE_SHARE: f64 = 0.92;
/// A second of waiting counts as this many of travel, so that waiting is the last resort.
pub const WAIT_WEIGHT: f64 = 5.0;
/// The next weld is one of the earliest that remain in the guiding order: so many cool ones are
/// compared, among no more than so many in all.
const COOL_CHOICES: usize = 12;
const MOST_CHOICES: usize = 3000;
/// Favours the earlier among them, so that none is left far behind.
const SECONDS_PER_PLACE: f64 = 0.004;

/// The least time from the end of one weld to the start of the next.
#[inline]
pub fn sure_gap_s(problem: &OrderProblem, from: &Visit, to: &Visit) -> f64 {
    problem.up_and_down_s + SURE_SHARE * problem.travel.direct_seconds(from.exit, to.entry)
}

/// Follows an order through time.
pub struct WeldClock<'a> {
    problem: &'a OrderProblem,
    cooling: Cooling<'a>,
    last: Visit,
    last_ended_s: f64,
}

impl<'a> WeldClock<'a> {
    pub fn new(problem: &'a OrderProblem, neighbours: &'a HeatNeighbours) -> Self {
        Self { problem, cooling: Cooling::new(neighbours), last: Visit::AT_HOME, last_ended_s: 0.0 }
    }

    fn ready_s(&self, next: &Visit) -> f64 {
        self.last_ended_s + sure_gap_s(self.problem, &self.last, next)
    }

    fn wait_s(&self, next: &Visit) -> f64 {
        self.cooling.wait_s(next.task, self.ready_s(next))
    }

    /// Makes the next weld, and gives the wait before it.
    pub fn weld(&mut self, next: &Visit) -> f64 {
        let wait_s = self.wait_s(next);
        self.last_ended_s = self.ready_s(next) + wait_s + self.problem.busy_s[next.task]
            - self.problem.up_and_down_s;
        self.cooling.welded(next.task, self.last_ended_s);
        self.last = *next;
        wait_s
    }
}

/// Each stage keeps its welds, and roughly the way that it goes over the plate.
pub fn interleaved(
    problem: &OrderProblem,
    neighbours: &HeatNeighbours,
    stages: &[Vec<Visit>],
) -> Vec<Vec<Visit>> {
    let mut clock = WeldClock::new(problem, neighbours);
    let mut interleaved = Vec::with_capacity(stages.len());
    for stage in stages {
        let mut remaining: VecDeque<Visit> = stage.iter().copied().collect();
        let mut visits = Vec::with_capacity(stage.len());
        while let Some(next) = remaining.remove(best_next(&clock, &remaining)) {
            clock.weld(&next);
            visits.push(next);
        }
        interleaved.push(visits);
    }
    interleaved
}

/// The place in `remaining` of the weld to make next.
fn best_next(clock: &WeldClock, remaining: &VecDeque<Visit>) -> usize {
    let mut best = 0;
    let mut least_s = f64::INFINITY;
    let mut cool_seen = 0;
    for (place, visit) in remaining.iter().enumerate().take(MOST_CHOICES) {
        let wait_s = clock.wait_s(visit);
        let cost_s = clock.problem.hop_s(&clock.last, visit)
            + WAIT_WEIGHT * wait_s
            + SECONDS_PER_PLACE * place as f64;
        if cost_s < least_s {
            best = place;
            least_s = cost_s;
        }

        cool_seen += usize::from(wait_s == 0.0);
        if cool_seen == COOL_CHOICES {
            break;
        }
    }
    best
}
