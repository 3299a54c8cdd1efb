//! The plain genetic algorithm: tournaments, order crossover, reversals, and one elite.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cost_matrix::CostMatrix;
use crate::tour::budget::Budget;
use crate::tour::graph::Graph;
use crate::tour::nodes::{Incumbent, MeasuredTour, NodeId};
use crate::tour::random::Random;
use crate::tour::search::Parameters;

const TOURNAMENT: usize = 4;

pub fn solve(
    graph: &Graph,
    parameters: &Parameters,
    budget: Budget,
    mut random: Random,
) -> Incumbent {
    let table = CostMatrix::new(graph);
    let mut budget = budget.iterating(parameters.iterations_for(graph.len()));
    let mut incumbent = Incumbent::new();

    let mut population = Vec::new();
    for _ in 0..parameters.ants {
        let mut genes: Vec<NodeId> = (0..graph.len() as NodeId).collect();
        genes.shuffle(&mut random);
        population.push(decode(&table, &genes));
    }

    loop {
        population.sort_by_key(|individual| individual.length);
        let elite = population[0].clone();
        incumbent.update(&elite.tour, elite.length);

        budget.spend(1);
        if budget.is_used_up() {
            return incumbent;
        }

        let mut children = Vec::with_capacity(population.len());
        for _ in 1..population.len() {
            children.push(decode(&table, &child(&population, parameters, &mut random)));
        }
        children.push(elite);
        population = children;
    }
}

/// The genes of one child of a population that is sorted, best first.
fn child(ranked: &[MeasuredTour], parameters: &Parameters, random: &mut Random) -> Vec<NodeId> {
    let mother = tournament(ranked, random);
    let father = tournament(ranked, random);
    let mut genes = if random.random::<f64>() < parameters.crossover {
        order_crossover(mother, father, random)
    } else {
        mother.to_vec()
    };

    for place in 0..genes.len() {
        if random.random::<f64>() < parameters.mutation {
            let other = random.random_range(0..genes.len());
            genes[place.min(other)..=place.max(other)].reverse();
        }
    }
    genes
}

fn tournament<'a>(ranked: &'a [MeasuredTour], random: &mut Random) -> &'a [NodeId] {
    let entrants = (0..TOURNAMENT).map(|_| random.random_range(0..ranked.len()));
    &ranked[entrants.min().unwrap_or(0)].tour
}

/// A stretch of the mother stays, and the other nodes follow it in the father's order.
fn order_crossover(mother: &[NodeId], father: &[NodeId], random: &mut Random) -> Vec<NodeId> {
    let mut genes = mother.to_vec();
    genes.rotate_left(random.random_range(0..mother.len()));
    genes.truncate(random.random_range(1..=mother.len()));

    let mut is_kept = vec![false; mother.len()];
    for &node in &genes {
        is_kept[node as usize] = true;
    }

    let last = father.iter().position(|node| Some(node) == genes.last()).unwrap_or(0);
    let onwards = father[last..].iter().chain(&father[..last]);
    genes.extend(onwards.filter(|&&node| !is_kept[node as usize]));
    genes
}

/// The tour that follows each node of `genes` with its partner.
fn decode(table: &CostMatrix, genes: &[NodeId]) -> MeasuredTour {
    let mut is_visited = vec![false; genes.len()];
    let mut tour = Vec::with_capacity(genes.len());
    for &gene in genes {
        for node in [gene, table.graph.partner(gene).unwrap_or(gene)] {
            if !is_visited[node as usize] {
                is_visited[node as usize] = true;
                tour.push(node);
            }
        }
    }
    MeasuredTour { length: table.length(&tour), tour }
}
