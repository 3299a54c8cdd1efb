//! One line or arc in place of several segments, where it stays close to them.

use std::f64::consts::PI;

use super::blending::level_pose;
use crate::geometry::{CartesianPath, Point, Segment, pose};

/// A sharper turn between two segments is a corner that was meant, and no fit passes over it.
const SHARPEST_TURN_RAD: f64 = PI / 6.0;
/// Nearer to a full circle, three points no longer fix an arc well.
const WIDEST_SWEEP_RAD: f64 = 1.5 * PI;

/// The line from the first segment's start to the last one's end.
pub fn line_along(segments: &[Segment], tolerance_mm: f64) -> Option<Segment> {
    let line = Segment::Line { from: segments.first()?.start(), to: segments.last()?.end() };
    follows(&line, segments, tolerance_mm).then_some(line)
}

/// An arc from the first segment's start to the last one's end.
///
/// It passes through a point near their middle. A flattened curve has its corners on the curve,
/// but a weld may start or end between two corners, which is inside it. So if that arc does not
/// fit, one a little flatter is tried.
pub fn arc_along(segments: &[Segment], tolerance_mm: f64) -> Option<Segment> {
    let from = segments.first()?.start();
    let to = segments.last()?.end();
    let via = middle(segments)?;

    let arc = arc_through(from, via, to)?;
    if follows(&arc, segments, tolerance_mm) {
        return Some(arc);
    }

    let Segment::Arc { centre, .. } = arc else { return None };
    let inward = (centre - via).normalize();
    let flatter = arc_through(from, via + inward * tolerance_mm / 2.0, to)?;
    follows(&flatter, segments, tolerance_mm).then_some(flatter)
}

/// The point half way along, if that is on an arc; otherwise the nearest joint between segments.
fn middle(segments: &[Segment]) -> Option<Point> {
    let mut left_mm = segments.iter().map(Segment::length).sum::<f64>() / 2.0;
    for (index, segment) in segments.iter().enumerate() {
        let fraction = left_mm / segment.length();
        if fraction > 1.0 {
            left_mm -= segment.length();
            continue;
        }

        let is_last = index + 1 == segments.len();
        return Some(match segment {
            Segment::Arc { .. } => segment.at(fraction),
            Segment::Line { .. } if is_last || index > 0 && fraction < 0.5 => segment.start(),
            Segment::Line { .. } => segment.end(),
        });
    }
    None
}

fn arc_through(from: Point, via: Point, to: Point) -> Option<Segment> {
    let via = pose::origin(&level_pose(via));
    let arc = CartesianPath::circular(&level_pose(from), via, &level_pose(to))?;
    (arc.sweep_rad() <= WIDEST_SWEEP_RAD).then(|| arc.seen_from_above())
}

fn follows(fit: &Segment, segments: &[Segment], tolerance_mm: f64) -> bool {
    let is_smooth =
        |pair: &[Segment]| pair[0].tangent(1.0).angle(&pair[1].tangent(0.0)) < SHARPEST_TURN_RAD;
    let drawn_mm: f64 = segments.iter().map(Segment::length).sum();

    // Like lengths rule out segments that stay on a circle but go round it more than once.
    segments.windows(2).all(is_smooth)
        && (fit.length() - drawn_mm).abs() <= 0.05 * drawn_mm
        && segments.iter().all(|segment| furthest_mm(segment, fit) <= tolerance_mm)
}

/// How far a segment strays from a fit: exactly for a line, and by samples for an arc.
fn furthest_mm(segment: &Segment, fit: &Segment) -> f64 {
    const ARC_SAMPLES: u32 = 16;
    let gap_mm = |fraction: f64| fit.distance_to(segment.at(fraction));
    let at_ends_mm = gap_mm(0.0).max(gap_mm(1.0));

    match (segment, fit) {
        (Segment::Line { .. }, Segment::Line { .. }) => at_ends_mm,
        (Segment::Line { .. }, Segment::Arc { centre, .. }) => {
            at_ends_mm.max(gap_mm(segment.nearest_fraction(*centre)))
        }
        (Segment::Arc { .. }, _) => (1..ARC_SAMPLES)
            .map(|sample| gap_mm(f64::from(sample) / f64::from(ARC_SAMPLES)))
            .fold(at_ends_mm, f64::max),
    }
}
