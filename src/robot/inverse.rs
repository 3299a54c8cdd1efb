//! Closed-form inverse kinematics. It works from the axes themselves, so any signs and offsets do.
//!
//! It solves arms with a spherical wrist, and arms like a UR. Both have J2 parallel to J3, and J5
//! meeting J6 in a point, the wrist, which the flange's pose fixes. J1 turns the arm's plane onto
//! the wrist; J2 and J3 close a triangle in that plane; the last three joints supply what is left
//! of the orientation.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt;

use nalgebra::{Point3, Rotation3, Unit, Vector3};

use super::chain::{JointAxis, KinematicChain};
use crate::geometry::Pose;

/// A pose this little past full stretch is rounding.
const REACH_TOLERANCE_MM: f64 = 1e-3;
/// Nearer than this to a singularity, in millimetres or radians, a joint is free.
const SINGULAR: f64 = 1e-7;

/// One of the eight branches on which an arm can reach a pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The wrist is behind axis 1: the arm reaches over its own back.
    pub behind: bool,
    /// The elbow is bent the way that puts it low when the wrist is in front.
    pub elbow_down: bool,
    /// J5 is bent the negative way from straight.
    pub wrist_negative: bool,
}

impl Configuration {
    pub(crate) const ALL: [Self; 8] = {
        let mut all = [Self { behind: false, elbow_down: false, wrist_negative: false }; 8];
        let mut i = 0;
        while i < 8 {
            all[i] =
                Self { behind: i & 4 != 0, elbow_down: i & 2 != 0, wrist_negative: i & 1 != 0 };
            i += 1;
        }
        all
    };
}

/// Signed distances from the three singularities; the signs are the configuration.
#[derive(Clone, Copy, Debug)]
pub struct Margins {
    pub shoulder_mm: f64,
    pub elbow_deg: f64,
    pub wrist_deg: f64,
}

