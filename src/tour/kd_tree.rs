//! Nearest points, sound on lattices and on coincident points.
//!
//! The tree is our own because ants need to strike points out of it cheaply, candidate lists need
//! the nearest point in each direction, and its order of points is the solver's order in memory.

use std::ops::Range;

use rayon::prelude::*;

use super::nodes::{edges, places};
use crate::geometry::{Bounds, Point, Vector};

const LEAF_SIZE: usize = 8;
/// The directions that part the plane into eight sectors, anticlockwise. None is level or upright,
/// so that a row of points runs down the middle of a sector and not along its side.
const SECTOR_SIDES: [[f64; 2]; 8] =
    [[5., 2.], [2., 5.], [-2., 5.], [-5., 2.], [-5., -2.], [-2., -5.], [2., -5.], [5., -2.]];

/// For each point, the `count` nearest others, nearest first.
pub(crate) fn nearest_neighbours(points: &[Point], count: usize) -> Vec<Vec<usize>> {
    let tree = KdTree::new(points);
    let nearest = |&rank: &u32| {
        tree.nearest(rank as usize, count, &Anywhere).map(|near| tree.original(near)).collect()
    };
    places(&tree.originals).par_iter().map(nearest).collect()
}

/// Points are known by their rank in the tree, where near ranks mostly lie near each other.
pub struct KdTree {
    points: Vec<Point>,
    originals: Vec<u32>,
    /// Cell 1 is the root, and the halves of cell `c` are `2c` and `2c + 1`.
    cells: Vec<KdCell>,
}

#[derive(Clone)]
struct KdCell {
    bounds: Bounds,
    ranks: Range<usize>,
}

/// Which points a query may return.
pub trait PointFilter {
    /// False only if the cell holds no point that is admitted.
    fn may_hold(&self, cell: usize, bounds: &Bounds) -> bool;
    fn admits(&self, rank: usize, point: Point) -> bool;
}

impl KdTree {
    pub fn new(points: &[Point]) -> Self {
        let leaves = points.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let nowhere = Bounds { min: Point::origin(), max: Point::origin() };
        let mut cells = vec![KdCell { bounds: nowhere, ranks: 0..points.len() }; 2 * leaves];
        let mut entries: Vec<(Point, u32)> = points.iter().copied().zip(0..).collect();

        for cell in 1..cells.len() {
            let ranks = cells[cell].ranks.clone();
            let inside = &mut entries[ranks.clone()];
            let bounds = Bounds::of(inside.iter().map(|entry| entry.0)).unwrap_or(nowhere);
            cells[cell].bounds = bounds;

            if cell < leaves {
                let half = split_at_median(inside, bounds.size().imax());
                cells[2 * cell].ranks = ranks.start..ranks.start + half;
                cells[2 * cell + 1].ranks = ranks.start + half..ranks.end;
            } else {
                // The order that selection leaves may change with the standard library.
                inside.sort_unstable_by_key(|entry| entry.1);
            }
        }

        let (points, originals) = entries.into_iter().unzip();
        Self { points, originals, cells }
    }

    /// The index that the point of this rank had in the caller's list.
    pub fn original(&self, rank: usize) -> usize {
        self.originals[rank] as usize
    }

    /// Up to `count` other points that `filter` admits, nearest first.
    pub fn nearest<F: PointFilter>(
        &self,
        rank: usize,
        count: usize,
        filter: &F,
    ) -> impl Iterator<Item = usize> + use<F> {
        let count = count.min(self.points.len());
        let found = Vec::with_capacity(count + 1);
        let mut query =
            NearestQuery { rank, from: self.points[rank], count, reach: f64::INFINITY, found };

        // Starting in the point's own leaf spreads ties, so coincident points form a chain.
        let mut cell = self.leaf(rank);
        self.visit(cell, &mut query, filter);
        while cell > 1 {
            self.visit(cell ^ 1, &mut query, filter);
            cell /= 2;
        }
        query.found.into_iter().map(|(_, rank)| rank)
    }

    /// The nearest point in each of eight sectors, leaving out those that coincide with this one.
    /// Most are found among `nearest`, its neighbours by distance, which spares a search.
    pub fn nearest_by_sector(&self, rank: usize, nearest: &[usize]) -> impl Iterator<Item = usize> {
        edges(&SECTOR_SIDES).filter_map(move |([x0, y0], [x1, y1])| {
            let inwards = [Vector::new(-y0, x0), Vector::new(y1, -x1)];
            let sector = SearchSector { apex: self.points[rank], inwards };
            let known = nearest.iter().find(|&&near| sector.admits(near, self.points[near]));
            known.copied().or_else(|| self.nearest(rank, 1, &sector).next())
        })
    }

    fn leaf(&self, rank: usize) -> usize {
        let mut cell = 1;
        while let Some(lower) = self.cells.get(2 * cell) {
            cell = 2 * cell + usize::from(rank >= lower.ranks.end);
        }
        cell
    }

