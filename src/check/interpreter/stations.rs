//! The station that a job is at, and how it goes on to the next.
//!
//! The robot does not move the plate, so no statement says how far that is. The job's header does,
//! as the set-up sheet does for the operator. Only a rail's routine is told where to go.

use super::names::ControllerItem;
use crate::cell::{Cell, NumberOrName, StationSignal};
use crate::check::source_line::SourceLine;
use crate::check::trace::TracedMove;
use crate::diagnostic::{Diagnostic, counted};
use crate::machine::{Carrier, RailDrive, RailPositions};

pub struct StationState<'a> {
    cell: &'a Cell,
    carrier: Carrier,
    /// The header's positions, for each station in turn.
    planned: Vec<RailPositions>,
    /// How often the station has changed.
    pub changes: usize,
    /// Where the rails stand, or how far the plate has been moved.
    pub rails: RailPositions,
    /// The input has been seen off since the last move, so its coming on is a new signal.
    input_was_off: bool,
    /// The change that no move has followed yet.
    change: Option<SourceLine>,
    /// The rail's routine is to be called, and has not been, so the rail may be anywhere.
    is_unplaced: bool,
}

impl<'a> StationState<'a> {
    /// `in_header` has a position for each rail at each station.
    pub fn new(cell: &'a Cell, carrier: Carrier, in_header: &[f64], has_signals: bool) -> Self {
        let planned: Vec<_> =
            in_header.chunks_exact(carrier.rails().len().max(1)).map(padded).collect();
        let is_called = has_signals && cell.job.station_routine.is_some();

        Self {
            cell,
            carrier,
            rails: planned.first().copied().unwrap_or(carrier.home()),
            planned,
            changes: 0,
            input_was_off: false,
            change: None,
            is_unplaced: is_called && carrier.has_stations() && carrier.drive == RailDrive::Indexed,
        }
    }

    pub fn is_input(&self, input: &NumberOrName) -> bool {
        let StationSignal::Input(own) = self.cell.station_signal() else { return false };
        self.carrier.has_stations() && ControllerItem::Input.is_same(&own, input)
    }

    pub fn await_input_off(&mut self, input: &NumberOrName) -> Result<(), String> {
        if !self.is_input(input) {
            return Err(format!("nothing in the cell asks for a wait until input {input} is off"));
        }
        self.input_was_off = true;
        Ok(())
    }

    /// `last` is the move before `line`.
    pub fn await_input(
        &mut self,
        last: Option<&TracedMove>,
        line: &SourceLine,
    ) -> Result<(), String> {
        if !std::mem::take(&mut self.input_was_off) {
            return Err("this wait between stations does not first wait for its input to be off, \
                        so one that is still on would let the job run on"
                .to_owned());
        }
        self.go_to_next(last, line)
    }

    /// Calls the shop's routine, which is given the rails' positions if there are any.
    pub fn call_routine(
        &mut self,
        arguments_mm: &[f64],
        last: Option<&TracedMove>,
        line: &SourceLine,
    ) -> Result<(), String> {
        let count = self.cell.rails().len();
        if !self.carrier.has_stations() {
            return Err("this calls `job.station_routine`, but the cell has no stations".into());
        }
        if arguments_mm.len() != count {
            return Err(format!("`job.station_routine` takes {}", counted(count, "number")));
        }
        if count == 0 {
            return self.go_to_next(last, line);
        }

        let rails = padded(arguments_mm);
        let is_first = std::mem::take(&mut self.is_unplaced);
        if is_first && rails.iter().zip(self.rails).all(|(a, b)| (a - b).abs() < 0.01) {
            return self.expect_home(last);
        }
        self.go_to(rails, last, line)
    }

    pub fn go_to_next(
        &mut self,
        last: Option<&TracedMove>,
        line: &SourceLine,
    ) -> Result<(), String> {
        let next = self.planned.get(self.changes + 1).filter(|_| self.carrier.has_stations());
        let next = next.ok_or("the job goes on to a station that its header or the cell lacks")?;
        self.go_to(*next, last, line)
    }

    fn go_to(
        &mut self,
        rails: RailPositions,
        last: Option<&TracedMove>,
        line: &SourceLine,
    ) -> Result<(), String> {
        self.expect_home(last)?;
        if self.change.replace(line.clone()).is_some() {
            return Err("the station changes twice with no move between".to_owned());
        }
        self.rails = rails;
        self.changes += 1;
        Ok(())
    }

    fn expect_home(&self, last: Option<&TracedMove>) -> Result<(), String> {
        if last.is_some_and(|last| last.goes_to(&self.cell.home)) {
            return Ok(());
        }
        Err("the station changes here, but the robot is not at home".to_owned())
    }

    /// The move after a change stays at home. It stands for the change when the path is followed.
    pub fn note_move(&mut self, traced: &TracedMove) -> Result<(), String> {
        self.input_was_off = false;
        let must_be_home = self.change.take().is_some() || self.is_unplaced;
        if !must_be_home || traced.goes_to(&self.cell.home) {
            return Ok(());
        }

        Err(match self.is_unplaced {
            true => "the robot leaves home before `job.station_routine` has placed the rail".into(),
            false => "the move after a change of station must be to home".into(),
        })
    }

    /// The job, whose main program opens at `main`, must have been to every station.
    pub fn finish(&self, main: &SourceLine) -> Result<(), Diagnostic> {
        if let Some(line) = &self.change {
            return Err(line.fault("no move to home follows this change of station"));
        }

        let planned = self.planned.len().saturating_sub(1);
        if self.changes >= planned {
            return Ok(());
        }
        let message = format!(
            "the job was planned with {} of station, and waits for {}",
            counted(planned, "change"),
            self.changes
        );
        let hint = "restore the wait or the call; the cell must have the `job.station_input` or \
                    `job.station_routine` that the job was planned with";
        Err(main.fault(message).with_hint(hint))
    }
}

fn padded(positions_mm: &[f64]) -> RailPositions {
    std::array::from_fn(|rail| positions_mm.get(rail).copied().unwrap_or(0.0))
}
