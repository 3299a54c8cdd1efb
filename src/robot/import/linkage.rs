//! Balancers and parallel rods, which mimic joints move. A robot file has shapes only on the arm's
//! own links, so such a part becomes the room that it sweeps, as seen from one of them.

use nalgebra::Point3;

use super::frames::Frames;
use super::limits::JointLimits;
use super::tree::{Drive, LinkTree, unsupported};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Convex, pose};
use crate::mesh::enclose_points;
use crate::robot::body::LinkShape;

const TOLERANCE_MM: f64 = 10.0;
/// How far a corner may stray from the hull of the places at which it was sampled, for each joint.
const STRAY_MM: f64 = 2.0;
const MOST_SAMPLES: f64 = 30_000.0;

/// The shape that holds the `pieces` of `link` at every set of joints, on whichever of the nearby
/// links of the arm it is smallest. Both are in the base frame with every joint at zero.
pub fn swept(
    tree: &LinkTree,
    frames: &Frames,
    limits: &JointLimits,
    link: usize,
    pieces: &[Convex],
) -> Result<LinkShape, Diagnostic> {
    let corners = pieces.iter().flat_map(|piece| &piece.corners);
    let part =
        MimicPart { tree, link, corners: corners.map(|c| frames.base_in_root * c).collect() };

    let carrier = tree.links[link].carrier;
    let nearby = carrier.saturating_sub(1)..=(carrier + 1).min(6);
    let sweeps = nearby.filter_map(|seen_from| part.sweep(seen_from, limits));
    let Some(sweep) = sweeps.min_by(|a, b| a.size_mm().total_cmp(&b.size_mm())) else {
        let message = format!("mimic joints move `{}` in too many ways", tree.name(link));
        return Err(unsupported(message)
            .with_hint("remove its <collision>, and add a hull for it to the robot file"));
    };

    let in_base = |point| frames.base_in_root.inverse_transform_point(point);
    let points: Vec<_> = sweep.points.iter().map(in_base).collect();
    let mut shape = enclose_points(&points, TOLERANCE_MM);
    let own_mm = pieces.iter().map(|piece| piece.radius_mm).fold(0.0, f64::max);
    shape.radius_mm = (shape.radius_mm + own_mm + sweep.stray_mm).ceil();
    Ok(LinkShape { link: sweep.seen_from, shape })
}

struct MimicPart<'a> {
    tree: &'a LinkTree<'a>,
    link: usize,
    /// In the root's frame, with every joint at zero.
    corners: Vec<Point3<f64>>,
}

/// Where a part's corners go, with one link of the arm held at its place for zero joints.
struct SampledSweep {
    seen_from: usize,
    points: Vec<Point3<f64>>,
    stray_mm: f64,
}

impl MimicPart<'_> {
    /// `None` if it would take too many samples.
    fn sweep(&self, seen_from: usize, limits: &JointLimits) -> Option<SampledSweep> {
        let mut samples = vec![[0.0; 6]];
        let mut stray_mm = 0.0;
        for (joint, rate) in self.turn_rates(seen_from).into_iter().enumerate() {
            if rate == 0.0 {
                continue;
            }
            // Over a step h, a curve strays from its chord by at most h²/8 of its second
            // derivative, and that is at most rate² × lever.
            let step_rad = (8.0 * STRAY_MM / self.lever_mm()).sqrt() / rate;
            let [min, max] = [limits.min_deg[joint], limits.max_deg[joint]].map(f64::to_radians);
            let steps = ((max - min) / step_rad).ceil().max(1.0);
            if samples.len() as f64 * (steps + 1.0) > MOST_SAMPLES {
                return None;
            }

            let angles = (0..=steps as u32).map(|step| min + (max - min) * f64::from(step) / steps);
            let earlier = std::mem::take(&mut samples);
            for angle in angles {
                for mut joints_rad in earlier.iter().copied() {
                    joints_rad[joint] = angle;
                    samples.push(joints_rad);
                }
            }
            stray_mm += STRAY_MM;
        }

        let held = seen_from.checked_sub(1).map_or(0, |joint| self.tree.joints[joint].1);
        let at_zero = self.tree.poses(&[0.0; 6]);
        let mut points = Vec::new();
        for joints_rad in &samples {
            let poses = self.tree.poses(joints_rad);
            let motion_of = |link: usize| poses[link] * at_zero[link].inverse();
            let motion = motion_of(held).inv_mul(&motion_of(self.link));
            points.extend(self.corners.iter().map(|corner| motion * corner));
        }
        Some(SampledSweep { seen_from, points, stray_mm })
    }

    /// For a radian of each of the arm's joints, the radians that all the joints between the part
    /// and link `seen_from` turn by.
    fn turn_rates(&self, seen_from: usize) -> [f64; 6] {
        let mut rates = [0.0; 6];
        let carrier = self.tree.links[self.link].carrier;
        if seen_from != carrier {
            rates[seen_from.min(carrier)] = 1.0;
        }
        for link in self.tree.ancestors(self.link) {
            if let Drive::Mimic { joint, multiplier, .. } = self.tree.links[link].drive {
                rates[joint] += multiplier.abs();
            }
        }
        rates
    }

    /// No corner is ever further from the axis of one of those joints: it is the length of the
    /// way from the corner through each mimic joint to the further joint of the carrier.
    fn lever_mm(&self) -> f64 {
        let poses = self.tree.poses(&[0.0; 6]);
        let pivots: Vec<_> =
            self.tree.mimics_above(self.link).map(|link| pose::origin(&poses[link])).collect();
        let carrier = self.tree.links[self.link].carrier;
        let axes = self.tree.axes();
        let own_joints = axes[carrier.saturating_sub(1)..(carrier + 1).min(6)].iter();

        let furthest = |from: Option<&Point3<f64>>, to: &[Point3<f64>]| {
            from.map_or(0.0, |from| to.iter().map(|to| (to - from).norm()).fold(0.0, f64::max))
        };
        furthest(pivots.first(), &self.corners)
            + pivots.array_windows().map(|[a, b]| (b - a).norm()).sum::<f64>()
            + furthest(pivots.last(), &own_joints.map(|axis| axis.point).collect::<Vec<_>>())
    }
}

impl SampledSweep {
    /// The diagonal of the box round it.
    fn size_mm(&self) -> f64 {
        let Some(&first) = self.points.first() else { return 0.0 };
        let low = self.points.iter().fold(first, |low, point| low.inf(point));
        let high = self.points.iter().fold(first, |high, point| high.sup(point));
        (high - low).norm()
    }
}
