//! A parsed job comes in, and the trace of what its controller would do goes out.
//!
//! Start at `execute`, which runs the statements one by one. It finds the main program with
//! `programs`, and keeps the controller's state in four parts: `frames` has the active tool and
//! work frame, `settings` the speeds and the blend, `signals` the outputs and the process, and
//! `stations` where the plate has been moved to. `rails` reads a position's external axes, and
//! `names` tells whether the job and the cell mean the same signal, tool or frame.

mod execute;
mod frames;
mod names;
mod programs;
mod rails;
mod settings;
mod signals;
mod stations;

pub use execute::run;
pub use names::ControllerItem;
