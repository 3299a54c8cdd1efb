//! A URDF's collision geometry as convex pieces on the arm's seven links.

use std::f64::consts::{PI, TAU};

use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::frames::Frames;
use super::limits::JointLimits;
use super::linkage;
use super::tree::{LinkTree, unsupported};
use super::urdf::{MM_PER_M, UrdfGeometry};
use crate::diagnostic::{Cause, Diagnostic, Error, Result};
use crate::files::Files;
use crate::geometry::{Convex, Pose, pose};
use crate::mesh::{Tightness, Triangle, enclose, enclose_points, read_mesh};
use crate::robot::body::LinkShape;

/// How far each link's shapes may stand proud. The wrist works close to clamps, and the upper arm
/// passes close to the base.
const TOLERANCE_MM: [f64; 7] = [7.0, 12.0, 10.0, 12.0, 6.0, 5.0, 3.0];
/// A piece with more corners is fitted more loosely, since planning time grows with them.
const MOST_CORNERS: usize = 40;
const LOOSEST_MM: f64 = 24.0;
const HOLLOW_MM: f64 = 40.0;
const MOST_PIECES: usize = 3;
const CYLINDER_SIDES: u32 = 96;

pub struct MeshSource<'a> {
    pub files: &'a dyn Files,
    pub find_package: &'a (dyn Fn(&str) -> Option<String> + Sync),
}

/// Every shape, in the base frame with every joint at zero.
pub fn fit(
    tree: &LinkTree,
    frames: &Frames,
    limits: &JointLimits,
    meshes: &MeshSource,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<LinkShape>> {
    let elements = elements(tree, frames, warnings);
    let fitted: Vec<_> = elements.par_iter().map(|element| element.enclose(meshes)).collect();

    let mut shapes = Vec::new();
    let mut faults = Vec::new();
    for (element, pieces) in elements.iter().zip(fitted) {
        match pieces {
            Err(fault) if faults.contains(&fault) => {}
            Err(fault) => faults.push(fault),
            Ok(pieces) if tree.mimics_above(element.link).next().is_some() => {
                shapes.push(linkage::swept(tree, frames, limits, element.link, &pieces)?);
            }
            Ok(pieces) => {
                let link = element.carrier;
                shapes.extend(pieces.into_iter().map(|shape| LinkShape { link, shape }));
            }
        }
    }
    shapes.sort_by_key(|shape| shape.link);
    if faults.is_empty() { Ok(shapes) } else { Err(Error::bad_input(faults)) }
}

/// One `<collision>`, and where it belongs.
struct CollisionElement<'a> {
    geometry: &'a UrdfGeometry,
    in_base: Pose,
    /// Its link in the tree, that link's name, and the link of the arm that it hangs from.
    link: usize,
    link_name: &'a str,
    carrier: usize,
    /// From the base through every joint to the flange: the measure of a likely size.
    arm_mm: f64,
}

fn elements<'a>(
    tree: &LinkTree<'a>,
    frames: &Frames,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<CollisionElement<'a>> {
    let poses = tree.poses(&[0.0; 6]);
    let mut stops = vec![pose::origin(&frames.base_in_root)];
    stops.extend(tree.axes().map(|axis| axis.point));
    stops.push(pose::origin(&poses[frames.tip_link]));
    let arm_mm = stops.array_windows().map(|[from, to]| (to - from).norm()).sum();

    let mut elements = Vec::new();
    for (index, link) in tree.links.iter().enumerate() {
        let name = tree.name(index);
        let mut warn = |what: &str, hint: &str| {
            let message = format!("the link `{name}` {what}");
            warnings.push(Diagnostic::new(Cause::Assumed, message).with_hint(hint));
        };
        let collisions = &link.link.collisions;

        if collisions.is_empty() {
            if link.link.has_visual {
                warn("has no <collision>", "its <visual> is not used; copy that to a <collision>");
            }
            continue;
        }
        if tree.ancestors(index).all(|ancestor| ancestor != frames.base_link) {
            warn("is no part of the arm, and is left out", "give it as a fixture in the cell");
            continue;
        }
        if tree.mimics_above(index).next().is_some() {
            let hint = "the arm may be refused where the real one would pass";
            warn("moves by a mimic joint, so its shape holds all the room that it sweeps", hint);
        }

        let link_in_base = frames.base_in_root.inv_mul(&poses[index]);
        elements.extend(collisions.iter().map(|(origin, geometry)| CollisionElement {
            geometry,
            in_base: link_in_base * origin.pose(),
            link: index,
            link_name: name,
            carrier: link.carrier,
            arm_mm,
        }));
    }
    elements
}

