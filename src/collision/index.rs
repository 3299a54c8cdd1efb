//! Many shapes in one frame, indexed by place.

use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};

use super::hull::Hull;

/// Past this many, a closer bound on each branch of the tree saves more than it costs.
const MANY_MEMBERS: usize = 2000;

/// Something that a [`Hull`] can be near.
pub trait Collider {
    fn bounds(&self) -> Aabb;

    /// The gap to `hull`, which need only be right where it is below `enough_mm`.
    fn gap_mm(&self, hull: &Hull, enough_mm: f64) -> f64;
}

impl Collider for Hull {
    fn bounds(&self) -> Aabb {
        self.aabb()
    }

    fn gap_mm(&self, hull: &Hull, enough_mm: f64) -> f64 {
        self.gap_to_hull_mm(hull, enough_mm)
    }
}

/// One member of a [`ColliderIndex`], and the gap to it.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    pub index: usize,
    pub gap_mm: f64,
}

pub struct ColliderIndex<C> {
    members: Vec<C>,
    tree: Bvh,
    bounds: Aabb,
}

impl<C: Collider> ColliderIndex<C> {
    pub fn new(members: impl IntoIterator<Item = C>) -> Self {
        let members: Vec<C> = members.into_iter().collect();
        let boxes: Vec<Aabb> = members.iter().map(C::bounds).collect();
        let bounds = boxes.iter().fold(Aabb::new_invalid(), |all, next| all.merged(next));
        Self { members, tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes), bounds }
    }

    /// The member nearest to `hull`, if its gap is below `below_mm`.
    #[inline]
    pub fn nearest(&self, hull: &Hull, below_mm: f64) -> Option<Nearest> {
        if hull.gap_to_box_mm(&self.bounds) >= below_mm {
            return None;
        }
        // The box round a long move may cover a whole mesh, and would rule out none of its faces.
        let is_large = self.members.len() > MANY_MEMBERS;
        let (index, gap_mm) = self.tree.find_best(
            below_mm,
            |node, best_mm| match is_large && !node.is_leaf() {
                true => hull.close_gap_to_box_mm(&node.aabb(), best_mm),
                false => hull.gap_to_box_mm(&node.aabb()),
            },
            |index, best_mm| Some(self.members[index as usize].gap_mm(hull, best_mm)),
        )?;
        Some(Nearest { index: index as usize, gap_mm })
    }
}

impl<C: Collider> Collider for ColliderIndex<C> {
    fn bounds(&self) -> Aabb {
        self.bounds
    }

    fn gap_mm(&self, hull: &Hull, enough_mm: f64) -> f64 {
        self.nearest(hull, enough_mm).map_or(enough_mm, |nearest| nearest.gap_mm)
    }
}
