//! A tour that reverses any stretch in O(√n): an array cut into blocks, each of which can be
//! turned round and moved without touching its nodes.

use crate::tour::{Node, places};

pub struct Ring {
    /// The node in each slot, and the slot of each node.
    nodes: Vec<Node>,
    slots: Vec<u32>,
    block_of_slot: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks in the order of the tour.
    sequence: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    /// The slots at which the tour enters and leaves it, and the step (±1) from one to the other.
    ends: [i32; 2],
    step: i32,
    /// The place in the tour of its first node.
    place: i32,
    /// Its index in the sequence.
    index: usize,
}

impl Block {
    fn len(&self) -> i32 {
        (self.ends[1] - self.ends[0]).abs() + 1
    }

    fn slots(&self) -> std::ops::Range<usize> {
        let lowest = self.ends[0].min(self.ends[1]);
        lowest as usize..(lowest + self.len()) as usize
    }
}

impl Ring {
    pub fn new(nodes: Vec<Node>) -> Self {
        let (len, size) = (nodes.len(), 2 * nodes.len().isqrt());
        let block = |(index, first): (usize, usize)| {
            let ends = [first as i32, (first + size).min(len) as i32 - 1];
            Block { ends, step: 1, place: first as i32, index }
        };
        let blocks: Vec<Block> = (0..len).step_by(size).enumerate().map(block).collect();
        let mut block_of_slot = vec![0; len];
        block_of_slot.chunks_mut(size).zip(0..).for_each(|(slots, block)| slots.fill(block));
        let sequence = (0..blocks.len() as u32).collect();
        Self { slots: places(&nodes), nodes, block_of_slot, blocks, sequence }
    }

    pub fn tour(&self) -> Vec<Node> {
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
    pub fn place(&self, node: Node) -> i32 {
        let (slot, block) = self.locate(node);
        block.place + (slot - block.ends[0]) * block.step
    }

    /// The next node, or the one before.
    #[inline(always)]
    pub fn beside(&self, node: Node, forwards: bool) -> Node {
        let (slot, block) = self.locate(node);
        if slot != block.ends[usize::from(forwards)] {
            return self.nodes[(slot + if forwards { block.step } else { -block.step }) as usize];
        }
        let count = self.sequence.len();
        let index = (block.index + if forwards { 1 } else { count - 1 }) % count;
        self.nodes[self.blocks[self.sequence[index] as usize].ends[usize::from(!forwards)] as usize]
    }

    /// Reverses the stretch from `first` to `last` that lies beside `outer`, a neighbour of `first`.
    pub fn reverse(&mut self, outer: Node, first: Node, last: Node) {
        let forwards = self.beside(outer, true) == first;
        let (mut first, mut last) = if forwards { (first, last) } else { (last, first) };
        if self.place(first) > self.place(last) {
            // Reversing the rest gives the same tour, and does not cross the array's end.
            (first, last) = (self.beside(last, true), self.beside(first, false));
        }
        let ((from, block), (to, other)) = (self.locate(first), self.locate(last));
        if block.index == other.index {
            self.reverse_slots(from.min(to) as usize, from.max(to) as usize);
            return;
        }
        let start = self.split(first, 0);
        let end = self.split(last, 1);
        self.reverse_blocks(start, end);
        if self.blocks.len().pow(2) > 9 * self.nodes.len() {
            *self = Self::new(self.tour());
        }
    }

    #[inline]
    fn locate(&self, node: Node) -> (i32, &Block) {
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
    fn split(&mut self, node: Node, end: usize) -> usize {
        let (slot, &block) = self.locate(node);
        if slot == block.ends[end] {
            return block.index;
        }
        let (mut head, mut tail) = (block, block);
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
            *block = Block { ends, step: -block.step, place, index };
            place += block.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::tour::fast::links::Links;
    use crate::tour::{Random, edges};

    #[test]
    fn reversals_agree_with_those_of_a_plain_list() {
        let mut random = Random::seed_from_u64(1);
        let mut plain: Vec<Node> = (0..90).collect();
        let mut ring = Ring::new(plain.clone());
        for _ in 0..500 {
            plain.rotate_left(random.random_range(0..90));
            let last = random.random_range(1..89);
            ring.reverse(plain[0], plain[1], plain[last]);
            plain[1..=last].reverse();
            let tour = ring.tour();
            assert_eq!(Links::of(&tour).count_differences(&Links::of(&plain)), 0);
            for (place, (a, b)) in (0..).zip(edges(&tour)) {
                assert_eq!(
                    (ring.place(a), ring.beside(a, true), ring.beside(b, false)),
                    (place, b, a)
                );
            }
        }
    }
}
