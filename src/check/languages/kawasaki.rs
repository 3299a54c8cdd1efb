//! Kawasaki AS.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::count;
use nom::sequence::{preceded, terminated};

use super::syntax::*;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::files::TextFile;
use crate::geometry::Pose;

/// Where a move goes. Joints have no frame.
struct AsLocation {
    frame: Option<FrameSource>,
    target: Target,
}

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    let mut lines = lines(file).map(|(line, text)| (line, before_comment(text, ';')));

    while let Some((line, text)) = lines.next() {
        if let Some((interpolation, to)) = whole(text, motion) {
            add_move(interpolation, to, &line, job);
        } else if let Some(via) = whole(text, preceded(word("C1MOVE"), location)) {
            add_arc(via, lines.next().unwrap_or((line, "")), job);
        } else if whole(text, word(".TRANS")).is_some() {
            read_variables(&mut lines, file, job);
        } else {
            job.accept(&line, text, whole(text, any_line));
        }
    }
    job.expect_closed(&last_line(file), ".END");
}

fn add_move(interpolation: Interpolation, to: AsLocation, line: &SourceLine, job: &mut ParsedJob) {
    if let Some(frame) = to.frame {
        job.add(line, Statement::Frame(frame));
    }

    let termination = Termination::AsSet;
    job.add(line, MoveInstruction { interpolation, to: to.target, speed_mm_s: None, termination });
}

/// An arc takes two lines, and this is given the second.
fn add_arc(via: AsLocation, (line, text): NumberedLine, job: &mut ParsedJob) {
    match whole(text, preceded(word("C2MOVE"), location)) {
        Some(to) if to.frame == via.frame => {
            add_move(Interpolation::Circular(via.target.into()), to, &line, job);
        }
        _ => job.fault(&line, "a C2MOVE in the same frame must follow each C1MOVE"),
    }
}

/// Reads a `.TRANS` section, up to its `.END`.
fn read_variables<'a>(
    lines: &mut impl Iterator<Item = NumberedLine<'a>>,
    file: &TextFile,
    job: &mut ParsedJob,
) {
    for (line, text) in lines {
        if whole(text, word(".END")).is_some() {
            return;
        }
        job.accept(&line, text, whole(text, variable));
    }
    job.cut_short(&last_line(file), ".END");
}

fn any_line(input: &str) -> ParseResult<'_, ParsedLine<'_>> {
    alt((
        comment(";"),
        preceded(word(".PROGRAM"), terminated(name, lit("( )"))).map(ParsedLine::Open),
        value(ParsedLine::Close, word(".END")),
        setting.or(signal).map(ParsedLine::Statement),
    ))
    .parse(input)
}

fn motion(input: &str) -> ParseResult<'_, (Interpolation, AsLocation)> {
    let joint = value(Interpolation::Joint, word("JMOVE"));
    let linear = value(Interpolation::Linear, word("LMOVE"));
    (joint.or(linear), location).parse(input)
}

/// Joints, a pose in the base, or a pose in a named frame.
fn location(input: &str) -> ParseResult<'_, AsLocation> {
    let joints = between("#PPOINT (", numbers, ")")
        .map(|joints| AsLocation { frame: None, target: Target::Joints(joints) });

    let pose = (opt(terminated(named, lit("+"))), trans).map(|(name, pose)| AsLocation {
        frame: Some(name.map_or(FrameSource::Written(Pose::identity()), FrameSource::Named)),
        target: Target::Pose(pose, BranchHint::None),
    });

    joints.or(pose).parse(input)
}

fn setting(input: &str) -> ParseResult<'_, Statement> {
    let speed = terminated(positive, word("MM/S")).map(Some).or(value(None, percent));
    let tool = trans.map(FrameSource::Written).or(named.map(FrameSource::Named));

    alt((
        value(Statement::Stop, word("BREAK")),
        preceded(word("SPEED"), always(speed)).map(Statement::PathSpeed),
        preceded(word("ACCURACY"), always(positive)).map(Statement::BlendRadius),
        preceded(word("TOOL"), tool).map(Statement::Tool),
    ))
    .parse(input)
}

/// Without ALWAYS, a setting would last for one move only.
fn always<'a, T>(setting: impl TextParser<'a, T>) -> impl TextParser<'a, T> {
    terminated(setting, word("ALWAYS"))
}

fn signal(input: &str) -> ParseResult<'_, Statement> {
    alt((
        preceded(word("SIGNAL"), (opt(lit("-")), numbered))
            .map(|(minus, output)| Statement::Output(output, minus.is_none())),
        preceded(word("BITS"), (numbered, after(", 8 =", integer)))
            .map(|(first, value)| Statement::GroupOutput(first, value)),
        preceded(word("SWAIT"), numbered).map(Statement::AwaitInput),
        preceded(word("TWAIT"), not_negative).map(Statement::Wait),
        preceded(word("CALL"), name).map(Statement::call),
    ))
    .parse(input)
}

fn from_xyzoat([x, y, z, o, a, t]: [f64; 6]) -> Pose {
    turned([x, y, z], [(TurnAxis::Z, o), (TurnAxis::Y, a), (TurnAxis::Z, t)])
}

fn trans(input: &str) -> ParseResult<'_, Pose> {
    between("TRANS (", numbers, ")").map(from_xyzoat).parse(input)
}

fn variable(input: &str) -> ParseResult<'_, ParsedLine<'_>> {
    let pose = count(number, 6).map_opt(|values| values.try_into().ok()).map(from_xyzoat);
    (name, pose).map(|(name, pose)| ParsedLine::Define(name, pose)).parse(input)
}
