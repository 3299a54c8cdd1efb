//! The problem, as a caller states it.

use crate::geometry::Point;

/// All that a solver knows of a problem.
pub trait Costs: Sync {
    /// The number of nodes.
    fn len(&self) -> usize;

    /// Symmetric, pure and not negative, with any tour's total below 2⁶⁰. It need not be a metric.
    fn cost(&self, a: usize, b: usize) -> i64;

    /// Where the node lies. Cheap edges are looked for between near positions.
    fn position(&self, node: usize) -> Point;

    /// A node that must be next to this one in the tour. Each is the other's partner.
    fn partner(&self, _node: usize) -> Option<usize> {
        None
    }
}
