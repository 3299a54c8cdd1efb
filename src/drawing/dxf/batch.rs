//! Writes entities again as the plainest binary DXF, and has the dxf crate load that.
//!
//! The crate drops an entity that it cannot read, and moves its neighbour, without an error. So it
//! is given only checked numbers in the groups that weldpath uses, and what it returns is counted.

use dxf::entities::Entity;

use super::groups::{BINARY_SENTINEL, DxfGroup, DxfRecord};
use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;

/// The highest group code that gives geometry.
const LAST_CODE: usize = 230;

/// The groups that give one type of entity its geometry.
struct EntityGroups {
    kind: &'static str,
    required: &'static [i32],
    optional: &'static [i32],
    /// The groups that may come more than once.
    listed: &'static [i32],
}

const fn groups(
    kind: &'static str,
    required: &'static [i32],
    optional: &'static [i32],
    listed: &'static [i32],
) -> EntityGroups {
    EntityGroups { kind, required, optional, listed }
}

const ENTITY_GROUPS: [EntityGroups; 10] = [
    groups("CIRCLE", &[10, 20, 40], &[30, 210, 220, 230], &[]),
    groups("POINT", &[10, 20], &[30], &[]),
    groups("LINE", &[10, 20, 11, 21], &[30, 31], &[]),
    groups("VERTEX", &[10, 20], &[30, 42, 70], &[]),
    groups("ARC", &[10, 20, 40, 50, 51], &[30, 210, 220, 230], &[]),
    groups("INSERT", &[], &[10, 20, 30, 41, 42, 43, 44, 45, 50, 70, 71, 210, 220, 230], &[]),
    groups("LWPOLYLINE", &[], &[70, 210, 220, 230], &[10, 20, 42]),
    groups("POLYLINE", &[], &[30, 70, 210, 220, 230], &[]),
    groups("ELLIPSE", &[10, 20, 11, 21, 40], &[30, 31, 41, 42, 210, 220, 230], &[]),
    groups("SPLINE", &[], &[70, 71, 12, 22, 32, 13, 23, 33], &[10, 20, 30, 11, 21, 31, 40, 41]),
];

/// Entities that wait to be loaded. The crate's entities are large, so few are kept at a time.
#[derive(Default)]
pub struct EntityBatch {
    bytes: Vec<u8>,
    entities: usize,
}

impl EntityBatch {
    pub fn is_full(&self) -> bool {
        self.entities >= 512
    }

    /// Adds a record of geometry, or nothing if it has a fault. A VERTEX joins its POLYLINE.
    pub fn push(&mut self, record: &DxfRecord) -> Result<(), Diagnostic> {
        let Some(groups) = ENTITY_GROUPS.iter().find(|groups| record.is(groups.kind)) else {
            return Ok(());
        };

        let before = self.bytes.len();
        write_text(&mut self.bytes, 0, groups.kind);
        groups.write(record, &mut self.bytes).inspect_err(|_| self.bytes.truncate(before))?;
        self.entities += usize::from(groups.kind != "VERTEX");
        Ok(())
    }

    /// Loads the entities in their order, and empties the batch.
    pub fn load(&mut self, take: impl FnMut(&Entity)) -> Result<(), Diagnostic> {
        let mut file = BINARY_SENTINEL.to_vec();
        write_text(&mut file, 0, "SECTION");
        write_text(&mut file, 2, "ENTITIES");
        file.append(&mut self.bytes);
        write_text(&mut file, 0, "ENDSEC");
        write_text(&mut file, 0, "EOF");

        let loaded = dxf::Drawing::load(&mut file.as_slice())
            .map_err(|error| unreadable(format!("the entities cannot be loaded: {error}")))?;
        if loaded.entities().count() != std::mem::take(&mut self.entities) {
            return Err(unreadable("some of the entities cannot be loaded"));
        }

        loaded.entities().for_each(take);
        Ok(())
    }
}

