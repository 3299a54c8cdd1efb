//! `[plate]`: where the plate lies.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::pose_entry::PoseEntry;
use super::slips;
use crate::geometry::{Pose, pose, rounded};
use crate::settings::{Faults, MOST_MM};

const FRAME_KEY: &str = "plate.frame";
/// A table that is meant to be level is nearer to it than this.
const MOST_LEVEL_DEG: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub struct Plate {
    /// The drawing's frame, on the plate's top face. `None` leaves the placing to weldpath.
    pub in_base: Option<Pose>,
    pub depth_mm: f64,
    pub advance: Option<DrawingAxis>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum DrawingAxis {
    #[serde(alias = "X")]
    X,
    #[serde(alias = "Y")]
    Y,
}

impl DrawingAxis {
    pub fn direction(self) -> Vector3<f64> {
        match self {
            Self::X => Vector3::x(),
            Self::Y => Vector3::y(),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PlateTable {
    /// The drawing's origin, on the plate's top face; if left out, weldpath places the plate.
    frame: Option<FrameEntry>,
    /// How far below its top face the plate and its support count as solid.
    depth: f64,
    /// The plate and its fixtures are moved along this axis of the drawing, between stations.
    pub advance: Option<DrawingAxis>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "expected [x, y, z, rx, ry, rz], a pendant's pose such as \
                     { kuka = [x, y, z, a, b, c] }, or three points `origin`, `on_x` and `in_xy`")]
enum FrameEntry {
    /// A pose in the cell's frame, or a pendant's in the robot's base frame.
    Pose(PoseEntry),
    /// The three taught points as a list.
    Points([[f64; 3]; 3]),
    /// Three taught points: the origin, one on +x, and one on the +y side.
    Taught { origin: [f64; 3], on_x: [f64; 3], in_xy: [f64; 3] },
}

impl Default for PlateTable {
    fn default() -> Self {
        Self { frame: None, depth: 100.0, advance: None }
    }
}

impl PlateTable {
    /// `origin_height_mm` is that of the controller's origin above the mounting face.
    pub fn resolve(
        &self,
        base_in_cell: &Pose,
        origin_height_mm: Option<f64>,
        faults: &mut Faults,
    ) -> Plate {
        faults.within("plate.depth", [self.depth], 0.0..=MOST_MM, "mm");
        slips::check_metres("plate.depth", Some(self.depth), 0.3, faults);

        let in_base = self.frame.and_then(|entry| {
            let mut in_cell = entry.resolve(origin_height_mm, faults)?;
            // A pendant knows nothing of the cell's frame, and measures from the robot's base.
            if matches!(entry, FrameEntry::Pose(PoseEntry::Pendant(_))) {
                in_cell = base_in_cell * in_cell;
            }
            entry.check_level(&in_cell, faults);
            Some(base_in_cell.inv_mul(&in_cell))
        });
        Plate { in_base, depth_mm: self.depth, advance: self.advance }
    }
}

impl FrameEntry {
    fn resolve(self, origin_height_mm: Option<f64>, faults: &mut Faults) -> Option<Pose> {
        match self {
            Self::Pose(entry) => typed_frame(entry, origin_height_mm, faults),
            Self::Points(points) => taught_frame(points, faults),
            Self::Taught { origin, on_x, in_xy } => taught_frame([origin, on_x, in_xy], faults),
        }
    }

    fn check_level(self, frame: &Pose, faults: &mut Faults) {
        let tilt_deg = tilt_deg(frame);
        if tilt_deg <= MOST_LEVEL_DEG {
            return;
        }

        let odd = match tilt_deg {
            95.0.. => "faces down, so the plate is to be welded from below".to_owned(),
            85.0.. => "is not level: it stands the plate on edge".to_owned(),
            _ => format!("is not level: it tilts the plate by {}°", rounded(tilt_deg, 1)),
        };
        let remedy = match self {
            Self::Pose(PoseEntry::Plain([x, y, z, a, b, c]))
                if is_level(&pose::from_xyz_rpy([x, y, z, c, b, a])) =>
            {
                format!(
                    "the angles are rx, ry, rz in that order; for KUKA's A, B, C write \
                     `frame = {{ kuka = [{x}, {y}, {z}, {a}, {b}, {c}] }}`"
                )
            }
            Self::Pose(_) => "if it lies level, check the angles and their order".to_owned(),
            _ if tilt_deg >= 95.0 => {
                "if it lies face up, its third taught point is on the -y side".to_owned()
            }
            _ => "if it lies level, check the z of the three taught points".to_owned(),
        };
        faults.doubt(FRAME_KEY, odd, remedy);
    }
}

fn typed_frame(
    entry: PoseEntry,
    origin_height_mm: Option<f64>,
    faults: &mut Faults,
) -> Option<Pose> {
    let furthest_mm = entry.position().amax();
    if furthest_mm > MOST_MM {
        let wrong = format!("must be from -{MOST_MM} to {MOST_MM} mm, not {furthest_mm}");
        let hint = "for a plate drawn far from the origin, set `drawing.origin` to a point of the \
                    plate, and place that point";
        faults.add_with_hint(FRAME_KEY, wrong, hint);
        return None;
    }

    let frame = entry.resolve_in_base(FRAME_KEY, origin_height_mm, faults);
    if slips::looks_like_metres(frame.translation.vector.xy().amax()) && furthest_mm < 5.0 {
        let odd = "is within 5 mm of the robot's base, so it may be in metres";
        faults.doubt(FRAME_KEY, odd, "give x, y and z in mm");
    }
    Some(frame)
}

fn taught_frame(points: [[f64; 3]; 3], faults: &mut Faults) -> Option<Pose> {
    let coordinates = points.as_flattened();
    if !faults.coordinates(FRAME_KEY, coordinates.iter().copied()) {
        return None;
    }

    let [origin, on_x, in_xy] = points.map(Into::into);
    let frame = pose::from_taught_points(origin, on_x, in_xy);
    if frame.is_some() {
        return frame;
    }

    if coordinates.iter().all(|mm| mm.abs() < 5.0) {
        let wrong =
            "has its three points within 5 mm of the robot's base, so they may be in metres";
        faults.add_with_hint(FRAME_KEY, wrong, "give them in mm");
    } else {
        faults.add(
            FRAME_KEY,
            "has its three points in a line, or within 5 mm of one: teach them far apart, the \
             third well off the x axis",
        );
    }
    None
}

fn tilt_deg(frame: &Pose) -> f64 {
    (frame * Vector3::z()).angle(&Vector3::z()).to_degrees()
}

fn is_level(frame: &Pose) -> bool {
    tilt_deg(frame) <= MOST_LEVEL_DEG
}
