//! The path of one move between its ends, which the plan holds only as a kind of move.

use std::iter::once;

use nalgebra::Point3;

use crate::geometry::{CartesianPath, Point, Segment, pose};
use crate::machine::{Axes, AxesTiming, lerp_rails};
use crate::plan::{Move, MoveKind, MoveRole, Plan};
use crate::robot::largest_step_deg;

/// How far the TCP may stray from a line or an arc between two knots.
const KNOT_TOLERANCE_MM: f64 = 0.05;
const MOST_KNOTS: usize = 4096;
/// A joint's swing that a chord can stand for in a picture.
const CHORD_DEG: f64 = 1.5;

/// The move `to`, which starts where `from` ends.
#[derive(Clone, Copy)]
pub struct MovePath<'a> {
    plan: &'a Plan,
    pub from: &'a Move,
    pub to: &'a Move,
}

impl Plan {
    /// One for each move. The first, at home, goes nowhere.
    pub(super) fn move_paths(&self) -> impl Iterator<Item = MovePath<'_>> {
        let starts = self.moves.first().into_iter().chain(&self.moves);
        starts.zip(&self.moves).map(|(from, to)| MovePath { plan: self, from, to })
    }
}

impl MovePath<'_> {
    pub fn start(&self) -> Point3<f64> {
        pose::origin(&self.from.end.tcp_in_plate)
    }

    pub fn end(&self) -> Point3<f64> {
        pose::origin(&self.to.end.tcp_in_plate)
    }

    pub fn duration_s(&self) -> f64 {
        self.to.arrive_s - self.from.leave_s
    }

    /// A straight or circular move, seen from above.
    pub fn segment(&self) -> Segment {
        self.cartesian().seen_from_above()
    }

    fn cartesian(&self) -> CartesianPath {
        self.to.path_from(self.from)
    }

    /// The TCP in drawing coordinates, at `fraction` of the path.
    pub fn tcp_at(&self, fraction: f64) -> Point3<f64> {
        if self.to.kind == MoveKind::Ptp {
            return self.tcp_of(&self.from.end.axes().lerp(&self.to.end.axes(), fraction));
        }
        pose::origin(&self.cartesian().at(fraction))
    }

    fn tcp_of(&self, axes: &Axes) -> Point3<f64> {
        let cell = &self.plan.cell;
        let on_arm = cell.robot.flange_pose(&axes.joints) * pose::origin(&cell.tool.tcp_in_flange);
        let in_base = on_arm + self.plan.carrier.offset(&axes.rails);
        self.plan.plate_in_base.inverse_transform_point(&in_base)
    }

    /// The TCP's curve seen from above, from start to end.
    pub fn polyline(&self) -> impl Iterator<Item = Point> {
        let chords = match self.to.kind {
            MoveKind::Ptp => {
                let swing_deg = largest_step_deg(&self.from.end.joints, &self.to.end.joints);
                ((swing_deg / CHORD_DEG).ceil() as usize).max(1)
            }
            _ => self.segment().chord_count(KNOT_TOLERANCE_MM),
        };

        let between = (1..chords).map(move |i| self.tcp_at(i as f64 / chords as f64).xy());
        once(self.start().xy()).chain(between).chain(once(self.end().xy()))
    }

    /// The axes at equal steps along the path, the start left out. Straight lines in joint
    /// space from knot to knot follow the move.
    pub fn knots(&self) -> Vec<Axes> {
        if self.to.kind == MoveKind::Ptp {
            return vec![self.to.end.axes()];
        }

        // An arc's chords alone use most of the tolerance, which leaves a tenth for the arm's bow.
        let mut count = self.segment().chord_count(KNOT_TOLERANCE_MM / 1.1);
        loop {
            let knots = self.solve_knots(count);
            if count >= MOST_KNOTS || self.is_followed_by(&knots) {
                return knots;
            }
            count *= 2;
        }
    }

    fn solve_knots(&self, count: usize) -> Vec<Axes> {
        let cell = &self.plan.cell;
        let mut joints = self.from.end.joints;
        let mut tcp_in_plate = self.to.end.tcp_in_plate;

        let mut knots = Vec::with_capacity(count);
        for knot in 1..count {
            let fraction = knot as f64 / count as f64;
            tcp_in_plate.translation = self.tcp_at(fraction).into();
            let rails = lerp_rails(&self.from.end.rails, &self.to.end.rails, fraction);

            let plate = self.plan.carrier.seen_from_arm(&self.plan.plate_in_base, &rails);
            let flange = plate * tcp_in_plate * cell.tool.tcp_in_flange.inverse();
            let configuration = cell.robot.configuration(&self.from.end.joints);
            joints = cell.robot.solve(&flange, configuration, &joints).unwrap_or(joints);
            knots.push(Axes { joints, rails });
        }
        knots.push(self.to.end.axes());
        knots
    }

    /// Whether the TCP is on the path midway between each knot and the next.
    fn is_followed_by(&self, knots: &[Axes]) -> bool {
        let starts = once(self.from.end.axes()).chain(knots.iter().copied());
        starts.zip(knots).enumerate().all(|(index, (from, to))| {
            let midway = self.tcp_at((index as f64 + 0.5) / knots.len() as f64);
            (self.tcp_of(&from.lerp(to, 0.5)) - midway).norm() <= KNOT_TOLERANCE_MM
        })
    }

    /// The time spent speeding up, and again slowing down. A seam keeps its speed throughout.
    pub fn ramp_s(&self) -> f64 {
        let cell = &self.plan.cell;
        let ramp_s = match self.to.kind {
            _ if self.to.role == MoveRole::Seam => 0.0,
            MoveKind::Ptp => {
                AxesTiming::new(&cell.robot, &self.plan.carrier, cell.motion.speed_percent)
                    .profile(&self.from.end.axes(), &self.to.end.axes())
                    .ramp_s()
            }
            MoveKind::Lin { speed_mm_s } | MoveKind::Circ { speed_mm_s, .. } => {
                speed_mm_s / cell.motion.acceleration_mm_s2
            }
        };
        ramp_s.min(self.duration_s() / 2.0)
    }
}
