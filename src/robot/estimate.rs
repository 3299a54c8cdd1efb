//! Shapes for links that a robot file gives none.
//!
//! Each is the hull of boxes at the link's joints. The boxes are as large as the largest of the
//! built-in arms needs, with its motors on either side, since lengths do not tell which.

use nalgebra::{Point3, Vector3};

use super::body::{LINK_NAMES, LinkShape};
use super::inverse::{Arm, Wrist};
use crate::geometry::{Convex, Pose, pose};

/// The sizes below are for an arm whose upper arm and forearm come to this.
const SPAN_MM: f64 = 1200.0;
/// Smaller arms are thinner in proportion, but longer ones are hardly thicker.
const GROWTH: f64 = 0.4;

/// Adds a shape for each link that has none, and says so. All are in the base frame with every
/// joint at zero.
pub fn fill_in(shapes: &mut Vec<LinkShape>, arm: &Arm, flange: &Pose) -> Option<String> {
    let mut missing = every_link(arm, flange, shapes.iter().any(|given| given.link == 3));
    missing.retain(|estimate| shapes.iter().all(|given| given.link != estimate.link));
    let names: Vec<&str> = missing.iter().map(|estimate| LINK_NAMES[estimate.link]).collect();
    shapes.append(&mut missing);

    match names.as_slice() {
        [] => None,
        [one] => Some(format!("the {one} has no shape, so it is estimated from the link lengths")),
        all if all.len() == LINK_NAMES.len() => {
            Some("the links' shapes are estimated from their lengths".to_owned())
        }
        [most @ .., last] => Some(format!(
            "the {} and {last} have no shape, so they are estimated from the link lengths",
            most.join(", ")
        )),
    }
}

pub fn every_link(arm: &Arm, flange: &Pose, has_own_forearm: bool) -> Vec<LinkShape> {
    let skeleton = Skeleton::new(arm, flange);
    let shapes = match arm.wrist {
        Wrist::Spherical => skeleton.industrial_arm(has_own_forearm),
        Wrist::Offset => skeleton.arm_like_a_ur(),
    };
    shapes.into_iter().enumerate().map(|(link, shape)| LinkShape { link, shape }).collect()
}

/// The points at which the links meet, with every joint at zero.
struct Skeleton<'a> {
    arm: &'a Arm,
    foot: Point3<f64>,
    /// On J1, at J2's height.
    waist: Point3<f64>,
    shoulder: Point3<f64>,
    elbow: Point3<f64>,
    /// On J4, nearest to the elbow.
    forearm: Point3<f64>,
    flange: Point3<f64>,
    out_of_flange: Vector3<f64>,
    /// This arm's thickness against the sizes given here.
    scale: f64,
}

/// A box about a point, in millimetres.
#[derive(Clone, Copy)]
struct Housing {
    at: Point3<f64>,
    behind: f64,
    ahead: f64,
    half_height: f64,
    half_width: f64,
}

fn housing(at: Point3<f64>, [behind, ahead, half_height, half_width]: [f64; 4]) -> Housing {
    Housing { at, behind, ahead, half_height, half_width }
}

/// Which way is ahead for a link, and which is sideways.
#[derive(Clone, Copy)]
struct Heading {
    ahead: Vector3<f64>,
    sideways: Vector3<f64>,
}

impl<'a> Skeleton<'a> {
    fn new(arm: &'a Arm, flange: &Pose) -> Self {
        let [j1, j2, j3, j4, ..] = &arm.axes;
        let waist = j1.nearest_to(j2.point);
        let shoulder = j2.nearest_to(waist);
        let elbow = j3.nearest_to(shoulder);
        let ratio = arm.span_mm() / SPAN_MM;
        Self {
            arm,
            foot: j1.point,
            waist,
            shoulder,
            elbow,
            forearm: j4.nearest_to(elbow),
            flange: pose::origin(flange),
            out_of_flange: flange * Vector3::z(),
            scale: ratio.min(ratio.powf(GROWTH)),
        }
    }

