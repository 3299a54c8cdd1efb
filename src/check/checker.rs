//! The steps of a check, in order.

use super::bead::{Bead, BeadInspector};
use super::header::JobHeader;
use super::languages::{self, Language};
use super::parsed_job::ParsedJob;
use super::placement::PlatePlacement;
use super::trace::Trace;
use super::verdict::Verdict;
use super::{arm, assumptions, coverage, interpreter};
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic};
use crate::part::Part;
use crate::plan::Scene;

pub struct Checker<'a> {
    pub language: &'a Language,
    pub job: &'a ParsedJob,
    pub header: &'a JobHeader,
    pub unread_files: &'a [String],
    pub cell: &'a Cell,
    pub part: Option<&'a Part>,
    pub tolerance_mm: f64,
}

impl Checker<'_> {
    /// Adds what it finds to `verdict`. An error is a fault that leaves nothing more to judge.
    pub fn run(&self, verdict: &mut Verdict) -> Result<(), Diagnostic> {
        let Self { header, cell, part, tolerance_mm, .. } = *self;
        self.check_language()?;

        let trace = self.interpret(verdict)?;
        let placement = PlatePlacement::new(&trace, header, cell)?;

        let base_in_plate = placement.plate_in_base.inverse();
        let inspector = BeadInspector { cell, base_in_plate, tolerance_mm };
        let beads = inspector.beads(&trace, &mut verdict.faults);
        verdict.faults.extend(match part {
            Some(part) => coverage::faults(&beads, part, cell, &header.skipped, tolerance_mm),
            None => Vec::from_iter(self.miscount(&trace)),
        });

        // The arm's faults are listed first, as they are the ones that break something.
        let arm = arm::follow(&trace, cell, &self.scene(&beads), &placement.plate_in_base);
        verdict.faults.splice(0..0, arm.faults);
        verdict.min_clearance_mm = arm.min_clearance_mm;

        placement.compare(&trace, part.is_some(), tolerance_mm, verdict);

        let mut assumed = assumptions::about_controller(&trace, header, cell, tolerance_mm);
        assumed.extend(assumptions::about_routines(self.language, cell));
        assumed.extend(assumptions::left_out(header, self.unread_files, cell, part));
        for message in assumed {
            verdict.warn(Diagnostic::new(Cause::Assumed, message));
        }
        Ok(())
    }

    /// A robot with a built-in post runs no other vendor's language.
    fn check_language(&self) -> Result<(), Diagnostic> {
        let robot = &self.cell.robot;
        let has_own_language = languages::ALL.iter().any(|language| language.post == robot.post);
        if !has_own_language || self.language.post == robot.post || self.language.is_generic() {
            return Ok(());
        }

        let language = self.language.name;
        let message = format!("the job is in {language}, which the {} does not run", robot.name);
        let fault = Diagnostic::new(Cause::JobFault, message);
        Err(fault.with_hint("name the job's robot in the cell, or with --robot"))
    }

    fn interpret(&self, verdict: &mut Verdict) -> Result<Trace, Diagnostic> {
        let stored_frame = self.cell.plate.in_base.or(self.header.plate_in_base);
        let trace = interpreter::run(self.job, self.cell, stored_frame, verdict)?;
        verdict.moves = trace.moves.len();
        verdict.welds = trace.spans.len();

        if trace.spans.is_empty() {
            let hint = "the cell's [weld] table must be the one that it was planned with";
            return Err(Diagnostic::new(Cause::JobFault, "the job makes no weld").with_hint(hint));
        }
        Ok(trace)
    }

    /// With no drawing, the plate is taken to lie under the beads.
    fn scene(&self, beads: &[Bead]) -> Scene {
        match self.part {
            Some(part) => Scene::new(self.cell, part),
            None => Scene::without_drawing(self.cell, beads.iter().flat_map(Bead::points)),
        }
    }

    /// With no drawing, the header's count is all that can show a missing weld.
    fn miscount(&self, trace: &Trace) -> Option<Diagnostic> {
        let made = trace.spans.len();
        let planned = self.header.weld_count.filter(|&planned| planned != made)?;

        let message = format!("the job was planned with {planned} welds, and makes {made}");
        let hint =
            "check it with --drawing to learn which; if the change is meant, correct the header";
        Some(self.header.line.as_ref()?.fault(message).with_hint(hint))
    }
}
