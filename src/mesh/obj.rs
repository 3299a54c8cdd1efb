//! Wavefront OBJ meshes.

use nalgebra::Point3;

use super::triangle::{Triangle, unreadable, within_limit};
use crate::diagnostic::Diagnostic;
use crate::text::decode_text;

/// The faces of every object in the file.
pub fn read(bytes: &[u8]) -> Result<Vec<Triangle>, Diagnostic> {
    let geometry = geometry_lines(&decode_text(bytes)?)?;
    let options = tobj::LoadOptions { triangulate: true, ..Default::default() };
    let (objects, _) =
        tobj::load_obj_buf(&mut geometry.as_bytes(), &options, |_| Ok(Default::default()))
            .map_err(|error| unreadable(format!("it is not a sound OBJ file ({error})")))?;

    let mut triangles = Vec::new();
    for tobj::Model { mesh, .. } in objects {
        let corners: &[[f64; 3]] = mesh.positions.as_chunks().0;
        let faces: &[[u32; 3]] = mesh.indices.as_chunks().0;
        within_limit(triangles.len() + faces.len())?;
        triangles.extend(faces.iter().map(|face| face.map(|i| Point3::from(corners[i as usize]))));
    }
    Ok(triangles)
}

/// Each corner and face on a line of its own, without comments. Materials do not matter here,
/// and a free-form surface would be lost.
fn geometry_lines(text: &str) -> Result<String, Diagnostic> {
    let mut geometry = String::new();
    for line in text.replace("\\\n", " ").lines() {
        let statement = line.split('#').next().unwrap_or_default();
        match statement.split_whitespace().next() {
            Some("v" | "vt" | "vn" | "f") => geometry.extend([statement, "\n"]),
            Some("surf") => {
                return Err(unreadable("it has free-form surfaces")
                    .with_hint("export it with polygons only"));
            }
            _ => {}
        }
    }
    Ok(geometry)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: &str = "mtllib none.mtl\no a\nv 0 0 0\nv 1 0 0\nv 1 1 0 # a corner\nv 0 1 0
        vn 0 0 1\nusemtl steel\nf 1//1 2//1 \\\n3//1 4//1\n";

    #[test]
    fn polygons_of_every_object_become_triangles() {
        let triangles = read(format!("{SQUARE}o b\nv 0 0 5\nf -1 1 2\n").as_bytes()).unwrap();
        assert_eq!(triangles.len(), 3);
        assert_eq!(triangles[1], [[0., 0., 0.], [1., 1., 0.], [0., 1., 0.]].map(Point3::from));
        assert_eq!(triangles[2][0], Point3::new(0.0, 0.0, 5.0));
    }

    #[test]
    fn a_file_that_would_lose_a_face_is_refused() {
        for last in ["f 1 2 9", "f 1 2 -9", "f 1 2 x", "v 1 2", "surf 0 1 0 1 1 2 3 4"] {
            assert!(read(format!("{SQUARE}{last}\n").as_bytes()).is_err(), "{last}");
        }
    }
}
