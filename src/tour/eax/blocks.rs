//! Sets of AB-cycles that between them break a tour into few subtours.
//!
//! Late in a search, most cycles that would shorten a tour also split it, and only others can
//! mend that. Cycles whose edges follow each other along the tour belong together, so a short
//! tabu search looks for a set with few such ties to the rest: Nagata and Kobayashi's "block2".

use rand::RngExt;

use super::cycles::Cycles;
use super::member::Member;
use crate::tour::{Random, edges};

/// The search ends after this many steps that bring no better set.
const IDLE_STEPS: usize = 10;
/// A step is not undone for up to this many more.
const TENURE: usize = 10;

pub struct Blocks {
    cycles: Vec<Cycle>,
    /// The cycles that are or have been in the set, or tied to it.
    reached: Vec<usize>,
    /// How many ties cross the set's border.
    border: isize,
    pub work: u64,
}

#[derive(Clone, Default)]
struct Cycle {
    size: usize,
    ties: Vec<usize>,
    state: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    reached: bool,
    chosen: bool,
    ties_to_set: isize,
    frozen_until: usize,
}

impl Cycle {
    /// How many more ties would cross the border if this cycle changed sides.
    fn change(&self) -> isize {
        let joining = self.ties.len() as isize - 2 * self.state.ties_to_set;
        if self.state.chosen { -joining } else { joining }
    }
}

impl Blocks {
    pub fn new(found: &Cycles, member: &Member) -> Self {
        let mut cycles = vec![Cycle::default(); found.len()];
        let mut along = Vec::new();
        for (index, cycle) in cycles.iter_mut().enumerate() {
            let [own, _] = found.edges(index);
            cycle.size = own.len();
            along.extend(own.iter().map(|&edge| (member.place_of(edge), index as u32)));
        }
        along.sort_unstable();
        for ((_, a), (_, b)) in edges(&along).filter(|(a, b)| a.1 != b.1) {
            cycles[a as usize].ties.push(b as usize);
            cycles[b as usize].ties.push(a as usize);
        }
        Self { cycles, reached: Vec::new(), border: 0, work: 2 * along.len() as u64 }
    }

    /// A set that holds `centre`.
    pub fn around(&mut self, centre: usize, random: &mut Random) -> Vec<usize> {
        self.border = 0;
        self.reached.drain(..).for_each(|cycle| self.cycles[cycle].state = State::default());
        self.reach(centre);
        self.toggle(centre);
        for cycle in self.reached.clone() {
            if self.cycles[cycle].size < self.cycles[centre].size && random.random() {
                self.toggle(cycle);
            }
        }
        let (mut best, mut least, mut last_gain) = (self.chosen(), self.border, 0);
        let mut step = 0;
        while step < last_gain + IDLE_STEPS {
            step += 1;
            let allowed = |&&index: &&usize| {
                let cycle = &self.cycles[index];
                let free = cycle.state.frozen_until < step || self.border + cycle.change() < least;
                free && (cycle.state.chosen || cycle.state.ties_to_set > 0)
            };
            let moves = self.reached[1..].iter().filter(allowed);
            let Some(&next) = moves.min_by_key(|&&index| self.cycles[index].change()) else {
                break;
            };
            self.work += self.reached.len() as u64 / 4;
            self.toggle(next);
            self.cycles[next].state.frozen_until = step + random.random_range(1..=TENURE);
            if self.border < least {
                (best, least, last_gain) = (self.chosen(), self.border, step);
            }
        }
        best
    }

    fn chosen(&self) -> Vec<usize> {
        self.reached.iter().copied().filter(|&cycle| self.cycles[cycle].state.chosen).collect()
    }

    fn reach(&mut self, cycle: usize) {
        if !std::mem::replace(&mut self.cycles[cycle].state.reached, true) {
            self.reached.push(cycle);
        }
    }

    fn toggle(&mut self, cycle: usize) {
        self.border += self.cycles[cycle].change();
        self.cycles[cycle].state.chosen ^= true;
        let change = if self.cycles[cycle].state.chosen { 1 } else { -1 };
        for tie in 0..self.cycles[cycle].ties.len() {
            let other = self.cycles[cycle].ties[tie];
            self.reach(other);
            self.cycles[other].state.ties_to_set += change;
        }
    }
}
