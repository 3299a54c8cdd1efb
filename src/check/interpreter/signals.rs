//! The signals and waits that make a weld.

use std::collections::HashSet;

use super::names::ControllerItem;
use super::settings::inherited;
use crate::cell::{NumberOrName, WeldSettings, WeldSwitch};
use crate::check::source_line::SourceLine;
use crate::check::statement::ArcSchedule;
use crate::check::trace::ProcessSpan;
use crate::check::verdict::Verdict;
use crate::controller::ControllerLimits;
use crate::diagnostic::Diagnostic;

/// The state of the process and of the cell's outputs, as a job goes on.
pub struct WeldSignals<'a> {
    settings: &'a WeldSettings,
    limits: &'a ControllerLimits,
    pub verdict: &'a mut Verdict,
    moves_made: usize,
    extra_outputs_on: HashSet<&'a NumberOrName>,
    /// What the schedule's group output was last set to.
    schedule: Option<u32>,
    /// It was set before the last PTP move, so that a jump to this weld would miss it.
    schedule_is_inherited: bool,
    /// The weld in progress.
    span: Option<ProcessSpan>,
    /// The first wait in it.
    first_wait: Option<SourceLine>,
    arc: Option<ArcSchedule>,
    /// The waits since the last move, or since an extra output came on.
    dwell_s: f64,
    /// A weld has just ended, and the torch and the extra outputs are as they were.
    is_after_weld: bool,
    input_is_due: bool,
    finished: Vec<ProcessSpan>,
}

impl<'a> WeldSignals<'a> {
    pub fn new(
        settings: &'a WeldSettings,
        limits: &'a ControllerLimits,
        verdict: &'a mut Verdict,
    ) -> Self {
        Self {
            settings,
            limits,
            verdict,
            moves_made: 0,
            extra_outputs_on: HashSet::new(),
            schedule: None,
            schedule_is_inherited: false,
            span: None,
            first_wait: None,
            arc: None,
            dwell_s: 0.0,
            is_after_weld: false,
            input_is_due: false,
            finished: Vec::new(),
        }
    }

    pub fn is_welding(&self) -> bool {
        self.span.is_some()
    }

    /// Takes a move, which must suit the state of the process.
    pub fn note_move(&mut self, is_ptp: bool, line: &SourceLine) -> Result<(), Diagnostic> {
        if self.is_welding() && is_ptp {
            return Err(line.fault("the weld is still on during this PTP move"));
        }
        if let Some(output) = self.extra_output_on().filter(|_| !self.is_welding()) {
            return Err(line.fault(format!("output {output} is on during this move between welds")));
        }

        self.moves_made += 1;
        self.dwell_s = 0.0;
        self.is_after_weld = false;
        self.schedule_is_inherited |= is_ptp;
        Ok(())
    }

