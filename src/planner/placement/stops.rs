//! Where the rails stop, or how far the plate is moved on, for the least time.
//!
//! The plate is cut into thin strips across the first rail. Each strip is priced at each stop by
//! the time that its welds would take from there, each change of stop by the rail's own time, and
//! dynamic programming finds the cheapest run of stops. The welds of each stop are then shared
//! out along the next rail in the same way. The order is found afterwards on the true move times,
//! rails included, so it finishes one stop before it moves on wherever that pays.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::probes::Probes;
use super::score::{ReachScore, ReachScorer};
use crate::geometry::Point;
use crate::machine::{RailDrive, RailPositions};
use crate::planner::weld::{RailMotion, abreast_of};
use crate::workspace::Workspace;

/// Strips and stops are this far apart, or further on a plate that would have too many.
const STEP_MM: f64 = 25.0;
const MOST_STRIPS: f64 = 160.0;
/// No weld is reached from further along a rail than this many times the arm's span.
const REACH: f64 = 1.5;
/// The arm's place beside a weld is tried at so many offsets, each way along each rail.
const OFFSET_STEPS: i32 = 10;

// Prices in seconds, far enough apart that each outweighs all of those below it.
/// For a probe that is out of reach.
const MISSED_S: f64 = 1e8;
/// For a probe at which the arm is in the way of something. Another station would mend that.
const BLOCKED_S: f64 = 1e6;
/// For moving the plate on, and for not starting with it where the cell says it is.
const STATION_S: f64 = 1e5;
const OTHER_START_S: f64 = 1e4;
/// For going home and coming back, round a move of a rail that the arm cannot join in.
const HOME_AND_BACK_S: f64 = 3.0;

/// What is welded from one stop: a spot, a ring or a short seam whole, or a step of a long seam.
pub struct WeldPatch {
    pub centre: Point,
    /// Its outermost points.
    pub outline: Vec<Point>,
}

pub struct StopPlanner<'a> {
    scorer: ReachScorer<'a>,
    whole_plate: &'a Probes,
    /// How the rails keep the arm most at ease beside a weld.
    pub following: RailMotion,
}

/// The stop of each patch.
pub struct Stops {
    pub of_patch: Vec<RailPositions>,
    /// Whether every probe is reached from its stop.
    pub reaches_all: bool,
}

/// Patches that lie at about one place along a rail.
struct Strip {
    along_mm: f64,
    patches: Vec<usize>,
}

impl<'a> StopPlanner<'a> {
    pub fn new(space: &'a Workspace<'a>, whole_plate: &'a Probes) -> Self {
        let mut following = RailMotion::as_at_home(space);
        let (mut scorer, mut best) =
            ReachScorer::best(space, whole_plate, whole_plate.centre, following);

        let step_mm = space.robot.span_mm() / f64::from(OFFSET_STEPS);
        for rail in 0..space.carrier.rails().len() {
            let start = following;
            for step in -OFFSET_STEPS..=OFFSET_STEPS {
                let tried = start.shifted(rail, f64::from(step) * step_mm);
                let found = ReachScorer::best(space, whole_plate, whole_plate.centre, tried);
                if found.1.compare(&best).is_lt() {
                    following = tried;
                    (scorer, best) = found;
                }
            }
        }
        Self { scorer, whole_plate, following }
    }

    pub fn stops(&self, patches: &[WeldPatch]) -> Stops {
        let mut stops = Stops { of_patch: vec![[0.0; 3]; patches.len()], reaches_all: true };
        self.share_out(patches, (0..patches.len()).collect(), 0, [0.0; 3], &mut stops);
        stops
    }

    /// Gives each of `members` its stop on `rail` and those after it. The earlier rails stand at
    /// `fixed`.
    fn share_out(
        &self,
        patches: &[WeldPatch],
        members: Vec<usize>,
        rail: usize,
        fixed: RailPositions,
        stops: &mut Stops,
    ) {
        if rail == self.scorer.space.carrier.rails().len() {
            members.into_iter().for_each(|patch| stops.of_patch[patch] = fixed);
            return;
        }

        let (strips, step_mm) = self.strips(patches, &members, rail);
        let candidates = self.candidates_mm(&strips, rail, step_mm);
        let prices_of = |strip| self.prices_s(patches, strip, rail, fixed, &candidates);
        let prices: Vec<Vec<f64>> = strips.par_iter().map(prices_of).collect();
        let chosen = self.cheapest_run(rail, &candidates, &prices);

        let mut by_stop: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for ((strip, stop), prices) in strips.into_iter().zip(chosen).zip(prices) {
            stops.reaches_all &= prices[stop] < MISSED_S;
            by_stop.entry(stop).or_default().extend(strip.patches);
        }
        for (stop, members) in by_stop {
            let mut fixed = fixed;
            fixed[rail] = candidates[stop];
            self.share_out(patches, members, rail + 1, fixed, stops);
        }
    }

    /// In order along the rail, with their width.
    fn strips(&self, patches: &[WeldPatch], members: &[usize], rail: usize) -> (Vec<Strip>, f64) {
        let along = |&patch: &usize| abreast_of(self.scorer.space, patches[patch].centre)[rail];
        let places_mm: Vec<f64> = members.iter().map(along).collect();
        let least_mm = places_mm.iter().copied().fold(f64::INFINITY, f64::min);
        let most_mm = places_mm.iter().copied().fold(least_mm, f64::max);
        let step_mm = STEP_MM * ((most_mm - least_mm) / STEP_MM / MOST_STRIPS).ceil().max(1.0);

        let mut strips: BTreeMap<i64, Strip> = BTreeMap::new();
        for (&patch, along_mm) in members.iter().zip(places_mm) {
            // Off the round numbers, so that no row of welds is parted by rounding.
            let number = ((along_mm - least_mm + 0.37) / step_mm) as i64;
            strips
                .entry(number)
                .or_insert(Strip { along_mm, patches: Vec::new() })
                .patches
                .push(patch);
        }
        (strips.into_values().collect(), step_mm)
    }

