//! A convex shape that is measured in many poses.

use super::hull::Hull;
use super::index::{ColliderIndex, Nearest};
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
