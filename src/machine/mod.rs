//! The arm on its mount and rails.
//!
//! `robot` knows the six joints; this module adds what carries them. `axes` is a position of the
//! whole machine, `carrier` says where the base is for each position of the rails, and `timing`
//! how long a PTP move of rails and arm together takes.
//!
//! "The base frame", here and in every module above, is that of the robot's base with every rail
//! at 0. It stands still, and it is the frame that a job's positions are written in.

mod axes;
mod carrier;
mod timing;

pub(crate) use axes::{Axes, MOST_RAILS, RailPositions, lerp_rails};
pub(crate) use carrier::{Carrier, Rail, RailDrive};
pub(crate) use timing::AxesTiming;
