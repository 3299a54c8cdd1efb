//! FANUC TP, in its text form, LS.
//!
//! `sections` cuts a file into attributes, instructions and positions, and `grammar` parses each
//! one. An instruction names its positions and frames by number, and `program` looks them up.

mod grammar;
mod program;
mod sections;

pub use sections::read;
