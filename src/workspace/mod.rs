//! What the arm can do in a cell with the plate in place: reach, limits, singularities, clearance.

mod audit;
mod collision_model;
mod fault;
mod joint_path;
mod sweep;

use crate::cell::Cell;
use crate::collision::Hull;
use crate::geometry::{Capsule, Pose};
use crate::robot::{Configuration, Joints, PtpTiming, Robot};
pub use audit::{AuditMove, audit, audit_in};
pub use collision_model::CollisionModel;
pub use fault::Fault;
pub use joint_path::JointPath;
pub use sweep::{Contact, Sweep};

use crate::plan::RobotState;

/// How near to trouble a path may come.
#[derive(Clone, Copy, Debug)]
pub struct SafetyMargins {
    /// Added to each gap that must be kept.
    pub spare_mm: f64,
    pub joint_margin_deg: f64,
    pub singularity_margin_deg: f64,
    /// Between the wrist and the axis of J1.
    pub shoulder_margin_mm: f64,
}

impl SafetyMargins {
    /// Stricter than [`Self::CHECKING`] by more than any controller's rounding.
    pub fn planning(cell: &Cell) -> Self {
        Self {
            spare_mm: 0.05,
            joint_margin_deg: cell.motion.joint_margin_deg.max(0.01),
            singularity_margin_deg: cell.motion.singularity_margin_deg.max(0.5),
            shoulder_margin_mm: 10.0,
        }
    }

    pub const CHECKING: Self = Self {
        spare_mm: -sweep::RESOLUTION_MM,
        joint_margin_deg: 0.0,
        singularity_margin_deg: 0.1,
        shoulder_margin_mm: 1.0,
    };
}

pub struct Workspace<'a> {
    pub cell: &'a Cell,
    pub robot: &'a Robot,
    pub ptp_timing: PtpTiming,
    pub plate_in_base: Pose,
    pub margins: SafetyMargins,
    collision_model: &'a CollisionModel,
    flange_in_tcp: Pose,
}

impl<'a> Workspace<'a> {
    pub fn new(
        cell: &'a Cell,
        collision_model: &'a CollisionModel,
        plate_in_base: Pose,
        margins: SafetyMargins,
    ) -> Self {
        let robot = &cell.robot;
        let ptp_timing = PtpTiming::new(robot, cell.motion.speed_percent);
        let flange_in_tcp = cell.tool.tcp_in_flange.inverse();
        Self { cell, robot, ptp_timing, plate_in_base, margins, collision_model, flange_in_tcp }
    }

    pub fn tcp_in_plate(&self, joints: &Joints) -> Pose {
        self.plate_in_base.inv_mul(&self.cell.tcp_in_base(joints))
    }

    pub fn state(&self, joints: Joints) -> RobotState {
        RobotState { joints, tcp_in_plate: self.tcp_in_plate(&joints) }
    }

    /// The joints nearest to `near` on one branch, whatever the limits.
    pub fn solve(
        &self,
        tcp_in_plate: &Pose,
        branch: Configuration,
        near: &Joints,
    ) -> Result<Joints, Fault> {
        let flange = self.plate_in_base * tcp_in_plate * self.flange_in_tcp;
        self.robot.solve(&flange, branch, near).map_err(Fault::OutOfReach)
    }

    pub fn check_limits(&self, joints: &Joints) -> Result<(), Fault> {
        let past = self.robot.past_limit(joints, self.margins.joint_margin_deg);
        past.map_or(Ok(()), |limit| Err(Fault::Limit(limit)))
    }

    pub fn check_singularities(&self, joints: &Joints) -> Result<(), Fault> {
        let margins = self.robot.margins(joints);
        if margins.wrist_deg.abs() < self.margins.singularity_margin_deg {
            Err(Fault::Singular("the wrist would be straight"))
        } else if margins.elbow_deg.abs() < self.margins.singularity_margin_deg {
            Err(Fault::Singular("the elbow would be straight"))
        } else if margins.shoulder_mm.abs() < self.margins.shoulder_margin_mm {
            Err(Fault::Singular("the wrist would be over the axis of J1"))
        } else {
            Ok(())
        }
    }

    /// 0 where the arm is at ease, rising by 1 for each limit or singularity that it is at.
    pub fn strain(&self, joints: &Joints) -> f64 {
        let margins = self.robot.margins(joints);
        let shares_of_ease = [
            -self.robot.tightest_limit(joints).excess_deg() / 15.0,
            margins.wrist_deg.abs() / 20.0,
            margins.elbow_deg.abs() / 30.0,
            margins.shoulder_mm.abs() / 200.0,
        ];
        shares_of_ease.iter().map(|share| (1.0 - share).max(0.0).powi(2)).sum()
    }

    /// Whether the torch alone keeps the clearance from the fixtures, whatever the arm does.
    pub fn has_room_for_torch(&self, tcp_in_plate: &Pose) -> bool {
        let (tool, flange_in_plate) = (&self.cell.tool, tcp_in_plate * self.flange_in_tcp);
        [&tool.tip].into_iter().chain(&tool.capsules).all(|capsule| {
            let Capsule { ends, radius_mm } = capsule.moved(&flange_in_plate);
            let needed_mm = radius_mm + self.cell.motion.clearance_mm + self.margins.spare_mm;
            self.collision_model.fixtures().nearest(&Hull::between(ends, ends), needed_mm).is_none()
        })
    }

    pub fn is_clear(&self, from: &Joints, to: &Joints) -> bool {
        self.is_clear_along(&Sweep::Ptp(from, to))
    }
}
