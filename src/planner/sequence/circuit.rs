//! One stage's welds, ordered by the tour solver.

use super::stops::{Stops, Visit};
use super::travel::HOME;
use crate::geometry::Point;
use crate::tour::{self, Costs, Search};

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Seconds,
    Millimetres,
}

/// The solver counts in whole numbers: microseconds or micrometres.
impl Measure {
    #[inline]
    fn between(self, stops: &Stops, a: usize, b: usize) -> i64 {
        match self {
            Self::Seconds => (stops.travel.seconds(a, b) * 1e6) as i64,
            Self::Millimetres => {
                ((stops.travel.ports[a].at - stops.travel.ports[b].at).norm() * 1e3) as i64
            }
        }
    }
}

/// What comes before and after a stage.
#[derive(Clone, Copy)]
pub struct Between {
    pub from_port: usize,
    pub ends_at_home: bool,
}

pub struct Circuit<'a> {
    stops: &'a Stops,
    measure: Measure,
    between: Between,
    /// For each node, the visit that enters by it. An open seam has one at each end.
    nodes: Vec<Node>,
}

struct Node {
    port: usize,
    at: Point,
    visit: Visit,
    partner: Option<usize>,
}

impl<'a> Circuit<'a> {
    pub fn new(stops: &'a Stops, stage: &[usize], measure: Measure, between: Between) -> Self {
        let node = |port: usize, visit, partner| Node {
            port,
            at: stops.travel.ports[port].at,
            visit,
            partner,
        };
        let mut nodes = Vec::with_capacity(stage.len() + 1);
        if between.from_port == HOME && between.ends_at_home {
            // Home is far above the plate, so its cheap neighbours are not the ones below it.
            let quickest = stops
                .travel
                .quickest_from_home()
                .first()
                .copied()
                .filter(|_| measure == Measure::Seconds);
            nodes.push(Node { port: HOME, ..node(quickest.unwrap_or(HOME), Visit::AT_HOME, None) });
        }
        for visit in stage.iter().map(|&task| stops.visits[task]) {
            let (index, is_open) = (nodes.len(), visit.entry != visit.exit);
            nodes.push(node(visit.entry, visit, is_open.then_some(index + 1)));
            nodes.extend(is_open.then(|| node(visit.exit, visit.turned(), Some(index))));
        }
        Self { stops, measure, between, nodes }
    }

    pub fn solve(
        &self,
        search: &Search,
        effort: f64,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Vec<Visit> {
        let mut tour = tour::solve(self, search, effort, progress);
        if tour.len() > 2 && self.partner(tour[0]) == tour.last().copied() {
            tour.rotate_right(1);
        }
        let mut visits: Vec<Visit> = tour.iter().map(|&node| self.nodes[node].visit).collect();
        visits.dedup_by_key(|visit| visit.task);
        visits.retain(|visit| *visit != Visit::AT_HOME);
        let backwards = visits.iter().rev().map(|visit| visit.turned()).collect();
        let [forwards, backwards] = [visits, backwards].map(|visits| self.opened(visits));
        if backwards.0 < forwards.0 { backwards.1 } else { forwards.1 }
    }

    /// Cuts the closed tour where that best joins it to what comes before and after.
    fn opened(&self, mut visits: Vec<Visit>) -> (i64, Vec<Visit>) {
        let cost = |a, b| self.measure.between(self.stops, a, b);
        let Between { from_port, ends_at_home } = self.between;
        let round: i64 = tour::edges(&visits).map(|(a, b)| cost(a.exit, b.entry)).sum();
        let cut = |(last, first): (Visit, Visit)| {
            let to_home = if ends_at_home { cost(last.exit, HOME) } else { 0 };
            round - cost(last.exit, first.entry) + cost(from_port, first.entry) + to_home
        };
        let (total, first) = tour::edges(&visits).map(cut).zip(1..).min().unwrap_or_default();
        visits.rotate_left(first);
        (total, visits)
    }
}

impl Costs for Circuit<'_> {
    fn len(&self) -> usize {
        self.nodes.len()
    }

    fn cost(&self, a: usize, b: usize) -> i64 {
        if self.nodes[a].partner == Some(b) {
            0
        } else {
            self.measure.between(self.stops, self.nodes[a].port, self.nodes[b].port)
        }
    }

    fn position(&self, node: usize) -> Point {
        self.nodes[node].at
    }

    fn partner(&self, node: usize) -> Option<usize> {
        self.nodes[node].partner
    }
}
