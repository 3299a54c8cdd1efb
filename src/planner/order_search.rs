//! Plans the orders that the options and the rules call for, and keeps the quickest.

use rayon::prelude::*;

use super::heat::HeatNeighbours;
use super::itinerary::{Itinerary, Router, Stranded};
use super::postures::PostureTable;
use super::sequence::{self, Stops, Visit, with_share};
use super::timing::set_times;
use crate::plan::{Comparison, Order};
use crate::tour::Search;

pub struct OrderSearch<'a> {
    pub router: Router<'a>,
    pub choices: &'a PostureTable,
    pub stops: &'a Stops,
    pub stages: &'a [Vec<usize>],
    pub nearness: Option<HeatNeighbours>,
    pub search: &'a Search,
}

type Planned = Result<Itinerary, Vec<Stranded>>;

impl OrderSearch<'_> {
    pub fn run(
        &self,
        kind: Order,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<(Itinerary, Comparison), Vec<Stranded>> {
        // The order by time rests on estimates, so it has to beat the shortest path in full.
        let kinds = if kind == Order::Time { &[Order::Distance, Order::Time][..] } else { &[kind] };
        let has_rules = self.stages.len() > 1 || self.nearness.is_some();
        let one_stage = [(0..self.choices.tasks.len()).collect()];
        let solves = kinds.len() * if self.stages.len() > 1 { 2 } else { 1 };
        let mut solved = 0;
        let mut arrange = |kind, stages: &[Vec<usize>]| {
            let search =
                with_share(self.search, 1.0 / (solves - solved + usize::from(has_rules)) as f64);
            let progress = |share| progress((solved as f64 + share) / solves as f64);
            let arranged = sequence::arranged(self.stops, kind, stages, &search, &progress);
            solved += 1;
            (kind, arranged)
        };
        let free: Vec<_> = kinds.iter().map(|&kind| arrange(kind, &one_stage)).collect();
        let staged = match self.stages.len() {
            _ if !has_rules => Vec::new(),
            1 => free.clone(),
            _ => kinds.iter().map(|&kind| arrange(kind, self.stages)).collect(),
        };
        let (free, ruled) =
            rayon::join(|| self.plan(&free, None), || self.plan(&staged, self.nearness.as_ref()));
        let times: Vec<Option<f64>> =
            free.iter().map(|planned| planned.as_ref().ok().map(Itinerary::cycle_time_s)).collect();
        let comparison = Comparison {
            drawn_s: if kind == Order::Drawn { times[0] } else { None }
                .unwrap_or_else(|| self.stops.estimated_cycle_s(&self.stops.visits)),
            shortest_path_s: times[0].filter(|_| kinds[0] == Order::Distance),
            without_rules_s: times.iter().flatten().copied().reduce(f64::min).filter(|_| has_rules),
        };
        let quickest = if has_rules { ruled } else { free }.into_iter().reduce(quicker);
        Ok((quickest.unwrap_or(Err(Vec::new()))?, comparison))
    }

    fn plan(
        &self,
        arranged: &[(Order, Vec<Vec<Visit>>)],
        nearness: Option<&HeatNeighbours>,
    ) -> Vec<Planned> {
        let plan = |(kind, stages): &(Order, Vec<Vec<Visit>>)| {
            let visits = sequence::refined(self.stops, *kind, stages, nearness, self.search);
            let mut itinerary = Itinerary::new(
                self.router,
                self.choices,
                visits.iter().map(|visit| visit.task).collect(),
            )?;
            set_times(
                self.router.space.cell,
                &self.choices.tasks,
                &itinerary.order,
                nearness,
                &mut itinerary.moves,
            );
            Ok(itinerary)
        };
        arranged.par_iter().map(plan).collect()
    }
}

fn quicker(first: Planned, second: Planned) -> Planned {
    match (&first, &second) {
        (Ok(a), Ok(b)) if b.cycle_time_s() < a.cycle_time_s() => second,
        (Err(_), Ok(_)) => second,
        _ => first,
    }
}
