//! IACAG made fast: ants build a population, local search polishes it, and crossover breeds it.

mod blocks;
mod census;
mod colony;
mod cycles;
mod links;
mod local_search;
mod member;
mod population;
mod ring;

use rayon::prelude::*;

use super::{Budget, Graph, Node, Random, Record, Stage, forks};
use colony::Colony;
use links::Links;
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
/// The work of breeding one tour to the end, for each node at which two new tours differ,
/// over the fourth root of the number of nodes. It errs on the safe side.
const BREEDING_WORK: f64 = 19.0;
/// For each node, even where the tours are all alike: setting a population up cannot be cut short.
const LEAST_BREEDING_WORK: f64 = 6.0;

/// Blocks take over from single cycles when less than this share of a generation improves.
const STALLED: f64 = 0.2;
/// A population is spent after this many generations of blocks with no change.
const PATIENCE: usize = 3;
/// From this share of its budget on, a population shrinks, so as to converge in what is left.
const SHRINK_FROM: f64 = 0.88;

pub fn solve(graph: &Graph, without: Option<Stage>, budget: Budget, random: Random) -> Record {
    let nodes = graph.len() as f64;
    let work = LEAST_WORK + WORK_PER_NODE * nodes * (nodes / HARD_FROM).min(1.0);
    let budget = budget.allowing(work);
    let mut run = Run { graph, without, budget, random, record: Record::new() };
    loop {
        let (start, champion) = (run.budget.share_used(), run.record.tour.clone());
        let tours = run.forage();
        if without != Some(Stage::Crossover) {
            run.evolve(tours, champion, start);
        }
        // A further population would be too small to beat the last, unless time is free.
        let enough = if run.budget.has_deadline() { 1.0 } else { 0.6 };
        if run.budget.share_used() >= enough {
            return run.record;
        }
    }
}

struct Run<'a> {
    graph: &'a Graph<'a>,
    without: Option<Stage>,
    budget: Budget<'a>,
    random: Random,
    record: Record,
}

impl Run<'_> {
    /// As many tours of a new colony as the rest of the budget can breed.
    fn forage(&mut self) -> Vec<Vec<Node>> {
        let mut colony = Colony::new(self.graph);
        let spent_before = self.budget.spent();
        let mut tours = self.wave(&colony, FEWEST_TOURS);
        let mut learnt = 0;
        loop {
            let size = self.affordable_size(&tours, self.budget.spent() - spent_before);
            if tours.len() >= size || self.budget.is_used_up() {
                return tours;
            }
            if self.without != Some(Stage::Pheromone) {
                colony.learn(&tours[learnt..], tours.len() as f32 / size as f32);
            }
            learnt = tours.len();
            let count = size.div_ceil(WAVES).max(FEWEST_TOURS).min(size - tours.len());
            tours.extend(self.wave(&colony, count.next_multiple_of(2)));
        }
    }

    /// The tours of `count` ants, or fewer past the deadline.
    fn wave(&mut self, colony: &Colony, count: usize) -> Vec<Vec<Node>> {
        let ant = |(index, mut random)| {
            let tour =
                (index == 0 || !self.budget.is_overdue()).then(|| colony.walk(&mut random))?;
            let (tour, work) = match self.without {
                Some(Stage::LocalSearch) => (tour, 0),
                _ => local_search::improve(self.graph, tour, &self.budget),
            };
            Some((self.graph.length(&tour), work + colony.work_of_walk(), tour))
        };
        let forks = forks(&mut self.random, count);
        let ants: Vec<_> = forks.into_par_iter().enumerate().filter_map(ant).collect();
        self.budget.spend(ants.iter().map(|ant| ant.1).sum());
        if let Some((length, _, tour)) = ants.iter().min_by_key(|ant| ant.0) {
            self.record.note(tour, *length);
        }
        ants.into_iter().map(|ant| ant.2).collect()
    }

    /// The size of population that would use up the budget, judged by its first tours.
    fn affordable_size(&self, tours: &[Vec<Node>], their_work: f64) -> usize {
        let [.., one, other] = tours else { return 0 };
        let differences = Links::of(one).count_differences(&Links::of(other));
        let nodes = self.graph.len() as f64;
        let breeding = BREEDING_WORK * differences as f64 * nodes.sqrt().sqrt();
        let each = their_work / tours.len() as f64 + breeding.max(LEAST_BREEDING_WORK * nodes);
        let size = ((self.budget.left() + their_work) / each) as usize;
        size.min(MOST_TOURS).min(2 * self.graph.len()).min(MOST_NODES_HELD / self.graph.len())
    }

    /// Breeds `tours`, which took the budget from the share `start` on, until they stop improving.
    /// The `champion` of earlier populations joins late, or it would take this one over.
    fn evolve(&mut self, tours: Vec<Vec<Node>>, champion: Vec<Node>, start: f64) {
        if self.budget.is_used_up() {
            return;
        }
        let full_size = tours.len() as f64;
        let mut population = Population::new(self.graph, tours, &mut self.random);
        let (mut crossover, mut idle) = (Crossover::OneCycle, 0);
        while idle < PATIENCE && !self.budget.is_used_up() {
            let changed = population.breed(crossover, &mut self.budget, &mut self.random);
            if let Some(best) = population.members().min_by_key(|member| member.length) {
                self.record.note(&best.tour, best.length);
            }
            idle = if changed == 0.0 { idle + 1 } else { 0 };
            let size = population.members().len();
            let used = (self.budget.share_used() - start) / (1.0 - start);
            let lateness = ((used - SHRINK_FROM) / (1.0 - SHRINK_FROM)).max(0.0);
            let allowed = full_size * (FEWEST_TOURS as f64 / full_size).powf(lateness);
            if changed < STALLED && crossover == Crossover::OneCycle {
                crossover = Crossover::Block;
                if !champion.is_empty() {
                    let mut tours = population.into_best(size);
                    tours.push(champion.clone());
                    population = Population::new(self.graph, tours, &mut self.random);
                }
            } else if allowed < 0.75 * size as f64 {
                let tours = population.into_best(allowed.ceil() as usize);
                population = Population::new(self.graph, tours, &mut self.random);
            }
        }
    }
}
