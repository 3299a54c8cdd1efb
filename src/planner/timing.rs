//! When each move ends, and the waits that the cooling rule calls for.

use super::heat::{Cooling, HeatNeighbours};
use super::weld::{Task, TaskShape};
use crate::cell::{Cell, Motion};
use crate::machine::AxesTiming;
use crate::plan::{Move, MoveKind, MoveRole};
use crate::robot::Profile;
use crate::workspace::Workspace;

/// A straight move from rest to rest.
pub fn straight_s(motion: &Motion, length_mm: f64, speed_mm_s: f64) -> f64 {
    Profile {
        at_top_speed_s: length_mm / speed_mm_s,
        accelerating_s2: length_mm / motion.acceleration_mm_s2,
    }
    .duration_s()
}

/// From the torch's arrival on the plate until it leaves.
pub fn busy_s(cell: &Cell, task: &Task) -> f64 {
    task.process_s() + cell.weld.dwell_s()
}

/// Fills in every time. A move's `weld` is its place in `order`, which holds indices of `tasks`.
pub fn set_times(
    space: &Workspace,
    tasks: &[Task],
    order: &[usize],
    neighbours: Option<&HeatNeighbours>,
    moves: &mut [Move],
) {
    let Workspace { cell, ptp_timing, .. } = space;
    let mut cooling = neighbours.map(Cooling::new);
    for index in 1..moves.len() {
        let [before, this] = &mut moves[index - 1..=index] else { continue };
        let moving_s = moving_s(&cell.motion, ptp_timing, before, this);

        let mut standing_s = 0.0;
        match (this.role, this.weld.map(|place| order[place])) {
            (MoveRole::Weld, Some(task)) => {
                if let Some(cooling) = &cooling {
                    before.wait_s = cooling.wait_s(task, before.leave_s + moving_s);
                    before.leave_s += before.wait_s;
                }
                let is_spot = matches!(tasks[task].shape, TaskShape::Spot(_));
                standing_s =
                    cell.weld.pre_dwell + if is_spot { tasks[task].process_s() } else { 0.0 };
            }
            (MoveRole::Retract, Some(task)) => {
                before.leave_s += cell.weld.post_dwell;
                if let Some(cooling) = &mut cooling {
                    cooling.welded(task, before.leave_s);
                }
            }
            _ => {}
        }

        this.arrive_s = before.leave_s + moving_s;
        this.leave_s = this.arrive_s + standing_s;
    }
}

/// A seam runs at its speed throughout. Leaving out its ramps errs on the side of the cooling rule.
fn moving_s(motion: &Motion, ptp_timing: &AxesTiming, before: &Move, this: &Move) -> f64 {
    let length_mm = || this.path_from(before).length_mm();
    match this.kind {
        MoveKind::Ptp => ptp_timing.seconds(&before.end.axes(), &this.end.axes()),
        MoveKind::Lin { speed_mm_s } if this.role != MoveRole::Seam => {
            straight_s(motion, length_mm(), speed_mm_s)
        }
        MoveKind::Lin { speed_mm_s } | MoveKind::Circ { speed_mm_s, .. } => {
            length_mm() / speed_mm_s
        }
    }
}
