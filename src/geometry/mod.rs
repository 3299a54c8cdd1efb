//! Curves, outlines, solids and poses, in millimetres. Plain values that every floor shares.
//!
//! In the drawing's plane: `plane`, then `segment`, `path`, `polygon`, `bounds` and `metric`.
//! In space: `pose`, then `cartesian_path` and `convex`. `rounding` prepares numbers for people.

mod bounds;
mod cartesian_path;
mod convex;
mod metric;
mod path;
mod plane;
pub(crate) mod polygon;
pub(crate) mod pose;
mod rounding;
mod segment;

pub(crate) use bounds::Bounds;
pub(crate) use cartesian_path::CartesianPath;
pub(crate) use convex::Convex;
pub use metric::Metric;
pub(crate) use path::Path;
pub(crate) use plane::{Point, Vector};
pub(crate) use pose::Pose;
pub(crate) use rounding::{fixed, round_step, rounded, shown};
pub(crate) use segment::Segment;
