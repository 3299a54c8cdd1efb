//! Where the plate lies: as the cell says, and as the job was written for.

use super::header::JobHeader;
use super::source_line::SourceLine;
use super::trace::Trace;
use super::verdict::Verdict;
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};

pub struct PlatePlacement<'a> {
    /// The frame that the job is judged in: the cell's, or else the job's own.
    pub plate_in_base: Pose,
    /// The job's own frame, from its statements or else from its header.
    written: Option<(&'a SourceLine, Pose)>,
    in_header: Option<(&'a SourceLine, Pose)>,
}

impl<'a> PlatePlacement<'a> {
    pub fn new(trace: &'a Trace, header: &'a JobHeader, cell: &Cell) -> Result<Self, Diagnostic> {
        let in_statements = trace.written_frames.first().map(|(line, frame)| (line, *frame));
        let in_header = header.line.as_ref().zip(header.plate_in_base);
        let written = in_statements.or(in_header);

        let plate_in_base = cell.plate.in_base.or(written.map(|(_, frame)| frame));
        Ok(Self { plate_in_base: plate_in_base.ok_or_else(no_frame)?, written, in_header })
    }

    /// A controller knows nothing of the cell file. It follows a re-measured frame only if the
    /// frame is one that it stores; otherwise it welds where the plate used to be.
    pub fn compare(
        &self,
        trace: &Trace,
        has_drawing: bool,
        tolerance_mm: f64,
        verdict: &mut Verdict,
    ) {
        let Some((line, written)) = self.written else { return };
        let shift_mm = self.largest_shift_mm(&written, trace);
        if shift_mm <= tolerance_mm {
            self.compare_stations(trace, tolerance_mm, verdict);
            return self.compare_header(trace, tolerance_mm, verdict);
        }

        let message = format!(
            "the job is written for a plate up to {shift_mm:.2} mm from the cell's `plate.frame`"
        );
        // Welds that match the drawing in the cell's frame must have been touched up one by one.
        let is_touched_up = has_drawing && verdict.passed();
        if trace.stored_frame.is_some() || is_touched_up {
            verdict.warn(line.warning(format!("{message}, and was judged with the cell's")));
        } else {
            let fault = line
                .fault(format!("{message}, and the controller would weld it there"))
                .with_hint("plan again with this cell, or put the new frame into the job");
            verdict.faults.insert(0, fault);
        }
    }

    /// Each later station's frame must be the first one, moved as the plate or the rail is.
    fn compare_stations(&self, trace: &Trace, tolerance_mm: f64, verdict: &mut Verdict) {
        for (line, frame) in trace.written_frames.iter().skip(1).rev() {
            let shift_mm = self.largest_shift_mm(frame, trace);
            if shift_mm > tolerance_mm {
                let message =
                    format!("this station's frame is up to {shift_mm:.2} mm from its plate");
                verdict.faults.insert(0, line.fault(message));
            }
        }
    }

    /// The statements agree with the cell, but whoever sets the plate up may read the header.
    fn compare_header(&self, trace: &Trace, tolerance_mm: f64, verdict: &mut Verdict) {
        let Some((line, in_header)) = self.in_header else { return };
        let shift_mm = self.largest_shift_mm(&in_header, trace);
        if shift_mm > tolerance_mm {
            verdict.warn(line.warning(format!(
                "the header's `plate.frame` is up to {shift_mm:.2} mm from the one that is used"
            )));
        }
    }

    /// How far any weld moves, between a plate at `other_in_base` and this one.
    fn largest_shift_mm(&self, other_in_base: &Pose, trace: &Trace) -> f64 {
        let shift = self.plate_in_base * other_in_base.inverse();
        let on_plate = trace.spans.iter().flat_map(|span| trace.moves_of(span));

        let places = on_plate.map(|traced| pose::origin(&traced.to));
        places.map(|place| (shift * place - place).norm()).fold(0.0, f64::max)
    }
}

pub fn no_frame() -> Diagnostic {
    let message = "neither the cell nor the job says where the plate lies";
    Diagnostic::new(Cause::JobFault, message).with_hint("set `plate.frame` in the cell")
}
