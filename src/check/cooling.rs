//! Whether a job leaves the plate to cool, as the cell's `[heat]` asks.

use super::bead::Bead;
use super::timeline::JobTimeline;
use super::verdict::Verdict;
use crate::cell::Heat;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Path, Point};

/// A job rounds its speeds by up to 2 %, and its points too, so its times differ from the plan's.
const TIME_SHARE: f64 = 0.025;
const TIME_SLACK_S: f64 = 0.02;
/// The shortest stride along a bead in search of its nearest point to another.
const LEAST_STRIDE_MM: f64 = 0.25;

/// A bead, and a circle that holds it.
struct HeatedArea {
    path: Path,
    centre: Point,
    radius_mm: f64,
}

pub fn check(timeline: &JobTimeline, beads: &[Bead], tolerance_mm: f64, verdict: &mut Verdict) {
    let Some(Heat { distance_mm, time_s }) = timeline.cell.heat else { return };
    let Some(times_s) = timeline.weld_times_s() else {
        let message = "the cooling rule was not checked, as the spot routine's times are not known";
        return verdict.warn(Diagnostic::new(Cause::Assumed, message));
    };

    // The rule is kept between the drawn welds, and each bead may lie a little off its own.
    let near_mm = distance_mm - 2.0 * (tolerance_mm + timeline.cell.drawing.tolerance_mm);
    let least_s = time_s * (1.0 - TIME_SHARE) - TIME_SLACK_S;
    let areas: Vec<_> = beads.iter().map(HeatedArea::new).collect();

    for (later, bead) in beads.iter().enumerate() {
        let cooled_s = |earlier: usize| times_s[later].start - times_s[earlier].end;
        let mut still_hot = (0..later).rev().take_while(|&earlier| cooled_s(earlier) < least_s);

        if let Some(earlier) = still_hot.find(|&i| areas[i].is_within(&areas[later], near_mm)) {
            let message = format!(
                "this weld starts {:.1} s after one within {distance_mm} mm of it ends, \
                 but `heat.time` is {time_s} s",
                cooled_s(earlier)
            );
            let other = &beads[earlier].span.line;
            let hint = format!(
                "that one is at {}:{}; restore the wait, or plan again",
                other.file, other.number
            );
            verdict.faults.push(bead.span.line.fault(message).with_hint(hint).at_place(bead.start));
        }
    }
}

impl HeatedArea {
    fn new(bead: &Bead) -> Self {
        let path = bead.path();
        let radius_mm = path.length() / 2.0;
        Self { centre: path.at(radius_mm), radius_mm, path }
    }

    /// Walks along the shorter bead, in strides over which it cannot have come near the other.
    fn is_within(&self, other: &Self, distance_mm: f64) -> bool {
        if (self.centre - other.centre).norm() >= distance_mm + self.radius_mm + other.radius_mm {
            return false;
        }
        if self.radius_mm > other.radius_mm {
            return other.is_within(self, distance_mm);
        }

        let mut along_mm = 0.0;
        while along_mm <= 2.0 * self.radius_mm + LEAST_STRIDE_MM {
            let spare_mm = other.path.distance_to(self.path.at(along_mm)) - distance_mm;
            if spare_mm < 0.0 {
                return true;
            }
            along_mm += spare_mm.max(LEAST_STRIDE_MM);
        }
        false
    }
}
