//! From the drawing's millimetres, y up, to a picture's pixels, y down.

use serde::Serialize;

use crate::geometry::{Bounds, Point, Vector, round_step, rounded};

/// Enough for the heading and the key of a picture that is a file of its own.
pub const LEAST_WIDTH_PX: f64 = 720.0;
/// Room inside the frame for marks and numbers at the plate's edge.
const PADDING_PX: f64 = 28.0;
/// About how far apart the grid's lines are.
const GRID_PX: f64 = 90.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Viewport {
    pub px_per_mm: f64,
    /// The drawing's coordinates at the frame's left and top edges.
    pub left_mm: f64,
    pub top_mm: f64,
    pub width: f64,
    pub height: f64,
}

/// A line of the grid, and the coordinate that it stands for.
#[derive(Serialize)]
pub struct Tick {
    px: f64,
    text: String,
}

impl Viewport {
    /// Shows `bounds` with its longer side `side_px` long, in a frame at least `least_width` wide.
    pub fn new(bounds: Bounds, side_px: f64, least_width: f64) -> Self {
        let px_per_mm = side_px / bounds.size().max().max(1.0);
        let size = (bounds.size() * px_per_mm).add_scalar(2.0 * PADDING_PX).map(f64::round);
        let width = size.x.max(least_width);
        let height = size.y;

        let corner = bounds.centre() + Vector::new(-width, height) / (2.0 * px_per_mm);
        Self { px_per_mm, left_mm: corner.x, top_mm: corner.y, width, height }
    }

    pub fn px(&self, point: Point) -> Point {
        let px = Point::new(point.x - self.left_mm, self.top_mm - point.y) * self.px_per_mm;
        px.map(|coordinate| rounded(coordinate, 2))
    }

    pub fn shows(&self, px: Point) -> bool {
        (0.0..=self.width).contains(&px.x) && (0.0..=self.height).contains(&px.y)
    }

    /// Round coordinates along x, and along y.
    pub fn ticks(&self) -> [Vec<Tick>; 2] {
        let bottom_mm = self.top_mm - self.height / self.px_per_mm;
        [self.ticks_along(0, self.left_mm, self.width), self.ticks_along(1, bottom_mm, self.height)]
    }

    fn ticks_along(&self, axis: usize, least_mm: f64, length_px: f64) -> Vec<Tick> {
        let step_mm = round_step(GRID_PX / self.px_per_mm);
        let first = (least_mm / step_mm).ceil() as i64;
        let last = ((least_mm + length_px / self.px_per_mm) / step_mm).floor() as i64;

        let mut ticks = Vec::new();
        for index in first..=last {
            let mm = index as f64 * step_mm;
            let px = self.px(Point::new(mm, mm))[axis];
            ticks.push(Tick { px, text: rounded(mm, 3).to_string() });
        }
        ticks
    }
}
