//! Convergence curves as SVG.

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::row::{StudyRow, distinct, percent_above};
use super::trials::TimedRun;
use crate::geometry::{round_step, rounded};
use crate::text::as_xml_text;

/// The size of a panel's plot, in pixels.
const WIDTH: f64 = 400.0;
const HEIGHT: f64 = 230.0;
/// The scale of deviations is linear up to about this many percent, and logarithmic above.
const KNEE_PERCENT: f64 = 0.05;
const TICKS_PERCENT: [f64; 6] = [0.0, 0.1, 1.0, 10.0, 100.0, 1000.0];

/// One solver's progress on one input.
#[derive(Clone, Debug)]
pub struct Convergence {
    instance: String,
    solver: String,
    reference: f64,
    /// The runs' mean deviation after each iteration. A run that has ended keeps its last.
    percents: Vec<f64>,
}

impl Convergence {
    pub fn of(row: &StudyRow, runs: &[TimedRun]) -> Self {
        let reference = row.reference.unwrap_or_default();
        let histories = || runs.iter().map(|run| &run.tour.history);
        let iterations = histories().map(Vec::len).max().unwrap_or(0);

        let mut percents = Vec::with_capacity(iterations);
        for iteration in 0..iterations {
            let lengths = histories().filter_map(|all| all.get(iteration).or(all.last()));
            percents.push(percent_above(lengths.sum::<f64>() / runs.len() as f64, reference));
        }
        Self { instance: row.instance.clone(), solver: row.solver.clone(), reference, percents }
    }
}

pub fn svg(curves: &[Convergence]) -> String {
    let solvers = distinct(curves.iter().map(|curve| &curve.solver));
    let panels = curves.chunk_by(|a, b| a.instance == b.instance).map(|own| panel(own, &solvers));
    let panels: Vec<Value> = panels.collect();

    let context = context! { panels, solvers => Serde(&solvers), WIDTH, HEIGHT };
    // The name's ending turns escaping on.
    Environment::new()
        .render_named_str("curves.xml", include_str!("curves.svg.j2"), context)
        .unwrap_or_else(|error| format!("weldpath could not draw this: {error:#}\n"))
}

fn panel(curves: &[Convergence], solvers: &[&str]) -> Value {
    let scale = PanelScale::of(curves);

    let mut lines = Vec::new();
    for curve in curves {
        let style = solvers.iter().position(|&solver| solver == curve.solver);
        lines.push(context! { style, points => scale.polyline(&curve.percents) });
    }

    let x_step = round_step((scale.iterations as f64 / 6.0).max(1.0)) as usize;
    let x_ticks = (0..=scale.iterations).step_by(x_step).map(|tick| (tick, scale.x(tick)));
    let y_ticks = TICKS_PERCENT.into_iter().filter(|&tick| tick <= scale.top_percent);
    let y_ticks = y_ticks.map(|tick| (tick.to_string(), scale.y(tick)));

    context! {
        name => as_xml_text(&curves[0].instance),
        reference => rounded(curves[0].reference, 3).to_string(),
        lines,
        x_ticks => Serde(x_ticks.collect::<Vec<_>>()),
        y_ticks => Serde(y_ticks.collect::<Vec<_>>()),
    }
}

/// From iterations and deviations to a panel's pixels.
struct PanelScale {
    iterations: usize,
    top_percent: f64,
}

impl PanelScale {
    fn of(curves: &[Convergence]) -> Self {
        let iterations = curves.iter().map(|curve| curve.percents.len()).max().unwrap_or(1);
        let highest = curves.iter().flat_map(|curve| &curve.percents).fold(1.0, |a, &b| b.max(a));
        let top_tick = TICKS_PERCENT.into_iter().find(|&tick| tick >= highest);
        Self { iterations, top_percent: top_tick.unwrap_or(highest) }
    }

    fn x(&self, iteration: usize) -> f64 {
        rounded(WIDTH * iteration as f64 / self.iterations as f64, 1)
    }

    fn y(&self, percent: f64) -> f64 {
        let scaled = |percent: f64| (percent.max(0.0) / KNEE_PERCENT).asinh();
        rounded(HEIGHT * (1.0 - scaled(percent) / scaled(self.top_percent)), 1)
    }

    /// The `points` of an SVG polyline: about one for each pixel, and always the last.
    fn polyline(&self, percents: &[f64]) -> String {
        let count = percents.len();
        let shown = (1..count).step_by(count.div_ceil(WIDTH as usize)).chain([count]);
        let points = shown.map(|i| format!("{},{}", self.x(i), self.y(percents[i - 1])));
        points.collect::<Vec<_>>().join(" ")
    }
}
