//! The default solver: a genetic algorithm with edge-assembly crossover (EAX), after Nagata and
//! Kobayashi, whose first tours come from ants and Lin-Kernighan.
//!
//! A graph and a budget come in, and the best tour goes out. This file decides how large a
//! population the budget allows, and when it has converged. Read on in the order of a run:
//!
//! 1. `colony` builds tours, and `local_search` shortens each on a `two_level_tour`.
//! 2. `population` pairs them. `ab_cycles` finds where two parents differ, from their `adjacency`,
//!    and late in the search `blocks` groups those cycles.
//! 3. `assembly` makes a child from some cycles, and `edge_counts` says what diversity it costs.

mod ab_cycles;
mod adjacency;
mod assembly;
mod blocks;
mod colony;
mod edge_counts;
mod local_search;
mod population;
mod two_level_tour;

use rayon::prelude::*;

use super::budget::Budget;
use super::graph::Graph;
use super::nodes::{Incumbent, NodeId};
use super::random::{Random, forks};
use super::search::Stage;
use adjacency::Adjacency;
use colony::Colony;
use population::{Crossover, Population};

/// A unit of work is about one candidate edge looked at.
const WORK_PER_NODE: f64 = 30_000.0;
/// Problems with fewer nodes than this are easier, and get less work for each.
const HARD_FROM: f64 = 300.0;
const LEAST_WORK: f64 = 10_000.0;

/// The fewest tours worth breeding, and the most that one population gains from.
const FEWEST_TOURS: usize = 4;
const MOST_TOURS: usize = 600;
/// The nodes of all tours together, which bounds memory.
const MOST_NODES_HELD: usize = 8_000_000;
/// The pheromone is updated about this often while a population is built.
const WAVES: usize = 8;
/// Breeding one tour to the end takes at most about this work, times the number of nodes at which
/// two new tours differ, times the fourth root of the number of all nodes.
const BREEDING_WORK: f64 = 19.0;
/// The least work of breeding a tour, for each node: even tours that are all alike must be set up.
const LEAST_BREEDING_WORK: f64 = 6.0;

/// Blocks take over from single cycles when less than this share of a generation improves.
const STALLED: f64 = 0.2;
/// A population is spent after this many generations of blocks with no change.
const PATIENCE: usize = 3;
/// From this share of its budget on, a population shrinks, so as to converge in what is left.
const SHRINK_FROM: f64 = 0.88;

pub fn solve(graph: &Graph, without: Option<Stage>, budget: Budget, random: Random) -> Incumbent {
    let nodes = graph.len() as f64;
    let work = LEAST_WORK + WORK_PER_NODE * nodes * (nodes / HARD_FROM).min(1.0);
    let budget = budget.allowing(work);
    let mut run = EaxRun { graph, without, budget, random, incumbent: Incumbent::new() };

    // A further population would be too small to beat the last, unless time is free.
    let enough = if run.budget.has_deadline() { 1.0 } else { 0.6 };
    loop {
        let start_share = run.budget.share_used();
        let earlier_best = run.incumbent.tour.clone();
        let tours = run.initial_tours();
        if without != Some(Stage::Crossover) {
            run.evolve(tours, &earlier_best, start_share);
        }

        if run.budget.share_used() >= enough {
            return run.incumbent;
        }
    }
}

struct EaxRun<'a> {
    graph: &'a Graph<'a>,
    without: Option<Stage>,
    budget: Budget<'a>,
    random: Random,
    incumbent: Incumbent,
}

/// One ant's tour after local search, and the work that it took.
struct AntTour {
    tour: Vec<NodeId>,
    length: i64,
    work: u64,
}

