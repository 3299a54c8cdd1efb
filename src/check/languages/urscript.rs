//! Universal Robots URScript, in metres and radians.

use nalgebra::{Rotation3, Vector3};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::sequence::{preceded, terminated};

use super::syntax::*;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::statement::*;
use crate::files::TextFile;
use crate::geometry::Pose;
use crate::robot::Joints;

/// The way that a move takes, and the frame that its poses are in. Joints have no frame.
struct ScriptPath {
    frame: Option<FrameSource>,
    interpolation: Interpolation,
    to: Target,
}

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    let mut lines = lines(file).map(|(line, text)| (line, before_comment(text, '#')));
    let input_loop = || between("while not get_standard_digital_in (", numbered, ") :");

    while let Some((line, text)) = lines.next() {
        if let Some((frame, instruction)) = whole(text, motion) {
            if let Some(frame) = frame {
                job.add(&line, Statement::Frame(frame));
            }
            job.add(&line, instruction);
        } else if let Some(input) = whole(text, input_loop()) {
            if next_is(&mut lines, "sync ( )") && next_is(&mut lines, "end") {
                job.add(&line, Statement::AwaitInput(input));
            } else {
                let message = "weldpath follows a loop only if it holds `sync()` and nothing else";
                job.fault(&line, message);
            }
        } else {
            job.accept(&line, text, whole(text, any_line));
        }
    }

    let last = last_line(file);
    if !job.is_in_program() && !file.text.ends_with('\n') {
        job.fault(&last, "the script has no final newline, so the controller would ignore it");
    }
    job.expect_closed(&last, "`end`");
}

fn next_is<'a>(lines: &mut impl Iterator<Item = NumberedLine<'a>>, wanted: &'static str) -> bool {
    lines.next().is_some_and(|(_, text)| whole(text, lit(wanted)).is_some())
}

fn any_line(input: &str) -> ParseResult<'_, ParsedLine<'_>> {
    alt((
        comment("#"),
        preceded(word("def"), terminated(name, lit("( ) :"))).map(ParsedLine::Open),
        value(ParsedLine::Close, word("end")),
        (name, after("=", pose)).map(|(name, pose)| ParsedLine::Define(name, pose)),
        statement.map(ParsedLine::Statement),
    ))
    .parse(input)
}

fn statement(input: &str) -> ParseResult<'_, Statement> {
    alt((
        between("set_standard_digital_out (", (numbered, after(",", either("True", "False"))), ")")
            .map(|(output, on)| Statement::Output(output, on)),
        between("write_output_integer_register (", (numbered, after(",", integer)), ")")
            .map(|(register, value)| Statement::GroupOutput(register, value)),
        between("sleep (", not_negative, ")").map(Statement::Wait),
        between("set_tcp (", pose, ")").map(FrameSource::Written).map(Statement::Tool),
        terminated(name, lit("( )")).map(Statement::call),
    ))
    .parse(input)
}

/// A move, and the frame that its poses are in.
fn motion(input: &str) -> ParseResult<'_, (Option<FrameSource>, MoveInstruction)> {
    let (input, ScriptPath { frame, interpolation, to }) =
        alt((joint_path, linear_path, circular_path)).parse(input)?;
    let (input, _acceleration) = after(", a =", positive).parse(input)?;
    let (input, m_s) = after(", v =", positive).parse(input)?;
    let (input, radius_m) = terminated(opt(after(", r =", not_negative)), lit(")")).parse(input)?;

    let speed_mm_s = Some(m_s * 1000.0);
    let termination = Termination::Radius(radius_m.unwrap_or(0.0) * 1000.0);
    Ok((input, (frame, MoveInstruction { interpolation, to, speed_mm_s, termination })))
}

fn joint_path(input: &str) -> ParseResult<'_, ScriptPath> {
    let path = |frame, to| ScriptPath { frame, interpolation: Interpolation::Joint, to };
    let given = joints.map(|joints| path(None, Target::Joints(joints)));
    let solved = between("get_inverse_kin (", (framed, after(", qnear =", joints)), ")").map(
        |((frame, pose), near)| path(Some(frame), Target::Pose(pose, BranchHint::Nearest(near))),
    );

    after("movej (", given.or(solved)).parse(input)
}

fn linear_path(input: &str) -> ParseResult<'_, ScriptPath> {
    let (input, (frame, end)) = after("movel (", framed).parse(input)?;

    let to = Target::Pose(end, BranchHint::None);
    Ok((input, ScriptPath { frame: Some(frame), interpolation: Interpolation::Linear, to }))
}

fn circular_path(input: &str) -> ParseResult<'_, ScriptPath> {
    let (input, (via_frame, via)) = after("movec (", framed).parse(input)?;
    let (input, (frame, end)) = after(",", framed).parse(input)?;
    if frame != via_frame {
        return Err(nom::Err::Error(()));
    }

    let interpolation = Interpolation::Circular(Target::Pose(via, BranchHint::None).into());
    let to = Target::Pose(end, BranchHint::None);
    Ok((input, ScriptPath { frame: Some(frame), interpolation, to }))
}

fn joints(input: &str) -> ParseResult<'_, Joints> {
    between("[", numbers, "]").map(|radians| radians.map(f64::to_degrees)).parse(input)
}

/// A pose in a named frame, or else in the base.
fn framed(input: &str) -> ParseResult<'_, (FrameSource, Pose)> {
    let in_frame = between("pose_trans (", (named.map(FrameSource::Named), after(",", pose)), ")");
    let in_base = pose.map(|pose| (FrameSource::Written(Pose::identity()), pose));
    in_frame.or(in_base).parse(input)
}

fn pose(input: &str) -> ParseResult<'_, Pose> {
    let (input, [x, y, z, rx, ry, rz]) = between("p[", numbers, "]").parse(input)?;

    let position_mm = Vector3::new(x, y, z) * 1000.0;
    let rotation = Rotation3::new(Vector3::new(rx, ry, rz));
    Ok((input, Pose::from_parts(position_mm.into(), rotation)))
}
