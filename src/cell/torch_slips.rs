//! Slips in `[tool]`, most of which show as a torch whose body does not lead to its TCP.

use nalgebra::{Point3, Vector3};

use super::pose_entry::PoseEntry;
use super::slips;
use crate::geometry::{Convex, Pose, pose, rounded};
use crate::settings::Faults;

const TCP: &str = "tool.tcp";
const CAPSULES: &str = "tool.capsules";
/// No torch is shorter.
const SHORTEST_MM: f64 = 40.0;
/// A longer way from the body to the TCP is a laser's beam, or a part that was left out.
const LONGEST_TIP_MM: f64 = 100.0;

/// `entry` is the TCP as it was typed, and `shapes` are the cell's own.
pub fn check(entry: PoseEntry, tcp_in_flange: &Pose, shapes: &[Convex], faults: &mut Faults) {
    let position = tcp_in_flange.translation.vector;
    let length_mm = position.norm();

    if slips::looks_like_metres(length_mm) {
        let wrong =
            format!("is only {length_mm:.2} mm from the flange, so it seems to be in metres");
        let [x, y, z] = position.map(|metres| rounded(1000.0 * metres, 3)).into();
        faults.add_with_hint(TCP, wrong, format!("give x, y and z in mm: {x}, {y}, {z}"));
    } else if length_mm > 0.0 && length_mm < SHORTEST_MM {
        let odd =
            format!("is only {length_mm:.1} mm from the flange, so it may be in inches or cm");
        faults.doubt(TCP, odd, "give x, y and z in mm");
    } else if shapes.iter().any(is_in_metres) {
        let odd = "has a capsule that is less than 1 mm thick or 5 mm in all, so it may be in \
                   metres, and then the torch is not checked";
        faults.doubt(CAPSULES, odd, "give `from`, `to` and `radius` in mm");
    } else if let Some(nozzle) = Nozzle::nearest(shapes, pose::origin(tcp_in_flange)) {
        nozzle.check(entry, tcp_in_flange, faults);
    }
}

fn is_in_metres(capsule: &Convex) -> bool {
    let reach_mm = capsule.corners.iter().map(|end| end.coords.norm()).fold(0.0, f64::max);
    slips::looks_like_metres(reach_mm + capsule.radius_mm)
        || (capsule.corners.len() <= 2 && capsule.radius_mm > 0.0 && capsule.radius_mm < 0.5)
}

/// The end of a capsule that is nearest to the TCP.
struct Nozzle {
    to_tcp: Vector3<f64>,
    radius_mm: f64,
}

impl Nozzle {
    /// `None` unless the torch is all capsules, since no corner of a box or a hull is on its axis.
    fn nearest(capsules: &[Convex], tcp: Point3<f64>) -> Option<Self> {
        if capsules.iter().any(|shape| shape.corners.len() > 2) {
            return None;
        }

        let mut ends = Vec::new();
        for capsule in capsules {
            let radius_mm = capsule.radius_mm;
            ends.extend(capsule.corners.iter().map(|end| Self { to_tcp: tcp - end, radius_mm }));
        }
        ends.into_iter().min_by(|a, b| a.to_tcp.norm().total_cmp(&b.to_tcp.norm()))
    }

    /// How far the TCP's z axis is from carrying on the way from the nozzle.
    fn bend_deg(&self, tcp_in_flange: &Pose) -> f64 {
        self.to_tcp.angle(&(tcp_in_flange * Vector3::z())).to_degrees()
    }

    fn check(&self, entry: PoseEntry, tcp_in_flange: &Pose, faults: &mut Faults) {
        let bend_deg = self.bend_deg(tcp_in_flange);
        let odd = format!("points {bend_deg:.0}° away from where `{CAPSULES}` lead");

        // Another reading of the angles explains the bend if it all but takes it away.
        if let PoseEntry::Plain([x, y, z, a, b, c]) = entry
            && bend_deg > 10.0
        {
            let explains = |[rx, ry, rz]: [f64; 3]| {
                self.bend_deg(&pose::from_xyz_rpy([x, y, z, rx, ry, rz])) < bend_deg / 3.0
            };
            if [a, b, c].iter().all(|angle| angle.abs() < 6.3)
                && explains([a, b, c].map(f64::to_degrees))
            {
                return slips::doubt_radians(TCP, &[a, b, c], faults);
            }
            if explains([c, b, a]) {
                let remedy = format!(
                    "the angles are rx, ry, rz in that order; for KUKA's A, B, C write \
                     `tcp = {{ kuka = [{x}, {y}, {z}, {a}, {b}, {c}] }}`"
                );
                return faults.doubt(TCP, odd, remedy);
            }
        }

        let aside_mm = self.to_tcp.norm() * bend_deg.min(90.0).to_radians().sin();
        let tip_mm = self.to_tcp.norm() - self.radius_mm;
        if bend_deg > 25.0 && aside_mm > self.radius_mm {
            faults.doubt(
                TCP,
                odd,
                "its z axis runs out of the nozzle; check its angles and their signs",
            );
        } else if tip_mm > LONGEST_TIP_MM {
            let odd = format!("end {tip_mm:.0} mm short of the TCP, and the rest has no thickness");
            faults.doubt(CAPSULES, odd, "add a capsule for the neck and the nozzle");
        }
    }
}
