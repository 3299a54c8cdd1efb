//! What the readers' error messages have in common.

use crate::diagnostic::{Cause, Diagnostic};

pub fn unreadable(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Unreadable, message)
}

pub fn ambiguous(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Ambiguous, message)
}
