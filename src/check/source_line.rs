//! Where in a job's files something is written.

use std::sync::Arc;

use crate::diagnostic::{Cause, Diagnostic};

#[derive(Clone, Debug)]
pub struct SourceLine {
    pub file: Arc<str>,
    /// From 1.
    pub number: usize,
}

impl SourceLine {
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.in_file(&self.file).at_line(self.number)
    }

    pub fn fault(&self, message: impl Into<String>) -> Diagnostic {
        self.locate(Diagnostic::new(Cause::JobFault, message))
    }

    pub fn warning(&self, message: impl Into<String>) -> Diagnostic {
        self.locate(Diagnostic::new(Cause::Assumed, message))
    }
}
