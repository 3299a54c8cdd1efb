//! Whether a job is likely to fit its controller's memory.

use serde::Deserialize;

use crate::diagnostic::{Cause, Diagnostic};
use crate::files::TextFile;
use crate::plan::{MoveKind, Plan};

/// `[capacity]` in `post.toml`. All the parts of a job are loaded together, so the whole counts.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ProgramCapacity {
    moves: Option<usize>,
    kilobytes: Option<f64>,
    /// What a position and a step take in the controller. Without them, the files' size counts.
    position_bytes: Option<f64>,
    step_bytes: Option<f64>,
}

impl ProgramCapacity {
    pub fn warning(
        &self,
        plan: &Plan,
        step_count: usize,
        files: &[TextFile],
    ) -> Option<Diagnostic> {
        let moves = plan.moves.len();
        let kilobytes = self.bytes(plan, step_count, files) / 1024.0;

        let message = match (self.moves, self.kilobytes) {
            (Some(most), _) if moves > most => {
                format!("the job has {moves} moves, and some controllers fail to run over {most}")
            }
            (_, Some(most)) if kilobytes > most => format!(
                "the job takes about {kilobytes:.0} kB of the controller's memory, \
                 which may have only {most} kB free"
            ),
            _ => return None,
        };

        let hint = "parts do not help, as all are loaded together; \
                    if the job does not load, plan the plate's layers as separate jobs";
        Some(Diagnostic::new(Cause::TooLarge, message).with_hint(hint))
    }

    fn bytes(&self, plan: &Plan, step_count: usize, files: &[TextFile]) -> f64 {
        if self.position_bytes.is_none() && self.step_bytes.is_none() {
            return files.iter().map(|file| file.text.len() as f64).sum();
        }

        let arcs =
            plan.moves.iter().filter(|planned| matches!(planned.kind, MoveKind::Circ { .. }));
        let positions = plan.moves.len() + arcs.count();
        positions as f64 * self.position_bytes.unwrap_or(0.0)
            + step_count as f64 * self.step_bytes.unwrap_or(0.0)
    }
}
