//! `[[rail]]`: a track, or the axes of a gantry.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::bodies::{Body, BodyKind};
use super::pose_entry::PoseEntry;
use super::shapes::{BoxKeys, CapsuleKeys, ShapeKeys};
use crate::files::Files;
use crate::geometry::Pose;
use crate::machine::{Carrier, MOST_RAILS, Rail, RailDrive};
use crate::settings::Faults;

/// Rails that are nearer to parallel than about 10° would have to race each other to move sideways.
const LEAST_INDEPENDENCE: f64 = 0.17;
/// A shorter travel was given in metres.
const LEAST_TRAVEL_MM: f64 = 50.0;

/// A linear axis that carries the robot's base, and any later rail. In the cell's frame.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RailTable {
    /// The way that the base goes as the rail's position rises.
    direction: [f64; 3],
    /// The least and the most position, in mm.
    travel: [f64; 2],
    /// In mm/s.
    speed: f64,
    /// In mm/s².
    acceleration: f64,
    /// Where a job starts and ends; if left out, 0 or the end of the travel that is nearest to it.
    home: Option<f64>,
    /// The shape of what this rail runs on, with every rail at 0.
    track: Option<RailShapeTable>,
    /// The shape of what it moves, with every rail at 0. On a gantry's first rail, the beam.
    carriage: Option<RailShapeTable>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RailShapeTable {
    capsules: Vec<CapsuleKeys>,
    boxes: Vec<BoxKeys>,
    /// The path of an STL, OBJ or COLLADA file.
    mesh: Option<String>,
    /// Where the mesh's origin is: `[x, y, z, rx, ry, rz]`.
    pose: Option<PoseEntry>,
    /// Millimetres to one unit of the mesh; 1 if left out.
    scale: Option<f64>,
}

pub fn carrier(
    tables: &[RailTable],
    base_in_cell: Pose,
    drive: RailDrive,
    faults: &mut Faults,
) -> Carrier {
    if tables.len() > MOST_RAILS {
        let wrong = format!("is given {} times, and {MOST_RAILS} is the most", tables.len());
        faults.add(&format!("rail.{MOST_RAILS}"), wrong);
    }

    let mut rails = Vec::new();
    for (index, table) in tables.iter().enumerate().take(MOST_RAILS) {
        rails.push(table.resolve(&format!("rail.{index}"), &base_in_cell, faults));
        if Carrier::new(base_in_cell, &rails, drive).independence() < LEAST_INDEPENDENCE {
            faults.add_with_hint(
                &format!("rail.{index}.direction"),
                "is parallel to an earlier rail, or in the plane of two",
                "give each rail its own direction; make two in line one rail, with their travel \
                 added",
            );
            break;
        }
    }
    Carrier::new(base_in_cell, &rails, drive)
}

/// The shapes of the tracks and the carriages, in the base frame.
pub fn bodies(
    tables: &[RailTable],
    base_in_cell: &Pose,
    files: &dyn Files,
    faults: &mut Faults,
) -> Vec<Body> {
    let mut bodies = Vec::new();
    for (index, table) in tables.iter().enumerate().take(MOST_RAILS) {
        let parts = [("track", &table.track, index), ("carriage", &table.carriage, index + 1)];
        for (part, keys, carried_by) in parts {
            let Some(keys) = keys else { continue };
            let table = &format!("rail.{index}.{part}");
            for shape in keys.shape_keys(table).resolve_some(files, faults) {
                bodies.push(Body {
                    name: format!("the {part} of rail {}", index + 1),
                    kind: BodyKind::Rail { carried_by },
                    link: 0,
                    shape: shape.moved(&base_in_cell.inverse()),
                });
            }
        }
    }
    bodies
}

impl RailTable {
    fn resolve(&self, table: &str, base_in_cell: &Pose, faults: &mut Faults) -> Rail {
        let key = |name: &str| format!("{table}.{name}");
        faults.within(&key("speed"), [self.speed], 10.0..=10_000.0, "mm/s");
        faults.within(&key("acceleration"), [self.acceleration], 10.0..=1e5, "mm/s²");

        let direction = Vector3::from(self.direction).try_normalize(1e-9);
        let direction = direction.filter(|unit| (unit.norm() - 1.0).abs() < 1e-6);
        if direction.is_none() {
            let hint = "give the way that the rail runs, such as [0, 1, 0] for the cell's y axis";
            faults.add_with_hint(&key("direction"), "points nowhere", hint);
        }

        let [least, most] = self.travel;
        let home_mm = self.home.unwrap_or(least.max(0.0).min(most));
        if !faults.coordinates(&key("travel"), self.travel) {
            // Already told.
        } else if most - least < LEAST_TRAVEL_MM {
            let wrong = format!("must span at least {LEAST_TRAVEL_MM} mm, not [{least}, {most}]");
            faults.add_with_hint(&key("travel"), wrong, "give it in mm, the lesser end first");
        } else if !(least..=most).contains(&home_mm) {
            let wrong = format!("is {home_mm}, outside the rail's travel of [{least}, {most}]");
            faults.add_with_hint(&key("home"), wrong, "give a position that the rail can reach");
        }

        Rail {
            direction: base_in_cell.inverse_transform_vector(&direction.unwrap_or(Vector3::z())),
            travel_mm: self.travel,
            speed_mm_s: self.speed,
            acceleration_mm_s2: self.acceleration,
            home_mm,
        }
    }
}

impl RailShapeTable {
    fn shape_keys<'a>(&'a self, table: &'a str) -> ShapeKeys<'a> {
        ShapeKeys {
            table,
            capsules: &self.capsules,
            boxes: &self.boxes,
            mesh: self.mesh.as_deref(),
            pose: self.pose,
            scale: self.scale,
        }
    }
}
