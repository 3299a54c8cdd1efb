//! `[[fixture]]`: clamps, bars and whatever else stands on or near the plate.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::fixture_mesh::{FixtureMesh, PLATE_TOP_MM};
use super::mesh_file::MeshKeys;
use super::pose_entry::PoseEntry;
use super::slips;
use crate::collision::Obstacle;
use crate::diagnostic::{Cause, Diagnostic};
use crate::files::Files;
use crate::geometry::{Bounds, Point, Pose, Vector, polygon, shown};
use crate::settings::{Faults, MOST_MM};

/// Of a fixture that is given no height, in the cell or in a drawing.
pub const DEFAULT_HEIGHT_MM: f64 = 45.0;

const MOST_CORNERS: usize = 10_000;

/// Measured from the drawing's origin, with z up from the plate's top face.
#[derive(Clone, Debug, PartialEq)]
pub struct Fixture {
    pub name: String,
    pub solid: Solid,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Solid {
    /// Upright, on an outline that need not be convex but never crosses itself.
    Prism {
        corners: Vec<Point>,
        bottom_mm: f64,
        top_mm: f64,
    },
    Mesh(Arc<FixtureMesh>),
}

impl Solid {
    /// Its outline from above, which for a mesh is the rectangle round it.
    pub fn footprint(&self) -> Vec<Point> {
        match self {
            Self::Prism { corners, .. } => corners.clone(),
            Self::Mesh(_) => self.bounds().map_or_else(Vec::new, |bounds| bounds.corners().into()),
        }
    }

    pub fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Prism { corners, .. } => Bounds::of(corners.iter().copied()),
            Self::Mesh(mesh) => mesh.bounds,
        }
    }

    /// What of it stands above the plate's top face, and what lies wholly below, as a table does.
    pub fn obstacles(&self) -> [Option<Obstacle>; 2] {
        match self {
            Self::Prism { corners, bottom_mm, top_mm } => {
                let prism = Some(Obstacle::prism(corners, *bottom_mm, *top_mm));
                if *top_mm <= PLATE_TOP_MM { [None, prism] } else { [prism, None] }
            }
            Self::Mesh(mesh) => mesh.obstacles(),
        }
    }

    pub fn top_mm(&self) -> f64 {
        match self {
            Self::Prism { top_mm, .. } => *top_mm,
            Self::Mesh(mesh) => mesh.top_mm,
        }
    }
}

/// An upright prism or a mesh, in drawing coordinates.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FixtureTable {
    name: Option<String>,
    /// A prism's corners, which need not be convex.
    polygon: Option<Vec<[f64; 2]>>,
    /// A prism's top, above the plate's top face; 45 mm if left out.
    height: Option<f64>,
    /// A prism's bottom: negative for a table or a post, positive for an overhang; 0 if left out.
    bottom: Option<f64>,
    /// The path of an STL, OBJ or COLLADA file.
    mesh: Option<String>,
    /// Where the mesh's origin is.
    pose: Option<PoseEntry>,
    /// Millimetres to one unit of the mesh; 1, or a COLLADA file's own, if left out.
    scale: Option<f64>,
}

/// `origin` is the point of the drawing from which the result is measured.
pub fn resolve(
    tables: &[FixtureTable],
    origin: Vector,
    files: &dyn Files,
    faults: &mut Faults,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Fixture> {
    let mut fixtures = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let name = table.name.clone().unwrap_or_else(|| format!("fixture {}", index + 1));

        let key = format!("fixture.{index}");
        let placement = match table.pose {
            Some(entry) => entry.moved(-origin).resolve(&format!("{key}.pose"), faults),
            None => Pose::translation(-origin.x, -origin.y, 0.0),
        };

        match table.solid(&placement, files) {
            Ok(solid) => {
                table.check_metres(&key, &solid, faults);
                warnings.extend(table.doubt(&name, &solid));
                fixtures.push(Fixture { name, solid });
            }
            Err(BadKey { key, why }) => {
                let message = format!("fixture \"{name}\": {why}");
                let fault = Diagnostic::new(Cause::InvalidSetting, message);
                faults.add_diagnostic(&format!("fixture.{index}.{key}"), fault);
            }
        }
    }
    fixtures
}

struct BadKey {
    key: &'static str,
    why: String,
}

