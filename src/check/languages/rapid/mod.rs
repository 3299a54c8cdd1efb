//! ABB RAPID, with one statement to a line.
//!
//! `grammar` parses a line. A move names its speed and its zone, and `module` looks them up.

mod grammar;
mod module;

pub use module::read;
