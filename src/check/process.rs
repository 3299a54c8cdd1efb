//! Whether a bead is made with the settings of its weld's layer.

use super::bead::Bead;
use super::drawn_weld::DrawnWeld;
use super::measured_path::PathPass;
use super::source_line::SourceLine;
use crate::cell::{Direction, Process};
use crate::diagnostic::Diagnostic;
use crate::geometry::polygon;
use crate::part::WeldShape;

/// The coarsest steps in which a controller takes a time and a speed.
const TIME_STEP_S: f64 = 0.01;
const SPEED_STEP_MM_S: f64 = 1.0 / 6.0;
/// Even half a step is a lot for a very slow seam.
const SPEED_SHARE: f64 = 0.0201;

/// A setting that a bead does not keep, worded to follow the weld's name.
struct SettingMismatch<'a> {
    line: &'a SourceLine,
    why: String,
}

/// The first setting that is not kept by a bead which makes this `pass` of `drawn`.
pub fn fault(bead: &Bead, drawn: &DrawnWeld, pass: PathPass) -> Option<Diagnostic> {
    let process = &drawn.process;
    let mismatch = spot_time(bead, process)
        .or_else(|| seam_speed(bead, process))
        .or_else(|| schedule(bead, process))
        .or_else(|| direction(bead, drawn, pass))?;

    Some(mismatch.line.locate(drawn.fault(&mismatch.why, bead.start)))
}

fn spot_time<'a>(bead: &Bead<'a>, process: &Process) -> Option<SettingMismatch<'a>> {
    let asked_s = process.spot_time_s;
    let made_s = bead.span.standing_s.filter(|_| bead.is_spot())?;

    ((made_s - asked_s).abs() > TIME_STEP_S).then(|| SettingMismatch {
        line: &bead.span.line,
        why: format!("lasts {made_s:.2} s, but its `spot_time` is {asked_s} s"),
    })
}

fn seam_speed<'a>(bead: &Bead<'a>, process: &Process) -> Option<SettingMismatch<'a>> {
    let asked = process.seam_speed_mm_s;
    let mut moves = bead.pieces.iter().map(|piece| piece.traced);
    let traced = moves.find(|traced| (traced.speed_mm_s - asked).abs() > SPEED_STEP_MM_S * 0.51)?;

    let why =
        format!("runs at {:.1} mm/s, but its `seam_speed` is {asked} mm/s", traced.speed_mm_s);
    Some(SettingMismatch { line: &traced.line, why })
}

fn schedule<'a>(bead: &Bead<'a>, process: &Process) -> Option<SettingMismatch<'a>> {
    let asked = process.schedule.filter(|&asked| bead.span.schedule != Some(asked))?;
    let why = format!("is not made with its schedule, {asked}");
    Some(SettingMismatch { line: &bead.span.line, why })
}

fn direction<'a>(
    bead: &Bead<'a>,
    drawn: &DrawnWeld,
    pass: PathPass,
) -> Option<SettingMismatch<'a>> {
    // `None` for an open seam, which goes neither way round.
    let is_drawn_anticlockwise = || match &drawn.weld.shape {
        WeldShape::Seam(path) => {
            path.closed.then(|| polygon::signed_area(&path.flattened(0.1)) > 0.0)
        }
        _ => Some(true),
    };

    let (name, is_to_be_reversed) = match drawn.process.direction {
        _ if bead.is_spot() => return None,
        Direction::Any => return None,
        Direction::Drawn => ("drawn", false),
        Direction::Reversed => ("reversed", true),
        Direction::Clockwise => ("clockwise", is_drawn_anticlockwise()?),
        Direction::Anticlockwise => ("anticlockwise", !is_drawn_anticlockwise()?),
    };

    (pass.is_reversed != is_to_be_reversed).then(|| SettingMismatch {
        line: &bead.span.line,
        why: format!("is made the wrong way: its `direction` is \"{name}\""),
    })
}

/// What a bead does that its layer does not ask for, but that may be meant.
pub fn doubt(bead: &Bead, process: &Process) -> Option<Diagnostic> {
    // The vendor's arc instruction must have a number, and takes 1 where the cell gives none.
    if let (None, Some(schedule @ (0 | 2..))) = (process.schedule, bead.span.schedule) {
        let message = format!("this weld has schedule {schedule}, and its layer has none");
        return Some(bead.span.line.warning(message));
    }

    let asked = process.seam_speed_mm_s;
    let is_off = |speed_mm_s: f64| (speed_mm_s - asked).abs() > SPEED_SHARE * asked;
    let traced = bead.pieces.iter().find(|piece| is_off(piece.traced.speed_mm_s))?.traced;
    let made = traced.speed_mm_s;
    Some(
        traced
            .line
            .warning(format!("{made:.2} mm/s is over 2 % from the `seam_speed`, {asked} mm/s")),
    )
}
