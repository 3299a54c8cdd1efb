//! Whether a bead is made with the settings of its weld's layer.

use super::bead::Bead;
use super::drawn_weld::DrawnWeld;
use super::measured_path::PathInterval;
use super::source_line::SourceLine;
use crate::cell::Process;
use crate::diagnostic::Diagnostic;

/// The coarsest steps in which a controller takes a time and a speed.
const TIME_STEP_S: f64 = 0.01;
const SPEED_STEP_MM_S: f64 = 1.0 / 6.0;

/// A setting that a bead does not keep, worded to follow the weld's name.
struct SettingMismatch<'a> {
    line: &'a SourceLine,
    why: String,
}

/// The first setting that is not kept by a bead which welds `interval` of `drawn`.
pub fn fault(
    bead: &Bead,
    drawn: &DrawnWeld,
    interval: PathInterval,
    tolerance_mm: f64,
) -> Option<Diagnostic> {
    let process = &drawn.process;
    let mismatch = spot_time(bead, process)
        .or_else(|| seam_speed(bead, process))
        .or_else(|| schedule(bead, process))
        .or_else(|| stitch_length(bead, process, interval.length_mm() - 2.0 * tolerance_mm))?;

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

fn stitch_length<'a>(
    bead: &Bead<'a>,
    process: &Process,
    least_length_mm: f64,
) -> Option<SettingMismatch<'a>> {
    let stitch = process.stitch.filter(|stitch| least_length_mm > stitch.length_mm)?;
    let why = format!("has a stitch longer than its `stitch.length`, {} mm", stitch.length_mm);
    Some(SettingMismatch { line: &bead.span.line, why })
}
