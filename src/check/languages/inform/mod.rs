//! Yaskawa INFORM, with the arm's positions in pulses.
//!
//! `head` reads the lines before NOP, which hold the positions, and `instructions` the rest.

mod head;
mod instructions;

pub use instructions::read;
