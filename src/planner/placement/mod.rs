//! Where the plate lies: the cell's frame, or else a level place in front of the robot at home.
//!
//! Tasks go in, and out come a frame and the ways to make each task there. `probes` picks a few
//! points that stand for the plate, `score` ranks a grid of frames by the kinematics of those
//! points alone, and `search` tries the best of them in full.

mod probes;
mod score;
mod search;

pub use search::place;
