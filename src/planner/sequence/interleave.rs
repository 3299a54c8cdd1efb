//! A first order under the cooling rule: always on to a near weld that is cool.

use std::collections::VecDeque;

use super::stops::{Stops, Visit};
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
pub fn sure_gap_s(stops: &Stops, from: &Visit, to: &Visit) -> f64 {
    stops.up_and_down_s + SURE_SHARE * stops.travel.direct_seconds(from.exit, to.entry)
}

/// Follows an order through time.
pub struct Clock<'a> {
    stops: &'a Stops,
    cooling: Cooling<'a>,
    last: Visit,
    last_ended_s: f64,
}

impl<'a> Clock<'a> {
    pub fn new(stops: &'a Stops, nearness: &'a HeatNeighbours) -> Self {
        Self { stops, cooling: Cooling::new(nearness), last: Visit::AT_HOME, last_ended_s: 0.0 }
    }

    fn ready_s(&self, next: &Visit) -> f64 {
        self.last_ended_s + sure_gap_s(self.stops, &self.last, next)
    }

    fn wait_s(&self, next: &Visit) -> f64 {
        self.cooling.wait_s(next.task, self.ready_s(next))
    }

    /// Makes the next weld, and gives the wait before it.
    pub fn weld(&mut self, next: &Visit) -> f64 {
        let wait_s = self.wait_s(next);
        self.last_ended_s =
            self.ready_s(next) + wait_s + self.stops.busy_s[next.task] - self.stops.up_and_down_s;
        self.cooling.welded(next.task, self.last_ended_s);
        self.last = *next;
        wait_s
    }
}

/// Each stage keeps its welds, and roughly the way that it goes over the plate.
pub fn interleaved(
    stops: &Stops,
    nearness: &HeatNeighbours,
    stages: &[Vec<Visit>],
) -> Vec<Vec<Visit>> {
    let mut clock = Clock::new(stops, nearness);
    let interleave = |stage: &Vec<Visit>| {
        let mut remaining: VecDeque<Visit> = stage.iter().copied().collect();
        let next =
            || remaining.remove(choose(&clock, &remaining)).inspect(|next| _ = clock.weld(next));
        std::iter::from_fn(next).collect()
    };
    stages.iter().map(interleave).collect()
}

fn choose(clock: &Clock, remaining: &VecDeque<Visit>) -> usize {
    let (mut best, mut cool_seen) = ((f64::INFINITY, 0), 0);
    for (place, visit) in remaining.iter().enumerate().take(MOST_CHOICES) {
        let wait_s = clock.wait_s(visit);
        let score = clock.stops.hop_s(&clock.last, visit)
            + WAIT_WEIGHT * wait_s
            + SECONDS_PER_PLACE * place as f64;
        if score < best.0 {
            best = (score, place);
        }
        cool_seen += usize::from(wait_s == 0.0);
        if cool_seen == COOL_CHOICES {
            break;
        }
    }
    best.1
}
