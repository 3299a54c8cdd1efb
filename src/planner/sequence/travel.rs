//! The time from any weld to any other: planned for near neighbours, estimated for the rest.

use rayon::prelude::*;

use crate::cell::Solid;
use crate::geometry::{Bounds, Point, Segment, polygon};
use crate::plan::Scene;
use crate::planner::route;
use crate::robot::{Joints, PtpTiming};
use crate::tour::nearest_neighbours;
use crate::workspace::Workspace;

/// How many of its nearest neighbours each port has a planned time to, and home.
const PLANNED_NEIGHBOURS: usize = 10;
const PLANNED_FROM_HOME: usize = 24;
/// Added where only a search of joint space could find a way, so that the order avoids it.
const NO_SIMPLE_ROUTE_S: f64 = 3.0;
pub const HOME: usize = 0;

/// A place where the robot stands between welds: above one's start or end, or at home.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub at: Point,
    pub joints: Joints,
    height_mm: f64,
    /// How the joints change for each millimetre that the TCP rises.
    rise: Joints,
    /// No wall is nearer than this.
    free_mm: f64,
}

/// A fixture's outline, and how high the TCP must be to cross it.
struct Wall {
    corners: Vec<Point>,
    bounds: Bounds,
    clear_mm: f64,
}

pub struct Travel {
    /// Home is the first.
    pub ports: Vec<Port>,
    ptp_timing: PtpTiming,
    walls: Vec<Wall>,
    /// For each port, the earlier ports to which the planned time is not the estimate.
    planned: Vec<Vec<(usize, f64)>>,
}

impl Travel {
    /// Between home and `stances`, by estimate alone.
    pub fn estimated(space: &Workspace, scene: &Scene, stances: &[Joints]) -> Self {
        let wall = |solid: &Solid| {
            let clear_mm = solid.top_mm() + space.cell.motion.clearance_mm;
            let bounds = solid.bounds().filter(|_| solid.top_mm() > 0.0)?;
            Some(Wall { bounds, corners: solid.footprint(), clear_mm })
        };
        let walls: Vec<Wall> =
            scene.fixtures.iter().filter_map(|fixture| wall(&fixture.solid)).collect();
        let all = [&space.cell.home].into_par_iter().chain(stances);
        let ports: Vec<Port> = all.map(|joints| Port::new(space, &walls, joints)).collect();
        Self { planned: vec![Vec::new(); ports.len()], ports, ptp_timing: space.ptp_timing, walls }
    }

    /// Plans the routes that a good order is likely to take.
    pub fn plan_near_pairs(&mut self, space: &Workspace) {
        let places: Vec<Point> = self.ports[1..].iter().map(|port| port.at).collect();
        let neighbours = (1..).zip(nearest_neighbours(&places, PLANNED_NEIGHBOURS));
        let mut pairs: Vec<[usize; 2]> = neighbours
            .flat_map(|(a, near)| near.into_iter().map(move |b| [a.min(b + 1), a.max(b + 1)]))
            .chain(
                self.quickest_from_home()
                    .into_iter()
                    .take(PLANNED_FROM_HOME)
                    .map(|port| [HOME, port]),
            )
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        let plan = |&[a, b]: &[usize; 2]| {
            let (from, to) = (&self.ports[a].joints, &self.ports[b].joints);
            let planned_s = match route::simple(space, from, to) {
                Some(transitions) => route::seconds(space, from, &transitions, to),
                None => self.seconds(a, b) + NO_SIMPLE_ROUTE_S,
            };
            (planned_s != self.seconds(a, b)).then_some((a, b, planned_s))
        };
        for (a, b, planned_s) in pairs.par_iter().filter_map(plan).collect::<Vec<_>>() {
            self.planned[b].push((a, planned_s));
        }
    }

    pub fn quickest_from_home(&self) -> Vec<usize> {
        let mut timed: Vec<_> =
            (1..self.ports.len()).map(|port| (self.seconds(HOME, port), port)).collect();
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        timed.into_iter().map(|(_, port)| port).collect()
    }

    /// Symmetric.
    #[inline]
    pub fn seconds(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&(_, planned_s)) = self.planned[b].iter().find(|(port, _)| *port == a) {
            return planned_s;
        }
        let (from, to) = (&self.ports[a], &self.ports[b]);
        match self.height_to_clear_mm(from, to) {
            None => self.ptp_timing.seconds(&from.joints, &to.joints),
            Some(height_mm) => {
                let [up, over] = [from, to].map(|port| port.raised_to(height_mm));
                let hops = [(&from.joints, &up), (&up, &over), (&over, &to.joints)];
                hops.into_iter().map(|(a, b)| self.ptp_timing.seconds(a, b)).sum()
            }
        }
    }

    /// With nothing in the way, which no route beats.
    #[inline]
    pub fn direct_seconds(&self, a: usize, b: usize) -> f64 {
        self.ptp_timing.seconds(&self.ports[a].joints, &self.ports[b].joints)
    }

    #[inline]
    fn height_to_clear_mm(&self, from: &Port, to: &Port) -> Option<f64> {
        if (from.at - to.at).norm_squared() < (from.free_mm + to.free_mm).powi(2) {
            return None;
        }
        let span = Bounds { min: from.at.inf(&to.at), max: from.at.sup(&to.at) };
        let is_in_the_way = |wall: &&Wall| {
            let mut crossings = polygon::edges(&wall.corners)
                .filter_map(|edge| polygon::crossing((from.at, to.at), edge));
            let is_too_low = |fraction: f64| {
                from.height_mm + (to.height_mm - from.height_mm) * fraction < wall.clear_mm
            };
            wall.bounds.overlaps(&span) && crossings.any(is_too_low)
        };
        self.walls.iter().filter(is_in_the_way).map(|wall| wall.clear_mm).reduce(f64::max)
    }
}

impl Port {
    fn new(space: &Workspace, walls: &[Wall], joints: &Joints) -> Self {
        let mut tcp = space.tcp_in_plate(joints);
        let (at, height_mm) = (tcp.translation.vector.xy().into(), tcp.translation.z);
        tcp.translation.z += 1.0;
        let higher =
            space.solve(&tcp, space.robot.configuration(joints), joints).unwrap_or(*joints);
        let edges = walls.iter().flat_map(|wall| polygon::edges(&wall.corners));
        let free_mm = edges
            .map(|(from, to)| Segment::Line { from, to }.distance_to(at))
            .fold(f64::INFINITY, f64::min);
        Self {
            at,
            joints: *joints,
            height_mm,
            rise: std::array::from_fn(|j| higher[j] - joints[j]),
            free_mm,
        }
    }

    fn raised_to(&self, height_mm: f64) -> Joints {
        let lift_mm = (height_mm - self.height_mm).max(0.0);
        std::array::from_fn(|j| self.joints[j] + self.rise[j] * lift_mm)
    }
}
