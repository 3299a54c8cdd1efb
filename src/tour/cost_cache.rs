//! Remembers costs, which may be slow to work out, in memory that grows with n and not n².

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::nodes::NodeId;

/// A node has this many slots for its edges to higher nodes, which near nodes seldom share.
const SLOTS: usize = 64;
/// A slot holds a cost in its low bits, and the higher node in the others.
const COST_BITS: u32 = 38;

/// Threads may overwrite each other's slots. A slot names its edge, so that only causes a miss.
pub struct CostCache(Vec<[AtomicU64; SLOTS]>);

impl CostCache {
    pub fn new(len: usize) -> Self {
        Self((0..len).map(|_| [const { AtomicU64::new(u64::MAX) }; SLOTS]).collect())
    }

    #[inline]
    pub fn get(&self, a: NodeId, b: NodeId) -> Option<i64> {
        let (slot, tag) = self.locate(a, b);
        // The high bits cancel only if the slot holds this edge.
        let cost = slot.load(Relaxed) ^ tag;
        (cost >> COST_BITS == 0).then_some(cost as i64)
    }

    pub fn put(&self, a: NodeId, b: NodeId, cost: i64) {
        let (slot, tag) = self.locate(a, b);
        if cost >> COST_BITS == 0 {
            slot.store(cost as u64 | tag, Relaxed);
        }
    }

    /// The edge's slot, and the high bits that name the edge there.
    #[inline]
    fn locate(&self, a: NodeId, b: NodeId) -> (&AtomicU64, u64) {
        let low = a.min(b) as usize;
        let high = a.max(b) as usize;
        (&self.0[low][high % SLOTS], ((high / SLOTS) as u64) << COST_BITS)
    }
}
