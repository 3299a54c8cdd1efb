//! COLLADA meshes: every copy of every geometry in the scene, where its nodes place it.
//!
//! The `mesh-loader` crate keeps one copy of each geometry and skips `<instance_node>`, which would
//! lose parts of a link. `<up_axis>` is not applied, as ROS does not apply it.

use std::collections::hash_map::{Entry, HashMap};
use std::str::FromStr;

use nalgebra::{Matrix4, Point3, Unit, Vector3};
use roxmltree::Node;

use super::triangle::{Triangle, fan, unreadable, within_limit};
use crate::diagnostic::Diagnostic;
use crate::text::decode_text;
use crate::xml;

/// Nodes may hold copies of nodes, so a small file can describe an endless scene.
const MOST_NODES: usize = 100_000;

/// The triangles, and their unit in millimetres.
pub fn read(bytes: &[u8]) -> Result<(Vec<Triangle>, f64), Diagnostic> {
    let text = decode_text(bytes)?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    if !root.has_tag_name("COLLADA") {
        return Err(unreadable("it is not a COLLADA file"));
    }

    let unit = child(root, "asset").and_then(|asset| child(asset, "unit")).ok();
    let metres = unit.and_then(|unit| unit.attribute("meter")).unwrap_or("1");
    let Some(metres) = number::<f64>(metres).filter(|m| m.is_finite() && *m > 0.0) else {
        return Err(unreadable(format!("its unit of `{metres}` metres is no length")));
    };

    let with_id = root.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
    let mut library = Library { by_id: HashMap::new() };
    for (id, node) in with_id {
        library.by_id.entry((node.tag_name().name(), id)).or_insert(node);
    }
    let shown = child(child(root, "scene")?, "instance_visual_scene")?;
    let triangles = library.scene(library.follow(shown, "url", "visual_scene")?)?;
    Ok((triangles, metres * 1000.0))
}

/// The elements that others refer to, by tag and id: some programs give a node its geometry's id.
struct Library<'a> {
    by_id: HashMap<(&'a str, &'a str), Node<'a, 'a>>,
}

impl<'a> Library<'a> {
    /// The `tag` element that an attribute such as `url="#id"` names.
    fn follow(
        &self,
        from: Node<'a, 'a>,
        attribute: &str,
        tag: &'a str,
    ) -> Result<Node<'a, 'a>, Diagnostic> {
        let id = from.attribute(attribute).and_then(|url| url.strip_prefix('#'));
        let found = id.and_then(|id| self.by_id.get(&(tag, id)));
        found.copied().ok_or_else(|| fault(from, &format!("names no <{tag}> of this file")))
    }

    fn scene(&self, scene: Node<'a, 'a>) -> Result<Vec<Triangle>, Diagnostic> {
        let mut triangles = Vec::new();
        let mut geometries = HashMap::new();
        let mut pending = vec![(scene, Matrix4::identity())];
        let mut node_count = 0;

        while let Some((node, parent_in_scene)) = pending.pop() {
            let node_in_scene = parent_in_scene * transform(node)?;
            for part in node.children() {
                match part.tag_name().name() {
                    "node" => pending.push((part, node_in_scene)),
                    "instance_node" => {
                        pending.push((self.follow(part, "url", "node")?, node_in_scene));
                    }
                    "instance_geometry" => {
                        let geometry = self.follow(part, "url", "geometry")?;
                        let own = match geometries.entry(geometry.id()) {
                            Entry::Occupied(known) => known.into_mut(),
                            Entry::Vacant(new) => new.insert(self.geometry(geometry)?),
                        };
                        within_limit(triangles.len() + own.len())?;
                        let place = |corner| node_in_scene.transform_point(&corner);
                        triangles.extend(own.iter().map(|corners| corners.map(place)));
                    }
                    "instance_controller" => return Err(fault(part, "is not a rigid shape")),
                    _ => {}
                }
            }

            node_count += 1;
            if node_count + pending.len() > MOST_NODES {
                return Err(unreadable(format!("its scene has more than {MOST_NODES} nodes")));
            }
        }
        Ok(triangles)
    }

