//! The user's answers to what a file may leave open.

use encoding_rs::Encoding;
use nalgebra::Matrix3;

use super::pattern::Patterns;
use super::units::Units;
use super::view::DrawingView;

/// Each of these overrides what the file says or suggests.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions<'a> {
    pub units: Option<Units>,
    /// True lengths over drawn ones.
    pub scale: Option<f64>,
    pub view: DrawingView,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<char>,
    pub sheet: Option<&'a str>,
    /// The headings of a list's columns that are to be passed over.
    pub ignored_columns: &'a Patterns,
}

impl ReadOptions<'_> {
    /// From millimetres as drawn to millimetres on the plate.
    pub fn drawn_to_plate(&self) -> Matrix3<f64> {
        self.view.rotation() * self.scale.unwrap_or(1.0)
    }
}