    fn extra_output_on(&self) -> Option<&'a NumberOrName> {
        self.settings.extra_outputs.iter().find(|output| self.extra_outputs_on.contains(output))
    }

    pub fn wait(&mut self, seconds: f64, line: &SourceLine) {
        match (&mut self.span, self.finished.last_mut()) {
            (Some(span), _) if seconds > 0.0 => {
                span.standing_s = span.standing_s.map(|standing_s| standing_s + seconds);
                self.first_wait.get_or_insert_with(|| line.clone());
            }
            (None, Some(last)) if self.is_after_weld => last.post_dwell_s += seconds,
            _ => self.dwell_s += seconds,
        }
    }

    pub fn set_output(
        &mut self,
        output: &NumberOrName,
        on: bool,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        let is_it = |in_cell: &&NumberOrName| ControllerItem::Output.is_same(in_cell, output);
        if let Some(extra) = self.settings.extra_outputs.iter().find(is_it) {
            return self.set_extra_output(extra, on, line);
        }

        match self.settings.switch() {
            WeldSwitch::Output(switch) if is_it(&switch) && on => {
                self.start(self.schedule, line)?
            }
            WeldSwitch::Output(switch) if is_it(&switch) => self.end(),
            _ => self.warn_of_unknown(ControllerItem::Output, output, line),
        }
        Ok(())
    }

    fn set_extra_output(
        &mut self,
        output: &'a NumberOrName,
        on: bool,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        if on {
            if self.extra_outputs_on.insert(output) {
                self.dwell_s = 0.0;
            }
        } else if self.is_welding() {
            return Err(line.fault(format!("output {output} goes off during a weld")));
        } else {
            self.extra_outputs_on.remove(output);
            self.is_after_weld = false;
        }
        Ok(())
    }

    pub fn set_group_output(
        &mut self,
        group: &NumberOrName,
        value: u32,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        let item = ControllerItem::GroupOutput;
        if !self.settings.schedule_output.as_ref().is_some_and(|own| item.is_same(own, group)) {
            self.warn_of_unknown(item, group, line);
            return Ok(());
        }
        if self.is_welding() && self.schedule != Some(value) {
            return Err(line.fault("the schedule changes during a weld"));
        }

        self.schedule = Some(value);
        self.schedule_is_inherited = false;
        Ok(())
    }

    /// With the process on, the robot may wait only for the cell's input, and only at the start.
    pub fn await_input(
        &mut self,
        input: &NumberOrName,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        let item = ControllerItem::Input;
        let is_own = self.settings.input.as_ref().is_some_and(|own| item.is_same(own, input));

        match &self.span {
            Some(span)
                if is_own && span.moves.start == self.moves_made && self.first_wait.is_none() =>
            {
                self.input_is_due = false;
            }
            Some(_) => {
                let fault = line.fault(format!(
                    "this waits for input {input} with the weld on, which could burn through"
                ));
                return Err(fault.with_hint("a weld waits only for `weld.input`, as it starts"));
            }
            None if is_own => {
                self.verdict.warn(line.warning("this waits for `weld.input` with the weld off"));
            }
            None => self.warn_of_unknown(item, input, line),
        }
        Ok(())
    }

    fn warn_of_unknown(&mut self, item: ControllerItem, signal: &NumberOrName, line: &SourceLine) {
        let noun = item.noun();
        self.verdict.warn(line.warning(format!(
            "{noun} {signal} is not in the cell's [weld] table, so what it does was not judged"
        )));
    }

    /// Calls one of the routines that the cell names.
    pub fn call_routine(&mut self, name: &str, line: &SourceLine) -> Result<(), Diagnostic> {
        let is_it = |routine: &Option<String>| {
            routine.as_ref().is_some_and(|routine| routine.eq_ignore_ascii_case(name))
        };

        if is_it(&self.settings.start_routine) {
            self.start(self.schedule, line)?;
        } else if is_it(&self.settings.end_routine) {
            self.end();
        } else {
            // The spot routine keeps its own time, and waits for whatever it needs.
            self.start(self.schedule, line)?;
            self.input_is_due = false;
            if let Some(span) = &mut self.span {
                span.standing_s = None;
            }
            self.end();
        }
        Ok(())
    }

    pub fn start_arc(&mut self, arc: ArcSchedule, line: &SourceLine) -> Result<(), Diagnostic> {
        let ArcSchedule { schedule, procedure } = arc;
        if !self.settings.uses_arc() {
            return Err(line.fault("this starts an arc, but the cell has no `weld.arc`"));
        }
        if !self.limits.arc_schedules.contains(&schedule) {
            return Err(line.fault(format!("the controller has no arc schedule {schedule}")));
        }

        match (self.settings.procedure, procedure) {
            (Some(asked), made) if made != Some(asked) && self.limits.has_weld_procedures => {
                return Err(line.fault(format!("this does not use `weld.procedure`, {asked}")));
            }
            (None, Some(made)) => {
                let message = format!("the cell has no `weld.procedure`, so {made} was not judged");
                self.verdict.warn(line.warning(message));
            }
            _ => {}
        }

        if self.schedule.is_some_and(|by_output| by_output != schedule) {
            return Err(line.fault("this arc and the group output give different schedules"));
        }
        self.arc = Some(arc);
        self.start(Some(schedule), line)
    }

    pub fn end_arc(
        &mut self,
        arc: Option<ArcSchedule>,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        if !self.settings.uses_arc() {
            return Err(line.fault("this ends an arc, but the cell has no `weld.arc`"));
        }
        if self.arc.take().zip(arc).is_some_and(|(started, ended)| started != ended) {
            self.verdict.warn(line.warning("this arc ends with other numbers than it began with"));
        }
        self.end();
        Ok(())
    }

    /// Starts a weld by the cell's signals.
    fn start(&mut self, schedule: Option<u32>, line: &SourceLine) -> Result<(), Diagnostic> {
        let mut extra_outputs = self.settings.extra_outputs.iter();
        if let Some(output) = extra_outputs.find(|output| !self.extra_outputs_on.contains(output)) {
            let fault = line.fault(format!("this weld starts with output {output} off"));
            self.verdict.faults.push(fault);
        }

        if self.schedule.is_some() && self.schedule_is_inherited {
            self.verdict.warn(inherited("schedule", line));
        }

        self.input_is_due = self.settings.input.is_some();
        self.open_span(schedule, line)
    }

    /// Starts a weld, whatever the signals.
    pub fn open_span(
        &mut self,
        schedule: Option<u32>,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        if self.moves_made == 0 || self.is_welding() {
            let message = "this starts a weld before the first move, or while one is still on";
            return Err(line.fault(message));
        }

        self.is_after_weld = false;
        self.span = Some(ProcessSpan {
            line: line.clone(),
            moves: self.moves_made..self.moves_made,
            standing_s: Some(0.0),
            schedule,
            pre_dwell_s: std::mem::take(&mut self.dwell_s),
            post_dwell_s: 0.0,
        });
        Ok(())
    }

    /// Ends the weld, if one is on.
    pub fn end(&mut self) {
        let Some(mut span) = self.span.take() else { return };
        span.moves.end = self.moves_made;

        if std::mem::take(&mut self.input_is_due) {
            self.verdict.faults.push(span.line.fault("this weld does not wait for `weld.input`"));
        }
        if let (Some(wait), Some(seconds)) = (self.first_wait.take(), span.standing_s)
            && !span.moves.is_empty()
        {
            self.verdict.faults.push(wait.fault(format!(
                "this seam stands for {seconds:.2} s with the weld on, which could burn through"
            )));
        }

        self.is_after_weld = true;
        self.finished.push(span);
    }

    /// Every weld of the job, whose main program opens at `main`. Nothing may be left on.
    pub fn finish(self, main: &SourceLine) -> Result<Vec<ProcessSpan>, Diagnostic> {
        if let Some(span) = &self.span {
            return Err(span.line.fault("this weld is never switched off"));
        }

        if let Some(output) = self.extra_output_on() {
            return Err(main.fault(format!("output {output} is still on when the job ends")));
        }
        Ok(self.finished)
    }
}
