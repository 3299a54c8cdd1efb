//! The robot and the plate in one place: kinematics, limits and singularities.

use super::collision_model::CollisionModel;
use super::fault::Fault;
use super::margins::SafetyMargins;
use crate::cell::Cell;
use crate::geometry::Pose;
use crate::machine::{Axes, AxesTiming, Carrier, RailDrive, RailPositions};
use crate::plan::RobotState;
use crate::robot::{Configuration, Joints, Robot};

/// The arm is at ease this far from a limit, a straight wrist, a straight elbow and J1's axis.
const EASY_LIMIT_DEG: f64 = 15.0;
const EASY_WRIST_DEG: f64 = 20.0;
const EASY_ELBOW_DEG: f64 = 30.0;
const EASY_SHOULDER_MM: f64 = 200.0;

/// A rail this little past its travel is rounding.
const ROUNDING_MM: f64 = 0.01;

/// Cheap to make, so that many places for the plate can be tried with one collision model.
pub struct Workspace<'a> {
    pub cell: &'a Cell,
    pub robot: &'a Robot,
    pub carrier: Carrier,
    pub ptp_timing: AxesTiming,
    pub plate_in_base: Pose,
    pub margins: SafetyMargins,
    pub(super) model: &'a CollisionModel,
    pub(super) flange_in_tcp: Pose,
    pub(super) cell_in_base: Pose,
}

impl<'a> Workspace<'a> {
    pub fn new(
        cell: &'a Cell,
        model: &'a CollisionModel,
        plate_in_base: Pose,
        margins: SafetyMargins,
    ) -> Self {
        let carrier = cell.carrier(&plate_in_base);
        Self {
            cell,
            robot: &cell.robot,
            carrier,
            ptp_timing: AxesTiming::new(&cell.robot, &carrier, cell.motion.speed_percent),
            plate_in_base,
            margins,
            model,
            flange_in_tcp: cell.tool.tcp_in_flange.inverse(),
            cell_in_base: carrier.base_in_cell.inverse(),
        }
    }

    /// The same cell with other rails, to ask what they would reach.
    pub fn with_carrier(&self, carrier: Carrier) -> Self {
        let ptp_timing = AxesTiming::new(self.robot, &carrier, self.cell.motion.speed_percent);
        Self { carrier, ptp_timing, ..*self }
    }

    /// The arm and the rails at home.
    pub fn home(&self) -> Axes {
        self.home_at(self.carrier.home())
    }

    /// The arm at home, with the rails anywhere.
    pub fn home_at(&self, rails: RailPositions) -> Axes {
        Axes { joints: self.cell.home, rails }
    }

    /// Where a job starts or ends whose first or last weld is made at `rails`. Rails go home, but
    /// a plate that is moved on stays where it is.
    pub fn end_of_job(&self, rails: RailPositions) -> Axes {
        if self.carrier.drive == RailDrive::PlateAdvance {
            self.home_at(rails)
        } else {
            self.home()
        }
    }

    /// The plate as the arm sees it, from where the rails have carried it.
    #[inline]
    pub fn plate_seen_from(&self, rails: &RailPositions) -> Pose {
        self.carrier.seen_from_arm(&self.plate_in_base, rails)
    }

    pub fn tcp_in_plate(&self, axes: &Axes) -> Pose {
        self.plate_seen_from(&axes.rails).inv_mul(&self.cell.tcp_in_base(&axes.joints))
    }

    pub fn state(&self, axes: Axes) -> RobotState {
        RobotState::new(axes, self.tcp_in_plate(&axes))
    }

    /// With the rails as in `near`, the joints nearest to it on one branch, whatever the limits.
    pub fn solve(
        &self,
        tcp_in_plate: &Pose,
        branch: Configuration,
        near: &Axes,
    ) -> Result<Axes, Fault> {
        let flange = self.plate_seen_from(&near.rails) * tcp_in_plate * self.flange_in_tcp;
        let joints = self.robot.solve(&flange, branch, &near.joints).map_err(Fault::OutOfReach)?;
        Ok(near.with_joints(joints))
    }

    pub fn check_limits(&self, axes: &Axes) -> Result<(), Fault> {
        for (rail, (limits, position_mm)) in self.carrier.rails().iter().zip(axes.rails).enumerate()
        {
            let travel_mm @ [least, most] = limits.travel_mm;
            if !(least - ROUNDING_MM..=most + ROUNDING_MM).contains(&position_mm) {
                return Err(Fault::PastTravel { rail, position_mm, travel_mm });
            }
        }

        let past = self.robot.past_limit(&axes.joints, self.margins.joint_margin_deg);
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
