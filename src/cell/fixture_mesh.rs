//! A fixture's mesh, with all that is costly to make of it. Every plate of a run shares one.

use std::fmt;
use std::sync::{Arc, OnceLock};

use nalgebra::Point3;

use super::thinning::thinned;
use crate::collision::Obstacle;
use crate::geometry::Bounds;

/// No picture or page shows more.
const MOST_SHOWN: usize = 30_000;
/// What is no higher lies under the plate. An STL file's numbers have seven digits.
pub const PLATE_TOP_MM: f64 = 1e-3;

pub struct FixtureMesh {
    triangles: Vec<[Point3<f64>; 3]>,
    pub bounds: Option<Bounds>,
    pub top_mm: f64,
    obstacles: OnceLock<[Option<Arc<Obstacle>>; 2]>,
    shown: OnceLock<Vec<[Point3<f64>; 3]>>,
}

impl FixtureMesh {
    pub fn new(triangles: Vec<[Point3<f64>; 3]>) -> Self {
        let corners = triangles.as_flattened();
        let bounds = Bounds::of(corners.iter().map(Point3::xy));
        let top_mm = corners.iter().map(|corner| corner.z).fold(f64::MIN, f64::max);
        Self { triangles, bounds, top_mm, obstacles: OnceLock::new(), shown: OnceLock::new() }
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The triangles that stand above the plate's top face, and those that lie wholly below it.
    pub fn obstacles(&self) -> [Option<Obstacle>; 2] {
        let built = self.obstacles.get_or_init(|| {
            let is_above =
                |corners: &[Point3<f64>; 3]| corners.iter().any(|it| it.z > PLATE_TOP_MM);
            let (above, below): (Vec<_>, Vec<_>) =
                self.triangles.iter().copied().partition(is_above);
            [above, below].map(|part| (!part.is_empty()).then(|| Arc::new(Obstacle::mesh(&part))))
        });
        built.clone().map(|obstacle| obstacle.map(Obstacle::Shared))
    }

    /// At most `most` triangles that look like it.
    pub fn thinned(&self, most: usize) -> Vec<[Point3<f64>; 3]> {
        thinned(self.shown.get_or_init(|| thinned(&self.triangles, MOST_SHOWN)), most)
    }
}

impl PartialEq for FixtureMesh {
    fn eq(&self, other: &Self) -> bool {
        self.triangles == other.triangles
    }
}

impl fmt::Debug for FixtureMesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} triangles within {:?}", self.triangles.len(), self.bounds)
    }
}
