//! The mount and the rails, as the page draws them.

use serde::Serialize;

use super::arm::{PoseMatrix, ShapeModel};
use crate::cell::BodyKind;
use crate::machine::Rail;
use crate::plan::Plan;

/// Directions and shapes are in the base frame, with every rail at 0.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CarrierModel {
    base_in_cell: PoseMatrix,
    /// The floor's height in the cell's frame, if the cell gives it.
    floor: Option<f64>,
    rails: Vec<RailModel>,
    /// The tracks and carriages, by how many of the rails move them.
    shapes: Vec<Vec<ShapeModel>>,
    /// With `plate.advance`: the plate goes against this direction, by the seventh axis.
    advance: Option<[f64; 3]>,
}

#[derive(Serialize)]
struct RailModel {
    direction: [f64; 3],
    travel: [f64; 2],
}

impl CarrierModel {
    pub fn new(plan: &Plan) -> Self {
        let cell = &plan.cell;
        let mut shapes: Vec<Vec<_>> = (0..=cell.rails().len()).map(|_| Vec::new()).collect();
        for body in cell.bodies() {
            if let BodyKind::Rail { carried_by } = body.kind {
                shapes[carried_by].push(ShapeModel::new(&body.shape));
            }
        }

        Self {
            base_in_cell: PoseMatrix::of(&plan.carrier.base_in_cell),
            floor: cell.floor_mm,
            rails: cell.rails().iter().map(RailModel::new).collect(),
            shapes,
            advance: cell.plate.advance.map(|axis| (plan.plate_in_base * axis.direction()).into()),
        }
    }
}

impl RailModel {
    fn new(rail: &Rail) -> Self {
        Self { direction: rail.direction.into(), travel: rail.travel_mm }
    }
}
