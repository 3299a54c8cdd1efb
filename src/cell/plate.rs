//! `[plate]`: where the plate lies.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::settings::{Faults, MOST_MM};

#[derive(Clone, Copy, Debug)]
pub struct Plate {
    /// The drawing's frame, on the plate's top face. `None` leaves the placing to weldpath.
    pub in_base: Option<Pose>,
    pub depth_mm: f64,
}

#[derive(Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PlateTable {
    /// The drawing's origin, on the plate's top face; if left out, weldpath places the plate.
    frame: Option<FrameEntry>,
    /// How far below its top face the plate and its support count as solid.
    depth: f64,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "expected [x, y, z, rx, ry, rz], or three points `origin`, `on_x` and `in_xy`")]
enum FrameEntry {
    /// `[x, y, z, rx, ry, rz]` in the robot's base frame.
    Pose([f64; 6]),
    /// The three taught points as a list.
    Points([[f64; 3]; 3]),
    /// Three taught points: the origin, one on +x, and one on the +y side.
    Taught { origin: [f64; 3], on_x: [f64; 3], in_xy: [f64; 3] },
}

impl Default for PlateTable {
    fn default() -> Self {
        Self { frame: None, depth: 100.0 }
    }
}

impl PlateTable {
    pub fn resolve(&self, faults: &mut Faults, warnings: &mut Vec<Diagnostic>) -> Plate {
        faults.within("plate.depth", [self.depth], 0.0..=MOST_MM, "mm");
        let in_base = self.frame.and_then(|frame| frame.resolve(faults));

        if in_base.is_some_and(|frame| (frame * Vector3::z()).z < -0.1) {
            let message = "`plate.frame` faces down, so the plate is to be welded from below";
            let hint = "if it lies face up, its third taught point is on the -y side, or its rx or \
                        ry is wrong";
            warnings.push(Diagnostic::new(Cause::Assumed, message).with_hint(hint));
        }
        Plate { in_base, depth_mm: self.depth }
    }
}

impl FrameEntry {
    fn resolve(self, faults: &mut Faults) -> Option<Pose> {
        const KEY: &str = "plate.frame";
        let [origin, on_x, in_xy] = match self {
            Self::Pose(frame) => {
                return faults.coordinates(KEY, frame).then(|| pose::from_xyz_rpy(frame));
            }
            Self::Points(points) => points,
            Self::Taught { origin, on_x, in_xy } => [origin, on_x, in_xy],
        };
        if !faults.coordinates(KEY, [origin, on_x, in_xy].concat()) {
            return None;
        }

        let frame = pose::from_taught_points(origin.into(), on_x.into(), in_xy.into());
        if frame.is_none() {
            faults.add(
                KEY,
                "has its three points in a line, or within 5 mm of one: teach them far apart, the \
                 third well off the x axis",
            );
        }
        frame
    }
}
