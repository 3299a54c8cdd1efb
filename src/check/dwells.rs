//! Whether a job waits as long as the cell says before and after each weld, and nowhere else.

use super::source_line::SourceLine;
use super::trace::Trace;
use super::verdict::Verdict;
use crate::cell::Cell;

/// A job rounds each wait up to a hundredth.
const ROUNDING_S: f64 = 0.0101;

/// A job that does not switch the weld itself, and so has no signals, has no dwells either.
pub fn check(trace: &Trace, cell: &Cell, has_signals: bool, verdict: &mut Verdict) {
    let asked_s = |dwell_s: f64| if has_signals { dwell_s } else { 0.0 };
    let mut unexplained_s: Vec<f64> = trace.moves.iter().map(|traced| traced.wait_s).collect();

    for span in &trace.spans {
        compare("pre_dwell", span.pre_dwell_s, asked_s(cell.weld.pre_dwell), &span.line, verdict);
        compare(
            "post_dwell",
            span.post_dwell_s,
            asked_s(cell.weld.post_dwell),
            &span.line,
            verdict,
        );

        unexplained_s[span.moves.start - 1] -= span.pre_dwell_s + span.standing_s.unwrap_or(0.0);
        unexplained_s[span.moves.end - 1] -= span.post_dwell_s;
    }

    // Under a cooling rule, any other wait may be for the plate.
    let idle = unexplained_s.iter().position(|&seconds| seconds > ROUNDING_S);
    if let (Some(index), None, true) = (idle, cell.heat, verdict.passed()) {
        let message = "a wait follows this move, which nothing in the cell asks for";
        verdict.warn(trace.moves[index].line.warning(message));
    }
}

/// A dwell that the cell does not set may be the shop's own, so that is only warned of.
fn compare(key: &str, made_s: f64, asked_s: f64, line: &SourceLine, verdict: &mut Verdict) {
    if (-1e-6..ROUNDING_S).contains(&(made_s - asked_s)) {
        return;
    }

    let when = if key == "pre_dwell" { "before it starts" } else { "after it ends" };
    let message = format!("this weld dwells {made_s:.2} s {when}, but `weld.{key}` is {asked_s} s");
    if asked_s > 0.0 {
        verdict.faults.push(line.fault(message));
    } else {
        verdict.warn(line.warning(message));
    }
}
