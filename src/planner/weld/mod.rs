//! One weld at a time: what it is, how the torch can stand to it, and the moves that make it.
//!
//! The part's welds go in, and out come tasks, each with every way to make it or the reason why
//! there is none. Read in this order:
//! 1. `task`: a weld as one or more runs of the process. A new kind of weld starts here.
//! 2. `torch_angles`, `rail_motion`: how the torch is held, and what the rails do.
//! 3. `run`: the moves of one task, from above its start to above its end. `seam_moves` makes its
//!    lines and arcs, with the help of `arc_fit`, and `blending` joins them.
//! 4. `solution`: the angles and whole turns with which those moves are sound.
//! 5. `reachability`: the same for all tasks, in the best configuration of the arm.
//! 6. `refusal`: what the user is told of a task with no solution.

mod arc_fit;
mod blending;
mod rail_motion;
mod reachability;
mod refusal;
mod run;
mod seam_moves;
mod solution;
mod task;
mod torch_angles;

pub use rail_motion::{RailMotion, abreast_of};
pub use reachability::Reachability;
pub use refusal::{name_of, unweldable};
pub use run::Run;
pub use solution::{WeldSolution, obstacle_to, solutions};
pub use task::{Pass, Task, TaskShape, tasks};
pub use torch_angles::TorchAngles;
