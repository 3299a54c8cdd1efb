//! An entity's geometry in the space of its block, in drawing units.

use std::f64::consts::TAU;

use dxf::entities::{self, EntityType};
use nalgebra::{Matrix3, Matrix4, Rotation3, Vector3};

use super::groups::{DxfGroup, DxfRecord};
use crate::drawing::spline::Spline;

pub type Xyz = Vector3<f64>;

#[derive(Debug)]
pub enum LocalShape {
    Point(Xyz),
    Circle(Conic),
    Segments(Box<[LocalSegment]>),
    Spline(Box<Spline<Xyz>>),
    Insert(Box<Insert>),
    Annotation,
    /// Why it cannot be followed, and some of its points.
    Unusable(&'static str, Box<[Xyz]>),
}

/// The points `centre + u cos t + v sin t`.
#[derive(Clone, Copy, Debug)]
pub struct Conic {
    pub centre: Xyz,
    pub u: Xyz,
    pub v: Xyz,
}

#[derive(Clone, Copy, Debug)]
pub enum LocalSegment {
    Line(Xyz, Xyz),
    Arc { conic: Conic, start_rad: f64, sweep_rad: f64 },
}

#[derive(Debug)]
pub struct Insert {
    pub block: usize,
    /// From the turned, unscaled frame of the array's first copy to the parent's.
    frame: Matrix4<f64>,
    scale: Xyz,
    columns: ArrayAxis,
    rows: ArrayAxis,
}

#[derive(Clone, Copy, Debug)]
struct ArrayAxis {
    count: usize,
    spacing: f64,
}

/// A polyline's vertex.
#[derive(Clone, Copy)]
struct BulgeVertex {
    at: Xyz,
    /// Of the segment that leaves it: the tangent of a quarter of its sweep.
    bulge: f64,
}

/// What the crate does not load.
#[derive(Clone, Copy, Debug)]
pub struct UnloadedFields {
    /// An INSERT's block.
    pub block: usize,
    /// An LWPOLYLINE's height.
    pub elevation: f64,
}

impl LocalShape {
    pub fn new(entity: &entities::Entity, fields: UnloadedFields) -> Self {
        match &entity.specific {
            EntityType::ModelPoint(point) => Self::Point(xyz(&point.location)),
            EntityType::Circle(c) => Self::Circle(circle(&c.normal, xyz(&c.center), c.radius)),
            EntityType::Line(line) => {
                Self::Segments([LocalSegment::Line(xyz(&line.p1), xyz(&line.p2))].into())
            }
            EntityType::Arc(arc) => conic_arc(
                circle(&arc.normal, xyz(&arc.center), arc.radius),
                [arc.start_angle, arc.end_angle].map(f64::to_radians),
            ),
            EntityType::Ellipse(ellipse) => {
                let u = direction(&ellipse.major_axis);
                let v = axes(&ellipse.normal).column(2).cross(&u) * ellipse.minor_axis_ratio;
                let conic = Conic { centre: xyz(&ellipse.center), u, v };
                conic_arc(conic, [ellipse.start_parameter, ellipse.end_parameter])
            }
            EntityType::LwPolyline(line) => light_polyline(line, fields.elevation),
            EntityType::Polyline(line) => polyline(line),
            EntityType::Spline(drawn) => match spline(drawn) {
                Ok(spline) => Self::Spline(Box::new(spline)),
                Err(why) => Self::Unusable(why, Box::default()),
            },
            EntityType::Insert(insert) => Self::Insert(Box::new(Insert::new(insert, fields.block))),
            _ => Self::Unusable(NOT_READ, Box::default()),
        }
    }

    /// An entity that is not read. A fill's points tell what it fills.
    pub fn unread(record: &DxfRecord) -> Self {
        let number = |code| record.number(code).ok().flatten();
        let [x, y, z] = [210, 220, 230].map(|code| number(code).unwrap_or(0.0));
        let axes = axes(&dxf::Vector::new(x, y, z));

        let points = if record.is("HATCH") {
            hatch_points(record)
        } else if ["SOLID", "TRACE", "3DFACE"].iter().any(|kind| record.is(kind)) {
            (10..14).filter_map(|x| number(x).zip(number(x + 10))).collect()
        } else {
            Vec::from_iter(number(10).zip(number(20)))
        };
        Self::Unusable(NOT_READ, points.iter().map(|&(x, y)| axes * Xyz::new(x, y, 0.0)).collect())
    }