impl EntityGroups {
    fn write(&self, record: &DxfRecord, out: &mut Vec<u8>) -> Result<(), Diagnostic> {
        let mut counts = [0_usize; LAST_CODE + 1];
        let mut vertices = PolylineVertices::default();
        for group in record.own() {
            let once = self.required.contains(&group.code) || self.optional.contains(&group.code);
            if !once && !self.listed.contains(&group.code) {
                continue;
            }

            counts[group.code as usize] += 1;
            if once && counts[group.code as usize] > 1 {
                return Err(
                    group.fault(format!("this {} has group {} twice", self.kind, group.code))
                );
            }
            if self.kind == "LWPOLYLINE" && !once {
                vertices.add(group)?;
            } else {
                write_number(out, group)?;
            }
        }

        vertices.write(out);
        if self.kind == "SPLINE" {
            complete_spline(&counts, out);
        }

        match self.missing_group(&counts) {
            Some(code) => {
                Err(record.head.fault(format!("this {} lacks a group {code}", self.kind)))
            }
            None => Ok(()),
        }
    }

    /// A required group that is absent, or a coordinate of which there are too few.
    fn missing_group(&self, counts: &[usize]) -> Option<i32> {
        let count = |code: i32| counts[code as usize];
        if let Some(&code) = self.required.iter().find(|&&code| count(code) == 0) {
            return Some(code);
        }

        for [x, y, z] in [[10, 20, 30], [11, 21, 31]] {
            if count(x) != count(y) {
                return Some(if count(x) > count(y) { y } else { x });
            }
            if self.listed.contains(&z) && ![0, count(x)].contains(&count(z)) {
                return Some(z);
            }
        }
        None
    }
}

/// An LWPOLYLINE's vertices. The crate needs each x followed by its y, which not every file does.
#[derive(Default)]
struct PolylineVertices {
    xs: Vec<f64>,
    ys: Vec<f64>,
    bulges: Vec<f64>,
    /// Some x came before the y of the vertex before it.
    is_out_of_order: bool,
}

impl PolylineVertices {
    fn add(&mut self, group: &DxfGroup) -> Result<(), Diagnostic> {
        let value = group.number()?;

        match (group.code, self.bulges.last_mut()) {
            (10, _) => {
                self.is_out_of_order |= self.xs.len() != self.ys.len();
                self.xs.push(value);
                self.bulges.push(0.0);
            }
            (20, _) => self.ys.push(value),
            (_, Some(bulge)) if value == 0.0 || !self.is_out_of_order => *bulge = value,
            _ => return Err(group.fault("it is not clear which vertex has this bulge".into())),
        }
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        for ((&x, &y), &bulge) in self.xs.iter().zip(&self.ys).zip(&self.bulges) {
            write_real(out, 10, x);
            write_real(out, 20, y);
            write_real(out, 42, bulge);
        }
    }
}

/// Adds what a spline may leave out, but the crate needs.
fn complete_spline(counts: &[usize], out: &mut Vec<u8>) {
    const DEGREE: usize = 71;
    const KNOT: usize = 40;

    for (x, z) in [(10, 30), (11, 31)].into_iter().filter(|&(_, z)| counts[z] == 0) {
        for _ in 0..counts[x] {
            write_real(out, z as i32, 0.0);
        }
    }

    let degree = counts[KNOT].saturating_sub(counts[10] + 1);
    if let (0, Ok(degree)) = (counts[DEGREE], i16::try_from(degree)) {
        write_short(out, DEGREE as i32, degree);
    }
}

fn write_number(out: &mut Vec<u8>, group: &DxfGroup) -> Result<(), Diagnostic> {
    if !(60..80).contains(&group.code) {
        write_real(out, group.code, group.number()?);
        return Ok(());
    }

    let value = group.integer()?;
    let short = i16::try_from(value).map_err(|_| {
        group.fault(format!("{value} in group {} is past the limit of {}", group.code, i16::MAX))
    })?;
    write_short(out, group.code, short);
    Ok(())
}

fn write_short(out: &mut Vec<u8>, code: i32, value: i16) {
    out.extend((code as i16).to_le_bytes());
    out.extend(value.to_le_bytes());
}

fn write_real(out: &mut Vec<u8>, code: i32, value: f64) {
    out.extend((code as i16).to_le_bytes());
    out.extend(value.to_le_bytes());
}

fn write_text(out: &mut Vec<u8>, code: i16, text: &str) {
    out.extend(code.to_le_bytes());
    out.extend(text.bytes().chain([0]));
}
