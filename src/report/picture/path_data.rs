//! Lines, dots and arrows, in the language of an SVG `<path>`.

use std::fmt::Write;

use serde::Serialize;

use crate::geometry::{Point, Vector, rounded};

/// A shorter line has no room for an arrow.
const LEAST_ARROWED_PX: f64 = 24.0;

/// The `d` of a `<path>`, in pixels.
#[derive(Clone, Debug, Default, Serialize)]
pub struct PathData(String);

impl PathData {
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, point) in points.into_iter().enumerate() {
            let command = if index == 0 { 'M' } else { ' ' };
            write!(self.0, "{command}{} {}", rounded(point.x, 2), rounded(point.y, 2)).ok();
        }
    }

    pub fn outline(&mut self, corners: impl IntoIterator<Item = Point>) {
        self.line(corners);
        self.0.push('z');
    }

    /// A line of no length, whose round cap is the dot. It keeps its size as the page zooms.
    pub fn dot(&mut self, at: Point) {
        self.line([at]);
        self.0.push_str("h.01");
    }

    pub fn cross(&mut self, at: Point) {
        for arm in [Vector::new(4.5, 4.5), Vector::new(4.5, -4.5)] {
            self.line([at - arm, at + arm]);
        }
    }

    /// A head at the middle of `line`, if the line is long enough to carry one.
    pub fn arrow(&mut self, line: &[Point]) {
        let length_px: f64 = line.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        if length_px < LEAST_ARROWED_PX {
            return;
        }
        let Some(&[from, to]) = line.windows(2).nth(line.len().saturating_sub(1) / 2) else {
            return;
        };
        let Some(ahead) = (to - from).try_normalize(0.0) else { return };

        let middle = if line.len() == 2 { nalgebra::center(&from, &to) } else { from };
        let back = middle - ahead * 3.5;
        let aside = Vector::new(-ahead.y, ahead.x) * 3.0;
        self.outline([middle + ahead * 3.5, back + aside, back - aside]);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
