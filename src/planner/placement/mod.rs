//! Where the plate lies, and where the rails stand for each weld.
//!
//! Tasks go in. Out come the plate's frame, the tasks with their rail positions, and the ways to
//! make each task there. Read in this order:
//! 1. `probes`, `score`: a few points stand for many welds, and are judged by kinematics alone.
//! 2. `stops`: where the rails stop, or how far the plate is moved on, for the least time.
//! 3. `seating`, `split`, `retry`: each task gets its stop, and a long seam is followed or split.
//! 4. `search`: for a cell with no frame, the best level place in front of the robot.
//! 5. `advice`: for a plate beyond reach, how much travel or how many stations would do.

mod advice;
mod probes;
mod retry;
mod score;
mod search;
mod seating;
mod split;
mod stops;

pub use advice::for_plate_beyond_reach;
pub use search::place;
