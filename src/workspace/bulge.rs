//! How far a point of the arm can leave the chord between two of its positions.
//!
//! `docs/clearance.md` derives the bound, in the symbols that the comments here use.

use nalgebra::{Point3, Vector3};

use crate::robot::Robot;

/// One number for each joint's own angle. Rates count the stretch of path at hand as 1 long.
pub type PerJoint = [f64; 6];

/// The most that the joints do over a stretch of a move.
#[derive(Clone, Copy, Debug)]
pub struct JointRates {
    /// w in the derivation.
    pub speed_rad: PerJoint,
    /// α in the derivation; 0 on a PTP move.
    pub acceleration_rad: PerJoint,
}

impl JointRates {
    /// For a stretch between two sets of own angles. A joint's speed differs from its mean by at
    /// most half of its acceleration.
    pub fn between(from_deg: &PerJoint, to_deg: &PerJoint, acceleration_rad: PerJoint) -> Self {
        let speed =
            |j: usize| (to_deg[j] - from_deg[j]).abs().to_radians() + acceleration_rad[j] / 2.0;
        Self { speed_rad: std::array::from_fn(speed), acceleration_rad }
    }
}

/// For each joint, the furthest that a shape can ever be from its axis: r in the derivation.
#[derive(Clone, Copy, Debug)]
pub struct Levers {
    pub mm: PerJoint,
    /// The joints before this one move the shape and its obstacle alike, so they do not count.
    first_joint: usize,
}

impl Levers {
    /// For `corners` in the frame of `link`, as seen from the earlier link `seen_from`.
    ///
    /// Whatever a joint does, all that it carries stays inside a ball about a point of its axis.
    /// That ball is in turn carried by the joint before it.
    pub fn new(robot: &Robot, corners: &[Point3<f64>], link: usize, seen_from: usize) -> Self {
        let links = robot.link_poses(&[0.0; 6]);
        let mean_z = corners.iter().map(|corner| corner.z).sum::<f64>() / corners.len() as f64;
        let mut centre = Point3::from(Vector3::z() * mean_z);
        let mut radius_mm = corners.iter().map(|at| (at - centre).norm()).fold(0.0, f64::max);
        let mut lever_mm = corners.iter().map(|at| at.coords.xy().norm()).fold(0.0, f64::max);

        let mut mm = [0.0; 6];
        for joint in (seen_from..link).rev() {
            mm[joint] = lever_mm;
            let in_parent = links[joint].inv_mul(&links[joint + 1]) * centre;
            centre = Point3::from(Vector3::z() * in_parent.z);
            radius_mm += in_parent.coords.xy().norm();
            lever_mm = radius_mm;
        }
        Self { mm, first_joint: seen_from }
    }

    /// How far any point of the shape can move while each joint turns by no more than this.
    #[inline]
    pub fn travel_mm(&self, turns_rad: &PerJoint) -> f64 {
        self.mm.iter().zip(turns_rad).map(|(lever, turn)| lever * turn).sum()
    }

    /// How far any point of the shape can leave its chord: an eighth of its acceleration.
    #[inline]
    pub fn bulge_mm(&self, rates: &JointRates) -> f64 {
        let mut acceleration_mm = 0.0;
        let mut earlier_rad = 0.0;
        for joint in self.first_joint..6 {
            let speed = rates.speed_rad[joint];
            let per_lever = speed * (speed + 2.0 * earlier_rad) + rates.acceleration_rad[joint];
            acceleration_mm += per_lever * self.mm[joint];
            earlier_rad += speed;
        }
        acceleration_mm / 8.0
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::files::NoFiles;
    use crate::robot::lerp;

    #[test]
    fn no_point_of_any_arm_leaves_its_chord_by_more_than_the_bulge_on_a_ptp_move() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut tightest: f64 = 0.0;
        for id in Robot::built_in_ids() {
            let robot = Robot::load(id, &NoFiles).unwrap();
            for _ in 0..300 {
                let link = random.random_range(1..=6);
                let seen_from = random.random_range(0..link);
                let point = Point3::from([(); 3].map(|()| random.random_range(-300.0..300.0)));
                let from = [(); 6].map(|()| random.random_range(-180.0..180.0));
                let to = from.map(|angle| angle + random.random_range(-40.0..40.0));
                let at = |fraction| {
                    let links = robot.link_poses(&lerp(&from, &to, fraction));
                    links[seen_from].inv_mul(&links[link]) * point
                };

                let [own_from, own_to] = [from, to].map(|joints| robot.own_angles(&joints));
                let rates = JointRates::between(&own_from, &own_to, [0.0; 6]);
                let levers = Levers::new(&robot, &[point], link, seen_from);
                for fraction in [0.2, 0.5, 0.7] {
                    let off_mm = (at(fraction) - at(0.0).lerp(&at(1.0), fraction)).norm();
                    tightest = tightest.max(off_mm / levers.bulge_mm(&rates));
                }
                assert!((at(1.0) - at(0.0)).norm() <= levers.travel_mm(&rates.speed_rad) + 1e-9);
            }
        }
        assert!((0.95..=1.0 + 1e-6).contains(&tightest), "{tightest}");
    }
}
