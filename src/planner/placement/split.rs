//! A long seam, cut into pieces for a robot whose base cannot move along it.

use crate::cell::Direction;
use crate::geometry::Path;
use crate::machine::RailPositions;
use crate::planner::weld::{RailMotion, Task, TaskShape};

/// Cuts a seam where its stop changes. `stops` has one for each of its equal steps.
pub fn between_stops(task: &Task, path: &Path, stops: &[RailPositions]) -> Vec<Task> {
    let count = stops.len();
    let is_cut_before = |step: usize| match step {
        0 => !path.closed || stops[0] != stops[count - 1],
        _ => stops[step] != stops[step - 1],
    };
    let cuts: Vec<usize> = (0..count).filter(|&step| is_cut_before(step)).collect();

    let step_mm = path.length() / count as f64;
    let mut pieces = Vec::with_capacity(cuts.len());
    for (index, &first) in cuts.iter().enumerate() {
        let next = cuts.get(index + 1).copied().unwrap_or(cuts[0] + count);
        let piece = piece(task, path, first as f64 * step_mm, next as f64 * step_mm);
        pieces.push(Task { rails: RailMotion::Parked(stops[first]), ..piece });
    }
    pieces
}

pub fn in_halves(task: &Task, path: &Path) -> [Task; 2] {
    let half_mm = path.length() / 2.0;
    [piece(task, path, 0.0, half_mm), piece(task, path, half_mm, path.length())]
}

/// It runs on past `end_mm` by the process's overlap, as far as there is a seam.
fn piece(task: &Task, path: &Path, start_mm: f64, end_mm: f64) -> Task {
    let overlapped_mm = end_mm + task.process.overlap_mm;
    let end_mm = if path.closed { overlapped_mm } else { overlapped_mm.min(path.length()) };
    let reversible = match task.shape {
        TaskShape::Open { reversible, .. } => reversible,
        _ => task.process.direction == Direction::Any,
    };
    Task { shape: TaskShape::Open { path: path.stretch(start_mm, end_mm), reversible }, ..*task }
}
