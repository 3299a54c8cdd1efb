//! Triangle meshes: a file's bytes come in, and triangles or convex pieces round them go out.
//!
//! `read` tells the formats apart, and `stl`, `obj` and `collada` each read one. `fit` encloses
//! triangles in a few rounded hulls: it has `split` cut a hollow mesh apart, and measures with
//! `nearest`.

mod collada;
mod fit;
mod nearest;
mod obj;
mod read;
mod split;
mod stl;
mod triangle;

pub use fit::{Tightness, enclose, enclose_points};
#[cfg(test)]
pub use nearest::distance_to_hull_mm;
pub use read::read_mesh;
pub use triangle::Triangle;
