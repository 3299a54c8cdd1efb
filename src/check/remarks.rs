//! The remarks that tell an operator what a stored tool and frame must hold.
//!
//! A FANUC job cannot carry its frames, so someone types these numbers in at the pendant. A wrong
//! remark moves every weld, just as a wrong statement would.

use nom::Parser;
use nom::sequence::terminated;

use super::header::JobHeader;
use super::languages::syntax::*;
use super::parsed_job::JobComment;
use super::trace::Trace;
use super::verdict::Verdict;
use crate::cell::{Cell, NumberOrName};
use crate::geometry::{Pose, pose};

/// A remark has three decimals.
const SAME_MM: f64 = 0.01;
const SAME_DEG: f64 = 0.005;

/// What one kind of remark should say.
struct ExpectedRemark<'a> {
    word: &'static str,
    key: &'static str,
    /// The number that the job's moves use.
    selected: &'a Option<NumberOrName>,
    in_cell: Pose,
    in_header: Option<Pose>,
}

pub fn compare(
    comments: &[JobComment],
    trace: &Trace,
    header: &JobHeader,
    cell: &Cell,
    plate_in_base: &Pose,
    verdict: &mut Verdict,
) {
    let base_in_controller = Pose::translation(0.0, 0.0, -cell.origin_height_mm().unwrap_or(0.0));
    let frame = ExpectedRemark {
        word: "UFRAME",
        key: "plate.frame",
        selected: &trace.stored_frame,
        in_cell: base_in_controller * plate_in_base,
        in_header: header.plate_in_base.map(|in_base| base_in_controller * in_base),
    };
    let tool = ExpectedRemark {
        word: "UTOOL",
        key: "tool.tcp",
        selected: &trace.stored_tool,
        in_cell: cell.tool.tcp_in_flange,
        in_header: header.tcp_in_flange,
    };

    for (index, comment) in comments.iter().enumerate() {
        for expected in [&frame, &tool] {
            let title = after(expected.word, terminated(numbered, lit("must hold")));
            if let Some(number) = whole(&comment.text, title) {
                expected.compare(&number, comment, &comments[index + 1..], verdict);
            }
        }
    }
}

impl ExpectedRemark<'_> {
    fn compare(
        &self,
        number: &NumberOrName,
        title: &JobComment,
        following: &[JobComment],
        verdict: &mut Verdict,
    ) {
        let Self { word, key, .. } = self;
        let line = &title.line;
        if let Some(selected) = self.selected.as_ref().filter(|&selected| selected != number) {
            let message =
                format!("this remark is for {word} {number}, but the job uses {selected}");
            return verdict.faults.push(line.fault(message));
        }

        let Some(remarked) = remarked_pose(following) else {
            let message = format!("the X, Y, Z, W, P and R of {word} {number} do not follow this");
            return verdict.faults.push(line.fault(message));
        };
        let Some(by) = difference(&remarked, &self.in_cell) else { return };

        let message =
            format!("the remark for {word} {number} differs from the cell's `{key}` by {by}");
        // If it agrees with the header, it is as planned, and the cell has changed since.
        if self.in_header.is_some_and(|planned| difference(&remarked, &planned).is_none()) {
            verdict
                .warn(line.warning(message).with_hint("store the cell's values, not the remark's"));
        } else {
            verdict.faults.push(line.fault(message).with_hint("correct the remark, or plan again"));
        }
    }
}

/// From the three remarks that follow a title.
fn remarked_pose(following: &[JobComment]) -> Option<Pose> {
    let [first, second, third] = following.first_chunk()?;
    let pair = |comment: &JobComment, a, b| {
        whole(&comment.text, (after(a, number), after(b, number)).map(<[f64; 2]>::from))
    };

    let [x, y] = pair(first, "X", "Y")?;
    let [z, w] = pair(second, "Z", "W")?;
    let [p, r] = pair(third, "P", "R")?;
    Some(fixed_axes([x, y, z, w, p, r]))
}

/// `None` for the same pose, rounded.
fn difference(a: &Pose, b: &Pose) -> Option<String> {
    let mm = (pose::origin(a) - pose::origin(b)).norm();
    let deg = pose::angle_between_deg(a, b);
    (mm > SAME_MM || deg > SAME_DEG).then(|| format!("{mm:.2} mm and {deg:.2}°"))
}
