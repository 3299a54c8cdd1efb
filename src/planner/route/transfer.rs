//! What every route between two ends is judged by.

use crate::robot::Joints;
use crate::workspace::Workspace;

/// Points to pass on the way, in order.
pub type Transitions = Vec<Joints>;

#[derive(Clone, Copy)]
pub struct RouteEnds<'a> {
    pub space: &'a Workspace<'a>,
    pub from: &'a Joints,
    pub to: &'a Joints,
}

impl RouteEnds<'_> {
    pub fn seconds_via(&self, points: &[Joints]) -> f64 {
        self.hops(points).map(|(from, to)| self.space.ptp_timing.seconds(from, to)).sum()
    }

    pub fn is_clear_via(&self, points: &[Joints]) -> bool {
        self.hops(points).all(|(from, to)| self.space.is_clear(from, to))
    }

    /// Whether `joints` may be a transition point.
    ///
    /// It must be away from singularities, because a controller is given a pose with flags, and
    /// those no longer fix the joints there. And if both ends are in one configuration, it must be
    /// in that one too, so that the arm does not flip over and back.
    pub fn can_stop_at(&self, joints: &Joints) -> bool {
        let [here, from, to] =
            [joints, self.from, self.to].map(|joints| self.space.robot.configuration(joints));
        (from != to || here == from)
            && self.space.check_limits(joints).is_ok()
            && self.space.check_singularities(joints).is_ok()
    }

    fn hops<'a>(&'a self, points: &'a [Joints]) -> impl Iterator<Item = (&'a Joints, &'a Joints)> {
        let starts = [self.from].into_iter().chain(points);
        let ends = points.iter().chain([self.to]);
        starts.zip(ends)
    }
}
