//! Sets of AB-cycles that between them break a tour into few subtours.
//!
//! Late in a search, most cycles that would shorten a tour also split it, and only others can
//! mend that. Cycles whose edges follow each other along the tour belong together, so a short
//! tabu search looks for a set with few such ties to the rest: Nagata and Kobayashi's "block2".

use rand::RngExt;

use super::ab_cycles::AbCycles;
use super::assembly::Assembler;
use crate::tour::nodes::edges;
use crate::tour::random::Random;

/// The search ends after this many steps that bring no better set.
const IDLE_STEPS: usize = 10;
/// A step is not undone for up to this many more.
const TENURE: usize = 10;

pub struct BlockSearch {
    cycles: Vec<TiedCycle>,
    /// The cycles that are or have been in the set, or tied to it.
    reached: Vec<usize>,
    /// How many ties cross the set's border.
    border: isize,
    pub work: u64,
}

#[derive(Clone, Default)]
struct TiedCycle {
    /// How many edges of the tour it removes.
    size: usize,
    /// The cycle of the next removed edge along the tour, on both sides of each of its own.
    ties: Vec<usize>,
    state: TabuState,
}

#[derive(Clone, Copy, Default)]
struct TabuState {
    reached: bool,
    chosen: bool,
    ties_to_set: isize,
    tabu_until: usize,
}

impl TiedCycle {
    /// How many more ties would cross the border if this cycle changed sides.
    fn change(&self) -> isize {
        let joining = self.ties.len() as isize - 2 * self.state.ties_to_set;
        if self.state.chosen { -joining } else { joining }
    }
}

impl BlockSearch {
    pub fn new(found: &AbCycles, member: &Assembler) -> Self {
        let mut cycles = vec![TiedCycle::default(); found.len()];

        // The place in the tour of each edge that a cycle removes, and that cycle.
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

    /// A set of cycles that holds `centre`, and has few ties to the rest.
    pub fn around(&mut self, centre: usize, random: &mut Random) -> Vec<usize> {
        self.start_from(centre, random);
        let mut best = self.chosen();
        let mut least_border = self.border;
        let mut last_gain = 0;

        let mut step = 0;
        while step < last_gain + IDLE_STEPS {
            step += 1;
            let Some(next) = self.best_move(step, least_border) else { break };
            self.work += self.reached.len() as u64 / 4;
            self.toggle(next);
            self.cycles[next].state.tabu_until = step + random.random_range(1..=TENURE);

            if self.border < least_border {
                best = self.chosen();
                least_border = self.border;
                last_gain = step;
            }
        }
        best
    }

    /// Begins anew with `centre`, and about half of the smaller cycles that are tied to it.
    fn start_from(&mut self, centre: usize, random: &mut Random) {
        self.border = 0;
        for cycle in self.reached.drain(..) {
            self.cycles[cycle].state = TabuState::default();
        }

        self.reach(centre);
        self.toggle(centre);
        for cycle in self.reached.clone() {
            if self.cycles[cycle].size < self.cycles[centre].size && random.random() {
                self.toggle(cycle);
            }
        }
    }

    /// The cycle, other than the centre, whose change of side leaves the fewest ties crossing.
    /// One that is tabu counts only if it would beat the best set so far.
    fn best_move(&self, step: usize, least_border: isize) -> Option<usize> {
        let is_allowed = |cycle: &TiedCycle| {
            let TabuState { chosen, ties_to_set, tabu_until, .. } = cycle.state;
            let is_free = tabu_until < step || self.border + cycle.change() < least_border;
            is_free && (chosen || ties_to_set > 0)
        };
        let moves = self.reached[1..].iter().copied().filter(|&i| is_allowed(&self.cycles[i]));
        moves.min_by_key(|&i| self.cycles[i].change())
    }

    fn chosen(&self) -> Vec<usize> {
        self.reached.iter().copied().filter(|&cycle| self.cycles[cycle].state.chosen).collect()
    }

    fn reach(&mut self, cycle: usize) {
        if !std::mem::replace(&mut self.cycles[cycle].state.reached, true) {
            self.reached.push(cycle);
        }
    }

    /// Moves a cycle into the set, or out of it.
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
