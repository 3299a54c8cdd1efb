//! The order of the welds, under the cell's rules.

mod anneal;
mod change;
mod circuit;
mod interleave;
mod stages;
mod stops;
mod sweep;
mod travel;

use std::time::Instant;

use super::heat::HeatNeighbours;
use crate::plan::Order;
use crate::tour::Search;
use circuit::{Between, Circuit, Measure};
pub use stages::{check_rules, stages};
pub use stops::{Stops, Visit};
use travel::HOME;

/// Each stage in one kind of order, with no thought of heat.
pub fn arranged(
    stops: &Stops,
    kind: Order,
    stages: &[Vec<usize>],
    search: &Search,
    progress: &(dyn Fn(f64) + Sync),
) -> Vec<Vec<Visit>> {
    let total = stops.visits.len() as f64;
    let (mut from_port, mut done) = (HOME, 0);
    let arrange = |stage: &Vec<usize>| {
        let between = Between { from_port, ends_at_home: done + stage.len() == stops.visits.len() };
        let solve = |measure| {
            let search = with_share(search, stage.len() as f64 / (total - done as f64));
            let progress =
                |share: f64| progress((done as f64 + share * stage.len() as f64) / total);
            Circuit::new(stops, stage, measure, between).solve(
                &search,
                effort(measure, total),
                &progress,
            )
        };
        let visits = match kind {
            Order::Time => solve(Measure::Seconds),
            Order::Distance => solve(Measure::Millimetres),
            Order::Drawn => stage.iter().map(|&task| stops.visits[task]).collect(),
            Order::Sweep => sweep::sweep(stops, stage),
        };
        (from_port, done) = (visits.last().map_or(from_port, |last| last.exit), done + stage.len());
        visits
    };
    stages.iter().map(arrange).collect()
}

/// The share of the solver's full effort that a tour gets. The shortest path is mostly a yardstick,
/// and on a large plate the last of the effort gains hundredths of a percent.
fn effort(measure: Measure, welds: f64) -> f64 {
    const LARGE_PLATE: f64 = 2000.0;
    let share = if measure == Measure::Seconds { 1.0 } else { 0.3 };
    share * (LARGE_PLATE / welds).sqrt().min(1.0)
}

/// The stages as one order, interleaved to meet the cooling rule, and improved where they join.
/// An expert's own order is left as it is.
pub fn refined(
    stops: &Stops,
    kind: Order,
    stages: &[Vec<Visit>],
    nearness: Option<&HeatNeighbours>,
    search: &Search,
) -> Vec<Visit> {
    let solver_saw_all = stages.len() == 1 && !stops.visits.iter().any(|visit| visit.one_way);
    match (kind, nearness) {
        (Order::Time | Order::Distance, Some(nearness)) => anneal::annealed(
            stops,
            Some(nearness),
            &interleave::interleaved(stops, nearness, stages),
            search,
        ),
        (Order::Time, None) if !solver_saw_all => anneal::annealed(stops, None, stages, search),
        _ => stages.concat(),
    }
}

/// The same search, with only `share` of the time that is left.
pub fn with_share(search: &Search, share: f64) -> Search {
    let now = Instant::now();
    let deadline = search
        .deadline
        .map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(share));
    Search { deadline, ..search.clone() }
}
