//! Runs a job's statements as its controller would, and notes each move and each weld.

use super::frames::{ActiveFrames, FrameSelection};
use super::programs::ProgramTable;
use super::signals::WeldSignals;
use crate::cell::Cell;
use crate::check::parsed_job::{ParsedJob, ParsedProgram};
use crate::check::source_line::SourceLine;
use crate::check::statement::{Interpolation, MoveInstruction, Statement, Termination};
use crate::check::trace::{Trace, TracedMove, TracedPath};
use crate::check::verdict::Verdict;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Pose, pose};

/// A controller that blends by time is taken to leave its line at most this long before a corner.
const BLEND_TIME_S: f64 = 0.1;

/// Stops at the first statement that the controller could not run. A frame that the controller
/// stores is taken to hold `plate_in_base`.
pub fn run(
    job: &ParsedJob,
    cell: &Cell,
    plate_in_base: Option<Pose>,
    verdict: &mut Verdict,
) -> Result<Trace, Diagnostic> {
    let mut programs = ProgramTable::new(job, cell)?;
    let main = programs.take_main()?;

    let mut interpreter = Interpreter {
        cell,
        programs,
        frames: ActiveFrames::new(job, cell, plate_in_base),
        signals: WeldSignals::new(&cell.weld, verdict),
        speed_mm_s: None,
        blend_mm: f64::INFINITY,
        moves: Vec::new(),
    };
    interpreter.run(main, 0)?;

    let Interpreter { programs, frames, signals, moves, .. } = interpreter;
    let spans = signals.finish(&main.line)?;
    programs.expect_all_called(main)?;

    let ActiveFrames { written_frame, stored_tool, stored_frame, .. } = frames;
    Ok(Trace { moves, spans, written_frame, stored_tool, stored_frame })
}

struct Interpreter<'a> {
    cell: &'a Cell,
    programs: ProgramTable<'a>,
    frames: ActiveFrames<'a>,
    signals: WeldSignals<'a>,
    /// For the moves that give none of their own.
    speed_mm_s: Option<f64>,
    blend_mm: f64,
    moves: Vec<TracedMove>,
}

impl<'a> Interpreter<'a> {
    fn run(&mut self, program: &'a ParsedProgram, depth: usize) -> Result<(), Diagnostic> {
        for (line, statement) in &program.statements {
            match statement {
                Statement::Move(instruction) => self.make_move(instruction, line)?,
                Statement::Tool(source) => self.frames.tool = Some(FrameSelection { source, line }),
                Statement::Frame(source) => {
                    self.frames.frame = Some(FrameSelection { source, line });
                }
                Statement::PathSpeed(mm_s) => self.speed_mm_s = *mm_s,
                Statement::BlendRadius(mm) => self.blend_mm = *mm,
                Statement::Reset => self.reset(),
                Statement::Stop => {
                    if let Some(last) = self.moves.last_mut() {
                        last.blend_mm = 0.0;
                    }
                }
                Statement::Wait(seconds) => self.signals.wait(*seconds),
                Statement::Output(output, on) => self.signals.set_output(output, *on, line)?,
                Statement::GroupOutput(group, value) => {
                    self.signals.set_group_output(group, *value, line);
                }
                Statement::AwaitInput(input) => self.signals.await_input(input, line),
                Statement::Call(name) if self.cell.weld.is_routine(name) => {
                    self.signals.call_routine(name, line)?;
                }
                Statement::Call(name) => {
                    let part = self.programs.take(name, line, depth)?;
                    self.run(part, depth + 1)?;
                }
                Statement::ArcOn(schedule) => self.signals.start_arc(*schedule, line)?,
                Statement::ProcessOn(schedule) => self.signals.open_span(*schedule, line)?,
                Statement::ArcOff | Statement::ProcessOff => self.signals.end(),
            }
        }
        Ok(())
    }

    fn reset(&mut self) {
        self.frames.tool = None;
        self.frames.frame = None;
        self.speed_mm_s = None;
        self.blend_mm = f64::INFINITY;
    }

    fn make_move(
        &mut self,
        instruction: &MoveInstruction,
        line: &SourceLine,
    ) -> Result<(), Diagnostic> {
        let path = match &instruction.interpolation {
            Interpolation::Joint if self.signals.is_welding() => {
                return Err(line.fault("the weld is still on during this PTP move"));
            }
            Interpolation::Joint => TracedPath::Joint,
            Interpolation::Linear => TracedPath::Linear,
            Interpolation::Circular(via) => {
                let (via, _) = self.frames.resolve(via, line)?;
                TracedPath::Circular { via: pose::origin(&via) }
            }
        };
        let (to, hint) = self.frames.resolve(&instruction.to, line)?;

        let speed_mm_s = instruction.speed_mm_s.or(self.speed_mm_s);
        if path != TracedPath::Joint {
            // Even where the target is joints, it is the active tool that is kept on the line.
            self.frames.tool_in_flange(line)?;
            speed_mm_s.ok_or_else(|| line.fault("no path speed has been set for this move"))?;
        }
        let speed_mm_s = speed_mm_s.unwrap_or(f64::INFINITY);

        let blend_mm = match instruction.termination {
            Termination::Stop | Termination::ByTime(0.0) => 0.0,
            Termination::Radius(mm) => mm,
            Termination::AsSet => self.blend_mm,
            Termination::ByTime(share) => share * speed_mm_s * BLEND_TIME_S,
        };
        let blends_by_time = matches!(instruction.termination, Termination::ByTime(_));

        let line = line.clone();
        self.moves.push(TracedMove { line, path, to, hint, speed_mm_s, blend_mm, blends_by_time });
        self.signals.note_move();
        Ok(())
    }
}
