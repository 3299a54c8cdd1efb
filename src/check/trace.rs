//! What a job does when it is run: its moves and its welds.

use std::ops::Range;

use nalgebra::Point3;

use super::source_line::SourceLine;
use super::statement::BranchHint;
use crate::cell::NumberOrName;
use crate::geometry::Pose;

/// One move of the cell's TCP, in the robot's base frame.
#[derive(Clone, Debug)]
pub struct TracedMove {
    pub line: SourceLine,
    pub path: TracedPath,
    pub to: Pose,
    pub hint: BranchHint,
    pub speed_mm_s: f64,
    pub blend_mm: f64,
    pub blends_by_time: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TracedPath {
    Joint,
    Linear,
    Circular { via: Point3<f64> },
}

/// The process, from on to off.
#[derive(Clone, Debug)]
pub struct ProcessSpan {
    /// Where it is switched on.
    pub line: SourceLine,
    /// The moves made with the process on. It starts at the end of the one before them.
    pub moves: Range<usize>,
    /// The time spent standing; `None` where a routine makes the whole weld.
    pub standing_s: Option<f64>,
    pub schedule: Option<u32>,
}

#[derive(Default)]
pub struct Trace {
    pub moves: Vec<TracedMove>,
    pub spans: Vec<ProcessSpan>,
    /// The first work frame that a move takes from the text, in the base frame.
    pub written_frame: Option<(SourceLine, Pose)>,
    /// The first tool and the first work frame that moves take from the controller.
    pub stored_tool: Option<NumberOrName>,
    pub stored_frame: Option<NumberOrName>,
}

impl Trace {
    /// The move that brings the torch to the start of `span`, and then its own.
    pub fn moves_of(&self, span: &ProcessSpan) -> &[TracedMove] {
        &self.moves[span.moves.start - 1..span.moves.end]
    }
}