    fn geometry(&self, geometry: Node<'a, 'a>) -> Result<Vec<Triangle>, Diagnostic> {
        let mesh = child(geometry, "mesh")?;
        let positions = self.positions(child(mesh, "vertices")?)?;
        let mut triangles = Vec::new();

        for faces in mesh.children() {
            let kind = faces.tag_name().name();
            if !["triangles", "polylist", "polygons", "trifans", "tristrips"].contains(&kind) {
                continue;
            }
            // Holes in polygons are left filled.
            for list in faces.descendants().filter(|node| node.has_tag_name("p")) {
                let corners = corners(faces, list, &positions)?;
                match kind {
                    "triangles" => match corners.as_chunks() {
                        (whole, []) => triangles.extend(whole),
                        _ => return Err(fault(list, "ends within a triangle")),
                    },
                    "polylist" => triangles.extend(polylist(faces, &corners)?),
                    "tristrips" => triangles.extend(corners.array_windows::<3>()),
                    _ => triangles.extend(fan(&corners)),
                }
                within_limit(triangles.len())?;
            }
        }
        Ok(triangles)
    }

    fn positions(&self, vertices: Node<'a, 'a>) -> Result<Vec<Point3<f64>>, Diagnostic> {
        let source = self.follow(input(vertices, "POSITION")?, "source", "source")?;
        let accessor = child(child(source, "technique_common")?, "accessor")?;
        let values: Vec<f64> = numbers(self.follow(accessor, "source", "float_array")?)?;

        let stride = whole_attribute(accessor, "stride")?;
        let values = values.get(whole_attribute(accessor, "offset")?..).unwrap_or_default();
        if stride < 3 {
            return Err(fault(accessor, "does not give three numbers for each corner"));
        }
        Ok(values.chunks_exact(stride).map(|xyz| Point3::from_slice(&xyz[..3])).collect())
    }
}

/// What a node's own `<matrix>`, `<translate>`, `<rotate>` and `<scale>` come to, in their order.
fn transform(node: Node) -> Result<Matrix4<f64>, Diagnostic> {
    let mut product = Matrix4::identity();
    for step in node.children() {
        let kind = step.tag_name().name();
        if !["matrix", "translate", "rotate", "scale", "lookat", "skew"].contains(&kind) {
            continue;
        }
        product *= match (kind, numbers::<f64>(step)?.as_slice()) {
            ("matrix", rows) if rows.len() == 16 => Matrix4::from_row_slice(rows),
            ("translate", &[x, y, z]) => Matrix4::new_translation(&Vector3::new(x, y, z)),
            ("scale", &[x, y, z]) => Matrix4::new_nonuniform_scaling(&Vector3::new(x, y, z)),
            ("rotate", &[_, _, _, 0.0]) => continue,
            ("rotate", &[x, y, z, degrees]) => {
                let axis = Unit::new_normalize(Vector3::new(x, y, z));
                Matrix4::from_axis_angle(&axis, degrees.to_radians())
            }
            // Cameras and lights are placed so, and they hold no shape.
            ("lookat", _) if !holds_shapes(node) => continue,
            _ => return Err(fault(step, "is not a transform that weldpath reads")),
        };
    }
    Ok(product)
}

fn holds_shapes(node: Node) -> bool {
    let is_shape = |part: Node| ["instance_geometry", "instance_node"].contains(&tag(part));
    node.descendants().any(is_shape)
}

/// The corners of one `<p>`, which gives for each an index into every `<input>` of `faces`.
fn corners(
    faces: Node,
    list: Node,
    positions: &[Point3<f64>],
) -> Result<Vec<Point3<f64>>, Diagnostic> {
    let own_offset = whole_attribute(input(faces, "VERTEX")?, "offset")?;
    let mut last_offset = own_offset;
    for input in faces.children().take_while(|part| !part.has_tag_name("p")) {
        last_offset = last_offset.max(whole_attribute(input, "offset")?);
    }

    let indices: Vec<usize> = numbers(list)?;
    let corner = |of_one: &[usize]| positions.get(*of_one.get(own_offset)?).copied();
    let corners: Option<_> = indices.chunks(last_offset.saturating_add(1)).map(corner).collect();
    corners.ok_or_else(|| fault(list, "names a corner that is not there"))
}

