//! The robot and the plate in one place: kinematics, limits and singularities.

use super::collision_model::CollisionModel;
use super::fault::Fault;
use super::margins::SafetyMargins;
use crate::cell::Cell;
use crate::geometry::Pose;
use crate::plan::RobotState;
use crate::robot::{Configuration, Joints, PtpTiming, Robot};

/// The arm is at ease this far from a limit, a straight wrist, a straight elbow and J1's axis.
const EASY_LIMIT_DEG: f64 = 15.0;
const EASY_WRIST_DEG: f64 = 20.0;
const EASY_ELBOW_DEG: f64 = 30.0;
const EASY_SHOULDER_MM: f64 = 200.0;

/// Cheap to make, so that many places for the plate can be tried with one collision model.
pub struct Workspace<'a> {
    pub cell: &'a Cell,
    pub robot: &'a Robot,
    pub ptp_timing: PtpTiming,
    pub plate_in_base: Pose,
    pub margins: SafetyMargins,
    pub(super) model: &'a CollisionModel,
    pub(super) flange_in_tcp: Pose,
}

impl<'a> Workspace<'a> {
    pub fn new(
        cell: &'a Cell,
        model: &'a CollisionModel,
        plate_in_base: Pose,
        margins: SafetyMargins,
    ) -> Self {
        Self {
            cell,
            robot: &cell.robot,
            ptp_timing: PtpTiming::new(&cell.robot, cell.motion.speed_percent),
            plate_in_base,
            margins,
            model,
            flange_in_tcp: cell.tool.tcp_in_flange.inverse(),
        }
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
        let distances = self.robot.margins(joints);
        if distances.wrist_deg.abs() < self.margins.singularity_margin_deg {
            Err(Fault::Singular("the wrist would be straight"))
        } else if distances.elbow_deg.abs() < self.margins.singularity_margin_deg {
            Err(Fault::Singular("the elbow would be straight"))
        } else if distances.shoulder_mm.abs() < self.margins.shoulder_margin_mm {
            Err(Fault::Singular("the wrist would be over the axis of J1"))
        } else {
            Ok(())
        }
    }

    /// 0 where the arm is at ease, rising by 1 for each limit or singularity that it is at.
    pub fn strain(&self, joints: &Joints) -> f64 {
        let distances = self.robot.margins(joints);
        let shares_of_ease = [
            -self.robot.tightest_limit(joints).excess_deg() / EASY_LIMIT_DEG,
            distances.wrist_deg.abs() / EASY_WRIST_DEG,
            distances.elbow_deg.abs() / EASY_ELBOW_DEG,
            distances.shoulder_mm.abs() / EASY_SHOULDER_MM,
        ];
        shares_of_ease.iter().map(|share| (1.0 - share).max(0.0).powi(2)).sum()
    }
}
