//! What the readers' error messages have in common.

use crate::diagnostic::{Cause, Diagnostic};

pub fn unreadable(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Unreadable, message)
}

pub fn ambiguous(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Ambiguous, message)
}

/// The start of a value, short enough for a message.
pub fn excerpt(text: &str) -> String {
    const MOST_CHARS: usize = 40;

    let text = text.trim();
    match text.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
