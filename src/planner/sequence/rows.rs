//! Row by row along the drawing's x axis, back and forth.

use super::problem::{OrderProblem, Visit};
use crate::geometry::Point;
use crate::tour::nearest_neighbours;

/// Welds share a row if their y differ by less than this share of the usual gap between neighbours.
const ROW_SHARE: f64 = 0.4;

pub fn back_and_forth(problem: &OrderProblem, stage: &[usize]) -> Vec<Visit> {
    let at = |endpoint: usize| problem.travel.endpoints[endpoint].at;
    let middle = |visit: &Visit| nalgebra::center(&at(visit.entry), &at(visit.exit));
    let mut visits: Vec<Visit> = stage.iter().map(|&task| problem.visits[task]).collect();
    let places: Vec<Point> = visits.iter().map(middle).collect();
    let row_mm = ROW_SHARE * median_gap_mm(&places);

    visits.sort_by(|a, b| middle(a).y.total_cmp(&middle(b).y));
    let mut rest = &mut visits[..];
    let mut direction = 1.0;
    while let Some(first) = rest.first().map(middle) {
        let row_length = rest.partition_point(|visit| middle(visit).y - first.y <= row_mm);
        let (row, later) = rest.split_at_mut(row_length);
        row.sort_by(|a, b| (direction * middle(a).x).total_cmp(&(direction * middle(b).x)));
        rest = later;
        direction = -direction;
    }
    visits
}

fn median_gap_mm(places: &[Point]) -> f64 {
    let nearest = places.iter().zip(nearest_neighbours(places, 1));
    let mut gaps: Vec<f64> =
        nearest.filter_map(|(place, near)| Some((places[*near.first()?] - place).norm())).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(0.0)
}
