//! What the user must be told about a drawing.

use crate::diagnostic::Diagnostic;

#[derive(Debug, Default)]
pub struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// Each of these stops a plan.
    pub faults: Vec<Diagnostic>,
}

impl Findings {
    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    pub fn refuse(&mut self, fault: Diagnostic) {
        self.faults.push(fault);
    }

    pub fn in_file(self, name: &str) -> Self {
        let named = |list: Vec<Diagnostic>| list.into_iter().map(|one| one.in_file(name)).collect();
        Self { warnings: named(self.warnings), faults: named(self.faults) }
    }
}
