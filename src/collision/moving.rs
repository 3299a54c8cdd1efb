//! A convex shape that is measured in many poses.

use super::hull::{Hull, gap_between_boxes_mm, swept_box};
use super::index::{Collider, ColliderIndex, Nearest};
use super::obstacle::Obstacle;
use crate::geometry::{Convex, Pose};

pub struct MovingShape {
    pub shape: Convex,
    /// A capsule round a shape of many corners. Most obstacles are far enough from even this.
    envelope: Option<Convex>,
}

impl MovingShape {
    pub fn new(shape: Convex) -> Self {
        let envelope = (shape.corners.len() > 2).then(|| shape.enclosing_capsule());
        Self { shape, envelope }
    }

    /// The obstacle nearest to the hull of the shape in all of `poses`, if its gap is below
    /// `below_mm`. A gap of 0 or less is an overlap.
    #[inline]
    pub fn nearest(
        &self,
        obstacles: &ColliderIndex<Obstacle>,
        poses: &[Pose],
        below_mm: f64,
    ) -> Option<Nearest> {
        // From the coarsest test to the exact one, since most pairs are far apart.
        let outer = self.envelope.as_ref().unwrap_or(&self.shape);
        let apart_mm = gap_between_boxes_mm(&swept_box(&outer.corners, poses), &obstacles.bounds());
        if apart_mm >= below_mm + outer.radius_mm {
            return None;
        }

        let nearest_to = |shape: &Convex| {
            let hull = Hull::swept(&shape.corners, poses);
            let nearest = obstacles.nearest(&hull, below_mm + shape.radius_mm)?;
            Some(Nearest { gap_mm: nearest.gap_mm - shape.radius_mm, ..nearest })
        };

        if let Some(envelope) = &self.envelope {
            nearest_to(envelope)?;
        }
        nearest_to(&self.shape)
    }
}