    pub fn vertex_count(&self) -> usize {
        match self {
            Self::Segments(segments) => segments.len(),
            Self::Spline(spline) => spline.control_points().count(),
            Self::Unusable(_, points) => points.len(),
            _ => 0,
        }
    }
}

const NOT_READ: &str = "weldpath does not read this kind of entity";

/// The corners of each boundary of a HATCH.
fn hatch_points(record: &DxfRecord) -> Vec<(f64, f64)> {
    const BOUNDARY: i32 = 92;
    const STYLE: i32 = 75;

    let groups: Vec<_> = record.own().take_while(|group| group.code != STYLE).collect();
    let boundaries = groups.chunk_by(|_, next| next.code != BOUNDARY).skip(1);
    boundaries.flat_map(boundary_points).collect()
}

/// A boundary with no straight edge gives its first point, which is often a centre.
fn boundary_points(boundary: &[&DxfGroup]) -> Vec<(f64, f64)> {
    const EDGE_TYPE: i32 = 72;

    let is_polyline = boundary[0].integer().is_ok_and(|flags| flags & 2 != 0);
    let mut is_straight = is_polyline;
    let mut first = None;
    let mut corners = Vec::new();
    for pair in boundary.windows(2) {
        match [pair[0].code, pair[1].code] {
            [EDGE_TYPE, _] => is_straight = is_polyline || pair[0].integer() == Ok(1),
            [10, 20] => {
                let point = pair[0].number().ok().zip(pair[1].number().ok());
                first = first.or(point);
                corners.extend(point.filter(|_| is_straight));
            }
            _ => {}
        }
    }

    if corners.is_empty() { Vec::from_iter(first) } else { corners }
}

impl ArrayAxis {
    /// Copies with no spacing would coincide, so they count as one.
    fn new(count: i16, spacing: f64) -> Self {
        Self { count: if spacing == 0.0 { 1 } else { count.max(1) as usize }, spacing }
    }
}

impl Insert {
    fn new(insert: &entities::Insert, block: usize) -> Self {
        let turn = Rotation3::from_axis_angle(&Xyz::z_axis(), insert.rotation.to_radians());
        let placed = turn.to_homogeneous().append_translation(&xyz(&insert.location));
        Self {
            block,
            frame: axes(&insert.extrusion_direction).to_homogeneous() * placed,
            scale: Xyz::new(insert.x_scale_factor, insert.y_scale_factor, insert.z_scale_factor),
            columns: ArrayAxis::new(insert.column_count, insert.column_spacing),
            rows: ArrayAxis::new(insert.row_count, insert.row_spacing),
        }
    }

    pub fn is_collapsed(&self) -> bool {
        self.scale.x == 0.0 || self.scale.y == 0.0
    }

    pub fn copy_count(&self) -> usize {
        self.columns.count * self.rows.count
    }

    /// From the block's space to the parent's, for each copy. Spacing turns but is not scaled.
    pub fn placements(&self, base: Xyz) -> impl Iterator<Item = Matrix4<f64>> + '_ {
        let Self { columns, rows, .. } = *self;
        let scaled = Matrix4::new_nonuniform_scaling(&self.scale).prepend_translation(&-base);

        (0..self.copy_count()).map(move |copy| {
            let x = (copy % columns.count) as f64 * columns.spacing;
            let y = (copy / columns.count) as f64 * rows.spacing;
            self.frame * scaled.append_translation(&Xyz::new(x, y, 0.0))
        })
    }
}

fn xyz(point: &dxf::Point) -> Xyz {
    Xyz::new(point.x, point.y, point.z)
}

fn direction(vector: &dxf::Vector) -> Xyz {
    Xyz::new(vector.x, vector.y, vector.z)
}

/// From an entity's own coordinates to its block's, by the arbitrary axis algorithm.
fn axes(extrusion: &dxf::Vector) -> Matrix3<f64> {
    let z = direction(extrusion).try_normalize(0.0).unwrap_or_else(Xyz::z);
    let near_pole = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
    let x = if near_pole { Xyz::y() } else { Xyz::z() }.cross(&z).normalize();
    Matrix3::from_columns(&[x, z.cross(&x), z])
}

