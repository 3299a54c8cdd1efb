//! The keys that give something on the robot a shape: capsules, boxes and a mesh.

use nalgebra::Point3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::mesh_file::MeshKeys;
use super::pose_entry::PoseEntry;
use crate::files::Files;
use crate::geometry::{Convex, Pose};
use crate::mesh::{Tightness, Triangle, enclose};
use crate::settings::Faults;

/// A torch passes within millimetres of clamps, so its pieces follow the mesh closely.
const TIGHTNESS: Tightness = Tightness { tolerance_mm: 1.0, hollow_mm: 1.5, most_pieces: 16 };
/// Nothing on a robot or its rails is smaller or larger, so such a mesh is in another unit.
const MESH_SIZES_MM: [f64; 2] = [20.0, 50_000.0];

/// A cylinder with round ends.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "CapsuleEntry")]
pub struct CapsuleKeys {
    from: [f64; 3],
    to: [f64; 3],
    radius: f64,
}

/// A box along the axes, by two opposite corners.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BoxKeys {
    from: [f64; 3],
    to: [f64; 3],
}

/// The shape keys of one table. All that are given count together.
pub struct ShapeKeys<'a> {
    /// Such as `tool` or `accessory.0`.
    pub table: &'a str,
    pub capsules: &'a [CapsuleKeys],
    pub boxes: &'a [BoxKeys],
    pub mesh: Option<&'a str>,
    pub pose: Option<PoseEntry>,
    pub scale: Option<f64>,
}

impl ShapeKeys<'_> {
    pub fn resolve(&self, files: &dyn Files, faults: &mut Faults) -> Vec<Convex> {
        let table = self.table;
        let mut shapes = Vec::new();
        for (index, &CapsuleKeys { from, to, radius }) in self.capsules.iter().enumerate() {
            let key = format!("{table}.capsules.{index}");
            faults.coordinates(&key, from.into_iter().chain(to));
            faults.within(&format!("{key}.radius"), [radius], 0.0..=1000.0, "mm");
            shapes.push(Convex::capsule(from.into(), to.into(), radius));
        }

        for (index, &BoxKeys { from, to }) in self.boxes.iter().enumerate() {
            faults.coordinates(&format!("{table}.boxes.{index}"), from.into_iter().chain(to));
            shapes.push(Convex::cuboid(from.into(), to.into()));
        }

        let pose = self.pose.map(|entry| entry.resolve(&format!("{table}.pose"), faults));
        match self.mesh {
            Some(path) => match self.fitted_to_mesh(path, pose.unwrap_or_default(), files) {
                Ok(pieces) => shapes.extend(pieces),
                Err(wrong) => {
                    faults.add(&format!("{table}.mesh"), format!("cannot be used: {wrong}"))
                }
            },
            None if self.pose.is_some() => faults.add(&format!("{table}.pose"), "needs a `mesh`"),
            None if self.scale.is_some() => faults.add(&format!("{table}.scale"), "needs a `mesh`"),
            None => {}
        }
        shapes
    }

    /// Like [`Self::resolve`], for a table that is there only to give a shape.
    pub fn resolve_some(&self, files: &dyn Files, faults: &mut Faults) -> Vec<Convex> {
        if self.capsules.is_empty() && self.boxes.is_empty() && self.mesh.is_none() {
            faults.add(self.table, "has no shape: give `capsules`, `boxes` or a `mesh`");
        }
        self.resolve(files, faults)
    }

    fn fitted_to_mesh(
        &self,
        path: &str,
        pose: Pose,
        files: &dyn Files,
    ) -> Result<Vec<Convex>, String> {
        let triangles = MeshKeys { path, pose, scale: self.scale }.read(files)?;

        let [least_mm, most_mm] = MESH_SIZES_MM;
        let size_mm = size_mm(&triangles);
        if size_mm < least_mm {
            return Err(format!(
                "`{path}` is only {size_mm:.2} mm long; if it was drawn in metres, set \
                 `scale = 1000`, or in inches, `scale = 25.4`"
            ));
        }
        if size_mm > most_mm {
            return Err(format!("`{path}` is {size_mm:.0} mm long; check its `scale`"));
        }
        Ok(enclose(&triangles, TIGHTNESS))
    }
}

/// The longest side of the box round a mesh.
fn size_mm(triangles: &[Triangle]) -> f64 {
    let corners = triangles.as_flattened().iter().copied();
    let least = corners.clone().reduce(|a, b| a.inf(&b)).unwrap_or(Point3::origin());
    let most = corners.reduce(|a, b| a.sup(&b)).unwrap_or(least);
    (most - least).max()
}
