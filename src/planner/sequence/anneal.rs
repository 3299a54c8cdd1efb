//! Improves an order under rules that a tour solver cannot see: stages, one-way seams and cooling.
//!
//! Simulated annealing. A change breaks the order at a few junctions, and only the welds within
//! the cooling time of those can become too hot, so it is judged without following the whole job.

use std::ops::Range;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg as Random;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::change::OrderChange;
use super::interleave::{WAIT_WEIGHT, WeldClock, sure_gap_s};
use super::problem::{OrderProblem, Visit};
use crate::planner::heat::HeatNeighbours;
use crate::tour::Search;

const ROUNDS: u32 = 50;
/// The work of a round, in changes tried and pairs looked at, for each weld and at the most.
const WORK_PER_WELD: usize = 120;
const MOST_WORK: usize = 400_000;
/// The temperature falls between these shares of the mean hop's time.
const TEMPERATURES: [f64; 2] = [0.08, 0.004];
/// Changes put a weld next to one of so many that are near, yet not so near as to be hot.
const PARTNERS: usize = 12;
const MOST_HOT_PARTNERS: usize = 1000;
/// Added for each pair that is too hot, so that even the shortest wait is worth a detour.
const HOT_PAIR_S: f64 = 0.3;

/// The stages joined into one order, no slower than they came.
pub fn annealed(
    problem: &OrderProblem,
    neighbours: Option<&HeatNeighbours>,
    stages: &[Vec<Visit>],
    search: &Search,
) -> Vec<Visit> {
    let mut annealer = Annealer::new(problem, neighbours, stages);
    let mut random = Random::seed_from_u64(search.seed);
    let partners = partners(problem, neighbours);
    let welds = problem.visits.len();
    let hops_s = annealer.order.windows(2).map(|pair| problem.hop_s(&pair[0], &pair[1]));
    let mean_hop_s = hops_s.sum::<f64>() / (welds + 1) as f64;

    let mut least_s = annealer.evaluate();
    let mut best = annealer.welds().to_vec();
    for round in 0..ROUNDS {
        if search.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            break;
        }

        let [first, last] = TEMPERATURES;
        let cooled = (last / first).powf(f64::from(round) / f64::from(ROUNDS - 1));
        annealer.work = 0;
        while annealer.work < (WORK_PER_WELD * welds).min(MOST_WORK) {
            annealer.step(&partners, mean_hop_s * first * cooled, &mut random);
        }

        let score_s = annealer.evaluate();
        if score_s < least_s {
            least_s = score_s;
            best = annealer.welds().to_vec();
        }
    }
    best
}

/// For each task, the nearest that may follow it with no wait.
fn partners(problem: &OrderProblem, neighbours: Option<&HeatNeighbours>) -> Vec<Vec<usize>> {
    let at = |endpoint: usize| -> [f64; 2] { problem.travel.endpoints[endpoint].at.into() };
    let tree = RTree::bulk_load(
        problem.visits.iter().map(|visit| GeomWithData::new(at(visit.entry), visit.task)).collect(),
    );
    let partners = |visit: &Visit| {
        let is_cool = |&other: &usize| {
            other != visit.task
                && !neighbours.is_some_and(|neighbours| neighbours.are_near(visit.task, other))
        };
        let nearest = tree.nearest_neighbor_iter(at(visit.exit)).take(MOST_HOT_PARTNERS);
        nearest.map(|found| found.data).filter(is_cool).take(PARTNERS).collect()
    };
    problem.visits.par_iter().map(partners).collect()
}

struct Annealer<'a> {
    problem: &'a OrderProblem,
    neighbours: Option<&'a HeatNeighbours>,
    /// With home at both ends.
    order: Vec<Visit>,
    /// For each task: its place in the order, its stage's places, and whether it had to wait.
    places: Vec<usize>,
    stages: Vec<Range<usize>>,
    waited: Vec<bool>,
    has_one_way: bool,
    work: usize,
}

impl<'a> Annealer<'a> {
    fn new(
        problem: &'a OrderProblem,
        neighbours: Option<&'a HeatNeighbours>,
        stages: &[Vec<Visit>],
    ) -> Self {
        let count = problem.visits.len();
        let mut order = vec![Visit::AT_HOME];
        let mut places = vec![0; count];
        let mut ranges = vec![0..0; count];
        for stage in stages {
            let range = order.len()..order.len() + stage.len();
            for (place, visit) in range.clone().zip(stage) {
                places[visit.task] = place;
                ranges[visit.task] = range.clone();
            }
            order.extend(stage);
        }
        order.push(Visit::AT_HOME);

        let has_one_way = order.iter().any(|visit| visit.one_way);
        Self {
            problem,
            neighbours,
            order,
            places,
            stages: ranges,
            waited: vec![false; count],
            has_one_way,
            work: 0,
        }
    }

