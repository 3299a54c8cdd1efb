//! The drawing's plane.

/// A point of the drawing's plane.
pub type Point = nalgebra::Point2<f64>;
/// A step in the drawing's plane.
pub type Vector = nalgebra::Vector2<f64>;
