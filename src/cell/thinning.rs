//! A fixture's mesh, thinned by vertex clustering to what a picture or a page can carry.

use std::collections::{HashMap, HashSet};

use nalgebra::Point3;

/// At most `most` triangles, made by merging the corners that share a voxel.
/// Every corner that is left is one of the mesh's own.
pub fn thinned(mesh: &[[Point3<f64>; 3]], most: usize) -> Vec<[Point3<f64>; 3]> {
    if mesh.len() <= most {
        return mesh.to_vec();
    }

    let first = mesh[0][0];
    let distances_mm = mesh.as_flattened().iter().map(|corner| (corner - first).norm());
    let size_mm = distances_mm.fold(1.0, f64::max);

    let mut voxel_mm = size_mm / (4.0 * (most as f64).sqrt());
    let mut thin = clustered(mesh, voxel_mm);
    while thin.len() > most {
        voxel_mm *= 1.4;
        thin = clustered(&thin, voxel_mm);
    }
    thin
}

/// Without the triangles that collapse, or that become the same as an earlier one.
fn clustered(mesh: &[[Point3<f64>; 3]], voxel_mm: f64) -> Vec<[Point3<f64>; 3]> {
    let mut corner_of_voxel = HashMap::new();
    let mut seen = HashSet::new();
    let mut kept = Vec::new();

    for triangle in mesh {
        let voxels = triangle.map(|corner| voxel_of(corner, voxel_mm));
        let mut sorted = voxels;
        sorted.sort_unstable();

        let collapses = sorted[0] == sorted[1] || sorted[1] == sorted[2];
        if !collapses && seen.insert(sorted) {
            kept.push([0, 1, 2].map(|i| *corner_of_voxel.entry(voxels[i]).or_insert(triangle[i])));
        }
    }
    kept
}

fn voxel_of(corner: Point3<f64>, voxel_mm: f64) -> [i32; 3] {
    corner.map(|mm| (mm / voxel_mm).floor() as i32).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finely_meshed_square_keeps_its_area() {
        let at = |x: i32, y: i32| Point3::new(f64::from(x), f64::from(y), 7.0);
        let squares = (0..200).flat_map(|x| (0..200).map(move |y| (x, y)));
        let halves = |(x, y)| {
            [[at(x, y), at(x + 1, y), at(x + 1, y + 1)], [at(x, y), at(x + 1, y + 1), at(x, y + 1)]]
        };
        let thin = thinned(&squares.flat_map(halves).collect::<Vec<_>>(), 3000);
        let area: f64 = thin.iter().map(|[a, b, c]| (b - a).cross(&(c - a)).z / 2.0).sum();
        assert!((1000..=3000).contains(&thin.len()), "{}", thin.len());
        assert!((0.9..=1.0).contains(&(area / 40_000.0)), "{area}");
    }
}
