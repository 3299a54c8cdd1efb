//! What a job says, in terms that every language shares.

use crate::cell::NumberOrName;
use crate::geometry::Pose;
use crate::robot::{Configuration, Joints};

#[derive(Clone, Debug)]
pub enum Statement {
    Move(Box<MoveInstruction>),
    Tool(FrameSource),
    Frame(FrameSource),
    /// In mm/s, for the moves that give none. `None` where a percentage has replaced it.
    PathSpeed(Option<f64>),
    /// In mm, for the moves that end in `Termination::AsSet`.
    BlendRadius(f64),
    /// The tool, the frame, the speed and the blend go back to the controller's defaults.
    Reset,
    /// The move before ends in an exact stop.
    Stop,
    Output(NumberOrName, bool),
    GroupOutput(NumberOrName, u32),
    AwaitInput(NumberOrName),
    /// In seconds.
    Wait(f64),
    Call(String),
    /// The vendor's arc instruction, with its schedule.
    ArcOn(u32),
    ArcOff,
    /// A table of moves says when to weld, and with which schedule, but not by which signals.
    ProcessOn(Option<u32>),
    ProcessOff,
}

/// Where a tool or a work frame comes from. A tool is in the flange's frame, and a work frame in
/// the controller's own.
#[derive(Clone, Debug, PartialEq)]
pub enum FrameSource {
    Written(Pose),
    /// Defined elsewhere in the job, or else stored in the controller.
    Named(NumberOrName),
    /// The cell's own tool, or its plate.
    Cell,
}

#[derive(Clone, Debug)]
pub struct MoveInstruction {
    pub interpolation: Interpolation,
    pub to: Target,
    pub speed_mm_s: Option<f64>,
    pub termination: Termination,
}

#[derive(Clone, Debug)]
pub enum Interpolation {
    Joint,
    Linear,
    /// Through this point.
    Circular(Box<Target>),
}

/// How a move ends: in a stop, or blended into the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Termination {
    Stop,
    /// In mm.
    Radius(f64),
    /// With the last `Statement::BlendRadius`.
    AsSet,
    /// By time rather than distance, as a share of the most that the controller does.
    ByTime(f64),
}

#[derive(Clone, Debug)]
pub enum Target {
    Joints(Joints),
    Pulses([f64; 6]),
    /// The active tool in the active frame.
    Pose(Pose, BranchHint),
}

/// Which of a pose's solutions the text asks for.
#[derive(Clone, Debug)]
pub enum BranchHint {
    None,
    /// A branch, and a range in degrees for some of the axes.
    Flags(Configuration, [Option<[f64; 2]>; 6]),
    Nearest(Joints),
    Exactly(Joints),
}

impl From<MoveInstruction> for Statement {
    fn from(instruction: MoveInstruction) -> Self {
        Self::Move(Box::new(instruction))
    }
}

impl Statement {
    pub fn call(name: &str) -> Self {
        Self::Call(name.to_owned())
    }
}
