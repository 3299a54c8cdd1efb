//! Turns TP's instructions into statements, by looking up the positions and frames that they name.

use std::collections::HashMap;

use super::grammar::{TpFrameKind, TpInstruction, TpMove, TpPath, TpPosition};
use crate::cell::NumberOrName;
use crate::check::languages::syntax::fixed_axes;
use crate::check::parsed_job::ParsedJob;
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::geometry::Pose;

/// One program's positions, and what its instructions have set so far.
#[derive(Default)]
pub struct TpProgram {
    positions: HashMap<u32, TpPosition>,
    active: HashMap<TpFrameKind, u32>,
    registers: HashMap<u32, [Option<f64>; 6]>,
    /// The tools and frames that the program has overwritten.
    stored: HashMap<(TpFrameKind, u32), Pose>,
}

impl TpProgram {
    pub fn define(&mut self, position: TpPosition, line: &SourceLine, job: &mut ParsedJob) {
        let number = position.number;
        if self.positions.contains_key(&number) {
            return job.fault(line, format!("P[{number}] is defined twice"));
        }
        self.positions.insert(number, position);
    }

    pub fn add(
        &mut self,
        instruction: TpInstruction,
        line: &SourceLine,
        job: &mut ParsedJob,
    ) -> Result<(), String> {
        match instruction {
            TpInstruction::Common(parsed) => job.accept(line, "", Some(parsed)),
            TpInstruction::Move(motion) => {
                job.add(line, self.look_up(&motion)?);
                if let Some(arc) = motion.then {
                    job.add(line, arc);
                }
            }
            TpInstruction::Select { kind, number } => {
                self.active.insert(kind, number);
                job.add(line, self.selection(kind, number));
            }
            TpInstruction::ClearRegister(register) => {
                self.registers.remove(&register);
            }
            TpInstruction::SetRegister { register, element, value } => {
                self.registers.entry(register).or_default()[element] = Some(value);
            }
            TpInstruction::Store { kind, number, register } => {
                self.stored.insert((kind, number), self.register_pose(register)?);
                if self.active.get(&kind) == Some(&number) {
                    job.add(line, self.selection(kind, number));
                }
            }
        }
        Ok(())
    }

    fn look_up(&self, motion: &TpMove) -> Result<MoveInstruction, String> {
        let TpMove { path, to, speed, termination, .. } = *motion;
        let interpolation = match path {
            TpPath::Joint => Interpolation::Joint,
            TpPath::Linear => Interpolation::Linear,
            TpPath::Circular { via } => Interpolation::Circular(self.target(via)?.into()),
        };
        Ok(MoveInstruction::new(interpolation, self.target(to)?, termination).at_speed(speed))
    }

    /// A controller stops at a position that was taught in another frame or tool than the active.
    fn target(&self, number: u32) -> Result<Target, String> {
        let TpPosition { frame, tool, target, .. } =
            self.positions.get(&number).ok_or_else(|| format!("P[{number}] is not in /POS"))?;

        let is_active = |kind, number| self.active.get(&kind) == Some(number);
        if !(is_active(TpFrameKind::UserFrame, frame) && is_active(TpFrameKind::Tool, tool)) {
            return Err(format!(
                "P[{number}] is for UF {frame} and UT {tool}, which this program has not selected"
            ));
        }
        Ok(target.clone())
    }

    fn register_pose(&self, register: u32) -> Result<Pose, String> {
        match self.registers.get(&register) {
            Some(&[Some(x), Some(y), Some(z), Some(w), Some(p), Some(r)]) => {
                Ok(fixed_axes([x, y, z, w, p, r]))
            }
            _ => Err(format!("PR[{register}] has not been given all six values")),
        }
    }

    /// Number 0 is the flange, or the world.
    fn selection(&self, kind: TpFrameKind, number: u32) -> Statement {
        let source = match self.stored.get(&(kind, number)) {
            Some(pose) => FrameSource::Written(*pose),
            None if number == 0 => FrameSource::Written(Pose::identity()),
            None => FrameSource::Named(NumberOrName::Number(number)),
        };

        match kind {
            TpFrameKind::Tool => Statement::Tool(source),
            TpFrameKind::UserFrame => Statement::Frame(source),
        }
    }
}
