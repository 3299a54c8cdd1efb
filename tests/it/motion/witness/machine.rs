//! Where the arm, the rails and the plate are in the cell, at any state of a plan.

use nalgebra::{Translation3, Vector3};
use serde_json::Value;

use super::arm::{Arm, Joints, Pose, array, pose};

pub fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// What a shape is fixed to.
#[derive(Clone, Copy, PartialEq)]
pub enum Holder {
    /// 0 for the base. The shape is in the base frame, with every joint at zero.
    Link(usize),
    /// What so many of the rails move. The shape is in the cell's frame, with every rail at 0.
    Rails(usize),
    /// The shape is in drawing coordinates.
    Plate,
}

#[derive(Clone, Copy, Default)]
pub struct State {
    /// Each joint's own angle.
    pub joints: Joints,
    pub rails: Vector3<f64>,
    /// Where the drawing's origin is in the cell.
    pub plate: Vector3<f64>,
}

impl State {
    pub fn lerp(&self, to: &Self, share: f64) -> Self {
        Self {
            joints: std::array::from_fn(|j| self.joints[j] * (1.0 - share) + to.joints[j] * share),
            rails: self.rails.lerp(&to.rails, share),
            plate: self.plate.lerp(&to.plate, share),
        }
    }

    /// At least as far as the rails and the plate take anything past anything else.
    pub fn slide_mm(&self, to: &Self) -> f64 {
        (to.rails - self.rails).abs().sum() + (to.plate - self.plate).norm()
    }
}

pub struct Machine {
    pub arm: Arm,
    mount: Pose,
    pub directions: Vec<Vector3<f64>>,
    pub plate_in_cell: Pose,
    stations: Vec<Pose>,
}

impl Machine {
    pub fn new(robot: &Value, cell: &Value, plan: &Value) -> Self {
        let direction = |rail: &Value| Vector3::from(array(&rail["direction"])).normalize();
        let plate_in_cell = pose(array(&plan["frame"]));
        let stations: Vec<Pose> =
            each(&plan["stations"]).map(|station| pose(array(&station["frame"]))).collect();
        for station in &stations {
            assert!(station.rotation.angle_to(&plate_in_cell.rotation) < 1e-6, "the plate turns");
        }

        Self {
            arm: Arm::new(robot),
            mount: pose(cell.get("mount").map(array).unwrap_or_default()),
            directions: each(&cell["rail"]).map(direction).collect(),
            plate_in_cell,
            stations,
        }
    }

    /// Of a move in `plan.json`.
    pub fn end_of(&self, step: &Value) -> State {
        assert_eq!(each(&step["external"]).count(), self.directions.len(), "{step}");
        let station = step["station"].as_u64().map(|index| self.stations[index as usize]);
        State {
            joints: self.arm.own_angles(array(&step["joints"])),
            rails: Vector3::from_fn(|rail, _| step["external"][rail].as_f64().unwrap_or(0.0)),
            plate: station.unwrap_or(self.plate_in_cell).translation.vector,
        }
    }

    /// Takes the shapes on `holder` into the cell's frame.
    pub fn placing(&self, holder: Holder, state: &State) -> Pose {
        match holder {
            Holder::Plate => Pose::from_parts(state.plate.into(), self.plate_in_cell.rotation),
            Holder::Rails(count) => {
                let moves = (0..count).map(|rail| self.directions[rail] * state.rails[rail]);
                Translation3::from(moves.sum::<Vector3<f64>>()).into()
            }
            Holder::Link(0) => {
                self.placing(Holder::Rails(self.directions.len()), state) * self.mount
            }
            Holder::Link(link) => {
                self.placing(Holder::Link(0), state) * self.arm.motions(&state.joints)[link]
            }
        }
    }

    /// Takes the shapes on `holder` into the frame of those on `other`.
    pub fn seen_from(&self, other: Holder, holder: Holder, state: &State) -> Pose {
        self.placing(other, state).inv_mul(&self.placing(holder, state))
    }
}