fn is_coordinate(value: &f64) -> bool {
    value.abs() <= MOST_MM
}

impl FixtureTable {
    /// `placement` takes its own coordinates to those of the plate.
    fn solid(&self, placement: &Pose, files: &dyn Files) -> Result<Solid, BadKey> {
        let has_prism_keys = self.height.is_some() || self.bottom.is_some();
        let has_mesh_keys = self.pose.is_some() || self.scale.is_some();

        match (&self.polygon, &self.mesh) {
            (Some(polygon), None) if !has_mesh_keys => self.prism(polygon, placement),
            (None, Some(path)) if !has_prism_keys => {
                self.mesh(path, placement, files).map_err(|why| BadKey { key: "mesh", why })
            }
            _ => {
                let why = "give either `polygon`, with `height` and `bottom`, or `mesh`, with \
                           `pose` and `scale`";
                Err(BadKey { key: "name", why: why.to_owned() })
            }
        }
    }

    fn check_metres(&self, key: &str, solid: &Solid, faults: &mut Faults) {
        let across_mm = solid.bounds().map_or(0.0, |bounds| bounds.size().max());

        if self.polygon.is_some() && slips::looks_like_metres(across_mm) {
            let odd = format!("is only {across_mm:.2} mm across, so it may be in metres");
            faults.doubt(&format!("{key}.polygon"), odd, "give its corners and its height in mm");
        } else {
            slips::check_metres(&format!("{key}.height"), self.height, 0.5, faults);
        }
    }

    fn doubt(&self, name: &str, solid: &Solid) -> Option<Diagnostic> {
        let across_mm = solid.bounds()?.size().max();
        let (what, hint) = match solid {
            Solid::Prism { .. } if self.height.is_none() => (
                format!("is taken to be {DEFAULT_HEIGHT_MM} mm tall"),
                "measure it, and set its `height`",
            ),
            Solid::Mesh(_) if across_mm == 0.0 || slips::looks_like_metres(across_mm) => (
                format!("is only {across_mm:.2} mm across"),
                "if it was drawn in metres, set `scale = 1000`",
            ),
            _ => return None,
        };
        Some(Diagnostic::new(Cause::Assumed, format!("fixture \"{name}\" {what}")).with_hint(hint))
    }

    fn prism(&self, polygon: &[[f64; 2]], placement: &Pose) -> Result<Solid, BadKey> {
        let bottom_mm = self.bottom.unwrap_or(0.0);
        let top_mm = self.height.unwrap_or(DEFAULT_HEIGHT_MM);
        if !(is_coordinate(&bottom_mm) && is_coordinate(&top_mm) && bottom_mm < top_mm) {
            let why = format!(
                "`height` must be above the bottom at {bottom_mm} mm and within 100 m, not {top_mm}"
            );
            return Err(BadKey { key: "height", why });
        }

        let corners = outline(polygon, placement.translation.vector.xy())
            .map_err(|why| BadKey { key: "polygon", why })?;
        Ok(Solid::Prism { corners, bottom_mm, top_mm })
    }

    fn mesh(&self, path: &str, placement: &Pose, files: &dyn Files) -> Result<Solid, String> {
        let triangles = MeshKeys { path, pose: *placement, scale: self.scale }.read(files)?;
        Ok(Solid::Mesh(Arc::new(FixtureMesh::new(triangles))))
    }
}

fn outline(polygon: &[[f64; 2]], shift: Vector) -> Result<Vec<Point>, String> {
    let mut corners: Vec<Point> =
        polygon.iter().map(|&corner| Point::from(corner) + shift).collect();
    let mut values = corners.iter().flat_map(|corner| [corner.x, corner.y]);
    if let Some(value) = values.find(|value| !is_coordinate(value)) {
        return Err(format!("`polygon` must lie within 100 m, and {value} does not"));
    }

    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }

    if !(3..=MOST_CORNERS).contains(&corners.len()) {
        return Err(format!("`polygon` must have from 3 to {MOST_CORNERS} different corners"));
    }
    if let Some(place) = polygon::self_crossing(&corners) {
        let place = shown(place - shift);
        return Err(format!(
            "its outline crosses itself at {place}; list the corners in order round it"
        ));
    }
    if polygon::signed_area(&corners).abs() < 1e-6 {
        return Err("its corners lie in a line".to_owned());
    }
    Ok(corners)
}
