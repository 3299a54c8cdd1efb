//! A mesh file that the cell names, scaled and put in its place.

use nalgebra::Point3;

use crate::files::Files;
use crate::geometry::Pose;
use crate::mesh::{Triangle, read_mesh};
use crate::settings::MOST_MM;

pub struct MeshKeys<'a> {
    pub path: &'a str,
    /// Where the mesh's origin is.
    pub pose: Pose,
    /// Millimetres to one unit of the mesh.
    pub scale: Option<f64>,
}

impl MeshKeys<'_> {
    /// The triangles in millimetres, or what is wrong.
    pub fn read(&self, files: &dyn Files) -> Result<Vec<Triangle>, String> {
        let path = self.path;
        let unreadable = |why: String| format!("cannot read `{path}` as a mesh: {why}");
        let bytes = files.read(path).map_err(|error| unreadable(error.to_string()))?;
        let drawn = read_mesh(path, &bytes).map_err(|fault| unreadable(fault.message))?;

        let scale = self.scale.or(drawn.unit_mm).unwrap_or(1.0);
        let mut triangles = drawn.triangles;
        for corner in triangles.as_flattened_mut() {
            *corner = self.pose * (*corner * scale);
        }

        let is_near = |corner: &Point3<f64>| corner.iter().all(|mm| mm.abs() <= MOST_MM);
        if !(scale > 0.0 && triangles.as_flattened().iter().all(is_near)) {
            return Err(format!("`{path}` must lie within 100 m, at a `scale` above 0"));
        }
        Ok(triangles)
    }
}
