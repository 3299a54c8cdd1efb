//! The convex hull of some points: a face of an obstacle, or the room that a moving shape sweeps.

use nalgebra::Point3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::{Pose as ParryPose, Vector};
use parry3d_f64::query::details::closest_points_support_map_support_map_with_params as gjk;
use parry3d_f64::query::gjk::{GJKResult, VoronoiSimplex};
use parry3d_f64::shape::SupportMap;
use smallvec::SmallVec;

use crate::geometry::Pose;

pub struct Hull {
    /// A face and a swept capsule have four, and need no allocation.
    corners: SmallVec<[Vector; 4]>,
    bounds: Aabb,
}

impl Hull {
    #[inline]
    pub fn new(corners: impl IntoIterator<Item = Point3<f64>>) -> Self {
        Self::of(corners.into_iter().map(vector).collect())
    }

    /// The hull of `corners` in each of `poses`.
    #[inline]
    pub fn swept(corners: &[Point3<f64>], poses: &[Pose]) -> Self {
        let mut all = SmallVec::with_capacity(corners.len() * poses.len());
        for pose in poses {
            for corner in corners {
                all.push(vector(pose * corner));
            }
        }
        Self::of(all)
    }

    #[inline]
    fn of(corners: SmallVec<[Vector; 4]>) -> Self {
        let mut bounds = Aabb::new_invalid();
        for &corner in &corners {
            bounds.take_point(corner);
        }
        Self { corners, bounds }
    }

    pub(super) fn corners(&self) -> impl Iterator<Item = Point3<f64>> {
        self.corners.iter().map(|corner| corner.to_array().into())
    }

    pub(super) fn aabb(&self) -> Aabb {
        self.bounds
    }

    #[inline]
    pub(super) fn gap_to_box_mm(&self, other: &Aabb) -> f64 {
        gap_between_boxes_mm(&self.bounds, other)
    }

    /// Like [`Self::gap_to_box_mm`], but by its true shape: far more for a long hull that lies
    /// aslant, and far dearer.
    pub(super) fn close_gap_to_box_mm(&self, other: &Aabb, enough_mm: f64) -> f64 {
        let gap_mm = self.gap_to_box_mm(other);
        if gap_mm >= enough_mm {
            return gap_mm;
        }
        self.gap_to_hull_mm(&Self::of(other.vertices().into_iter().collect()), enough_mm)
    }

    /// The gap to another hull, which need only be right where it is below `enough_mm`.
    ///
    /// GJK only proposes a direction. The gap is measured along it, so it is never overstated,
    /// even where GJK stops short.
    pub fn gap_to_hull_mm(&self, other: &Self, enough_mm: f64) -> f64 {
        let start = Some(other.bounds.center() - self.bounds.center());
        let mut simplex = VoronoiSimplex::new();
        let normals = match gjk(&ParryPose::IDENTITY, self, other, enough_mm, &mut simplex, start) {
            GJKResult::ClosestPoints(a, b, normal) => [Some(normal), (b - a).try_normalize()],
            GJKResult::NoIntersection(normal) | GJKResult::Proximity(normal) => {
                [Some(normal), None]
            }
            GJKResult::Intersection => [None, None],
        };

        let gaps = normals.into_iter().flatten().map(|normal| self.separation_mm(other, normal));
        gaps.fold(self.gap_to_box_mm(&other.bounds), f64::max)
    }

    /// One of its points between two heights, if it reaches from below them to above.
    pub(super) fn point_level_with(&self, bottom: f64, top: f64) -> Option<Point3<f64>> {
        if bottom <= self.bounds.mins.z || self.bounds.maxs.z <= top {
            return None;
        }
        let [low, high] = [-Vector::Z, Vector::Z].map(|way| self.local_support_point(way));
        Some(low.lerp(high, (top - low.z) / (high.z - low.z)).to_array().into())
    }

    /// The width of the empty slab between two hulls that is square to a unit `normal`.
    fn separation_mm(&self, other: &Self, normal: Vector) -> f64 {
        let [least, most] = self.extent_along(normal);
        let [other_least, other_most] = other.extent_along(normal);
        (other_least - most).max(least - other_most)
    }

    fn extent_along(&self, direction: Vector) -> [f64; 2] {
        let mut extent = [f64::INFINITY, f64::NEG_INFINITY];
        for corner in &self.corners {
            let along = corner.dot(direction);
            extent = [extent[0].min(along), extent[1].max(along)];
        }
        extent
    }
}

impl SupportMap for Hull {
    fn local_support_point(&self, direction: Vector) -> Vector {
        let mut furthest = &Vector::ZERO;
        let mut furthest_along = f64::NEG_INFINITY;
        for corner in &self.corners {
            let along = corner.dot(direction);
            if along > furthest_along {
                furthest = corner;
                furthest_along = along;
            }
        }
        *furthest
    }
}

/// The box round `corners` in each of `poses`, which is quicker to find than their hull.
#[inline]
pub fn swept_box(corners: &[Point3<f64>], poses: &[Pose]) -> Aabb {
    let mut bounds = Aabb::new_invalid();
    for pose in poses {
        for corner in corners {
            bounds.take_point(vector(pose * corner));
        }
    }
    bounds
}

#[inline]
pub fn gap_between_boxes_mm(a: &Aabb, b: &Aabb) -> f64 {
    (a.mins - b.maxs).max(b.mins - a.maxs).max(Vector::ZERO).length()
}

#[inline]
fn vector(point: Point3<f64>) -> Vector {
    Vector::new(point.x, point.y, point.z)
}
