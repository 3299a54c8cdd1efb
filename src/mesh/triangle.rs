//! What every reader of meshes gives, and how much of it.

use nalgebra::Point3;

use crate::diagnostic::{Cause, Diagnostic};

/// Three corners, in no particular order.
pub type Triangle = [Point3<f64>; 3];

pub const MOST_TRIANGLES: usize = 2_000_000;

pub fn unreadable(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Unreadable, message)
}

pub fn within_limit(triangle_count: usize) -> Result<(), Diagnostic> {
    if triangle_count <= MOST_TRIANGLES {
        return Ok(());
    }
    let message = format!("it has more than {MOST_TRIANGLES} triangles");
    Err(Diagnostic::new(Cause::TooLarge, message).with_hint("export it more coarsely"))
}

/// A polygon as triangles from its first corner. They cover it, and more if it is not convex.
pub fn fan(polygon: &[Point3<f64>]) -> impl Iterator<Item = Triangle> {
    (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]])
}
