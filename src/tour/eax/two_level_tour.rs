//! A tour that reverses any stretch in O(√n): an array cut into blocks, each of which can be
//! turned round and moved without touching its nodes.

use crate::tour::nodes::{NodeId, places};

pub struct TwoLevelTour {
    /// The node in each slot, and the slot of each node.
    nodes: Vec<NodeId>,
    slots: Vec<u32>,
    block_of_slot: Vec<u32>,
    blocks: Vec<TourBlock>,
    /// The blocks in the order of the tour.
    sequence: Vec<u32>,
}

#[derive(Clone, Copy)]
struct TourBlock {
    /// The slots at which the tour enters and leaves it, and the step (±1) from one to the other.
    ends: [i32; 2],
    step: i32,
    /// The place in the tour of its first node.
    place: i32,
    /// Its index in the sequence.
    index: usize,
}

impl TourBlock {
    fn len(&self) -> i32 {
        (self.ends[1] - self.ends[0]).abs() + 1
    }

    fn slots(&self) -> std::ops::Range<usize> {
        let lowest = self.ends[0].min(self.ends[1]);
        lowest as usize..(lowest + self.len()) as usize
    }
}

impl TwoLevelTour {
    pub fn new(nodes: Vec<NodeId>) -> Self {
        let len = nodes.len();
        let block_size = 2 * len.isqrt();

        let mut blocks = Vec::with_capacity(len.div_ceil(block_size));
        let mut block_of_slot = vec![0; len];
        for (index, first) in (0..len).step_by(block_size).enumerate() {
            let end = (first + block_size).min(len);
            let ends = [first as i32, end as i32 - 1];
            blocks.push(TourBlock { ends, step: 1, place: first as i32, index });
            block_of_slot[first..end].fill(index as u32);
        }

        let sequence = (0..blocks.len() as u32).collect();
        Self { slots: places(&nodes), nodes, block_of_slot, blocks, sequence }
    }

    pub fn to_vec(&self) -> Vec<NodeId> {
        let mut tour = Vec::with_capacity(self.nodes.len());
        for block in self.sequence.iter().map(|&id| &self.blocks[id as usize]) {
            tour.extend_from_slice(&self.nodes[block.slots()]);
            if block.step < 0 {
                tour[block.place as usize..].reverse();
            }
        }
        tour
    }

    /// How many nodes come before this one.
    #[inline]
    pub fn place(&self, node: NodeId) -> i32 {
        let (slot, block) = self.locate(node);
        block.place + (slot - block.ends[0]) * block.step
    }

    /// The next node, or the one before.
    #[inline(always)]
    pub fn neighbour(&self, node: NodeId, forwards: bool) -> NodeId {
        let (slot, block) = self.locate(node);
        if slot != block.ends[usize::from(forwards)] {
            return self.nodes[(slot + if forwards { block.step } else { -block.step }) as usize];
        }

        let count = self.sequence.len();
        let index = (block.index + if forwards { 1 } else { count - 1 }) % count;
        let next_block = &self.blocks[self.sequence[index] as usize];
        self.nodes[next_block.ends[usize::from(!forwards)] as usize]
    }

    /// Reverses the stretch from `first` to `last`, where `outer` is the node just outside `first`.
    pub fn reverse(&mut self, outer: NodeId, first: NodeId, last: NodeId) {
        let forwards = self.neighbour(outer, true) == first;
        let (mut first, mut last) = if forwards { (first, last) } else { (last, first) };
        if self.place(first) > self.place(last) {
            // Reversing the rest gives the same tour, and does not cross the array's end.
            (first, last) = (self.neighbour(last, true), self.neighbour(first, false));
        }

        let (from, block) = self.locate(first);
        let (to, other) = self.locate(last);
        if block.index == other.index {
            self.reverse_slots(from.min(to) as usize, from.max(to) as usize);
            return;
        }

        let start = self.split(first, 0);
        let end = self.split(last, 1);
        self.reverse_blocks(start, end);

        // Splitting makes ever more blocks, so start afresh once there are 3√n.
        if self.blocks.len().pow(2) > 9 * self.nodes.len() {
            *self = Self::new(self.to_vec());
        }
    }

    #[inline]
    fn locate(&self, node: NodeId) -> (i32, &TourBlock) {
        let slot = self.slots[node as usize];
        (slot as i32, &self.blocks[self.block_of_slot[slot as usize] as usize])
    }

    fn reverse_slots(&mut self, low: usize, high: usize) {
        self.nodes[low..=high].reverse();
        for slot in low..high + 1 {
            self.slots[self.nodes[slot] as usize] = slot as u32;
        }
    }

    /// Makes `node` the first (`end` 0) or last (1) of its block, and gives that block's index.
    fn split(&mut self, node: NodeId, end: usize) -> usize {
        let (slot, &block) = self.locate(node);
        if slot == block.ends[end] {
            return block.index;
        }

        let mut head = block;
        let mut tail = block;
        head.ends[1] = if end == 1 { slot } else { slot - block.step };
        tail.ends[0] = head.ends[1] + block.step;
        tail.place += head.len();

        let id = self.blocks.len() as u32;
        self.blocks[self.sequence[block.index] as usize] = head;
        self.blocks.push(tail);
        self.block_of_slot[tail.slots()].fill(id);
        self.sequence.insert(block.index + 1, id);
        for index in block.index + 1..self.sequence.len() {
            self.blocks[self.sequence[index] as usize].index = index;
        }
        block.index + 1 - end
    }

    fn reverse_blocks(&mut self, start: usize, end: usize) {
        let mut place = self.blocks[self.sequence[start] as usize].place;
        self.sequence[start..=end].reverse();
        for index in start..end + 1 {
            let block = &mut self.blocks[self.sequence[index] as usize];
            let ends = [block.ends[1], block.ends[0]];
            *block = TourBlock { ends, step: -block.step, place, index };
            place += block.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::tour::eax::adjacency::Adjacency;
    use crate::tour::nodes::edges;
    use crate::tour::random::Random;

    #[test]
    fn reversals_agree_with_those_of_a_plain_list() {
        let mut random = Random::seed_from_u64(1);
        let mut plain: Vec<NodeId> = (0..90).collect();
        let mut two_level = TwoLevelTour::new(plain.clone());
        for _ in 0..500 {
            plain.rotate_left(random.random_range(0..90));
            let last = random.random_range(1..89);
            two_level.reverse(plain[0], plain[1], plain[last]);
            plain[1..=last].reverse();
            let tour = two_level.to_vec();
            assert_eq!(Adjacency::of(&tour).count_differences(&Adjacency::of(&plain)), 0);
            for (place, (a, b)) in (0..).zip(edges(&tour)) {
                assert_eq!(
                    (
                        two_level.place(a),
                        two_level.neighbour(a, true),
                        two_level.neighbour(b, false)
                    ),
                    (place, b, a)
                );
            }
        }
    }
}
