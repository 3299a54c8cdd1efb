//! One stage's welds, ordered by the tour solver.

use super::problem::{OrderProblem, Visit};
use super::travel::HOME;
use crate::geometry::Point;
use crate::tour::{self, Costs, Search};

#[derive(Clone, Copy, PartialEq)]
pub enum TourCost {
    Seconds,
    Millimetres,
}

/// The solver counts in whole numbers: microseconds or micrometres.
impl TourCost {
    #[inline]
    fn between(self, problem: &OrderProblem, a: usize, b: usize) -> i64 {
        match self {
            Self::Seconds => (problem.travel.seconds(a, b) * 1e6) as i64,
            Self::Millimetres => {
                ((problem.travel.endpoints[a].at - problem.travel.endpoints[b].at).norm() * 1e3)
                    as i64
            }
        }
    }
}

/// What comes before and after a stage.
#[derive(Clone, Copy)]
pub struct StageEnds {
    pub from_endpoint: usize,
    pub ends_at_home: bool,
}

pub struct StageTour<'a> {
    problem: &'a OrderProblem,
    cost: TourCost,
    ends: StageEnds,
    /// An open seam has a node at each end, and the solver keeps the two next to each other.
    nodes: Vec<TourNode>,
}

struct TourNode {
    endpoint: usize,
    at: Point,
    /// The visit that enters by this node.
    visit: Visit,
    partner: Option<usize>,
}

impl<'a> StageTour<'a> {
    pub fn new(
        problem: &'a OrderProblem,
        stage: &[usize],
        cost: TourCost,
        ends: StageEnds,
    ) -> Self {
        let at = |endpoint: usize| problem.travel.endpoints[endpoint].at;
        let mut nodes = Vec::with_capacity(stage.len() + 1);

        if ends.from_endpoint == HOME && ends.ends_at_home {
            // The solver looks for cheap edges among near places. Home is far above the plate, so
            // it is placed at the weld that is quickest to reach, not at the one below it.
            let quickest = problem.travel.quickest_from_home().first().copied();
            let place = at(quickest.filter(|_| cost == TourCost::Seconds).unwrap_or(HOME));
            nodes.push(TourNode {
                endpoint: HOME,
                at: place,
                visit: Visit::AT_HOME,
                partner: None,
            });
        }

        let node =
            |endpoint, visit, partner| TourNode { endpoint, at: at(endpoint), visit, partner };
        for visit in stage.iter().map(|&task| problem.visits[task]) {
            if visit.entry == visit.exit {
                nodes.push(node(visit.entry, visit, None));
            } else {
                let index = nodes.len();
                nodes.push(node(visit.entry, visit, Some(index + 1)));
                nodes.push(node(visit.exit, visit.turned(), Some(index)));
            }
        }
        Self { problem, cost, ends, nodes }
    }

    pub fn solve(
        &self,
        search: &Search,
        effort: f64,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Vec<Visit> {
        let mut tour = tour::solve(self, search, effort, progress);
        // The two ends of one seam must not be parted by the end of the list.
        if tour.len() > 2 && self.partner(tour[0]) == tour.last().copied() {
            tour.rotate_right(1);
        }

        let mut visits: Vec<Visit> = tour.iter().map(|&node| self.nodes[node].visit).collect();
        visits.dedup_by_key(|visit| visit.task);
        visits.retain(|visit| *visit != Visit::AT_HOME);

        let reversed = visits.iter().rev().map(|visit| visit.turned()).collect();
        let (forwards_cost, forwards) = self.opened(visits);
        let (backwards_cost, backwards) = self.opened(reversed);
        if backwards_cost < forwards_cost { backwards } else { forwards }
    }

    /// Cuts the closed tour where that best joins it to what comes before and after, and gives
    /// its cost then.
    fn opened(&self, mut visits: Vec<Visit>) -> (i64, Vec<Visit>) {
        let cost = |a, b| self.cost.between(self.problem, a, b);
        let StageEnds { from_endpoint, ends_at_home } = self.ends;
        let closed: i64 = tour::edges(&visits).map(|(a, b)| cost(a.exit, b.entry)).sum();
        let cost_if_cut = |(last, first): (Visit, Visit)| {
            let to_home = if ends_at_home { cost(last.exit, HOME) } else { 0 };
            closed - cost(last.exit, first.entry) + cost(from_endpoint, first.entry) + to_home
        };

        let (total, first) =
            tour::edges(&visits).map(cost_if_cut).zip(1..).min().unwrap_or_default();
        visits.rotate_left(first);
        (total, visits)
    }
}

impl Costs for StageTour<'_> {
    fn len(&self) -> usize {
        self.nodes.len()
    }

    fn cost(&self, a: usize, b: usize) -> i64 {
        if self.nodes[a].partner == Some(b) {
            0
        } else {
            self.cost.between(self.problem, self.nodes[a].endpoint, self.nodes[b].endpoint)
        }
    }

    fn position(&self, node: usize) -> Point {
        self.nodes[node].at
    }

    fn partner(&self, node: usize) -> Option<usize> {
        self.nodes[node].partner
    }
}
