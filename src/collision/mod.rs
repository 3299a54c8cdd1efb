//! Distances between shapes. Every gap is a lower bound, exact to about a micrometre.
//!
//! A [`MovingShape`] in one or two poses goes in, and the nearest [`Obstacle`] comes out. Read
//! `hull` first: every question comes down to the gap between two convex hulls. `index` finds the
//! nearest of many, `obstacle` builds prisms and meshes from hulls, and `moving` sweeps a shape.

mod hull;
mod index;
mod moving;
mod obstacle;
#[cfg(test)]
mod tests;

pub use index::{ColliderIndex, Nearest};
pub use moving::MovingShape;
pub use obstacle::Obstacle;
