//! Recognises a circle, however it is drawn.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector3};

use crate::geometry::{Path, Point, Segment};

/// The share of the radius by which a round shape may stray from its circle. An octagon passes.
const MOST_FLATNESS: f64 = 0.08;
/// A polygon of this many sides or more stands for the circle through its corners.
const FEWEST_SIDES: usize = 12;
/// But only if no side is further from that circle than this.
const MOST_SAG_MM: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct FittedCircle {
    pub centre: Point,
    pub radius_mm: f64,
    /// The circle can be welded in place of what is drawn.
    pub is_true: bool,
}

impl FittedCircle {
    /// `None` unless the path goes once round a centre at a nearly constant distance.
    pub fn of(path: &Path, tolerance_mm: f64) -> Option<Self> {
        if !path.closed {
            return None;
        }

        let on_circle = path.segments.iter().flat_map(|segment| {
            let count = if matches!(segment, Segment::Line { .. }) { 1 } else { 3 };
            (0..count).map(move |third| segment.at(f64::from(third) / 3.0))
        });
        let (centre, radius_mm) = least_squares(on_circle.clone(), path.start())?;

        let off = |point: Point| ((point - centre).norm() - radius_mm).abs();
        let corners_off = on_circle.map(off).fold(0.0, f64::max);
        let furthest_off = path.segments.iter().map(|s| off(s.at(0.5))).fold(corners_off, f64::max);

        let once_round = (path.length() / (TAU * radius_mm) - 1.0).abs() < MOST_FLATNESS;
        let is_polygon = path.segments.len() >= FEWEST_SIDES && corners_off <= tolerance_mm;
        let is_true = furthest_off <= tolerance_mm || (is_polygon && furthest_off <= MOST_SAG_MM);
        let is_round = once_round && furthest_off <= MOST_FLATNESS * radius_mm;
        is_round.then_some(Self { centre, radius_mm, is_true })
    }
}

/// Solves `x² + y² = 2ax + 2by + c`, about a nearby origin so that far coordinates lose no digits.
fn least_squares(points: impl Iterator<Item = Point>, origin: Point) -> Option<(Point, f64)> {
    let mut normal = Matrix3::zeros();
    let mut right = Vector3::zeros();
    for offset in points.map(|point| point - origin) {
        let row = (2.0 * offset).push(1.0);
        normal += row * row.transpose();
        right += row * offset.norm_squared();
    }

    let solution = normal.try_inverse()? * right;
    Some((origin + solution.xy(), (solution.z + solution.xy().norm_squared()).sqrt()))
}