impl CollisionElement<'_> {
    fn enclose(&self, meshes: &MeshSource) -> Result<Vec<Convex>, Diagnostic> {
        let (corners, radius_mm) = match *self.geometry {
            UrdfGeometry::Mesh { ref filename, scale } => {
                return self.enclose_mesh(meshes.read(filename)?, filename, scale);
            }
            UrdfGeometry::Box { size_mm } => (box_corners(size_mm), 0.0),
            UrdfGeometry::Cylinder { radius_mm, length_mm } => {
                (cylinder_corners(radius_mm, length_mm), 0.0)
            }
            UrdfGeometry::Capsule { radius_mm, length_mm } => {
                (cylinder_corners(0.0, length_mm), radius_mm)
            }
        };
        let corners: Vec<_> = corners.iter().map(|corner| self.in_base * corner).collect();

        let is_near = |corner: &Point3<f64>| corner.coords.norm() + radius_mm < 3.0 * self.arm_mm;
        if !corners.iter().all(is_near) {
            let message = format!("a shape of `{}` reaches far beyond the arm", self.link_name);
            return Err(unsupported(message).with_hint("a URDF's lengths must be in metres"));
        }
        let mut pieces = self.with_few_corners(|mm| vec![enclose_points(&corners, mm)]);
        for piece in &mut pieces {
            piece.radius_mm = ((piece.radius_mm + radius_mm) * 10.0 - 1e-6).ceil() / 10.0;
        }
        Ok(pieces)
    }

    fn enclose_mesh(
        &self,
        in_metres: Vec<Triangle>,
        filename: &str,
        scale: Vector3<f64>,
    ) -> Result<Vec<Convex>, Diagnostic> {
        let place = |corner: Point3<f64>| {
            self.in_base * Point3::from(corner.coords.component_mul(&scale) * MM_PER_M)
        };
        let triangles: Vec<_> = in_metres.into_iter().map(|corners| corners.map(place)).collect();
        self.check_unit(triangles.as_flattened(), filename)?;

        Ok(self.with_few_corners(|tolerance_mm| {
            let tightness =
                Tightness { tolerance_mm, hollow_mm: HOLLOW_MM, most_pieces: MOST_PIECES };
            enclose(&triangles, tightness)
        }))
    }

    /// The tightest fit, from the link's own tolerance up, that has few enough corners.
    fn with_few_corners(&self, fit: impl Fn(f64) -> Vec<Convex>) -> Vec<Convex> {
        let mut tolerance_mm = TOLERANCE_MM[self.carrier];
        loop {
            let pieces = fit(tolerance_mm);
            let has_few = pieces.iter().all(|piece| piece.corners.len() <= MOST_CORNERS);
            if has_few || tolerance_mm >= LOOSEST_MM {
                return pieces;
            }
            tolerance_mm = (tolerance_mm * 1.2).min(LOOSEST_MM);
        }
    }

    /// A mesh in the wrong unit is at least 25 times too large or too small.
    fn check_unit(&self, corners: &[Point3<f64>], filename: &str) -> Result<(), Diagnostic> {
        let low = corners.iter().fold(corners[0], |low, corner| low.inf(corner));
        let high = corners.iter().fold(corners[0], |high, corner| high.sup(corner));
        let across_mm = (high - low).max();
        let is_near = |corner: &Point3<f64>| corner.coords.norm() < 3.0 * self.arm_mm;

        let most_mm = self.arm_mm * if self.carrier >= 5 { 0.6 } else { 1.2 };
        let hint = if across_mm > most_mm {
            "a URDF is in metres: for a mesh in millimetres give its <mesh> \
             `scale=\"0.001 0.001 0.001\"`, and for inches 0.0254"
        } else if across_mm < self.arm_mm / 1000.0 {
            "a URDF is in metres: for a mesh that is in metres too, remove its <mesh>'s `scale`"
        } else if !corners.iter().all(is_near) {
            let message = format!("the mesh `{filename}` lies far from the arm");
            return Err(unsupported(message).with_hint("check its <origin>, which is in metres"));
        } else {
            return Ok(());
        };
        let message = format!(
            "the mesh `{filename}` is in the wrong unit: it makes `{}` {:.3} m across, on an arm \
             {:.1} m long",
            self.link_name,
            across_mm / MM_PER_M,
            self.arm_mm / MM_PER_M,
        );
        Err(unsupported(message).with_hint(hint))
    }
}

