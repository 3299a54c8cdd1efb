//! Whether the moves between welds keep to the cell's `[motion]`.
//!
//! Going faster than the cell allows is a fault. Any other difference may be a shop's own edit, and
//! has been checked for clearance as it stands, so it is only warned of.

use nalgebra::Translation3;

use super::header::JobHeader;
use super::trace::{ProcessSpan, Trace, TracedMove, TracedPath};
use super::verdict::Verdict;
use crate::cell::Cell;
use crate::geometry::{Pose, pose};
use crate::machine::Axes;
use crate::robot::PtpTiming;

/// What a language's rounding can do to a speed or an acceleration.
const ROUNDING_SHARE: f64 = 0.0201;
/// FANUC rounds a percentage down to a whole one.
const SLOWER_PERCENT: f64 = 1.0;
const FASTER_PERCENT: f64 = 0.1;
/// What rounded joints can do to the point above a weld.
const ABOVE_SLACK_MM: f64 = 0.05;
const ABOVE_SLACK_DEG: f64 = 0.1;

/// `ends` has the axes at the end of each move.
pub fn check(
    trace: &Trace,
    ends: &[Axes],
    header: &JobHeader,
    cell: &Cell,
    tolerance_mm: f64,
    verdict: &mut Verdict,
) {
    check_joint_speeds(trace, cell, verdict);
    check_accelerations(trace, cell, verdict);

    let approaches = ApproachCheck { trace, ends, cell, tolerance_mm };
    for span in &trace.spans {
        approaches.check(span, verdict);
    }

    let seam_moves: usize = trace.spans.iter().map(|span| span.moves.len()).sum();
    let made = trace.moves.len() - seam_moves;
    if let (Some(line), Some(planned)) = (&header.line, header.air_move_count)
        && planned != made
    {
        verdict.warn(line.warning(format!(
            "the job was planned with {planned} moves that do not weld, and makes {made}"
        )));
    }
}

fn check_joint_speeds(trace: &Trace, cell: &Cell, verdict: &mut Verdict) {
    let asked = cell.motion.speed_percent;
    for traced in trace.moves.iter().filter(|traced| traced.path == TracedPath::Joint) {
        let Some(percent) = traced.speed_percent else {
            verdict.warn(traced.line.warning("no speed has been set for this PTP move"));
            continue;
        };

        let message =
            || format!("this PTP move runs at {percent:.0} %, but `motion.speed` is {asked} %");
        if percent > asked + FASTER_PERCENT {
            return verdict.faults.push(traced.line.fault(message()));
        }
        if percent <= asked - SLOWER_PERCENT {
            verdict.warn(traced.line.warning(message()));
        }
    }
}

fn check_accelerations(trace: &Trace, cell: &Cell, verdict: &mut Verdict) {
    let weakest_deg_s2 = cell.robot.acceleration_deg_s2.into_iter().fold(f64::INFINITY, f64::min);

    for traced in &trace.moves {
        let (asked, source) = match traced.path {
            TracedPath::Joint => (weakest_deg_s2.to_radians(), "the robot's"),
            _ => (cell.motion.acceleration_mm_s2 / 1000.0, "the cell's `motion.acceleration`"),
        };
        // Written with three decimals.
        let slack = ROUNDING_SHARE * asked + 5e-4;
        if traced.acceleration.is_some_and(|made| (made - asked).abs() > slack) {
            verdict.warn(traced.line.warning(format!("this move's acceleration is not {source}")));
        }
    }
}

/// Judges the descent onto each weld, and the retract from it.
struct ApproachCheck<'a> {
    trace: &'a Trace,
    ends: &'a [Axes],
    cell: &'a Cell,
    tolerance_mm: f64,
}

impl ApproachCheck<'_> {
    fn check(&self, span: &ProcessSpan, verdict: &mut Verdict) {
        let descent = span.moves.start - 1;
        let retract = span.moves.end;

        for index in [descent, retract] {
            let Some([before, traced]) = self.move_and_before(index) else { continue };
            let [on_plate, above] =
                if index == descent { [traced.to, before.to] } else { [before.to, traced.to] };

            if traced.path != TracedPath::Linear || !self.is_above(&above, &on_plate) {
                let approach_mm = self.cell.motion.approach_mm;
                verdict.warn(traced.line.warning(format!(
                    "this move to or from a weld is not the cell's {approach_mm} mm along the torch"
                )));
            }
            if traced.path != TracedPath::Joint {
                self.check_speed(index, verdict);
            }
        }
    }

    fn move_and_before(&self, index: usize) -> Option<&[TracedMove; 2]> {
        self.trace.moves.get(index.checked_sub(1)?..)?.first_chunk()
    }

    fn is_above(&self, above: &Pose, on_plate: &Pose) -> bool {
        let drawn_back = on_plate * Translation3::new(0.0, 0.0, -self.cell.motion.approach_mm);
        let miss_mm = (pose::origin(above) - pose::origin(&drawn_back)).norm();
        miss_mm <= self.tolerance_mm + ABOVE_SLACK_MM
            && pose::angle_between_deg(above, on_plate) <= ABOVE_SLACK_DEG
    }

    fn check_speed(&self, index: usize, verdict: &mut Verdict) {
        let traced = &self.trace.moves[index];
        let made = traced.speed_mm_s;
        let asked = self.cell.motion.approach_speed_mm_s;
        let message = || {
            format!("this move runs at {made:.1} mm/s, but `motion.approach_speed` is {asked} mm/s")
        };

        // Rounding to a tenth is more than that share of a very low speed.
        let slack = (asked * ROUNDING_SHARE).max(0.051);
        if made > asked + slack {
            verdict.faults.push(traced.line.fault(message()));
        } else if made < asked - slack && !self.may_be_held_back(index) {
            verdict.warn(traced.line.warning(message()));
        }
    }

    /// Whether a joint would come near its top speed, if this move ran at the cell's.
    fn may_be_held_back(&self, index: usize) -> bool {
        let motion = &self.cell.motion;
        let timing = PtpTiming::new(&self.cell.robot, 100.0);
        let [from, to] = [index - 1, index].map(|end| &self.ends[end].joints);
        let joints_s = timing.profile(from, to).at_top_speed_s;
        2.0 * joints_s > motion.approach_mm / motion.approach_speed_mm_s
    }
}
