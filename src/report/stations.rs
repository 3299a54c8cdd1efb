//! Where a plate that is moved on lies. The doc comments on fields go into the JSON Schema.

use schemars::JsonSchema;
use serde::Serialize;

use super::rounded::Rounded;
use crate::geometry::{Pose, pose};
use crate::plan::{Move, Plan};

/// One place of a plate that is moved on.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Station")]
pub struct StationReport {
    /// The drawing's frame there, in the cell's frame: `[x, y, z, rx, ry, rz]`.
    frame: [Rounded; 6],
}

impl StationReport {
    /// None for a plate that stays where it is, though a rail may have stations.
    pub fn all(plan: &Plan) -> Vec<Self> {
        if plan.cell.plate.advance.is_none() {
            return Vec::new();
        }

        let frames = plan.stations.iter().map(|it| plan.carrier.base_in_cell * it.plate_in_base);
        frames.map(|frame| Self { frame: Rounded::each(pose::to_xyz_rpy(&frame)) }).collect()
    }
}

/// The drawing's frame in the cell's, at the end of a move.
pub fn plate_in_cell_at(plan: &Plan, step: &Move) -> Pose {
    match plan.cell.plate.advance.and(step.station) {
        Some(station) => plan.carrier.base_in_cell * plan.stations[station].plate_in_base,
        None => plan.plate_in_cell(),
    }
}