impl MeshSource<'_> {
    /// In metres, unless the mesh is in the wrong unit.
    fn read(&self, filename: &str) -> Result<Vec<Triangle>, Diagnostic> {
        let path = self.path(filename)?;
        let bytes = self.files.read(&path).map_err(|error| {
            Diagnostic::new(Cause::Unreadable, format!("cannot read the mesh `{path}`: {error}"))
                .with_hint(
                    "put it there, or correct its `filename`: paths start at the URDF's folder",
                )
        })?;
        let mesh = read_mesh(&path, &bytes).map_err(|fault| Diagnostic {
            message: format!("cannot read the mesh `{path}`: {}", fault.message),
            ..fault
        })?;

        let metres = mesh.unit_mm.map_or(1.0, |mm| mm / MM_PER_M);
        Ok(mesh.triangles.into_iter().map(|corners| corners.map(|c| c * metres)).collect())
    }

    fn path(&self, filename: &str) -> Result<String, Diagnostic> {
        let filename = filename.trim().replace('\\', "/");
        let Some(in_package) = filename.strip_prefix("package://") else {
            let path = filename.strip_prefix("file://").unwrap_or(&filename);
            // A Windows drive follows a slash of its own: `file:///C:/...`.
            let has_drive = path.starts_with('/') && path.get(2..3) == Some(":");
            return Ok(path[usize::from(has_drive)..].to_owned());
        };

        let (package, path) = in_package.split_once('/').unwrap_or((in_package, ""));
        let folder = (self.find_package)(package).ok_or_else(|| {
            let message = format!("cannot find the package `{package}`, which holds its meshes");
            Diagnostic::new(Cause::Unreadable, message)
                .with_hint(format!("say where it is with `--package {package}=FOLDER`"))
        })?;
        Ok(format!("{folder}/{path}"))
    }
}

fn box_corners(size: Vector3<f64>) -> Vec<Point3<f64>> {
    let side = |corner: usize, axis: usize| if corner >> axis & 1 == 0 { -0.5 } else { 0.5 };
    (0..8)
        .map(|corner| Vector3::from_fn(|axis, _| size[axis] * side(corner, axis)).into())
        .collect()
}

/// Of a prism whose sides touch the cylinder from outside.
fn cylinder_corners(radius: f64, length: f64) -> Vec<Point3<f64>> {
    let sides = f64::from(CYLINDER_SIDES);
    let to_corner = radius / (PI / sides).cos();
    let edge = |side: u32| {
        let (sin, cos) = (TAU * f64::from(side) / sides).sin_cos();
        [-0.5, 0.5].map(|end| Point3::new(to_corner * cos, to_corner * sin, end * length))
    };
    (0..CYLINDER_SIDES).flat_map(edge).collect()
}
