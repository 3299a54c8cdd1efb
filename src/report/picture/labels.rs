//! Puts text beside marks, where it covers no other text and no mark.

use serde::Serialize;

use super::viewport::Viewport;
use crate::geometry::{Bounds, Point, Vector, rounded};

/// A digit of the labels' font. Wide scripts take two.
pub const LETTER_PX: f64 = 6.2;
const LINE_PX: f64 = 9.0;
/// The side of the squares in which room is given out.
const SQUARE_PX: f64 = 2.0;
/// The sides of a mark, the best for a label first.
const SIDES: [[f64; 2]; 8] =
    [[0., -1.], [1., 0.], [-1., 0.], [0., 1.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];

/// Text by its middle.
#[derive(Debug, Serialize)]
pub struct Label {
    x: f64,
    y: f64,
    text: String,
}

/// Knows which squares of a picture are taken, and gives out the rest.
pub struct LabelPlacer {
    view: Viewport,
    columns: usize,
    taken: Vec<bool>,
}

impl LabelPlacer {
    pub fn new(view: Viewport) -> Self {
        let [columns, rows] = [view.width, view.height].map(|px| (px / SQUARE_PX) as usize + 1);
        Self { view, columns, taken: vec![false; columns * rows] }
    }

    /// Keeps labels off a mark.
    pub fn reserve(&mut self, mark: Point, radius_px: f64) {
        let area = Bounds { min: mark, max: mark }.grown(radius_px);
        for square in self.squares(area).into_iter().flatten() {
            self.taken[square] = true;
        }
    }

    /// `None` if there is no room on any side.
    pub fn beside(&mut self, mark: Point, radius_px: f64, text: &str) -> Option<Label> {
        let away = half_size(text) + Vector::new(2.0, radius_px + SQUARE_PX);
        SIDES.into_iter().find_map(|[x, y]| {
            // A label above or below is already clear of the mark.
            let sideways_px = if y == 0.0 { away.x + radius_px } else { away.x };
            self.at(mark + Vector::new(x * sideways_px, y * away.y), text)
        })
    }

    /// `None` if there is no room there.
    pub fn at(&mut self, middle: Point, text: &str) -> Option<Label> {
        let area = Bounds { min: middle - half_size(text), max: middle + half_size(text) };
        let squares = self.squares(area)?;
        if squares.clone().any(|square| self.taken[square]) {
            return None;
        }

        for square in squares {
            self.taken[square] = true;
        }
        Some(Label { x: rounded(middle.x, 1), y: rounded(middle.y, 1), text: text.to_owned() })
    }

    /// Indices into `taken`, or `None` for an area that leaves the picture.
    fn squares(&self, area: Bounds) -> Option<impl Iterator<Item = usize> + Clone + use<>> {
        if !self.view.shows(area.min) || !self.view.shows(area.max) {
            return None;
        }

        let [min, max] = [area.min, area.max].map(|px| px.map(|c| (c / SQUARE_PX) as usize));
        let columns = self.columns;
        Some((min.y..=max.y).flat_map(move |row| row * columns + min.x..=row * columns + max.x))
    }
}

/// In letters.
pub fn width_of(text: &str) -> usize {
    text.chars().map(|letter| if letter < '\u{1100}' { 1 } else { 2 }).sum()
}

fn half_size(text: &str) -> Vector {
    Vector::new(width_of(text) as f64 * LETTER_PX, LINE_PX) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_one_mark_never_overlap_and_run_out() {
        let square = Bounds { min: Point::origin(), max: Point::new(100.0, 100.0) };
        let mut placer = LabelPlacer::new(Viewport::new(square, 100.0, 0.0));
        let tries = (0..20).filter_map(|_| placer.beside(Point::new(70.0, 70.0), 4.0, "123"));
        let labels: Vec<Label> = tries.collect();
        assert!((2..=8).contains(&labels.len()));
        for (index, a) in labels.iter().enumerate() {
            let is_clear =
                |b: &Label| (a.x - b.x).abs() >= 3.0 * LETTER_PX || (a.y - b.y).abs() >= LINE_PX;
            assert!(labels[..index].iter().all(is_clear), "{labels:?}");
        }
    }
}