fn circle(extrusion: &dxf::Vector, centre: Xyz, radius: f64) -> Conic {
    let axes = axes(extrusion);
    Conic {
        centre: axes * centre,
        u: axes.column(0) * radius.abs(),
        v: axes.column(1) * radius.abs(),
    }
}

/// Anticlockwise from the first angle to the second.
fn conic_arc(conic: Conic, [start_rad, end_rad]: [f64; 2]) -> LocalShape {
    // A whole turn is often written as 6.2832, a little more than one.
    const ROUNDING_RAD: f64 = 1e-4;

    // An end just before the start would make a whole circle, so it is given more room.
    const EQUAL_RAD: std::ops::Range<f64> = -1e-6..1e-9;

    let difference = end_rad - start_rad;
    if EQUAL_RAD.contains(&difference) || !difference.is_finite() {
        let why = "it starts and ends at one angle, so it is a circle or nothing";
        return LocalShape::Unusable(why, [conic.centre].into());
    }

    let sweep_rad = difference.rem_euclid(TAU);
    let whole = difference.abs() > 1.0 && !(ROUNDING_RAD..TAU - ROUNDING_RAD).contains(&sweep_rad);
    let sweep_rad = if whole { TAU } else { sweep_rad };
    LocalShape::Segments([LocalSegment::Arc { conic, start_rad, sweep_rad }].into())
}

fn light_polyline(line: &entities::LwPolyline, elevation: f64) -> LocalShape {
    let vertex = |vertex: &dxf::LwPolylineVertex| BulgeVertex {
        at: Xyz::new(vertex.x, vertex.y, elevation),
        bulge: vertex.bulge,
    };
    let vertices: Vec<_> = line.vertices.iter().map(vertex).collect();
    segments(&vertices, line.is_closed(), &axes(&line.extrusion_direction))
}

fn polyline(line: &entities::Polyline) -> LocalShape {
    /// The flag of a control point of a smoothed polyline, which is not on the line.
    const FRAME_VERTEX: i32 = 16;

    if line.is_3d_polygon_mesh() || line.is_polyface_mesh() {
        return LocalShape::Unusable("it is a mesh", Box::default());
    }

    let mut vertices = Vec::new();
    for vertex in line.vertices().filter(|vertex| vertex.flags & FRAME_VERTEX == 0) {
        let at = xyz(&vertex.location);
        vertices.push(if line.is_3d_polyline() {
            BulgeVertex { at, bulge: 0.0 }
        } else {
            BulgeVertex { at: at.xy().push(line.location.z), bulge: vertex.bulge }
        });
    }

    let axes = if line.is_3d_polyline() { Matrix3::identity() } else { axes(&line.normal) };
    segments(&vertices, line.is_closed(), &axes)
}

fn segments(vertices: &[BulgeVertex], closed: bool, axes: &Matrix3<f64>) -> LocalShape {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let segments = vertices.iter().zip(ends).map(|(from, to)| segment(*from, to.at, axes));
    LocalShape::Segments(segments.collect())
}

fn segment(
    BulgeVertex { at: from, bulge }: BulgeVertex,
    to: Xyz,
    axes: &Matrix3<f64>,
) -> LocalSegment {
    let chord = to - from;
    if bulge.abs() < 1e-7 || chord == Xyz::zeros() {
        return LocalSegment::Line(axes * from, axes * to);
    }

    let centre = (from + to) / 2.0 + Xyz::z().cross(&chord) * (1.0 / bulge - bulge) / 4.0;
    let u = from - centre;
    let conic = Conic { centre: axes * centre, u: axes * u, v: axes * Xyz::z().cross(&u) };
    LocalSegment::Arc { conic, start_rad: 0.0, sweep_rad: 4.0 * bulge.atan() }
}

fn spline(drawn: &entities::Spline) -> Result<Spline<Xyz>, &'static str> {
    let points = |list: &[dxf::Point]| list.iter().map(xyz).collect::<Vec<_>>();
    if drawn.control_points.is_empty() {
        let ends = [&drawn.start_tangent, &drawn.end_tangent].map(|t| xyz(t).try_normalize(0.0));
        return Spline::through(&points(&drawn.fit_points), ends, drawn.is_closed());
    }

    let degree = usize::try_from(drawn.degree_of_curve).unwrap_or(0);
    Spline::new(degree, &drawn.knot_values, &points(&drawn.control_points), &drawn.weight_values)
}
