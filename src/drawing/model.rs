//! What every format is read into.

use schemars::JsonSchema;
use serde::Serialize;

use super::colour::Colour;
use super::curve::{DrawnCurve, NEGLIGIBLE_MM};
use super::limits::{self, WorkBudget};
use super::units::Units;
use crate::diagnostic::{Diagnostic, WeldId};
use crate::geometry::{Bounds, Metric, Path, Point};

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// A DXF drawing, text or binary.
    Dxf,
    /// A point list as CSV, TSV or plain text.
    Table,
    /// A point list as XLSX.
    Workbook,
    /// A TSPLIB instance.
    Tsplib,
}

/// What a file holds, seen from above, before any rule says what is welded.
#[derive(Debug)]
pub struct Drawing {
    pub format: Format,
    /// What the numbers were taken to be in; `None` where nothing says, and they are read as mm.
    pub units: Option<Units>,
    pub layers: Vec<Layer>,
    /// False for a list with no layer column, to which no layer rule applies.
    pub has_layers: bool,
    /// Model space in the order drawn, with every block expanded.
    pub entities: Vec<Entity>,
    /// A point list's own name for each entity; empty for a DXF.
    pub ids: Vec<WeldId>,
    pub blocks: Vec<String>,
    /// How many entities lie on paper-space sheets.
    pub on_paper: usize,
    pub metric: Metric,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub name: String,
    pub frozen: bool,
    pub off: bool,
    pub colour: Colour,
}

/// One entity of model space, one copy of an entity in a block, or one row of a list.
#[derive(Debug)]
pub struct Entity {
    /// The DXF name of its type.
    pub kind: &'static str,
    pub layer: usize,
    pub colour: Colour,
    /// A CAD viewer does not show it.
    pub hidden: bool,
    /// Its lowest and highest z.
    pub heights_mm: [f64; 2],
    pub geometry: Geometry,
}

#[derive(Debug)]
pub enum Geometry {
    Point(Point),
    Circle {
        centre: Point,
        radius_mm: f64,
    },
    /// A circle that is tilted or unequally scaled.
    DistortedCircle {
        centre: Point,
        rim: Box<DrawnCurve>,
    },
    Curve(DrawnCurve),
    /// One copy of a block, whose contents are the next `length` entities.
    Insert {
        at: Point,
        block: usize,
        length: usize,
    },
    /// Text, dimensions and the like, which are never part of the plate.
    Annotation,
    /// Geometry that weldpath cannot follow, with any of its points that the file gives plainly.
    Unusable {
        why: &'static str,
        points: Box<[Point]>,
    },
}

impl Drawing {
    pub(super) fn empty(format: Format, units: Option<Units>) -> Self {
        Self {
            format,
            units,
            layers: Vec::new(),
            has_layers: format == Format::Dxf,
            entities: Vec::new(),
            ids: Vec::new(),
            blocks: Vec::new(),
            on_paper: 0,
            metric: Metric::Euclidean,
            warnings: Vec::new(),
        }
    }

    pub fn is_list(&self) -> bool {
        self.format != Format::Dxf
    }

    /// Adds a row of a point list.
    pub(super) fn push_row(
        &mut self,
        id: WeldId,
        layer: usize,
        [x, y, z]: [f64; 3],
    ) -> Result<(), Diagnostic> {
        limits::WELDS.check(self.entities.len() + 1)?;
        limits::check_lengths([x, y, z])?;

        self.ids.push(id);
        self.entities.push(Entity {
            kind: "POINT",
            layer,
            colour: Colour::DEFAULT,
            hidden: false,
            heights_mm: [z, z],
            geometry: Geometry::Point(Point::new(x, y)),
        });
        Ok(())
    }
}

impl Layer {
    pub(super) fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), frozen: false, off: false, colour: Colour::DEFAULT }
    }
}

impl Entity {
    /// The place of a POINT, or the centre of a CIRCLE.
    pub fn centre(&self) -> Option<Point> {
        match self.geometry {
            Geometry::Point(centre)
            | Geometry::Circle { centre, .. }
            | Geometry::DistortedCircle { centre, .. } => Some(centre),
            _ => None,
        }
    }

    pub fn is_annotation(&self) -> bool {
        matches!(self.geometry, Geometry::Annotation)
    }

    pub fn is_insert(&self) -> bool {
        matches!(self.geometry, Geometry::Insert { .. })
    }

    /// Near enough to give a drawing's size. `None` for what has no known place.
    pub fn rough_bounds(&self) -> Option<Bounds> {
        match &self.geometry {
            Geometry::Point(at) | Geometry::Insert { at, .. } => Bounds::of([*at]),
            Geometry::Circle { centre, radius_mm } => {
                Some(Bounds::of([*centre])?.grown(*radius_mm))
            }
            Geometry::DistortedCircle { rim, .. } => rim.rough_bounds(),
            Geometry::Curve(curve) => curve.rough_bounds(),
            Geometry::Unusable { points, .. } => Bounds::of(points.iter().copied()),
            Geometry::Annotation => None,
        }
    }

    /// Its line as lines and arcs within `tolerance_mm`; `None` if it draws no line.
    pub fn path(
        &self,
        tolerance_mm: f64,
        budget: &mut WorkBudget,
    ) -> Result<Option<Path>, Diagnostic> {
        let path = match &self.geometry {
            Geometry::Circle { centre, radius_mm } => Path::circle(*centre, *radius_mm),
            Geometry::DistortedCircle { rim, .. } => rim.to_path(tolerance_mm, budget)?,
            Geometry::Curve(curve) => curve.to_path(tolerance_mm, budget)?,
            _ => return Ok(None),
        };
        Ok((path.length() > NEGLIGIBLE_MM).then_some(path))
    }
}
