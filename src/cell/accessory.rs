//! `[[accessory]]`: a wire feeder, a hose package or anything else that a link carries.

use schemars::JsonSchema;
use serde::Deserialize;

use super::bodies::{Body, BodyKind};
use super::pose_entry::PoseEntry;
use super::shapes::{BoxKeys, CapsuleKeys, ShapeKeys};
use crate::files::Files;
use crate::robot::{Joints, Robot};
use crate::settings::Faults;

/// Something fixed to a link. Its shapes are in the robot's base frame, with the arm at `joints`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AccessoryTable {
    name: Option<String>,
    /// 0 for the base, n for the link that joint n turns.
    link: usize,
    /// Where the arm stood when the shapes were measured; every joint at zero if left out.
    joints: Option<Joints>,
    #[serde(default)]
    capsules: Vec<CapsuleKeys>,
    #[serde(default)]
    boxes: Vec<BoxKeys>,
    /// The path of an STL, OBJ or COLLADA file.
    mesh: Option<String>,
    /// Where the mesh's origin is.
    pose: Option<PoseEntry>,
    /// Millimetres to one unit of the mesh; 1 if left out.
    scale: Option<f64>,
}

pub fn resolve(
    tables: &[AccessoryTable],
    robot: &Robot,
    files: &dyn Files,
    faults: &mut Faults,
) -> Vec<Body> {
    let numbered = tables.iter().enumerate();
    numbered.flat_map(|(index, table)| table.resolve(index, robot, files, faults)).collect()
}

impl AccessoryTable {
    fn resolve(
        &self,
        index: usize,
        robot: &Robot,
        files: &dyn Files,
        faults: &mut Faults,
    ) -> Vec<Body> {
        let table = &format!("accessory.{index}");
        let joints = self.joints.unwrap_or_default();
        faults.within(&format!("{table}.joints"), joints, -1080.0..=1080.0, "degrees");

        let keys = ShapeKeys {
            table,
            capsules: &self.capsules,
            boxes: &self.boxes,
            mesh: self.mesh.as_deref(),
            pose: self.pose,
            scale: self.scale,
        };
        let shapes = keys.resolve_some(files, faults);

        let links = robot.link_poses(&joints);
        let Some(link_in_base) = links.get(self.link) else {
            faults.add(&format!("{table}.link"), "must be from 0 (the base) to 6 (the flange)");
            return Vec::new();
        };

        let name = match &self.name {
            Some(name) => format!("the robot's \"{name}\""),
            None => format!("the robot's accessory {}", index + 1),
        };
        let mut bodies = Vec::new();
        for shape in shapes {
            let shape = shape.moved(&link_in_base.inverse());
            bodies.push(Body {
                name: name.clone(),
                kind: BodyKind::Accessory,
                link: self.link,
                shape,
            });
        }
        bodies
    }
}