impl EaxRun<'_> {
    /// As many tours of a new colony as the rest of the budget can breed.
    fn initial_tours(&mut self) -> Vec<Vec<NodeId>> {
        let mut colony = Colony::new(self.graph);
        let spent_before = self.budget.spent();
        let mut tours = self.wave(&colony, FEWEST_TOURS);
        let mut last_wave_start = 0;

        loop {
            let size = self.affordable_size(&tours, self.budget.spent() - spent_before);
            if tours.len() >= size || self.budget.is_used_up() {
                return tours;
            }

            if self.without != Some(Stage::Pheromone) {
                let share_walked = tours.len() as f32 / size as f32;
                colony.update_pheromone(&tours[last_wave_start..], share_walked);
            }

            last_wave_start = tours.len();
            let count = size.div_ceil(WAVES).max(FEWEST_TOURS).min(size - tours.len());
            tours.extend(self.wave(&colony, count.next_multiple_of(2)));
        }
    }

    /// The tours of `count` ants. Past the deadline only the first walks, so that there is a tour.
    fn wave(&mut self, colony: &Colony, count: usize) -> Vec<Vec<NodeId>> {
        let ants: Vec<AntTour> = forks(&mut self.random, count)
            .into_par_iter()
            .enumerate()
            .filter(|&(index, _)| index == 0 || !self.budget.is_overdue())
            .map(|(_, mut random)| self.ant_tour(colony, &mut random))
            .collect();

        self.budget.spend(ants.iter().map(|ant| ant.work).sum());
        if let Some(best) = ants.iter().min_by_key(|ant| ant.length) {
            self.incumbent.update(&best.tour, best.length);
        }
        ants.into_iter().map(|ant| ant.tour).collect()
    }

    fn ant_tour(&self, colony: &Colony, random: &mut Random) -> AntTour {
        let walked = colony.walk(random);
        let (tour, work) = match self.without {
            Some(Stage::LocalSearch) => (walked, 0),
            _ => local_search::improve(self.graph, walked, &self.budget),
        };
        AntTour { length: self.graph.length(&tour), work: work + colony.work_per_ant(), tour }
    }

    /// The size of population that would use up the budget, judged by its first tours.
    fn affordable_size(&self, tours: &[Vec<NodeId>], their_work: f64) -> usize {
        let [.., one, other] = tours else { return 0 };
        let differences = Adjacency::of(one).count_differences(&Adjacency::of(other));
        let nodes = self.graph.len() as f64;
        let breeding = BREEDING_WORK * differences as f64 * nodes.sqrt().sqrt();
        let each = their_work / tours.len() as f64 + breeding.max(LEAST_BREEDING_WORK * nodes);

        let size = ((self.budget.left() + their_work) / each) as usize;
        size.min(MOST_TOURS).min(2 * self.graph.len()).min(MOST_NODES_HELD / self.graph.len())
    }

    /// Breeds `tours` until they stop improving. Their ants began at `start_share` of the budget.
    /// The best tour of earlier populations joins late, or it would take this one over.
    fn evolve(&mut self, tours: Vec<Vec<NodeId>>, earlier_best: &[NodeId], start_share: f64) {
        if self.budget.is_used_up() {
            return;
        }
        let full_size = tours.len() as f64;
        let mut population = Population::new(self.graph, tours, &mut self.random);
        let mut crossover = Crossover::OneCycle;
        let mut idle_generations = 0;

        while idle_generations < PATIENCE && !self.budget.is_used_up() {
            let share_changed = population.breed(crossover, &mut self.budget, &mut self.random);
            if let Some(best) = population.members().min_by_key(|member| member.length) {
                self.incumbent.update(&best.tour, best.length);
            }
            idle_generations = if share_changed == 0.0 { idle_generations + 1 } else { 0 };

            let size = population.members().len();
            let allowed_size = self.allowed_size(full_size, start_share);
            if share_changed < STALLED && crossover == Crossover::OneCycle {
                crossover = Crossover::Block;
                if !earlier_best.is_empty() {
                    let mut tours = population.into_best(size);
                    tours.push(earlier_best.to_vec());
                    population = Population::new(self.graph, tours, &mut self.random);
                }
            } else if allowed_size < 0.75 * size as f64 {
                let tours = population.into_best(allowed_size.ceil() as usize);
                population = Population::new(self.graph, tours, &mut self.random);
            }
        }
    }

    /// `full_size` for most of a population's budget, then falling geometrically to the fewest.
    fn allowed_size(&self, full_size: f64, start_share: f64) -> f64 {
        let used = (self.budget.share_used() - start_share) / (1.0 - start_share);
        let lateness = ((used - SHRINK_FROM) / (1.0 - SHRINK_FROM)).max(0.0);
        full_size * (FEWEST_TOURS as f64 / full_size).powf(lateness)
    }
}