    /// Round numbers from which some strip may be reached, and the ends of a travel that is short.
    fn candidates_mm(&self, strips: &[Strip], rail: usize, step_mm: f64) -> Vec<f64> {
        let space = self.scorer.space;
        let [least_mm, most_mm] = space.carrier.rails()[rail].travel_mm;
        let reach_mm = REACH * space.robot.span_mm();
        let spacing_mm = 2.0 * step_mm;

        let first = strips.first().map_or(0.0, |strip| strip.along_mm - reach_mm) / spacing_mm;
        let last = strips.last().map_or(0.0, |strip| strip.along_mm + reach_mm) / spacing_mm;
        let round_mm =
            (first.floor() as i64..=last.ceil() as i64).map(|step| step as f64 * spacing_mm);
        let mut candidates: Vec<f64> = round_mm.map(|mm| mm.max(least_mm).min(most_mm)).collect();
        candidates.dedup();
        candidates
    }

    /// What a strip costs from each candidate. The later rails, not yet chosen, follow each weld.
    fn prices_s(
        &self,
        patches: &[WeldPatch],
        strip: &Strip,
        rail: usize,
        fixed: RailPositions,
        candidates_mm: &[f64],
    ) -> Vec<f64> {
        let space = self.scorer.space;
        let outlines = strip.patches.iter().flat_map(|&patch| &patches[patch].outline);
        let probes = self.whole_plate.of_part(&outlines.copied().collect::<Vec<_>>());

        let price_at = |&stop_mm: &f64| {
            let apart_mm = (stop_mm - strip.along_mm).abs();
            if apart_mm > REACH * space.robot.span_mm() {
                return MISSED_S * (probes.points.len() + 1) as f64 + apart_mm;
            }
            let score = self.scorer.score_strictly(&probes, |point| {
                let mut rails = self.following.at(space, point);
                rails[..rail].copy_from_slice(&fixed[..rail]);
                rails[rail] = stop_mm;
                rails
            });
            price_s(&score, strip.patches.len())
        };
        candidates_mm.iter().map(price_at).collect()
    }

    /// For each strip, the index of its stop.
    fn cheapest_run(&self, rail: usize, candidates_mm: &[f64], prices: &[Vec<f64>]) -> Vec<usize> {
        let changes_s = |&to_mm: &f64| -> Vec<f64> {
            candidates_mm.iter().map(|&from_mm| self.change_s(rail, from_mm, to_mm)).collect()
        };
        let changes_to: Vec<Vec<f64>> = candidates_mm.iter().map(changes_s).collect();

        let mut totals_s: Vec<f64> =
            candidates_mm.iter().map(|&mm| self.start_s(rail, mm)).collect();
        let mut came_from = Vec::with_capacity(prices.len());
        for of_strip in prices {
            let arrive =
                |changes_s: &Vec<f64>| least(totals_s.iter().zip(changes_s).map(|(a, b)| a + b));
            let (from, arrivals_s): (Vec<usize>, Vec<f64>) = changes_to.iter().map(arrive).unzip();
            totals_s =
                arrivals_s.iter().zip(of_strip).map(|(arrival, price)| arrival + price).collect();
            came_from.push(from);
        }

        let mut chosen = vec![0; prices.len()];
        let (mut stop, _) = least(totals_s.into_iter());
        for strip in (0..prices.len()).rev() {
            chosen[strip] = stop;
            stop = came_from[strip][stop];
        }
        chosen
    }

    fn start_s(&self, rail: usize, stop_mm: f64) -> f64 {
        let carrier = &self.scorer.space.carrier;
        match carrier.drive {
            RailDrive::PlateAdvance if stop_mm != 0.0 => OTHER_START_S,
            _ => self.change_s(rail, carrier.rails()[rail].home_mm, stop_mm),
        }
    }

    fn change_s(&self, rail: usize, from_mm: f64, to_mm: f64) -> f64 {
        let space = self.scorer.space;
        let [from, to] = [from_mm, to_mm].map(|position_mm| {
            let mut rails = [0.0; 3];
            rails[rail] = position_mm;
            space.home_at(rails)
        });
        match space.carrier.drive {
            _ if from_mm == to_mm => 0.0,
            RailDrive::Coordinated => space.ptp_timing.seconds(&from, &to),
            RailDrive::Indexed => space.ptp_timing.seconds(&from, &to) + HOME_AND_BACK_S,
            RailDrive::PlateAdvance => STATION_S,
        }
    }
}

fn price_s(score: &ReachScore, weld_count: usize) -> f64 {
    let missed_s = MISSED_S * score.missed as f64 + score.shortfall.min(STATION_S);
    let travel_s = weld_count as f64 * score.hop_s * (1.0 + score.worst_strain);
    missed_s + BLOCKED_S * score.blocked as f64 + travel_s
}

/// The index of the least value, and that value.
fn least(values: impl Iterator<Item = f64>) -> (usize, f64) {
    values.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
