//! Which of the robot's own bodies can meet, worked out from their shapes.

use rand::{RngExt, SeedableRng};

use super::bulge::{Levers, PerJoint};
use crate::cell::{Body, BodyKind};
use crate::collision::{ColliderIndex, MovingShape, Obstacle};
use crate::geometry::Pose;
use crate::robot::{Robot, lerp};

/// So many positions within the limits show how far apart two bodies can get.
const SAMPLES: usize = 128;
/// Two fitted shapes may stand this far proud together, so they cannot tell a smaller gap from
/// none.
const FIT_MM: f64 = 50.0;
/// Some makers' meshes of the wrist take in the flange, and so graze any torch. That shows within
/// this middle share of the joints' ranges, where a real torch does not touch a real wrist.
const ORDINARY_SHARE: f64 = 0.6;
const GRAZE_MM: f64 = 2.0;
/// Bodies that never get this much further apart than the clearance are close by their build.
const CLOSE_MM: f64 = 100.0;
/// That two bodies never meet is proved for at most so many joints between them, in so many steps.
const MOST_PROVED_JOINTS: usize = 2;
const MOST_PROOF_STEPS: usize = 500;

/// What is asked of two bodies on different links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// They are joined, or always nearer than their shapes can tell from touching. The joint
    /// limits keep the real parts apart.
    AlwaysTouch,
    /// Two link shapes overlap even at the robot's own home, so they are too coarse to check.
    TooCoarse,
    /// Proved to keep their gap everywhere within the limits.
    NeverMeet,
    /// They are close by their build, as the parts of a wrist are, and need only not touch.
    NoContact,
    /// They keep the cell's clearance.
    Clearance,
}

pub struct PairSurvey<'a> {
    robot: &'a Robot,
    clearance_mm: f64,
    /// The links' poses at the robot's own home, and then at each sample.
    positions: Vec<[Pose; 7]>,
    /// The same, with each sample drawn in to where no joint is near a limit.
    ordinary: Vec<[Pose; 7]>,
}

impl<'a> PairSurvey<'a> {
    pub fn new(robot: &'a Robot, clearance_mm: f64) -> Self {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        let mut positions = vec![robot.link_poses(&robot.home)];
        let mut ordinary = positions.clone();
        for _ in 0..SAMPLES {
            let own =
                std::array::from_fn(|j| random.random_range(robot.min_deg[j]..robot.max_deg[j]));
            let joints = robot.pendant_joints(&own);
            positions.push(robot.link_poses(&joints));
            ordinary.push(robot.link_poses(&lerp(&robot.mid_range(), &joints, ORDINARY_SHARE)));
        }
        Self { robot, clearance_mm, positions, ordinary }
    }

    /// `body` is on a later link than `other`.
    pub fn pairing(&self, body: &Body, other: &Body) -> Pairing {
        let are_neighbours = body.link == other.link + 1;
        if are_neighbours && are_links(body, other) {
            return Pairing::AlwaysTouch;
        }

        let pair = BodyPair::new(self.robot, body, other);
        let far_mm = self.clearance_mm + CLOSE_MM;
        let at_home_mm = pair.gap_mm(&self.positions[0], far_mm);
        let mut widest_mm = at_home_mm;
        for links in &self.positions[1..] {
            if widest_mm >= far_mm {
                break;
            }
            widest_mm = widest_mm.max(pair.gap_mm(links, far_mm));
        }

        let touches = |links: &[Pose; 7]| pair.gap_mm(links, GRAZE_MM) < GRAZE_MM;
        if widest_mm < FIT_MM
            && (are_neighbours || are_links(body, other) || self.ordinary.iter().any(touches))
        {
            return Pairing::AlwaysTouch;
        }
        if are_links(body, other) && at_home_mm <= 0.0 {
            return Pairing::TooCoarse;
        }

        let is_close = widest_mm < far_mm;
        if pair.always_keeps(self.robot, if is_close { 0.0 } else { self.clearance_mm }) {
            Pairing::NeverMeet
        } else if is_close {
            Pairing::NoContact
        } else {
            Pairing::Clearance
        }
    }
}

fn are_links(body: &Body, other: &Body) -> bool {
    body.kind == BodyKind::Link && other.kind == BodyKind::Link
}

struct BodyPair {
    moving: MovingShape,
    moving_link: usize,
    still: ColliderIndex<Obstacle>,
    still_link: usize,
    levers: Levers,
}

impl BodyPair {
    fn new(robot: &Robot, body: &Body, other: &Body) -> Self {
        Self {
            moving: MovingShape::new(body.shape.clone()),
            moving_link: body.link,
            still: ColliderIndex::new([Obstacle::convex(&other.shape)]),
            still_link: other.link,
            levers: Levers::new(robot, &body.shape.corners, body.link, other.link),
        }
    }

    /// The gap, or `enough_mm` if it is wider.
    fn gap_mm(&self, links: &[Pose; 7], enough_mm: f64) -> f64 {
        let pose = links[self.still_link].inv_mul(&links[self.moving_link]);
        let nearest = self.moving.nearest(&self.still, &[pose], enough_mm);
        nearest.map_or(enough_mm, |nearest| nearest.gap_mm)
    }

    /// Proves a gap everywhere within the limits, by halving their box until, in each part, the
    /// gap at the middle is more than the joints could close. False may only mean "not proved".
    fn always_keeps(&self, robot: &Robot, needed_mm: f64) -> bool {
        if self.moving_link - self.still_link > MOST_PROVED_JOINTS {
            return false;
        }

        let mut boxes = vec![[robot.min_deg, robot.max_deg]];
        for _ in 0..MOST_PROOF_STEPS {
            let Some([least, most]) = boxes.pop() else { return true };
            let middle = lerp(&least, &most, 0.5);
            let halves_rad: PerJoint = std::array::from_fn(|j| (most[j] - middle[j]).to_radians());
            let enough_mm = needed_mm + self.levers.travel_mm(&halves_rad) + 1e-6;

            let gap_mm = self.gap_mm(&robot.link_poses(&robot.pendant_joints(&middle)), enough_mm);
            if gap_mm <= needed_mm {
                return false;
            }
            if gap_mm < enough_mm {
                let travel_mm = |joint: usize| self.levers.mm[joint] * halves_rad[joint];
                let widest = (0..6).max_by(|&a, &b| travel_mm(a).total_cmp(&travel_mm(b)));
                let joint = widest.unwrap_or_default();
                let mut lower = [least, most];
                let mut upper = [least, most];
                lower[1][joint] = middle[joint];
                upper[0][joint] = middle[joint];
                boxes.extend([lower, upper]);
            }
        }
        false
    }
}
