//! A welded path as moves that any controller accepts.

use std::f64::consts::PI;

use crate::geometry::{Path, Segment};

/// An arc that is smaller or flatter than these is one that controllers may refuse, or rebuild
/// badly from three rounded points, so it becomes lines.
const LEAST_RADIUS_MM: f64 = 1.0;
const LEAST_RISE_MM: f64 = 0.05;
const LEAST_SWEEP_RAD: f64 = 0.05;
/// How far those lines stray from the arc.
const CHORD_TOLERANCE_MM: f64 = 0.005;
/// A shorter line is left to the move after it.
const LEAST_LINE_MM: f64 = 0.01;

/// Lines, and arcs of at most half a turn. Never empty for a path that is not.
pub fn strokes(path: &Path) -> Vec<Segment> {
    let pieces = merged(&path.segments).into_iter().flat_map(cut);
    let mut at = path.start();
    let mut strokes: Vec<Segment> = pieces
        .filter(|piece| {
            let is_a_move = (piece.end() - at).norm() >= LEAST_LINE_MM;
            at = if is_a_move { piece.end() } else { at };
            is_a_move
        })
        .collect();
    if strokes.is_empty() {
        strokes.push(Segment::Line { from: path.start(), to: path.end() });
    }
    strokes
}

/// Joins arcs of one circle, so that a ring's overlap is no short move of its own.
fn merged(segments: &[Segment]) -> Vec<Segment> {
    let mut merged = segments.to_vec();
    merged.dedup_by(|next, kept| match (*next, kept) {
        (
            Segment::Arc { centre: same, sweep_rad: more, .. },
            Segment::Arc { centre, sweep_rad, .. },
        ) if (same - *centre).norm() < 1e-9 && more * *sweep_rad > 0.0 => {
            *sweep_rad += more;
            true
        }
        _ => false,
    });
    merged
}

fn cut(segment: Segment) -> Vec<Segment> {
    let Segment::Arc { from, centre, sweep_rad } = segment else { return vec![segment] };
    let arcs = (sweep_rad.abs() / PI - 1e-9).ceil().max(1.0);
    let (radius_mm, each_rad) = ((from - centre).norm(), sweep_rad.abs() / arcs);
    let rise_mm = radius_mm * (1.0 - (each_rad / 2.0).cos());
    let stays_an_arc =
        radius_mm >= LEAST_RADIUS_MM && rise_mm >= LEAST_RISE_MM && each_rad >= LEAST_SWEEP_RAD;
    let count = if stays_an_arc { arcs as usize } else { segment.chord_count(CHORD_TOLERANCE_MM) };
    let piece = |index: usize| {
        let arc = segment.between(index as f64 / count as f64, (index + 1) as f64 / count as f64);
        if stays_an_arc { arc } else { Segment::Line { from: arc.start(), to: arc.end() } }
    };
    (0..count).map(piece).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::geometry::Point;

    #[test]
    fn a_ring_with_overlap_is_three_equal_arcs_and_a_tiny_one_is_lines() {
        let lap = |radius| {
            strokes(&Path::circle(Point::origin(), radius).stretch(1.0, 1.5 + TAU * radius))
        };
        let lengths: Vec<f64> = lap(4.0).iter().map(Segment::length).collect();
        assert_eq!(lengths.len(), 3);
        assert!(lengths.iter().all(|length| (length - (0.5 + TAU * 4.0) / 3.0).abs() < 1e-9));
        for line in lap(0.4) {
            assert!(matches!(line, Segment::Line { .. }));
            assert!(0.4 - line.at(0.5).coords.norm() <= CHORD_TOLERANCE_MM);
        }
    }
}
