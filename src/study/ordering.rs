//! The shortest closed tour through a set of points.

use std::fmt;

use serde::Serialize;

use crate::diagnostic::{Result, WeldId, printable};
use crate::geometry::{Bounds, Metric, Point, rounded};
use crate::part::PointSet;
use crate::tour::{self, Costs, Search};

/// The most that a step between two points may cost, in the solver's whole numbers.
const MOST_STEP_COST: f64 = (1u64 << 36) as f64;

/// A closed tour. It displays as text for a person, and serialises as JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Tour {
    version: u32,
    order: Vec<WeldId>,
    length: f64,
    metric: Metric,
    /// The least length known after each iteration.
    #[serde(skip)]
    pub(super) history: Vec<f64>,
}

impl Tour {
    /// Searches for the shortest tour. `progress` is given the share done, from 0 to 1.
    pub fn find(set: &PointSet, search: &Search, progress: &(dyn Fn(f64) + Sync)) -> Result<Self> {
        let PointSet { points, ids, metric, .. } = set;
        search.admit(points.len())?;

        let costs = PointCosts::new(points, *metric);
        let outcome = tour::solve_with_history(&costs, search, effort(points.len()), progress);

        let steps = tour::edges(&outcome.tour).map(|(a, b)| metric.distance(points[a], points[b]));
        Ok(Self {
            version: 1,
            order: outcome.tour.iter().map(|&node| ids[node].clone()).collect(),
            // Rounded, so that tours of one length tie whatever the order of their steps.
            length: rounded(steps.sum(), 6),
            metric: *metric,
            history: outcome.history.iter().map(|&cost| cost as f64 / costs.scale).collect(),
        })
    }

    /// Each of the input's ids once, from its first.
    pub fn order(&self) -> &[WeldId] {
        &self.order
    }

    /// With the step back to the start: in millimetres, or in a TSPLIB metric's own unit.
    pub fn length(&self) -> f64 {
        self.length
    }
}

impl fmt::Display for Tour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ids: Vec<String> = self.order.iter().map(|id| printable(&id.to_string())).collect();
        writeln!(f, "order   {}\npoints  {}", ids.join(", "), ids.len())?;
        match self.metric {
            Metric::Euclidean => writeln!(f, "length  {:.3} mm", self.length),
            metric => writeln!(f, "length  {} ({metric})", self.length),
        }
    }
}

impl PointSet {
    /// The same points, with tours measured in another way than the file's own.
    pub fn with_metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }
}

/// A small input can afford more work than a plan gives it, which makes a miss of the optimum
/// rare. A huge one gets less, or it would take minutes.
fn effort(points: usize) -> f64 {
    const SMALL: f64 = 800.0;
    const HUGE: f64 = 20_000.0;
    let points = points as f64;
    (SMALL / points).clamp(1.0, 3.0) * (HUGE / points).clamp(0.1, 1.0)
}

/// Distances as the solver's whole-number costs.
struct PointCosts<'a> {
    points: &'a [Point],
    metric: Metric,
    /// The cost of one unit of length.
    scale: f64,
}

impl<'a> PointCosts<'a> {
    fn new(points: &'a [Point], metric: Metric) -> Self {
        let span = Bounds::of(points.iter().copied()).map_or(0.0, |bounds| bounds.size().norm());
        let largest_scale = MOST_STEP_COST / span.max(1e-9);
        // TSPLIB's metrics are whole numbers already.
        let scale =
            if metric == Metric::Euclidean { largest_scale } else { largest_scale.min(1.0) };
        Self { points, metric, scale }
    }
}

impl Costs for PointCosts<'_> {
    fn len(&self) -> usize {
        self.points.len()
    }

    fn cost(&self, a: usize, b: usize) -> i64 {
        (self.metric.distance(self.points[a], self.points[b]) * self.scale + 0.5) as i64
    }

    fn position(&self, node: usize) -> Point {
        self.points[node]
    }
}
