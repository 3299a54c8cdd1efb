//! What every format is read into.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::Serialize;

use super::colour::Colour;
use super::curve::{CurvePiece, DrawnCurve, NEGLIGIBLE_MM};
use super::limits::{self, WorkBudget};
use super::line_type::{CONTINUOUS, LineType};
use super::units::Units;
use crate::diagnostic::{Diagnostic, WeldId};
use crate::geometry::{Bounds, Metric, Path, Point, Segment};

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
    /// For each entity of a list, what else its row says; empty for a DXF.
    pub rows: Vec<ListRow>,
    /// The headings of a list's columns that are filled in but not read.
    pub unread_columns: Vec<String>,
    pub line_types: Vec<LineType>,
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
    pub line_type: usize,
}

#[derive(Clone, Debug)]
pub struct ListRow {
    pub id: WeldId,
    /// `None` leaves it to the row's layer.
    pub kind: Option<RowKind>,
    pub process: RowProcess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Spot,
    Ring,
    Seam,
}

/// The settings that a row gives its own weld, in place of the cell's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RowProcess {
    pub schedule: Option<u32>,
    pub spot_time_s: Option<f64>,
}

/// What a row draws, in millimetres on the plate.
#[derive(Clone, Copy, Debug)]
pub enum RowShape {
    Point(Vector3<f64>),
    Circle { centre: Vector3<f64>, radius_mm: f64 },
    Line([Vector3<f64>; 2]),
}

/// One entity of model space, one copy of an entity in a block, or one row of a list.
#[derive(Debug)]
pub struct Entity {
    /// The DXF name of its type.
    pub kind: &'static str,
    pub layer: usize,
    pub colour: Colour,
    pub line_type: usize,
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
            rows: Vec::new(),
            unread_columns: Vec::new(),
            line_types: vec![LineType::named("CONTINUOUS".to_owned())],
            blocks: Vec::new(),
            on_paper: 0,
            metric: Metric::Euclidean,
            warnings: Vec::new(),
        }
    }

    pub fn is_list(&self) -> bool {
        self.format != Format::Dxf
    }

    /// Adds a row of a list.
    pub(super) fn push_row(
        &mut self,
        row: ListRow,
        layer: usize,
        shape: RowShape,
    ) -> Result<(), Diagnostic> {
        limits::WELDS.check(self.entities.len() + 1)?;

        let (kind, [from, to], geometry) = match shape {
            RowShape::Point(at) => ("POINT", [at; 2], Geometry::Point(at.xy().into())),
            RowShape::Circle { centre, radius_mm } => {
                limits::check_lengths([radius_mm])?;
                ("CIRCLE", [centre; 2], Geometry::Circle { centre: centre.xy().into(), radius_mm })
            }
            RowShape::Line([from, to]) => {
                let line = Segment::Line { from: from.xy().into(), to: to.xy().into() };
                ("LINE", [from, to], Geometry::Curve(DrawnCurve([CurvePiece::Exact(line)].into())))
            }
        };
        limits::check_lengths(from.iter().chain(&to).copied())?;

        self.rows.push(row);
        self.entities.push(Entity {
            kind,
            layer,
            colour: Colour::DEFAULT,
            line_type: CONTINUOUS,
            hidden: false,
            heights_mm: [from.z.min(to.z), from.z.max(to.z)],
            geometry,
        });
        Ok(())
    }

    pub fn row_kind(&self, entity: usize) -> Option<RowKind> {
        self.rows.get(entity)?.kind
    }
}

impl Layer {
    pub(super) fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            frozen: false,
            off: false,
            colour: Colour::DEFAULT,
            line_type: CONTINUOUS,
        }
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

    /// Roughly how many points [`Self::path`] must work out.
    pub fn point_count(&self, tolerance_mm: f64) -> usize {
        match &self.geometry {
            Geometry::DistortedCircle { rim, .. } => rim.point_count(tolerance_mm),
            Geometry::Curve(curve) => curve.point_count(tolerance_mm),
            _ => 0,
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
