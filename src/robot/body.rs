//! The room that the arm's links take up.

use nalgebra::Point3;

use super::inverse::Arm;
use crate::geometry::Convex;

/// The base, then the link that each joint turns.
pub const LINK_NAMES: [&str; 7] =
    ["base", "shoulder", "upper arm", "forearm", "wrist", "wrist head", "flange"];

#[derive(Clone, Debug, PartialEq)]
pub struct LinkShape {
    /// 0 for the base, n for the link that joint n turns.
    pub link: usize,
    pub shape: Convex,
}

/// Capsules from joint to joint, as thick as an industrial arm of this span tends to be,
/// in the base frame with every joint at zero.
pub fn estimate(arm: &Arm, flange: Point3<f64>) -> Vec<LinkShape> {
    let span = arm.span_mm();
    let [j1, j2, j3, j4, ..] = &arm.axes;
    let waist = j1.nearest_to(j2.point);
    let shoulder = j2.nearest_to(waist);
    let elbow = j3.nearest_to(shoulder);
    let forearm = j4.nearest_to(elbow);
    let short_of =
        |to: Point3<f64>, from: Point3<f64>, by_mm: f64| to - (to - from).cap_magnitude(by_mm);
    // The forearm stops short of the wrist, which the tool cannot help being near.
    let cuff = short_of(arm.wrist_point, forearm, 0.1 * span);
    [
        (0, j1.point, nalgebra::center(&j1.point, &waist), 0.14),
        (1, waist, shoulder, 0.12),
        (2, shoulder, elbow, 0.08),
        (3, elbow, forearm, 0.075),
        (3, forearm, cuff, 0.05),
        (4, cuff, arm.wrist_point, 0.045),
        (5, arm.wrist_point, short_of(flange, arm.wrist_point, 0.03 * span), 0.03),
    ]
    .map(|(link, from, to, share)| LinkShape {
        link,
        shape: Convex::capsule(from, to, share * span),
    })
    .into()
}
