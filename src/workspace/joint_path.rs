//! The joints along a straight or circular move.

use super::{Fault, Workspace};
use crate::geometry::CartesianPath;
use crate::robot::{Configuration, Joints, largest_step_deg};

/// The most that may change from one knot to the next: the TCP's place, its way, and any joint.
const MOST_STEP_MM: f64 = 10.0;
const MOST_SWEEP_RAD: f64 = 0.8;
const MOST_STEP_DEG: f64 = 3.0;
/// A joint that still jumps after so many halvings of the step is passing a singularity.
const MOST_HALVINGS: i32 = 10;

/// A path, solved in one configuration at points close enough to show how the joints behave.
#[derive(Clone, Debug)]
pub struct JointPath {
    pub path: CartesianPath,
    pub branch: Configuration,
    /// Fractions of the path, from 0 to 1, with the joints there.
    pub knots: Vec<(f64, Joints)>,
    /// How far the real path may be from the path, where it blends.
    pub stray_mm: f64,
    /// The fastest that the joints can carry the TCP along, and the joint that sets it.
    pub top_speed_mm_s: f64,
    pub slowest_joint: usize,
}

impl JointPath {
    pub fn end(&self) -> Joints {
        self.knots.last().map_or([0.0; 6], |(_, joints)| *joints)
    }

    pub fn joints(&self) -> impl Iterator<Item = &Joints> {
        self.knots.iter().map(|(_, joints)| joints)
    }

    /// Whether the joints can keep up with `speed_mm_s` on `share` of their own top speeds.
    pub fn check_speed(&self, speed_mm_s: f64, share: f64) -> Result<(), Fault> {
        let top_speed_mm_s = self.top_speed_mm_s * share;
        if speed_mm_s > top_speed_mm_s {
            return Err(Fault::TooFast { joint: self.slowest_joint, speed_mm_s, top_speed_mm_s });
        }
        Ok(())
    }
}

impl Workspace<'_> {
    /// Follows `course` from `start`, for reach and singularities. Limits and clearance are apart,
    /// as whole turns of a joint change the one and not the other.
    pub fn follow(
        &self,
        start: &Joints,
        branch: Configuration,
        path: CartesianPath,
    ) -> Result<JointPath, Fault> {
        self.check_singularities(start)?;
        let needs = [
            path.length_mm() / MOST_STEP_MM,
            path.sweep_rad() / MOST_SWEEP_RAD,
            path.turn_rad().to_degrees() / MOST_STEP_DEG,
        ];
        let steps = (needs.into_iter().fold(1.0, f64::max) - 1e-6).ceil().min(1e5);
        let mut knots = Vec::with_capacity(steps as usize + 1);
        knots.push((0.0, *start));
        let mut track = JointPath {
            path,
            branch,
            knots,
            stray_mm: 0.0,
            top_speed_mm_s: f64::INFINITY,
            slowest_joint: 0,
        };
        for step in 1..=steps as usize {
            self.extend(&mut track, step as f64 / steps, MOST_HALVINGS)?;
        }
        Ok(track)
    }

    fn extend(
        &self,
        track: &mut JointPath,
        fraction: f64,
        halvings_left: i32,
    ) -> Result<(), Fault> {
        let (reached, last) = track.knots[track.knots.len() - 1];
        let joints = self.solve(&track.path.at(fraction), track.branch, &last)?;
        self.check_singularities(&joints)?;
        if largest_step_deg(&last, &joints) > MOST_STEP_DEG {
            if halvings_left == 0 {
                return Err(Fault::Singular("a joint would have to jump"));
            }
            self.extend(track, (reached + fraction) / 2.0, halvings_left - 1)?;
            return self.extend(track, fraction, halvings_left - 1);
        }
        // A move that only turns the torch is paced by the controller's own turning speed.
        let step_mm = track.path.length_mm() * (fraction - reached);
        let (before, after) = (self.robot.own_angles(&last), self.robot.own_angles(&joints));
        for joint in (0..6).filter(|_| track.path.length_mm() > 0.01) {
            let speed =
                step_mm * self.robot.speed_deg_s[joint] / (after[joint] - before[joint]).abs();
            if speed < track.top_speed_mm_s {
                (track.top_speed_mm_s, track.slowest_joint) = (speed, joint);
            }
        }
        track.knots.push((fraction, joints));
        Ok(())
    }
}
