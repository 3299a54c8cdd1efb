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

use super::change::Change;
use super::interleave::{Clock, WAIT_WEIGHT, sure_gap_s};
use super::stops::{Stops, Visit};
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
    stops: &Stops,
    nearness: Option<&HeatNeighbours>,
    stages: &[Vec<Visit>],
    search: &Search,
) -> Vec<Visit> {
    let mut state = State::new(stops, nearness, stages);
    let mut random = Random::seed_from_u64(search.seed);
    let partners = partners(stops, nearness);
    let welds = stops.visits.len();
    let mean_hop_s =
        state.order.windows(2).map(|pair| stops.hop_s(&pair[0], &pair[1])).sum::<f64>()
            / (welds + 1) as f64;
    let mut best = (state.review(), state.welds().to_vec());
    for round in
        (0..ROUNDS).take_while(|_| search.deadline.is_none_or(|deadline| Instant::now() < deadline))
    {
        let [first, last] = TEMPERATURES;
        let temperature_s =
            mean_hop_s * first * (last / first).powf(f64::from(round) / f64::from(ROUNDS - 1));
        state.work = 0;
        while state.work < (WORK_PER_WELD * welds).min(MOST_WORK) {
            state.step(&partners, temperature_s, &mut random);
        }
        let score = state.review();
        if score < best.0 {
            best = (score, state.welds().to_vec());
        }
    }
    best.1
}

/// For each task, the nearest that may follow it with no wait.
fn partners(stops: &Stops, nearness: Option<&HeatNeighbours>) -> Vec<Vec<usize>> {
    let at = |port: usize| -> [f64; 2] { stops.travel.ports[port].at.into() };
    let tree = RTree::bulk_load(
        stops.visits.iter().map(|visit| GeomWithData::new(at(visit.entry), visit.task)).collect(),
    );
    let partners = |visit: &Visit| {
        let is_cool = |&other: &usize| {
            other != visit.task
                && !nearness.is_some_and(|nearness| nearness.are_near(visit.task, other))
        };
        let nearest = tree.nearest_neighbor_iter(at(visit.exit)).take(MOST_HOT_PARTNERS);
        nearest.map(|found| found.data).filter(is_cool).take(PARTNERS).collect()
    };
    stops.visits.par_iter().map(partners).collect()
}

struct State<'a> {
    stops: &'a Stops,
    nearness: Option<&'a HeatNeighbours>,
    /// With home at both ends.
    order: Vec<Visit>,
    /// For each task: its place in the order, its stage's places, and whether it had to wait.
    places: Vec<usize>,
    stages: Vec<Range<usize>>,
    waited: Vec<bool>,
    has_one_way: bool,
    work: usize,
}

impl<'a> State<'a> {
    fn new(stops: &'a Stops, nearness: Option<&'a HeatNeighbours>, stages: &[Vec<Visit>]) -> Self {
        let count = stops.visits.len();
        let (mut order, mut places, mut ranges) =
            (vec![Visit::AT_HOME], vec![0; count], vec![0..0; count]);
        for stage in stages {
            let range = order.len()..order.len() + stage.len();
            for (place, visit) in range.clone().zip(stage) {
                (places[visit.task], ranges[visit.task]) = (place, range.clone());
            }
            order.extend(stage);
        }
        order.push(Visit::AT_HOME);
        let has_one_way = order.iter().any(|visit| visit.one_way);
        Self {
            stops,
            nearness,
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
    fn review(&mut self) -> f64 {
        let mut score_s = self.stops.estimated_cycle_s(self.welds());
        if let Some(nearness) = self.nearness {
            let mut clock = Clock::new(self.stops, nearness);
            for visit in &self.order[1..self.order.len() - 1] {
                let wait_s = clock.weld(visit);
                self.waited[visit.task] = wait_s > 0.0;
                score_s += if wait_s > 0.0 { HOT_PAIR_S + WAIT_WEIGHT * wait_s } else { 0.0 };
            }
        }
        score_s
    }

    fn step(&mut self, partners: &[Vec<usize>], temperature_s: f64, random: &mut Random) {
        self.work += 1;
        let task = random.random_range(0..partners.len());
        let stage = self.stages[task].clone();
        let partner = partners[task]
            .get(random.random_range(0..=PARTNERS))
            .map(|&partner| self.places[partner]);
        let other = partner
            .filter(|place| stage.contains(place))
            .unwrap_or_else(|| random.random_range(stage.clone()));
        let Some(change) = Change::joining(self.places[task], other, &stage, random) else {
            return;
        };
        let Some([before, after]) = change.junctions(self.has_one_way) else { return };
        let allowed_s = -temperature_s * (1.0 - random.random::<f64>()).ln();
        let order = &self.order;
        let (old, new) =
            (|place: usize| order[place], |place: usize| change.visit_at(order, place));
        let travel_s = |at: &dyn Fn(usize) -> Visit, junctions: &[usize]| -> f64 {
            junctions.iter().map(|&place| self.stops.hop_s(&at(place - 1), &at(place))).sum()
        };
        let mut loss_s = travel_s(&new, &after) - travel_s(&old, &before);
        if loss_s > allowed_s && !self.waited[task] {
            return;
        }
        if let Some(nearness) = self.nearness {
            let mut work = 0;
            loss_s -= before
                .iter()
                .map(|&place| self.heat_s(nearness, old, place, &mut work))
                .sum::<f64>();
            for &place in after.iter() {
                loss_s += if loss_s > allowed_s {
                    0.0
                } else {
                    self.heat_s(nearness, new, place, &mut work)
                };
            }
            self.work += work / 4;
        }
        if loss_s <= allowed_s {
            for place in change.apply(&mut self.order) {
                self.places[self.order[place].task] = place;
            }
        }
    }

    /// The penalty for the hot pairs that have one weld before `junction` and one from it on.
    fn heat_s(
        &self,
        nearness: &HeatNeighbours,
        at: impl Fn(usize) -> Visit,
        junction: usize,
        work: &mut usize,
    ) -> f64 {
        let stops = self.stops;
        let process_s = |visit: &Visit| stops.busy_s[visit.task] - stops.up_and_down_s;
        let mut penalty_s = 0.0;
        // From the end of the last weld before the junction to the start of `later`.
        let mut ahead_s = 0.0;
        for place in junction..self.order.len() - 1 {
            let later = at(place);
            ahead_s += sure_gap_s(stops, &at(place - 1), &later);
            let mut short_s = nearness.rule.time_s - ahead_s;
            if short_s <= 0.0 {
                break;
            }
            for back in (1..junction).rev() {
                let earlier = at(back);
                *work += 1;
                if nearness.are_near(earlier.task, later.task) {
                    penalty_s += HOT_PAIR_S + WAIT_WEIGHT * short_s;
                    break;
                }
                short_s -= process_s(&earlier) + sure_gap_s(stops, &at(back - 1), &earlier);
                if short_s <= 0.0 {
                    break;
                }
            }
            ahead_s += process_s(&later);
        }
        penalty_s
    }
}
