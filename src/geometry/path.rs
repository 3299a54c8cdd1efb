//! Lines and arcs joined end to start.

use super::plane::Point;
use super::segment::Segment;

/// Stretches shorter than this are rounding, not geometry.
const NEGLIGIBLE_MM: f64 = 1e-9;

/// Each segment starts where the one before it ends; in a closed path the first follows the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub segments: Vec<Segment>,
    pub closed: bool,
}

impl Path {
    pub fn circle(centre: Point, radius_mm: f64) -> Self {
        Self { segments: vec![Segment::circle(centre, radius_mm)], closed: true }
    }

    pub fn length(&self) -> f64 {
        self.segments.iter().map(Segment::length).sum()
    }

    pub fn start(&self) -> Point {
        self.segments.first().map_or(Point::origin(), Segment::start)
    }

    pub fn end(&self) -> Point {
        self.segments.last().map_or(Point::origin(), Segment::end)
    }

    /// The point `along_mm` from the start, or the end of a shorter path.
    pub fn at(&self, along_mm: f64) -> Point {
        let mut left = along_mm;
        for segment in &self.segments {
            if left < segment.length() {
                return segment.at(left / segment.length());
            }
            left -= segment.length();
        }
        self.end()
    }

    pub fn reversed(&self) -> Self {
        let segments = self.segments.iter().rev().map(Segment::reversed).collect();
        Self { segments, closed: self.closed }
    }

    /// The open stretch between two distances from the start. A closed path goes round again,
    /// for three laps at the most.
    pub fn stretch(&self, start_mm: f64, end_mm: f64) -> Self {
        let laps = if self.closed { 3 } else { 1 };
        let mut passed = 0.0;
        let mut segments = Vec::new();
        for segment in self.segments.iter().cycle().take(laps * self.segments.len()) {
            let length = segment.length();
            let (from, to) = ((start_mm - passed).max(0.0), (end_mm - passed).min(length));
            if to - from > NEGLIGIBLE_MM {
                segments.push(segment.between(from / length, to / length));
            }
            passed += length;
            if passed >= end_mm {
                break;
            }
        }
        Self { segments, closed: false }
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.segments.iter().map(|segment| segment.distance_to(point)).fold(f64::INFINITY, f64::min)
    }

    /// The corners of a polyline within `tolerance_mm`. A closed path's first is not repeated.
    pub fn flattened(&self, tolerance_mm: f64) -> Vec<Point> {
        let chord_starts = self.segments.iter().flat_map(|segment| {
            let count = segment.chord_count(tolerance_mm);
            (0..count).map(move |chord| segment.at(chord as f64 / count as f64))
        });
        chord_starts.chain((!self.closed).then(|| self.end())).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    #[test]
    fn a_stretch_of_a_closed_path_runs_on_past_its_start() {
        let stretch = Path::circle(Point::origin(), 1.0).stretch(PI, 2.0 * TAU);
        assert!((stretch.length() - 3.0 * PI).abs() < 1e-9);
        assert!((stretch.start() - Point::new(-1.0, 0.0)).norm() < 1e-9);
        assert!((stretch.end() - Point::new(1.0, 0.0)).norm() < 1e-9);
    }
}
