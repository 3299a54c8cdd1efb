//! What a job should do before its first move, so that a stop in mid-weld does no harm.
//!
//! A job that lacks one of these still welds as it should, so each is a warning.

use super::interpreter::ControllerItem;
use super::languages::Language;
use super::statement::Statement;
use super::trace::Trace;
use super::verdict::Verdict;
use crate::cell::{NumberOrName, WeldSettings, WeldSwitch};

pub fn warn_of_missing(
    trace: &Trace,
    language: &Language,
    settings: &WeldSettings,
    verdict: &mut Verdict,
) {
    let mut outputs: Vec<&NumberOrName> = settings.extra_outputs.iter().collect();
    let mut messages = Vec::new();
    let restart = "so after a stop in mid-weld it would travel with";

    // A job of nothing but spot routines switches no weld itself.
    let is_switched = trace.spans.iter().any(|span| span.standing_s.is_some());
    match settings.switch() {
        WeldSwitch::Output(output) if is_switched => outputs.insert(0, output),
        WeldSwitch::Routines { end, .. } if is_switched && !calls(trace, end) => {
            messages.push(format!(
                "the job does not call {end} before it moves, {restart} the weld on"
            ));
        }
        _ => {}
    }

    for output in outputs {
        if !switches_off(trace, output) {
            messages.push(format!(
                "the job does not switch output {output} off before it moves, {restart} it on"
            ));
        }
        if let Some(statement) = language.drop_on_stop.filter(|_| !drops(trace, output)) {
            messages.push(format!(
                "with no `{statement}`, output {output} stays on when the job stops"
            ));
        }
    }

    for safeguard in language.safeguards {
        if !sets(trace, safeguard.statement) {
            messages.push(format!("with no `{}`, {}", safeguard.statement, safeguard.otherwise));
        }
    }

    let Some(first) = trace.moves.first() else { return };
    let hint = "plan again with today's built-in post, or add it before this first move";
    for message in messages {
        verdict.warn(first.line.warning(message).with_hint(hint));
    }
}

fn sets(trace: &Trace, safeguard: &str) -> bool {
    trace.opening.iter().any(|statement| match statement {
        Statement::Safeguard(written) => *written == safeguard,
        _ => false,
    })
}

fn calls(trace: &Trace, routine: &str) -> bool {
    trace.opening.iter().any(|statement| match statement {
        Statement::Call(name) => name.eq_ignore_ascii_case(routine),
        _ => false,
    })
}

fn switches_off(trace: &Trace, output: &NumberOrName) -> bool {
    trace.opening.iter().any(|statement| match statement {
        Statement::Output(written, false) => ControllerItem::Output.is_same(output, written),
        _ => false,
    })
}

fn drops(trace: &Trace, output: &NumberOrName) -> bool {
    trace.opening.iter().any(|statement| match statement {
        Statement::DropOnStop(written) => ControllerItem::Output.is_same(output, written),
        _ => false,
    })
}