    fn industrial_arm(&self, has_own_forearm: bool) -> [Convex; 7] {
        let &Self { foot, waist, shoulder, elbow, forearm, flange, .. } = self;
        let wrist = self.arm.wrist_point;
        let level = self.heading(self.arm.forward, 1);
        let upper_arm = self.heading(elbow - shoulder, 1);
        let [at_elbow, at_wrist] = [2, 4].map(|joint| self.heading(wrist - forearm, joint));
        let head = self.heading(self.out_of_flange, 4);

        // A round foot, with the cables' box behind it.
        let base = [foot, foot.lerp(&waist, 0.62)].map(|at| {
            [housing(at, [395.0, 275.0, 0.0, 165.0]), housing(at, [350.0, 180.0, 0.0, 260.0])]
        });
        // It reaches up to the upper arm, which J2's limits keep off the real base: two shapes that
        // overlap at home are not checked against each other.
        let base = [base.as_flattened(), &[housing(shoulder, [0.0; 4])]].concat();
        let [table, column] =
            [0.36, 0.62].map(|up| housing(foot.lerp(&waist, up), [270.0, 270.0, 60.0, 270.0]));
        let j2_motor = housing(shoulder, [370.0, 182.0, 170.0, 270.0]);
        let ends = [shoulder, elbow].map(|at| housing(at, [120.0, 105.0, 128.0, 310.0]));
        let elbow_motors = [
            housing(elbow, [150.0, 150.0, 140.0, 310.0]),
            housing(forearm, [350.0, 150.0, 150.0, 215.0]),
            housing(forearm.lerp(&wrist, 0.6), [20.0, 20.0, 100.0, 110.0]),
        ];
        // An estimated forearm holds the root of the tube, which would only foul the upper arm.
        let tube_start = if has_own_forearm { 0.3 } else { 0.62 };
        let tube = [
            housing(forearm.lerp(&wrist, tube_start), [60.0, 60.0, 112.0, 115.0]),
            housing(wrist, [75.0, 75.0, 80.0, 110.0]),
        ];
        let fork =
            [housing(wrist, [62.0, 80.0, 68.0, 110.0]), housing(flange, [50.0, 0.0, 68.0, 72.0])];
        let shaft =
            [housing(wrist, [0.0, 20.0, 36.0, 36.0]), housing(flange, [20.0, 0.0, 54.0, 54.0])];

        [
            self.hull(level, &base, 0.0),
            self.hull(level, &[table, column, j2_motor], 60.0),
            self.hull(upper_arm, &ends, 70.0),
            self.hull(at_elbow, &elbow_motors, 60.0),
            self.hull(at_wrist, &tube, 60.0),
            self.hull(head, &fork, 22.0),
            self.hull(head, &shaft, 10.0),
        ]
    }

    /// Its upper arm stands to the side by as much as its wrist does.
    fn arm_like_a_ur(&self) -> [Convex; 7] {
        let &Self { foot, waist, shoulder, elbow, forearm, flange, .. } = self;
        let wrist = self.arm.wrist_point;
        let wrist_1 = self.arm.axes[3].nearest_to(wrist);
        let aside = wrist_1 - forearm;
        let level = self.heading(self.arm.forward, 1);
        let upper_arm = self.heading(elbow - shoulder, 1);

        let base = [foot, foot.lerp(&waist, 0.56)].map(|at| housing(at, [98.0, 98.0, 0.0, 98.0]));
        let ends = [shoulder, elbow].map(|at| housing(at + aside, [85.0, 85.0, 87.0, 97.0]));
        let tube = [elbow, forearm].map(|at| housing(at + aside * 0.27, [66.0, 66.0, 66.0, 72.0]));
        let joint = |at| housing(at, [76.0, 76.0, 58.0, 72.0]);
        let face = housing(flange, [52.0, 0.0, 54.0, 54.0]);
        [
            self.hull(level, &base, 0.0),
            self.hull(level, &[housing(waist, [90.0, 90.0, 102.0, 106.0])], 40.0),
            self.hull(upper_arm, &ends, 40.0),
            self.hull(self.heading(forearm - elbow, 2), &tube, 30.0),
            self.hull(self.heading(aside, 4), &[joint(wrist_1)], 25.0),
            self.hull(self.heading(self.out_of_flange, 4), &[joint(wrist)], 25.0),
            self.hull(self.heading(self.out_of_flange, 4), &[face], 15.0),
        ]
    }

    /// Sideways is along the axis of `joint`, from 0.
    fn heading(&self, ahead: Vector3<f64>, joint: usize) -> Heading {
        let axis = &self.arm.axes[joint];
        let ahead = axis.across(ahead).try_normalize(1e-6).unwrap_or(self.arm.forward);
        Heading { ahead, sideways: *axis.direction }
    }

    /// The hull of the boxes, with its edges rounded off by `radius_mm`.
    fn hull(&self, heading: Heading, housings: &[Housing], radius_mm: f64) -> Convex {
        let up = heading.ahead.cross(&heading.sideways);
        let both_ways = |half_mm: f64| [-1.0, 1.0].map(|way| way * (half_mm - radius_mm).max(0.0));

        let mut corners = Vec::new();
        for housing in housings {
            let front = housing.ahead - radius_mm;
            for along in [(radius_mm - housing.behind).min(front), front] {
                for above in both_ways(housing.half_height) {
                    for beside in both_ways(housing.half_width) {
                        let offset = heading.ahead * along + up * above + heading.sideways * beside;
                        let corner = housing.at + offset * self.scale;
                        if !corners.contains(&corner) {
                            corners.push(corner);
                        }
                    }
                }
            }
        }
        Convex { corners, radius_mm: radius_mm * self.scale }
    }
}