    fn squared_gap(&self, cell: usize, from: Point) -> f64 {
        let Bounds { min, max } = &self.cells[cell].bounds;
        let gap = |axis: usize| (min[axis] - from[axis]).max(from[axis] - max[axis]).max(0.0);
        gap(0) * gap(0) + gap(1) * gap(1)
    }

    fn visit(&self, cell: usize, query: &mut NearestQuery, filter: &impl PointFilter) {
        let KdCell { bounds, ranks } = &self.cells[cell];
        if !filter.may_hold(cell, bounds) || !query.wants(self.squared_gap(cell, query.from)) {
            return;
        }

        if 2 * cell < self.cells.len() {
            let [lower, upper] = [0, 1].map(|half| self.squared_gap(2 * cell + half, query.from));
            let nearer = 2 * cell + usize::from(upper < lower);
            self.visit(nearer, query, filter);
            self.visit(nearer ^ 1, query, filter);
            return;
        }

        for rank in ranks.clone() {
            if rank != query.rank && filter.admits(rank, self.points[rank]) {
                query.offer(rank, (self.points[rank] - query.from).norm_squared());
            }
        }
    }
}

/// Moves the lower half of the points along `axis` to the front, and gives the size of that half.
fn split_at_median(entries: &mut [(Point, u32)], axis: usize) -> usize {
    let half = entries.len() / 2;
    entries.select_nth_unstable_by(half, |(a, a_index), (b, b_index)| {
        let across = || a[1 - axis].total_cmp(&b[1 - axis]).then(a_index.cmp(b_index));
        a[axis].total_cmp(&b[axis]).then_with(across)
    });
    half
}

struct NearestQuery {
    rank: usize,
    from: Point,
    count: usize,
    /// The squared distance of the last of `found`, once that is full.
    reach: f64,
    /// Squared distances and ranks, nearest first.
    found: Vec<(f64, usize)>,
}

impl NearestQuery {
    fn wants(&self, squared: f64) -> bool {
        squared < self.reach || self.found.len() < self.count
    }

    fn offer(&mut self, rank: usize, squared: f64) {
        if self.wants(squared) {
            let farther = self.found.iter().rev().take_while(|near| near.0 > squared).count();
            self.found.insert(self.found.len() - farther, (squared, rank));
            self.found.truncate(self.count);
            if self.found.len() == self.count {
                self.reach = self.found.last().map_or(0.0, |near| near.0);
            }
        }
    }
}

pub struct Anywhere;

impl PointFilter for Anywhere {
    fn may_hold(&self, _cell: usize, _bounds: &Bounds) -> bool {
        true
    }

    fn admits(&self, _rank: usize, _point: Point) -> bool {
        true
    }
}

/// A wedge of the plane with one of its two sides, so that those round an apex share no point.
struct SearchSector {
    apex: Point,
    /// The normals of its sides.
    inwards: [Vector; 2],
}

impl SearchSector {
    /// Whether the first point is within the first side, and the second within the second.
    fn inside(&self, points: [Point; 2]) -> bool {
        let depth = |side: usize| (points[side] - self.apex).dot(&self.inwards[side]);
        (depth(0) > 0.0) & (depth(1) >= 0.0)
    }
}

impl PointFilter for SearchSector {
    fn may_hold(&self, _cell: usize, Bounds { min, max }: &Bounds) -> bool {
        // For each side, the corner of the box that lies deepest within it.
        self.inside(self.inwards.map(|normal| {
            let farthest = |axis: usize| if normal[axis] > 0.0 { max[axis] } else { min[axis] };
            Point::new(farthest(0), farthest(1))
        }))
    }

    fn admits(&self, _rank: usize, point: Point) -> bool {
        self.inside([point; 2])
    }
}

/// The points of a tree that an ant has yet to visit.
pub struct Unvisited<'a> {
    tree: &'a KdTree,
    present: Vec<bool>,
    /// For a leaf, its points left; for any other cell, its halves that are not empty.
    counts: Vec<u8>,
}

impl<'a> Unvisited<'a> {
    pub fn all(tree: &'a KdTree) -> Self {
        let (inner, leaves) = tree.cells.split_at(tree.cells.len() / 2);
        let counts = inner.iter().map(|_| 2).chain(leaves.iter().map(|c| c.ranks.len() as u8));
        Self { tree, present: vec![true; tree.points.len()], counts: counts.collect() }
    }

    pub fn contains(&self, rank: usize) -> bool {
        self.present[rank]
    }

    pub fn remove(&mut self, rank: usize) {
        self.present[rank] = false;

        let mut cell = self.tree.leaf(rank);
        self.counts[cell] -= 1;
        while self.counts[cell] == 0 && cell > 1 {
            cell /= 2;
            self.counts[cell] -= 1;
        }
    }

    pub fn nearest(&self, rank: usize) -> Option<usize> {
        self.tree.nearest(rank, 1, self).next()
    }
}

impl PointFilter for Unvisited<'_> {
    fn may_hold(&self, cell: usize, _bounds: &Bounds) -> bool {
        self.counts[cell] > 0
    }

    fn admits(&self, rank: usize, _point: Point) -> bool {
        self.present[rank]
    }
}
