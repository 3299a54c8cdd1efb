//! The check, in order: the robot, the statements, the frame, the arm, and the welds.

use super::bead::{Bead, Inspector};
use super::trace::Trace;
use super::{Listing, Verdict, arm, no_frame, run, welds};
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::part::Part;
use crate::plan::Scene;

pub struct Judge<'a> {
    pub listing: &'a Listing,
    pub cell: &'a Cell,
    pub part: Option<&'a Part>,
    pub tolerance_mm: f64,
}

impl Judge<'_> {
    /// Adds what it finds to `verdict`. An error is a fault that leaves nothing more to judge.
    pub fn weigh(&self, verdict: &mut Verdict) -> Result<(), Diagnostic> {
        let Self { listing: Listing { reading, header, .. }, cell, part, tolerance_mm } = *self;
        self.fits_robot()?;
        let trace = run::run(reading, cell, cell.plate.in_base.or(header.plate_in_base), verdict)?;
        (verdict.moves, verdict.welds) = (trace.legs.len(), trace.burns.len());
        if trace.burns.is_empty() {
            let fault = Diagnostic::new(Cause::JobFault, "the job makes no weld");
            return Err(
                fault.with_hint("the cell's [weld] table must be the one that it was planned with")
            );
        }
        let own_frame =
            trace.written_frame.as_ref().map(|(_, frame)| *frame).or(header.plate_in_base);
        let plate_in_base = cell.plate.in_base.or(own_frame).ok_or_else(no_frame)?;

        let faults = &mut verdict.faults;
        let beads =
            Inspector { cell, base_in_plate: plate_in_base.inverse(), tolerance_mm, faults }
                .beads(&trace);
        faults.extend(match part {
            Some(part) => welds::faults(&beads, part, cell, &header.skipped, tolerance_mm),
            None => self.miscount(&trace).into_iter().collect(),
        });
        let followed = arm::follow(&trace, cell, &self.scene(&beads), &plate_in_base);
        faults.splice(0..0, followed.faults);
        verdict.min_clearance_mm = followed.min_clearance_mm;

        if let Some(own_frame) = own_frame {
            self.compare_frames(&trace, &own_frame, &plate_in_base, verdict);
        }
        self.assumptions(&trace)
            .for_each(|message| verdict.warn(Diagnostic::new(Cause::Assumed, message)));
        Ok(())
    }

    fn fits_robot(&self) -> Result<(), Diagnostic> {
        let (language, robot) = (self.listing.language, &self.cell.robot);
        let is_foreign = super::languages::ALL
            .iter()
            .any(|other| other.post == robot.post && other.post != language.post);
        if is_foreign && !language.is_generic() {
            let message =
                format!("the job is in {}, which the {} does not run", language.name, robot.name);
            return Err(Diagnostic::new(Cause::JobFault, message)
                .with_hint("name the job's robot in the cell, or with --robot"));
        }
        Ok(())
    }

    fn scene(&self, beads: &[Bead]) -> Scene {
        let samples = |bead: &Bead| -> Vec<_> {
            let along = bead.pieces.iter().flat_map(|(_, segment)| {
                [0.25, 0.5, 0.75, 1.0].map(|fraction| segment.at(fraction))
            });
            along.chain([bead.start]).collect()
        };
        match self.part {
            Some(part) => Scene::new(self.cell, part),
            None => Scene::without_drawing(self.cell, beads.iter().flat_map(samples)),
        }
    }

    /// With no drawing, the header's count is all that can show a missing weld.
    fn miscount(&self, trace: &Trace) -> Option<Diagnostic> {
        let (header, made) = (&self.listing.header, trace.burns.len());
        let planned = header.weld_count.filter(|&planned| planned != made)?;
        let fault = header
            .site
            .as_ref()?
            .fault(format!("the job was planned with {planned} welds, and makes {made}"));
        Some(fault.with_hint(
            "check it with --drawing to learn which; if the change is meant, correct the header",
        ))
    }

    /// A controller knows nothing of the cell file. It follows a re-measured frame only if the
    /// frame is one that it stores; otherwise it welds where the plate used to be.
    fn compare_frames(
        &self,
        trace: &Trace,
        own_frame: &Pose,
        plate_in_base: &Pose,
        verdict: &mut Verdict,
    ) {
        let shift = plate_in_base * own_frame.inverse();
        let places = trace
            .burns
            .iter()
            .flat_map(|burn| trace.legs_of(burn))
            .map(|leg| pose::origin(&leg.to));
        let shift_mm = places.map(|place| (shift * place - place).norm()).fold(0.0, f64::max);
        let site = trace.written_frame.as_ref().map(|(site, _)| site).or(self
            .listing
            .header
            .site
            .as_ref());
        let Some(site) = site.filter(|_| shift_mm > self.tolerance_mm) else { return };
        let message = format!(
            "the job is written for a plate up to {shift_mm:.2} mm from the cell's `plate.frame`"
        );
        // With no fault against the drawing, the positions themselves have been touched up.
        if trace.stored_frame.is_some() || self.part.is_some() && verdict.passed() {
            verdict.warn(site.locate(Diagnostic::new(
                Cause::Assumed,
                format!("{message}, and was judged with the cell's"),
            )));
        } else {
            let fault = site.fault(format!("{message}, and the controller would weld it there"));
            verdict.faults.insert(
                0,
                fault.with_hint("plan again with this cell, or put the new frame into the job"),
            );
        }
    }

    fn assumptions(&self, trace: &Trace) -> impl Iterator<Item = String> {
        let Listing { header, unread_files, language, .. } = self.listing;
        let (cell, own_tcp) = (self.cell, self.cell.tool.tcp_in_flange);
        let other_robot = header.robot.as_ref().filter(|robot| !cell.robot.is_called(robot));
        let moved_mm =
            header.tcp_in_flange.map(|tcp| (pose::origin(&tcp) - pose::origin(&own_tcp)).norm());
        let routines: Vec<_> = cell.weld.routines().filter(|_| !language.is_generic()).collect();
        let listed = |items: &[String]| (!items.is_empty()).then(|| items.join(", "));
        [
            other_robot.map(|robot| format!("the job was planned for `{robot}`, and is judged for the {}", cell.robot.name)),
            trace.stored_tool.as_ref().map(|tool| format!("the controller's tool {tool} is taken to hold the cell's TCP")),
            trace.stored_frame.as_ref().map(|frame| format!("the controller's frame {frame} is taken to hold the plate's frame")),
            moved_mm.filter(|&mm| mm > self.tolerance_mm).map(|mm| format!("the cell's TCP has moved by {mm:.2} mm since the job was planned")),
            (!routines.is_empty()).then(|| format!("the shop's routines are taken to weld without moving the robot: {}", routines.join(", "))),
            listed(&header.skipped).map(|ids| format!("the job leaves out these welds, as it was asked to: {ids}")),
            listed(unread_files).map(|names| format!("these files were not read: {names}")),
            cell.heat.is_some().then(|| "the cooling rule was not checked".to_owned()),
            self.part.is_none().then(|| "with no drawing, the welds' places and any fixtures in the drawing were not checked".to_owned()),
        ]
        .into_iter()
        .flatten()
    }
}
