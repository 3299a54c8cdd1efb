//! What every entity has, whatever its geometry.

use super::groups::{DxfRecord, FilePosition};
use super::shape::LocalShape;
use crate::diagnostic::Diagnostic;
use crate::drawing::colour::Colour;

/// An entity as its block defines it. Model space is a block too.
#[derive(Debug)]
pub struct BlockEntity {
    pub kind: &'static str,
    pub position: FilePosition,
    pub layer: usize,
    pub colour: Inheritable<Colour>,
    pub line_type: Inheritable<usize>,
    pub invisible: bool,
    pub shape: LocalShape,
}

/// A property that an entity may take from its layer, or from the INSERT that places it.
#[derive(Clone, Copy, Debug)]
pub enum Inheritable<T> {
    ByLayer,
    ByBlock,
    Own(T),
}

impl<T> Inheritable<T> {
    pub fn resolve(self, of_layer: T, of_block: T) -> T {
        match self {
            Self::ByLayer => of_layer,
            Self::ByBlock => of_block,
            Self::Own(own) => own,
        }
    }
}

/// A colour that cannot be read is no reason to refuse a drawing.
pub fn colour(record: &DxfRecord) -> Inheritable<Colour> {
    let value = |code| record.integer(code).ok().flatten();
    if let Some(packed) = value(420) {
        return Inheritable::Own(Colour::from_packed(packed));
    }

    match value(62).map(i64::saturating_abs) {
        Some(0) => Inheritable::ByBlock,
        index => index.and_then(Colour::from_index).map_or(Inheritable::ByLayer, Inheritable::Own),
    }
}

/// What weldpath makes of a type of entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntityClass {
    Geometry,
    Annotation,
    /// It may be part of the plate, but weldpath does not read it.
    Unsupported,
    /// It only completes the entity before it.
    Trailer,
}

const CLASSES: [(EntityClass, &[&str]); 4] = [
    (
        EntityClass::Geometry,
        &[
            "CIRCLE",
            "POINT",
            "LINE",
            "ARC",
            "INSERT",
            "LWPOLYLINE",
            "POLYLINE",
            "SPLINE",
            "ELLIPSE",
        ],
    ),
    (EntityClass::Trailer, &["VERTEX", "SEQEND", "ATTRIB", "ATTDEF"]),
    (
        EntityClass::Annotation,
        &[
            "TEXT",
            "MTEXT",
            "RTEXT",
            "DIMENSION",
            "ARC_DIMENSION",
            "LARGE_RADIAL_DIMENSION",
            "LEADER",
            "MULTILEADER",
            "MLEADER",
            "TOLERANCE",
            "ACAD_TABLE",
            "VIEWPORT",
            "IMAGE",
            "WIPEOUT",
            "OLE2FRAME",
            "PDFUNDERLAY",
            "DWFUNDERLAY",
            "DGNUNDERLAY",
            "RAY",
            "XLINE",
            "LIGHT",
        ],
    ),
    (
        EntityClass::Unsupported,
        &[
            "HATCH",
            "SOLID",
            "TRACE",
            "3DFACE",
            "3DSOLID",
            "REGION",
            "BODY",
            "MESH",
            "MLINE",
            "HELIX",
            "SHAPE",
            "MPOLYGON",
            "ACAD_PROXY_ENTITY",
        ],
    ),
];

/// The record's type and class.
pub fn classify(record: &DxfRecord) -> (&'static str, EntityClass) {
    for (class, kinds) in CLASSES {
        if let Some(kind) = kinds.iter().find(|kind| record.is(kind)) {
            return (kind, class);
        }
    }
    ("UNKNOWN", EntityClass::Unsupported)
}

/// In text, a lost line shifts every code into the place of a value.
pub fn check_alignment(record: &DxfRecord) -> Result<(), Diagnostic> {
    if record.head.text().iter().any(u8::is_ascii_alphabetic) {
        return Ok(());
    }
    Err(record.head.fault("group 0 names no entity, so a line above is missing or extra".into()))
}
