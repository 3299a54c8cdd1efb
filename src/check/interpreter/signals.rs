//! The signals and waits that make a weld.

use std::collections::HashSet;

use super::names::ControllerItem;
use crate::cell::{NumberOrName, WeldSettings, WeldSwitch};
use crate::check::source_line::SourceLine;
use crate::check::trace::ProcessSpan;
use crate::check::verdict::Verdict;
use crate::diagnostic::Diagnostic;

/// The state of the process and of the cell's outputs, as a job goes on.
pub struct WeldSignals<'a> {
    settings: &'a WeldSettings,
    verdict: &'a mut Verdict,
    moves_made: usize,
    extra_outputs_on: HashSet<&'a NumberOrName>,
    /// What the schedule's group output was last set to.
    schedule: Option<u32>,
    /// The weld in progress.
    span: Option<ProcessSpan>,
    input_is_due: bool,
    finished: Vec<ProcessSpan>,
}

impl<'a> WeldSignals<'a> {
    pub fn new(settings: &'a WeldSettings, verdict: &'a mut Verdict) -> Self {
        Self {
            settings,
            verdict,
            moves_made: 0,
            extra_outputs_on: HashSet::new(),
            schedule: None,
            span: None,
            input_is_due: false,
            finished: Vec::new(),
        }
    }

    pub fn is_welding(&self) -> bool {
        self.span.is_some()
    }

    pub fn note_move(&mut self) {
        self.moves_made += 1;
    }

    pub fn wait(&mut self, seconds: f64) {
        if let Some(ProcessSpan { standing_s: Some(standing_s), .. }) = &mut self.span {
            *standing_s += seconds;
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
            self.extra_outputs_on.insert(output);
        } else if self.is_welding() {
            return Err(line.fault(format!("output {output} goes off during a weld")));
        } else {
            self.extra_outputs_on.remove(output);
        }
        Ok(())
    }

    pub fn set_group_output(&mut self, group: &NumberOrName, value: u32, line: &SourceLine) {
        let item = ControllerItem::GroupOutput;
        match &self.settings.schedule_output {
            Some(in_cell) if item.is_same(in_cell, group) => self.schedule = Some(value),
            _ => self.warn_of_unknown(item, group, line),
        }
    }

    pub fn await_input(&mut self, input: &NumberOrName, line: &SourceLine) {
        let item = ControllerItem::Input;
        match &self.settings.input {
            Some(in_cell) if item.is_same(in_cell, input) => self.input_is_due = false,
            _ => self.warn_of_unknown(item, input, line),
        }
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

    pub fn start_arc(&mut self, schedule: u32, line: &SourceLine) -> Result<(), Diagnostic> {
        if !self.settings.arc {
            return Err(line.fault("this starts an arc, but the cell has no `weld.arc`"));
        }
        self.start(Some(schedule), line)
    }

    /// Starts a weld by the cell's signals.
    fn start(&mut self, schedule: Option<u32>, line: &SourceLine) -> Result<(), Diagnostic> {
        let mut extra_outputs = self.settings.extra_outputs.iter();
        if let Some(output) = extra_outputs.find(|output| !self.extra_outputs_on.contains(output)) {
            let fault = line.fault(format!("this weld starts with output {output} off"));
            self.verdict.faults.push(fault);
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

        let moves = self.moves_made..self.moves_made;
        self.span =
            Some(ProcessSpan { line: line.clone(), moves, standing_s: Some(0.0), schedule });
        Ok(())
    }

    /// Ends the weld, if one is on.
    pub fn end(&mut self) {
        let Some(mut span) = self.span.take() else { return };
        if std::mem::take(&mut self.input_is_due) {
            self.verdict.faults.push(span.line.fault("this weld does not wait for `weld.input`"));
        }

        span.moves.end = self.moves_made;
        self.finished.push(span);
    }

    /// Every weld of the job, whose main program opens at `main`. Nothing may be left on.
    pub fn finish(self, main: &SourceLine) -> Result<Vec<ProcessSpan>, Diagnostic> {
        if let Some(span) = self.span {
            return Err(span.line.fault("this weld is never switched off"));
        }

        let mut extra_outputs = self.settings.extra_outputs.iter();
        if let Some(output) = extra_outputs.find(|output| self.extra_outputs_on.contains(output)) {
            return Err(main.fault(format!("output {output} is still on when the job ends")));
        }
        Ok(self.finished)
    }
}