fn polylist(faces: Node, mut corners: &[Point3<f64>]) -> Result<Vec<Triangle>, Diagnostic> {
    let mismatch = || fault(faces, "has other corners than its <vcount> says");
    let mut triangles = Vec::new();
    for count in numbers(child(faces, "vcount")?)? {
        triangles.extend(fan(corners.split_off(..count).ok_or_else(mismatch)?));
    }
    if corners.is_empty() { Ok(triangles) } else { Err(mismatch()) }
}

fn tag<'a>(node: Node<'a, 'a>) -> &'a str {
    node.tag_name().name()
}

fn child<'a>(parent: Node<'a, 'a>, tag: &str) -> Result<Node<'a, 'a>, Diagnostic> {
    let found = parent.children().find(|node| node.has_tag_name(tag));
    found.ok_or_else(|| fault(parent, &format!("has no <{tag}>")))
}

fn input<'a>(parent: Node<'a, 'a>, semantic: &str) -> Result<Node<'a, 'a>, Diagnostic> {
    let found = parent.children().find(|node| node.attribute("semantic") == Some(semantic));
    found.ok_or_else(|| fault(parent, &format!("has no {semantic} input")))
}

/// 0 if left out.
fn whole_attribute(node: Node, name: &str) -> Result<usize, Diagnostic> {
    let value = node.attribute(name).map_or(Some(0), number);
    value.ok_or_else(|| fault(node, &format!("has a `{name}` that is no whole number")))
}

fn numbers<T: FromStr>(node: Node) -> Result<Vec<T>, Diagnostic> {
    let texts = node.children().filter(Node::is_text).filter_map(|part| part.text());
    let numbers: Option<_> = texts.flat_map(str::split_whitespace).map(number).collect();
    numbers.ok_or_else(|| fault(node, "holds something other than numbers"))
}

/// Some exporters write the decimal comma of their country.
fn number<T: FromStr>(word: &str) -> Option<T> {
    word.parse().or_else(|_| word.trim().replace(',', ".").parse()).ok()
}

fn fault(node: Node, wrong: &str) -> Diagnostic {
    unreadable(format!("<{}> on line {} {wrong}", tag(node), xml::line_of(node)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TWO_COPIES: &str = r##"<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
  <source id="s"><float_array id="f" count="12">0 0 0 1 0 0 1 1 0 0 1 0</float_array>
    <technique_common><accessor source="#f" count="4" stride="3"/></technique_common></source>
  <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
  <polylist><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>
    <vcount>4</vcount><p>9 0 9 1 9 2 9 3</p></polylist>
</mesh></geometry></library_geometries>
<library_nodes><node id="n"><scale>2 2 2</scale><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="all">
  <node><translate>10 0 0</translate><rotate>0 0 1 90</rotate><instance_node url="#n"/></node>
  <node><matrix>1 0 0 0 0 1 0 0 0 0 1 7 0 0 0 1</matrix><instance_geometry url="#g"/></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#all"/></scene></COLLADA>"##;

    #[test]
    fn every_copy_stands_where_its_nodes_put_it() {
        for kind in ["polylist", "polygons", "trifans", "tristrips"] {
            let (triangles, unit_mm) =
                read(TWO_COPIES.replace("polylist", kind).as_bytes()).unwrap();
            assert_eq!((triangles.len(), unit_mm), (4, 10.0));
            assert_eq!(triangles[0][2], Point3::new(1.0, 1.0, 7.0));
            assert!((triangles[2][2] - Point3::new(8.0, 2.0, 0.0)).norm() < 1e-12);
        }
    }

    #[test]
    fn a_file_that_would_lose_a_face_is_refused() {
        for (sound, damaged) in [
            ("9 3</p>", "9 4</p>"),
            ("<vcount>4", "<vcount>3"),
            ("polylist", "triangles"),
            ("url=\"#n\"", "url=\"other.dae#n\""),
            ("<scale>2 2 2</scale>", "<instance_node url=\"#n\"/>"),
            ("<scale>2 2 2</scale>", "<skew>45 0 1 0 1 0 0</skew>"),
            ("</COLLADA>", ""),
        ] {
            assert!(read(TWO_COPIES.replace(sound, damaged).as_bytes()).is_err(), "{damaged}");
        }
    }
}