impl Margins {
    pub fn configuration(&self) -> Configuration {
        Configuration {
            behind: self.shoulder_mm < -SINGULAR,
            elbow_down: self.elbow_deg < -SINGULAR,
            wrist_negative: self.wrist_deg < -SINGULAR,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutOfReach {
    /// Negative where the pose is too near the base.
    pub by_mm: f64,
}

impl fmt::Display for OutOfReach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let near = if self.by_mm < 0.0 { " (too near the base)" } else { "" };
        write!(f, "out of reach by {:.1} mm{near}", self.by_mm.abs().max(0.1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrist {
    /// J4 passes through the wrist point too.
    Spherical,
    /// J4 is parallel to J2 and J3, as on a UR.
    Offset,
}

/// The arm with every joint at zero. Angles here are the joints' own, in radians.
#[derive(Clone, Debug)]
pub struct Arm {
    pub axes: [JointAxis; 6],
    pub wrist_point: Point3<f64>,
    pub wrist: Wrist,
    base_in_flange: Pose,
    /// The way that the arm reaches.
    pub forward: Vector3<f64>,
    /// J2's axis, pointed so that a positive turn leans the arm forward.
    pitch: JointAxis,
    /// From J2 to J3, and from J3 to the wrist or to an offset J4, in the arm's plane.
    upper_arm: Vector3<f64>,
    forearm: Vector3<f64>,
    /// The bends of the elbow and the wrist at zero.
    elbow_rad: f64,
    wrist_rad: f64,
}

impl Arm {
    /// The error says why the arm is of neither family. `home_deg` says which side is the front,
    /// where the shoulder stands on axis 1 and so does not.
    pub fn new(chain: &KinematicChain, home_deg: Option<&[f64; 6]>) -> Result<Self, String> {
        let (axes, flange) = chain.at_zero();
        let [j1, j2, j3, j4, j5, j6] = axes;
        let wrist_point = j5.nearest_to(j6.point);
        let wrist = wrist_kind(&axes, wrist_point)?;

        let up = j1.direction.scale(1f64.copysign(j1.direction.z));
        let outward = j2.direction.cross(&up);
        let mut wrist_at_home = wrist_point;
        if let Some(home) = home_deg {
            for joint in (1..4).rev() {
                wrist_at_home = axes[joint].turned(wrist_at_home, home[joint].to_radians());
            }
        }
        let sides = [j2.point, wrist_at_home].map(|point| outward.dot(&(point - j1.point)));
        let front = sides.into_iter().find(|side| side.abs() > 1e-6).map_or(1.0, f64::signum);
        let forward = outward * front;

        let pitch =
            JointAxis { point: j2.point, direction: Unit::new_normalize(up.cross(&forward)) };
        let forearm_end = if wrist == Wrist::Offset { j4.point } else { wrist_point };
        let upper_arm = pitch.across(j3.point - j2.point);
        let forearm = pitch.across(forearm_end - j3.point);
        if upper_arm.norm().min(forearm.norm()) <= 1.0 {
            return Err("its upper arm or its forearm has no length".to_owned());
        }

        Ok(Self {
            axes,
            wrist_point,
            wrist,
            base_in_flange: flange.inverse(),
            forward,
            pitch,
            upper_arm,
            forearm,
            elbow_rad: pitch.angle(upper_arm, forearm),
            wrist_rad: j5.angle(*j4.direction, *j6.direction),
        })
    }

    pub fn span_mm(&self) -> f64 {
        self.upper_arm.norm() + self.forearm.norm()
    }

    /// The joints on one branch. A joint that is free, at a singularity, keeps its value in `near`.
    pub fn solve(
        &self,
        flange: &Pose,
        branch: Configuration,
        near: &[f64; 6],
    ) -> Result<[f64; 6], OutOfReach> {
        let motion = flange * self.base_in_flange;
        let [j1, _, _, j4, ..] = &self.axes;
        let q1 = self.turn_base(motion * self.wrist_point, branch, near[0])?;

        // What is left to do once J1 is turned back to zero.
        let unturn = j1.rotation(-q1);
        let wrist = j1.point + unturn * (motion * self.wrist_point - j1.point);
        let rotation = unturn * motion.rotation;
        let [s2, s3, s4] = [1, 2, 3].map(|joint| self.pitch_sign(joint));

        let ([p2, p3], [q4, q5, q6]) = match self.wrist {
            Wrist::Spherical => {
                let [p2, p3] = self.close_triangle(wrist, branch)?;
                let left = self.pitch.rotation(-(p2 + p3)) * rotation;
                ([p2, p3], self.orient(&left, branch, near[3]))
            }
            Wrist::Offset => {
                let near_total = near[3] + s4 * (s2 * near[1] + s3 * near[2]);
                let [total, q5, q6] = self.orient(&rotation, branch, near_total);
                let on_j4 = wrist - j4.rotation(total) * (self.wrist_point - j4.point);
                let [p2, p3] = self.close_triangle(on_j4, branch)?;
                ([p2, p3], [total - s4 * (p2 + p3), q5, q6])
            }
        };
        Ok([q1, s2 * p2, s3 * p3, q4, q5, q6])
    }

    /// 1 where a joint turns the way of `pitch`, else −1.
    fn pitch_sign(&self, joint: usize) -> f64 {
        self.axes[joint].direction.dot(&self.pitch.direction).signum()
    }

    /// The angle of J1 that brings the arm's plane onto `wrist`.
    fn turn_base(
        &self,
        wrist: Point3<f64>,
        branch: Configuration,
        near: f64,
    ) -> Result<f64, OutOfReach> {
        let j1 = &self.axes[0];
        let target = j1.across(wrist - j1.point);
        let sideways = self.pitch.direction.dot(&(self.wrist_point - j1.point));
        let short_by = sideways.abs() - target.norm();
        if short_by > REACH_TOLERANCE_MM {
            return Err(OutOfReach { by_mm: -short_by });
        }
        if target.norm() < SINGULAR {
            return Ok(near);
        }

        let ahead =
            (target.norm_squared() - sideways * sideways).max(0.0).sqrt() * sign(branch.behind);
        Ok(j1.angle(self.forward * ahead + self.pitch.direction.scale(sideways), target))
    }

    /// The pitches of J2 and J3 that bring the forearm's end to `target`.
    fn close_triangle(
        &self,
        target: Point3<f64>,
        branch: Configuration,
    ) -> Result<[f64; 2], OutOfReach> {
        let target = self.pitch.across(target - self.pitch.point);
        let upper = self.upper_arm.norm();
        let fore = self.forearm.norm();
        let distance = target.norm();

        let by_mm = distance - distance.clamp((upper - fore).abs(), upper + fore);
        if by_mm.abs() > REACH_TOLERANCE_MM || by_mm.is_nan() {
            return Err(OutOfReach { by_mm });
        }

        let cosine = (distance * distance - upper * upper - fore * fore) / (2.0 * upper * fore);
        let p3 = cosine.clamp(-1.0, 1.0).acos() * sign(branch.elbow_down) - self.elbow_rad;
        Ok([self.pitch.angle(self.upper_arm + self.pitch.rotation(p3) * self.forearm, target), p3])
    }

    /// The turns about axes 4, 5 and 6 that make up `rotation`.
    fn orient(&self, rotation: &Rotation3<f64>, branch: Configuration, near: f64) -> [f64; 3] {
        let [.., j4, j5, j6] = &self.axes;
        let pointing = rotation * *j6.direction;
        let sine = j4.across(pointing).norm();
        let side = sign(branch.wrist_negative);
        let q5 = sine.atan2(j4.direction.dot(&pointing)) * side - self.wrist_rad;

        let bent_towards = j5.direction.cross(&j4.direction) * side;
        let q4 = if sine < SINGULAR { near } else { j4.angle(bent_towards, pointing) };

        let j5_seen_from_flange =
            rotation.inverse_transform_vector(&(j4.rotation(q4) * *j5.direction));
        [q4, q5, j6.angle(j5_seen_from_flange, *j5.direction)]
    }

    pub fn margins(&self, own: &[f64; 6]) -> Margins {
        let joints_that_carry_it = if self.wrist == Wrist::Offset { 1..4 } else { 1..3 };
        let wrist = joints_that_carry_it
            .rev()
            .fold(self.wrist_point, |p, j| self.axes[j].turned(p, own[j]));
        Margins {
            shoulder_mm: self.forward.dot(&(wrist - self.axes[0].point)),
            elbow_deg: from_straight_deg(self.elbow_rad + self.pitch_sign(2) * own[2]),
            wrist_deg: from_straight_deg(self.wrist_rad + own[4]),
        }
    }
}

fn wrist_kind(axes: &[JointAxis; 6], wrist_point: Point3<f64>) -> Result<Wrist, String> {
    const MEETS_MM: f64 = 1e-6;
    let [_, j2, j3, j4, _, j6] = axes;
    let are_parallel = |a: &JointAxis, b: &JointAxis| a.direction.cross(&b.direction).norm() < 1e-9;
    let miss_mm = |axis: &JointAxis| axis.across(wrist_point - axis.point).norm();

    for first in [0, 3, 4] {
        if axes[first].direction.dot(&axes[first + 1].direction).abs() >= 1e-9 {
            return Err(format!("J{} is not square to J{}", first + 2, first + 1));
        }
    }
    if !are_parallel(j2, j3) {
        return Err("J2 and J3 are not parallel".to_owned());
    }

    if miss_mm(j6) >= MEETS_MM {
        Err(format!("its wrist is offset: J6's axis misses J5's by {:.3} mm", miss_mm(j6)))
    } else if are_parallel(j3, j4) {
        Ok(Wrist::Offset)
    } else if miss_mm(j4) < MEETS_MM {
        Ok(Wrist::Spherical)
    } else {
        let miss_mm = miss_mm(j4);
        Err(format!("its wrist is offset: J4's axis passes {miss_mm:.3} mm from where J5 meets J6"))
    }
}

fn sign(negative: bool) -> f64 {
    if negative { -1.0 } else { 1.0 }
}

/// The signed angle to the nearer of stretched out and folded up.
fn from_straight_deg(bend_rad: f64) -> f64 {
    (((bend_rad - FRAC_PI_2).rem_euclid(2.0 * PI) - PI).abs() - FRAC_PI_2).to_degrees()
}
