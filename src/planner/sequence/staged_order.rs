//! An order of the tasks, stage by stage.

use std::time::Instant;

use super::problem::{OrderProblem, Visit};
use super::stage_tour::{StageEnds, StageTour, TourCost};
use super::travel::HOME;
use super::{anneal, interleave, rows};
use crate::plan::Order;
use crate::planner::heat::HeatNeighbours;
use crate::tour::Search;

/// On a plate of more welds, the last of the solver's effort gains hundredths of a percent.
const LARGE_PLATE: f64 = 2000.0;
/// The shortest path is mostly a yardstick, so it gets this share of the effort.
const YARDSTICK_EFFORT: f64 = 0.3;

#[derive(Clone)]
pub struct StagedOrder {
    kind: Order,
    stages: Vec<Vec<Visit>>,
}

impl StagedOrder {
    /// Each stage in one kind of order, with no thought of heat.
    pub fn solve(
        problem: &OrderProblem,
        kind: Order,
        stages: &[Vec<usize>],
        search: &Search,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Self {
        let total = problem.visits.len();
        let mut ordered: Vec<Vec<Visit>> = Vec::with_capacity(stages.len());
        let mut done = 0;
        for stage in stages {
            let last = ordered.last().and_then(|visits| visits.last());
            let ends = StageEnds {
                from_endpoint: last.map_or(HOME, |last| last.exit),
                ends_at_home: done + stage.len() == total,
            };
            let size = stage.len() as f64;
            let search = with_share(search, size / (total - done) as f64);
            let progress = |share: f64| progress((done as f64 + share * size) / total as f64);
            let solve = |cost| {
                let tour = StageTour::new(problem, stage, cost, ends);
                tour.solve(&search, effort(cost, total), &progress)
            };

            ordered.push(match kind {
                Order::Time => solve(TourCost::Seconds),
                Order::Distance => solve(TourCost::Millimetres),
                Order::Drawn => stage.iter().map(|&task| problem.visits[task]).collect(),
                Order::Sweep => rows::back_and_forth(problem, stage),
            });
            done += stage.len();
        }
        Self { kind, stages: ordered }
    }

    /// The stages as one order, interleaved to meet the cooling rule, and improved where they join.
    /// An order that the user dictated, as drawn or row by row, is left as it is.
    pub fn refined(
        &self,
        problem: &OrderProblem,
        heat: Option<&HeatNeighbours>,
        search: &Search,
    ) -> Vec<Visit> {
        let has_one_way = problem.visits.iter().any(|visit| visit.one_way);
        let solver_saw_all = self.stages.len() == 1 && !has_one_way;
        match (self.kind, heat) {
            (Order::Time | Order::Distance, Some(neighbours)) => {
                let cooled = interleave::interleaved(problem, neighbours, &self.stages);
                anneal::annealed(problem, heat, &cooled, search)
            }
            (Order::Time, None) if !solver_saw_all => {
                anneal::annealed(problem, None, &self.stages, search)
            }
            _ => self.stages.concat(),
        }
    }
}

/// The share of the solver's full effort that a tour gets.
fn effort(cost: TourCost, welds: usize) -> f64 {
    let share = if cost == TourCost::Seconds { 1.0 } else { YARDSTICK_EFFORT };
    share * (LARGE_PLATE / welds as f64).sqrt().min(1.0)
}

/// The same search, with only `share` of the time that is left.
pub fn with_share(search: &Search, share: f64) -> Search {
    let now = Instant::now();
    let sooner = |deadline: Instant| now + deadline.saturating_duration_since(now).mul_f64(share);
    Search { deadline: search.deadline.map(sooner), ..search.clone() }
}