    fn welds(&self) -> &[Visit] {
        &self.order[1..self.order.len() - 1]
    }

    /// Follows the whole order, notes who waits, and gives its score in seconds.
    fn evaluate(&mut self) -> f64 {
        let mut score_s = self.problem.estimated_cycle_s(self.welds());
        if let Some(neighbours) = self.neighbours {
            let mut clock = WeldClock::new(self.problem, neighbours);
            for visit in &self.order[1..self.order.len() - 1] {
                let wait_s = clock.weld(visit);
                self.waited[visit.task] = wait_s > 0.0;
                score_s += if wait_s > 0.0 { HOT_PAIR_S + WAIT_WEIGHT * wait_s } else { 0.0 };
            }
        }
        score_s
    }

    /// Tries one random change, and makes it unless it loses more than the temperature allows.
    fn step(&mut self, partners: &[Vec<usize>], temperature_s: f64, random: &mut Random) {
        self.work += 1;
        let task = random.random_range(0..partners.len());
        let Some(change) = self.propose(task, &partners[task], random) else { return };
        let Some([before, after]) = change.junctions(self.has_one_way) else { return };
        let allowed_s = -temperature_s * (1.0 - random.random::<f64>()).ln();

        let old = |place: usize| self.order[place];
        let new = |place: usize| change.visit_at(&self.order, place);
        let mut loss_s = self.travel_s(new, &after) - self.travel_s(old, &before);
        if loss_s > allowed_s && !self.waited[task] {
            return;
        }

        if let Some(neighbours) = self.neighbours {
            let mut work = 0;
            let old_heat_s =
                before.iter().map(|&place| self.heat_s(neighbours, old, place, &mut work));
            loss_s -= old_heat_s.sum::<f64>();
            for &place in &after {
                if loss_s > allowed_s {
                    break;
                }
                loss_s += self.heat_s(neighbours, new, place, &mut work);
            }
            self.work += work / 4;
        }

        if loss_s <= allowed_s {
            for place in change.apply(&mut self.order) {
                self.places[self.order[place].task] = place;
            }
        }
    }

    /// A change that puts `task` next to one of its partners or, now and then, to any of its stage.
    fn propose(&self, task: usize, partners: &[usize], random: &mut Random) -> Option<OrderChange> {
        let stage = &self.stages[task];
        let partner = partners.get(random.random_range(0..=PARTNERS));
        let other = match partner.map(|&partner| self.places[partner]) {
            Some(place) if stage.contains(&place) => place,
            _ => random.random_range(stage.clone()),
        };
        OrderChange::joining(self.places[task], other, stage, random)
    }

    /// The time of the hops into `junctions`, in the order that `at` describes.
    fn travel_s(&self, at: impl Fn(usize) -> Visit, junctions: &[usize]) -> f64 {
        junctions.iter().map(|&place| self.problem.hop_s(&at(place - 1), &at(place))).sum()
    }

    /// The penalty for the hot pairs that have one weld before `junction` and one from it on.
    fn heat_s(
        &self,
        neighbours: &HeatNeighbours,
        at: impl Fn(usize) -> Visit,
        junction: usize,
        work: &mut usize,
    ) -> f64 {
        let problem = self.problem;
        let process_s = |visit: &Visit| problem.busy_s[visit.task] - problem.up_and_down_s;
        let mut penalty_s = 0.0;
        // From the end of the last weld before the junction to the start of `later`.
        let mut ahead_s = 0.0;
        for place in junction..self.order.len() - 1 {
            let later = at(place);
            ahead_s += sure_gap_s(problem, &at(place - 1), &later);
            let mut short_s = neighbours.rule.time_s - ahead_s;
            if short_s <= 0.0 {
                break;
            }

            for back in (1..junction).rev() {
                let earlier = at(back);
                *work += 1;
                if neighbours.are_near(earlier.task, later.task) {
                    penalty_s += HOT_PAIR_S + WAIT_WEIGHT * short_s;
                    break;
                }
                short_s -= process_s(&earlier) + sure_gap_s(problem, &at(back - 1), &earlier);
                if short_s <= 0.0 {
                    break;
                }
            }
            ahead_s += process_s(&later);
        }
        penalty_s
    }
}
