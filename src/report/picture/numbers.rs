//! The welds' numbers in the order of welding, as many as a picture has room for.

use serde::Serialize;

use super::labels::{Label, LabelPlacer};
use super::path_data::PathData;
use crate::geometry::{Point, round_step};

#[derive(Serialize)]
pub struct WeldNumbers {
    labels: Vec<Label>,
    /// Which welds are numbered: all, every tenth, and so on.
    step: usize,
    /// The numbered welds, where not all are.
    picked: PathData,
    /// Whether some number found no room.
    has_gaps: bool,
}

impl WeldNumbers {
    /// `crowding` is a number's width over the distance from one mark to the next.
    pub fn new(marks: &[Point], radius_px: f64, crowding: f64, placer: &mut LabelPlacer) -> Self {
        let step = if crowding < 1.25 { 1 } else { round_step(3.0 * crowding.powi(2)) as usize };
        if step == 1 {
            reserve_marks_and_path(marks, radius_px, placer);
        }

        // The first and the last matter most, so they choose first.
        let ends = [1, marks.len()].into_iter().take(marks.len());
        let between = (2..marks.len()).filter(|number| number.is_multiple_of(step));

        let mut numbers =
            Self { labels: Vec::new(), step, picked: PathData::default(), has_gaps: false };
        for number in ends.chain(between) {
            let mark = marks[number - 1];
            let Some(label) = placer.beside(mark, radius_px, &number.to_string()) else {
                numbers.has_gaps = true;
                continue;
            };

            numbers.labels.push(label);
            if step > 1 {
                numbers.picked.dot(mark);
            }
        }
        numbers
    }
}

/// Takes each mark, and the sides of it by which the path comes and goes.
fn reserve_marks_and_path(marks: &[Point], radius_px: f64, placer: &mut LabelPlacer) {
    for &mark in marks {
        placer.reserve(mark, radius_px);
    }
    for pair in marks.windows(2) {
        let step = (pair[1] - pair[0]).cap_magnitude(radius_px + 4.0);
        placer.reserve(pair[0] + step, 0.0);
        placer.reserve(pair[1] - step, 0.0);
    }
}
