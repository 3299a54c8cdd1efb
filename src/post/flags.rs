//! How each controller says which of a pose's solutions is meant.
//!
//! Flags are *sure* where they still choose the planned joints after a frame has been touched up.
//! Elsewhere a template writes a PTP move as joints.

use crate::geometry::rounded;
use crate::robot::{Joints, Robot};

/// Touching up a frame moves no joint this far, and the wrist no nearer to axis 1 than this.
const MARGIN_DEG: f64 = 5.0;
const MARGIN_MM: f64 = 50.0;

/// The indices of axes 1, 4 and 6, whose turns ABB and FANUC count.
const TURNING_AXES: [usize; 3] = [0, 3, 5];

/// What the flags of every controller are made from, at one point.
#[derive(Clone, Copy, Debug)]
pub struct BranchFlags {
    /// Rounded, so that an axis which stands at zero is not negative by noise.
    joints: Joints,
    behind: bool,
    elbow_down: bool,
    pub near_singularity: bool,
}

impl BranchFlags {
    pub fn new(robot: &Robot, joints: &Joints) -> Self {
        let margins = robot.margins(joints);
        let configuration = margins.configuration();
        let near_singularity = margins.shoulder_mm.abs() < MARGIN_MM
            || margins.elbow_deg.abs() < MARGIN_DEG
            || margins.wrist_deg.abs() < MARGIN_DEG;

        Self {
            joints: joints.map(|angle| rounded(angle, 6)),
            behind: configuration.behind,
            elbow_down: configuration.elbow_down,
            near_singularity,
        }
    }

    pub fn kuka_status(&self) -> u8 {
        u8::from(self.behind) + 2 * u8::from(!self.elbow_down) + 4 * u8::from(self.wrist_negative())
    }

    /// One bit for each axis, set where it is negative.
    pub fn kuka_turn(&self) -> u8 {
        (0..6).map(|axis| u8::from(self.joints[axis] < 0.0) << axis).sum()
    }

    /// An axis that crosses zero, with its old sign still in T, would be sent a whole turn round.
    pub fn kuka_is_sure(&self) -> bool {
        let keeps_its_sign = |angle: &f64| (MARGIN_DEG..360.0 - MARGIN_DEG).contains(&angle.abs());
        self.is_confirmed_branch() && self.joints.iter().all(keeps_its_sign)
    }

    pub fn abb_confdata(&self) -> [i32; 4] {
        let [cf1, cf4, cf6] = TURNING_AXES.map(|axis| (self.joints[axis] / 90.0).floor() as i32);
        let cfx = 4 * i32::from(self.behind)
            + 2 * i32::from(self.elbow_down)
            + i32::from(self.wrist_negative());

        [cf1, cf4, cf6, cfx]
    }

    /// The controller takes the solution nearest to the quadrants, so an axis may cross an edge.
    pub fn abb_is_sure(&self) -> bool {
        self.is_confirmed_branch()
    }

    pub fn fanuc_config(&self) -> String {
        let flip = if self.wrist_negative() { 'N' } else { 'F' };
        let elbow = if self.elbow_down { 'D' } else { 'U' };
        let side = if self.behind { 'B' } else { 'T' };
        let [j1, j4, j6] = TURNING_AXES.map(|axis| (self.joints[axis] / 360.0).round() as i32);

        format!("{flip} {elbow} {side}, {j1}, {j4}, {j6}")
    }

    /// Robots differ in the axes that the first two turn numbers count, so both must be 0.
    pub fn fanuc_is_sure(&self) -> bool {
        let is_in_first_turn = |axis: usize| self.joints[axis].abs() < 180.0 - MARGIN_DEG;
        let j6_from_edge_deg = (self.joints[5].rem_euclid(360.0) - 180.0).abs();

        self.is_confirmed_branch()
            && [0, 3, 4].into_iter().all(is_in_first_turn)
            && j6_from_edge_deg > MARGIN_DEG
    }

    fn wrist_negative(&self) -> bool {
        self.joints[4] < 0.0
    }

    /// In front and elbow up: the only branch whose flags real controllers have confirmed.
    fn is_confirmed_branch(&self) -> bool {
        !(self.behind || self.elbow_down || self.near_singularity)
    }
}
