//! One weld at a time: what it is, how the torch can stand to it, and the moves that make it.

mod reachability;
mod refusal;
mod run;
mod solution;
mod strokes;
mod task;
mod torch_angles;

pub use reachability::Reachability;
pub use refusal::{name_of, unweldable};
pub use run::Run;
pub use solution::{WeldSolution, obstacle_to};
use solution::{is_walled_in, postures};
pub use task::{Pass, Shape, Task, tasks};
pub use torch_angles::TorchAngles;
