//! Row by row along the drawing's x axis, back and forth.

use super::stops::{Stops, Visit};
use crate::geometry::Point;
use crate::tour::nearest_neighbours;

/// Welds share a row if their y differ by less than this share of the usual gap between neighbours.
const ROW_SHARE: f64 = 0.4;

pub fn sweep(stops: &Stops, stage: &[usize]) -> Vec<Visit> {
    let at = |port: usize| stops.travel.ports[port].at;
    let middle = |visit: &Visit| nalgebra::center(&at(visit.entry), &at(visit.exit));
    let mut placed: Vec<(Point, Visit)> =
        stage.iter().map(|&task| (middle(&stops.visits[task]), stops.visits[task])).collect();
    let row_mm =
        ROW_SHARE * median_gap_mm(&placed.iter().map(|(place, _)| *place).collect::<Vec<_>>());
    placed.sort_by(|a, b| a.0.y.total_cmp(&b.0.y));
    let mut rest = &mut placed[..];
    let mut way = 1.0;
    while let Some(&(first, _)) = rest.first() {
        let (row, later) =
            rest.split_at_mut(rest.partition_point(|(place, _)| place.y - first.y <= row_mm));
        row.sort_by(|a, b| (way * a.0.x).total_cmp(&(way * b.0.x)));
        (rest, way) = (later, -way);
    }
    placed.into_iter().map(|(_, visit)| visit).collect()
}

fn median_gap_mm(places: &[Point]) -> f64 {
    let nearest = places.iter().zip(nearest_neighbours(places, 1));
    let mut gaps: Vec<f64> =
        nearest.filter_map(|(place, near)| Some((places[*near.first()?] - place).norm())).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(0.0)
}
