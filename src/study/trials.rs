//! Repeated runs of each solver on one input.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use super::ordering::Tour;
use crate::diagnostic::Result;
use crate::part::PointSet;
use crate::tour::Search;

/// What a study does with each input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trials {
    /// The solvers to compare. Run `k` of each adds `k` to its seed; their deadlines are not used.
    pub searches: Vec<Search>,
    /// How often each solver runs.
    pub runs: NonZeroUsize,
    /// For each run. With none, a run ends after a fixed amount of work.
    pub time_limit: Option<Duration>,
}

impl Trials {
    /// Runs with no time limit.
    pub fn new(searches: Vec<Search>, runs: NonZeroUsize) -> Self {
        Self { searches, runs, time_limit: None }
    }

    /// Refuses `points` if one of the solvers would, so that a long study can fail at its start.
    pub fn admit(&self, points: &PointSet) -> Result<()> {
        Ok(self.searches.iter().try_for_each(|search| search.admit(points.points.len()))?)
    }

    /// Every run of one solver. `tick` is called after each.
    pub(super) fn repeat(
        &self,
        points: &PointSet,
        search: &Search,
        tick: &dyn Fn(),
    ) -> Result<Vec<TimedRun>> {
        let mut runs = Vec::new();
        for index in 0..self.runs.get() {
            let start = Instant::now();
            let seed = search.seed.wrapping_add(index as u64);
            let deadline = self.time_limit.and_then(|limit| start.checked_add(limit));

            let tour = Tour::find(points, &Search { seed, deadline, ..search.clone() }, &|_| ())?;
            tick();
            runs.push(TimedRun { tour, seconds: start.elapsed().as_secs_f64() });
        }
        Ok(runs)
    }
}

pub struct TimedRun {
    pub tour: Tour,
    pub seconds: f64,
}
