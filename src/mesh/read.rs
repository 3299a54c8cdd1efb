//! A mesh file of any format to its triangles.

use super::triangle::{Triangle, unreadable, within_limit};
use super::{collada, obj, stl};
use crate::diagnostic::Diagnostic;

/// A mesh as its file has it.
#[derive(Debug)]
pub struct MeshFile {
    /// At least one, in the file's own unit.
    pub triangles: Vec<Triangle>,
    /// That unit in millimetres, where the format states it. Only COLLADA does.
    pub unit_mm: Option<f64>,
}

/// Reads OBJ or COLLADA if `name` ends in `.obj` or `.dae`, and otherwise STL.
pub fn read_mesh(name: &str, bytes: &[u8]) -> Result<MeshFile, Diagnostic> {
    let ending = name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase());
    let (triangles, unit_mm) = match ending.as_deref() {
        Some("obj") => (obj::read(bytes)?, None),
        Some("dae") => collada::read(bytes).map(|(triangles, unit)| (triangles, Some(unit)))?,
        Some("3mf" | "fbx" | "glb" | "gltf" | "iges" | "igs" | "ply" | "step" | "stp" | "wrl") => {
            return Err(unreadable("weldpath reads only STL, OBJ and COLLADA meshes")
                .with_hint("export it as STL"));
        }
        _ => (stl::read(bytes)?, None),
    };

    within_limit(triangles.len())?;
    if triangles.is_empty() {
        return Err(unreadable("it has no triangles"));
    }
    if !triangles.as_flattened().iter().all(|corner| corner.iter().all(|n| n.is_finite())) {
        return Err(unreadable("a corner is not three finite numbers"));
    }
    Ok(MeshFile { triangles, unit_mm })
}
