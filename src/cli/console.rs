//! Results to standard output; warnings, errors and progress to standard error.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::mem;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use weldpath::{Cause, Diagnostic, ErrorKind};

/// The length of the progress bar for one search or one plate.
pub const PROGRESS_STEPS: u64 = 1000;

/// The bar's position when `share` of the work, from 0 to 1, is done.
pub fn progress_steps(share: f64) -> u64 {
    (share.clamp(0.0, 1.0) * PROGRESS_STEPS as f64) as u64
}

/// From best to worst, so that a batch exits with the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    Refused = 1,
    BadInput = 2,
}

impl Exit {
    pub fn of(error: &anyhow::Error) -> Self {
        match error.downcast_ref::<weldpath::Error>().map(weldpath::Error::kind) {
            Some(ErrorKind::Refused) => Self::Refused,
            _ => Self::BadInput,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

pub struct Console {
    pub json: bool,
    pub quiet: bool,
}

impl Console {
    /// Prints a result, ending it with one newline. A reader that has gone away is no error.
    pub fn print(&self, result: impl Display) -> anyhow::Result<()> {
        let text = result.to_string();
        match writeln!(io::stdout().lock(), "{}", text.trim_end_matches('\n')) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(anyhow::Error::new(error).context("cannot write to standard output"))
            }
            _ => Ok(()),
        }
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        if !self.quiet {
            abridged(warnings).iter().for_each(|warning| labelled("warning", YELLOW, warning));
        }
    }

    pub fn error(&self, faults: &[Diagnostic]) {
        abridged(faults).iter().for_each(|fault| labelled("error", RED, fault));
    }

    /// What follows from an error, and so is printed even with `--quiet`.
    pub fn note(&self, text: impl Display) {
        labelled("note", CYAN, printable(&text.to_string()));
    }

    /// Prints every fault in `error`, and gives the exit code that it calls for.
    pub fn fail(&self, error: &anyhow::Error) -> Exit {
        match error.downcast_ref::<weldpath::Error>() {
            Some(faults) => self.error(faults.diagnostics()),
            None => labelled("error", RED, printable(&format!("{error:#}"))),
        }
        Exit::of(error)
    }

    /// A bar that draws only on a terminal.
    pub fn progress(&self, label: &str, length: u64) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}% {msg}");
        ProgressBar::new(length)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_prefix(label.to_owned())
    }
}

/// Where many welds or places share a cause and a remedy: the first few, a count, and the remedy
/// once.
fn abridged(diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
    const MOST_SHOWN: usize = 5;

    let is_located = |it: &Diagnostic| it.weld.is_some() || it.place.is_some();
    let kind = |it: &Diagnostic| (is_located(it), mem::discriminant(&it.cause), it.hint.clone());
    let mut totals = HashMap::new();
    for diagnostic in diagnostics {
        *totals.entry(kind(diagnostic)).or_insert(0) += 1;
    }

    let mut seen = HashMap::new();
    let mut lines = Vec::new();
    for diagnostic in diagnostics {
        let total = totals[&kind(diagnostic)];
        let count = seen.entry(kind(diagnostic)).or_insert(0);
        *count += 1;

        let mut line = diagnostic.clone();
        if !is_located(diagnostic) || total <= MOST_SHOWN + 1 {
            lines.push(line);
        } else if *count <= MOST_SHOWN {
            line.hint = None;
            lines.push(line);
        } else if *count == MOST_SHOWN + 1 {
            line.message =
                format!("and {} more like these, which --json lists", total - MOST_SHOWN);
            line.line = None;
            lines.push(line);
        }
    }
    lines
}

/// Users' text with its control characters escaped, as a diagnostic prints it.
pub fn printable(text: &str) -> String {
    Diagnostic::new(Cause::Assumed, text).to_string()
}

const RED: u8 = 31;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;

fn labelled(label: &str, colour: u8, text: impl Display) {
    // anstream heeds NO_COLOR and TERM, and turns colour on in a Windows console.
    let stderr = anstream::stderr();
    let written = if stderr.current_choice() == anstream::ColorChoice::Never {
        // In one write, so that runs which share a log do not mix their lines.
        io::stderr().write_all(format!("{label}: {text}\n").as_bytes())
    } else {
        writeln!(stderr.lock(), "\x1b[1;{colour}m{label}\x1b[0m: {text}")
    };
    // With standard error closed there is nowhere left to report to.
    drop(written);
}
