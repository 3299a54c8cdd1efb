//! Whether a job and a cell mean the same signal, tool or frame.

use crate::cell::NumberOrName;

/// The things that a controller knows by a number or a name.
#[derive(Clone, Copy)]
pub enum ControllerItem {
    Output,
    GroupOutput,
    Input,
    Tool,
    Frame,
}

impl ControllerItem {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Output => "output",
            Self::GroupOutput => "group output",
            Self::Input => "input",
            Self::Tool => "tool",
            Self::Frame => "frame",
        }
    }

    pub fn is_same(self, in_cell: &NumberOrName, in_job: &NumberOrName) -> bool {
        match (in_cell, in_job) {
            (NumberOrName::Number(number), NumberOrName::Name(name)) => {
                name.eq_ignore_ascii_case(&format!("{}{number}", self.rapid_prefix()))
            }
            (NumberOrName::Name(a), NumberOrName::Name(b)) => a.eq_ignore_ascii_case(b),
            _ => in_cell == in_job,
        }
    }

    /// RAPID has only names, so there the cell's output 1 is `do1`.
    fn rapid_prefix(self) -> &'static str {
        match self {
            Self::Output => "do",
            Self::GroupOutput => "go",
            Self::Input => "di",
            Self::Tool => "tool",
            Self::Frame => "wobj",
        }
    }
}
