//! Generations of edge-assembly crossover, after Nagata and Kobayashi.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::blocks::Blocks;
use super::census::Census;
use super::cycles::Cycles;
use super::links::{Edge, Exchange, Links};
use super::member::Member;
use crate::tour::{Budget, Graph, Node, Random, edges, forks};

/// The children tried for each pair of parents.
const CHILDREN: usize = 12;
const BLOCK_CHILDREN: usize = 10;
/// Joining its subtours seldom shortens a child by more than this many mean edges.
const HOPE: f64 = 0.5;

/// What a child takes from its second parent.
#[derive(Clone, Copy, PartialEq)]
pub enum Crossover {
    OneCycle,
    Block,
}

pub struct Population<'a> {
    graph: &'a Graph<'a>,
    parents: Vec<Parent>,
    /// Each parent's edges as the generation began, for the others to read while it changes.
    donors: Vec<Links>,
    census: Census,
}

struct Parent {
    member: Member,
    cycles: Cycles,
    random: Random,
    /// The child that is being tried.
    child: Exchange,
    /// The best child of this generation, which is empty if none is shorter, and its merit.
    heir: Exchange,
    merit: f64,
}

impl<'a> Population<'a> {
    pub fn new(graph: &'a Graph<'a>, tours: Vec<Vec<Node>>, random: &mut Random) -> Self {
        let census = Census::of(&tours);
        let parent = |(random, tour)| Parent {
            member: Member::new(graph, tour),
            cycles: Cycles::new(graph.len()),
            random,
            child: Exchange::default(),
            heir: Exchange::default(),
            merit: 0.0,
        };
        let parents: Vec<Parent> =
            forks(random, tours.len()).into_par_iter().zip(tours).map(parent).collect();
        let donors = parents.iter().map(|parent| parent.member.links.clone()).collect();
        Self { graph, parents, donors, census }
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = &Member> {
        self.parents.iter().map(|parent| &parent.member)
    }

    /// The `count` shortest tours.
    pub fn into_best(mut self, count: usize) -> Vec<Vec<Node>> {
        self.parents.sort_by_key(|parent| parent.member.length);
        self.parents.into_iter().take(count).map(|parent| parent.member.tour).collect()
    }

    /// Replaces each tour with its best child by another. Gives the share of tours that changed.
    pub fn breed(&mut self, crossover: Crossover, budget: &mut Budget, random: &mut Random) -> f64 {
        let mut circle: Vec<usize> = (0..self.parents.len()).collect();
        circle.shuffle(random);
        let mut mates = vec![0; circle.len()];
        edges(&circle).for_each(|(parent, mate)| mates[parent] = mate);
        self.parents.par_iter_mut().zip(mates).for_each(|(parent, mate)| {
            parent.heir.clear();
            if !budget.is_overdue() {
                parent.breed(self.graph, &self.donors[mate], &self.census, crossover);
            }
        });
        let (mut changed, mut work) = (0, 0);
        for (parent, donor) in self.parents.iter_mut().zip(&mut self.donors) {
            donor.exchange(&parent.heir.removed, &parent.heir.added);
            self.census.record(&parent.heir);
            changed += usize::from(parent.heir.gain > 0);
            work += std::mem::take(&mut parent.member.work);
        }
        budget.spend(work);
        changed as f64 / circle.len() as f64
    }
}

impl Parent {
    fn breed(&mut self, graph: &Graph, donor: &Links, census: &Census, crossover: Crossover) {
        let wanted = if crossover == Crossover::OneCycle { CHILDREN } else { usize::MAX };
        self.member.work += self.cycles.find([&self.member.links, donor], wanted, &mut self.random);
        self.merit = 0.0;
        match crossover {
            Crossover::OneCycle => {
                (0..self.cycles.len()).for_each(|cycle| self.try_child(graph, census, &[cycle]));
            }
            Crossover::Block => {
                self.blocks().iter().for_each(|block| self.try_child(graph, census, block));
            }
        }
        if self.heir.gain > 0 {
            self.member.adopt(&self.heir);
        }
    }

    /// A set round each of the longest cycles, unless it would only copy the other parent.
    fn blocks(&mut self) -> Vec<Vec<usize>> {
        let mut centres: Vec<usize> = (0..self.cycles.len()).collect();
        centres.shuffle(&mut self.random);
        centres.sort_by_key(|&cycle| Reverse(self.cycles.edges(cycle)[0].len()));
        let mut blocks = Blocks::new(&self.cycles, &self.member);
        let around = |&centre: &usize| blocks.around(centre, &mut self.random);
        let mut sets: Vec<_> = centres.iter().take(BLOCK_CHILDREN).map(around).collect();
        sets.retain(|set| set.len() < centres.len());
        self.member.work += blocks.work;
        sets
    }

    fn try_child(&mut self, graph: &Graph, census: &Census, cycles: &[usize]) {
        let (member, child) = (&mut self.member, &mut self.child);
        let cost = |edges: &[Edge]| edges.iter().map(|&[a, b]| graph.cost(a, b)).sum::<i64>();
        child.clear();
        for [removed, added] in cycles.iter().map(|&cycle| self.cycles.edges(cycle)) {
            child.gain += cost(removed) - cost(added);
            child.removed.extend_from_slice(removed);
            child.added.extend_from_slice(added);
        }
        let hopeful = child.gain as f64 > -HOPE * member.length as f64 / graph.len() as f64;
        if hopeful && member.complete(graph, child) {
            // Gain for each unit of diversity lost; any child that loses none comes first.
            let merit = child.gain as f64 / census.loss(child).max(1e-9);
            member.work += child.removed.len() as u64;
            if merit > self.merit {
                self.merit = merit;
                std::mem::swap(&mut self.heir, child);
            }
        }
    }
}
