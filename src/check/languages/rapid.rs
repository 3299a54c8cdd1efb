//! ABB RAPID, with one statement to a line.

use std::collections::HashMap;

use nalgebra::{Quaternion, UnitQuaternion};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value, verify};
use nom::multi::count;
use nom::sequence::{preceded, terminated};

use super::syntax::*;
use crate::cell::NumberOrName;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::files::TextFile;
use crate::geometry::Pose;
use crate::robot::Configuration;

/// The n of each predefined speed vn and zone zn.
const SPEEDS: [u32; 25] = [
    5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 400, 500, 600, 800, 1000, 1500, 2000, 2500,
    3000, 4000, 5000, 6000, 7000,
];
const ZONES: [u32; 14] = [0, 1, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200];
const VMAX_MM_S: f64 = 5000.0;
const Z0_MM: f64 = 0.3;

/// A move instruction, with its data still names.
struct RapidMove<'a> {
    interpolation: Interpolation,
    to: Target,
    speed: &'a str,
    termination: Termination,
    tool: &'a str,
    work_object: &'a str,
    /// What the arc does at the move's end.
    then: Option<Statement>,
}

/// The data that a module's moves can name, in lower case.
struct ModuleData {
    speeds_mm_s: HashMap<String, f64>,
}

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    let mut data = ModuleData::predefined();
    let mut in_module = false;

    for (line, text) in lines(file) {
        let code = before_comment(text, '!');
        if !in_module {
            in_module = whole(code, preceded(word("MODULE"), name)).is_some();
            if !in_module {
                job.accept(&line, text, whole(code, comment("!")));
            }
        } else if let Some(instruction) = whole(code, terminated(motion, lit(";"))) {
            data.add_move(instruction, &line, job);
        } else if let Some((name, mm_s)) = whole(code, speed_data) {
            data.speeds_mm_s.insert(name.to_lowercase(), mm_s);
        } else if whole(code, word("ENDMODULE")).is_some() {
            job.expect_closed(&line, "ENDPROC");
            in_module = false;
        } else {
            job.accept(&line, text, whole(code, any_line));
        }
    }

    if in_module {
        job.cut_short(&last_line(file), "ENDMODULE");
    }
}

impl ModuleData {
    fn predefined() -> Self {
        let mut speeds_mm_s = HashMap::from(SPEEDS.map(|n| (format!("v{n}"), f64::from(n))));
        speeds_mm_s.insert("vmax".to_owned(), VMAX_MM_S);
        Self { speeds_mm_s }
    }

    fn add_move(&self, instruction: RapidMove, line: &SourceLine, job: &mut ParsedJob) {
        let RapidMove { interpolation, to, speed, termination, .. } = instruction;
        let Some(&mm_s) = self.speeds_mm_s.get(&speed.to_lowercase()) else {
            return job.fault(line, format!("the speed `{speed}` is not declared"));
        };

        job.add(line, Statement::Tool(frame_named(instruction.tool, "tool0")));
        job.add(line, Statement::Frame(frame_named(instruction.work_object, "wobj0")));
        job.add(line, MoveInstruction { interpolation, to, speed_mm_s: Some(mm_s), termination });
        if let Some(arc) = instruction.then {
            job.add(line, arc);
        }
    }
}

/// `null` is the predefined name of the flange, or of the world.
fn frame_named(name: &str, null: &str) -> FrameSource {
    if name.eq_ignore_ascii_case(null) {
        FrameSource::Written(Pose::identity())
    } else {
        FrameSource::Named(NumberOrName::Name(name.to_owned()))
    }
}

fn any_line(input: &str) -> ParseResult<'_, ParsedLine<'_>> {
    // `ConfJ\Off` is left out, as a PTP move would then no longer follow its flags.
    let monitoring = alt((lit("ConfJ \\ On ;"), lit("ConfL \\ On ;"), lit("ConfL \\ Off ;")));

    alt((
        comment("!"),
        preceded(word("PROC"), terminated(name, lit("( )"))).map(ParsedLine::Open),
        value(ParsedLine::Close, word("ENDPROC")),
        value(ParsedLine::NoEffect, monitoring),
        tool_data.or(work_object_data).map(|(name, pose)| ParsedLine::Define(name, pose)),
        terminated(signal, lit(";")).map(ParsedLine::Statement),
    ))
    .parse(input)
}

fn signal(input: &str) -> ParseResult<'_, Statement> {
    alt((
        (preceded(word("SetDO"), named), after(",", either("1", "0")))
            .map(|(output, on)| Statement::Output(output, on)),
        (preceded(word("SetGO"), named), after(",", integer))
            .map(|(group, value)| Statement::GroupOutput(group, value)),
        preceded(word("WaitDI"), terminated(named, lit(", 1"))).map(Statement::AwaitInput),
        preceded(word("WaitTime"), not_negative).map(Statement::Wait),
        name.map(Statement::call),
    ))
    .parse(input)
}

fn motion(input: &str) -> ParseResult<'_, RapidMove<'_>> {
    let (input, verb) = name.map(str::to_lowercase).parse(input)?;
    let (input, (interpolation, to)) = path(&verb, input)?;
    let (input, speed) = after(",", name).parse(input)?;
    let (input, then) = arc_data(&verb, input)?;
    let (input, termination) = after(",", zone).parse(input)?;
    let (input, tool) = after(",", name).parse(input)?;
    let (input, work_object) = opt(after("\\ WObj :=", name)).parse(input)?;

    let work_object = work_object.unwrap_or("wobj0");
    Ok((input, RapidMove { interpolation, to, speed, termination, tool, work_object, then }))
}

/// The targets that follow `verb`.
fn path<'a>(verb: &str, input: &'a str) -> ParseResult<'a, (Interpolation, Target)> {
    match verb {
        "moveabsj" => joint_target.map(|to| (Interpolation::Joint, to)).parse(input),
        "movej" => target.map(|to| (Interpolation::Joint, to)).parse(input),
        "movel" | "arclstart" | "arcl" | "arclend" => {
            target.map(|to| (Interpolation::Linear, to)).parse(input)
        }
        "movec" | "arcc" | "arccend" => {
            let via = target.map(|via| Interpolation::Circular(via.into()));
            (via, after(",", target)).parse(input)
        }
        _ => Err(nom::Err::Error(())),
    }
}

/// The seam and weld data of an arc instruction, and what it does at the end of its move.
fn arc_data<'a>(verb: &str, input: &'a str) -> ParseResult<'a, Option<Statement>> {
    if !verb.starts_with("arc") {
        return Ok((input, None));
    }

    let (input, schedule) = after(", seam1 , weld", integer).parse(input)?;
    let then = match verb {
        "arclstart" => Some(Statement::ArcOn(schedule)),
        "arclend" | "arccend" => Some(Statement::ArcOff),
        _ => None,
    };
    Ok((input, then))
}

fn zone(input: &str) -> ParseResult<'_, Termination> {
    let predefined = after("z", verify(integer, |n| ZONES.contains(n)));
    let radius = predefined.map(|n| Termination::Radius(f64::from(n).max(Z0_MM)));
    value(Termination::Stop, word("fine")).or(radius).parse(input)
}

fn list<const N: usize>(input: &str) -> ParseResult<'_, [f64; N]> {
    between("[", numbers, "]").parse(input)
}

/// `[x,y,z],[w,x,y,z]`. A controller refuses a quaternion that is not normalised.
fn pose(input: &str) -> ParseResult<'_, Pose> {
    let quaternion = list.map(|[w, x, y, z]| Quaternion::new(w, x, y, z));
    let normalised = verify(quaternion, |q| (q.norm() - 1.0).abs() < 1e-4);
    let (input, (xyz, q)) = (list::<3>, after(",", normalised)).parse(input)?;

    let rotation = UnitQuaternion::new_normalize(q).to_rotation_matrix();
    Ok((input, Pose::from_parts(xyz.into(), rotation)))
}

fn no_external_axes(input: &str) -> ParseResult<'_, ()> {
    let unused = || word("9E9").or(word("9E+09"));
    value((), between(", [", (unused(), count(after(",", unused()), 5)), "]")).parse(input)
}

fn joint_target(input: &str) -> ParseResult<'_, Target> {
    between("[", terminated(list, no_external_axes), "]").map(Target::Joints).parse(input)
}

fn target(input: &str) -> ParseResult<'_, Target> {
    let confdata = between(", [", whole_numbers, "]").map_opt(flags);
    between("[", (pose, confdata, no_external_axes), "]")
        .map(|(pose, hint, ())| Target::Pose(pose, hint))
        .parse(input)
}

fn flags([cf1, cf4, cf6, cfx]: [f64; 4]) -> Option<BranchHint> {
    let cfx = (0.0..8.0).contains(&cfx).then_some(cfx as u8)?;
    let branch = Configuration {
        behind: cfx & 4 != 0,
        elbow_down: cfx & 2 != 0,
        wrist_negative: cfx & 1 != 0,
    };

    let quadrant = |n: f64| Some([90.0 * n, 90.0 * (n + 1.0)]);
    Some(BranchHint::Flags(branch, [quadrant(cf1), None, None, quadrant(cf4), None, quadrant(cf6)]))
}

/// The name and the value of data of this `kind`.
fn declaration<'a, T>(
    kind: &'static str,
    data: impl TextParser<'a, T>,
) -> impl TextParser<'a, (&'a str, T)> {
    let storage = (opt(word("LOCAL").or(word("TASK"))), word("PERS").or(word("CONST")));
    (preceded((storage, word(kind)), name), between(":= [", data, "] ;"))
}

fn speed_data(input: &str) -> ParseResult<'_, (&str, f64)> {
    declaration("speeddata", terminated(positive, after(",", numbers::<3>))).parse(input)
}

/// A tool that the robot holds.
fn tool_data(input: &str) -> ParseResult<'_, (&str, Pose)> {
    let load = (positive, after(",", list::<3>), after(",", list::<4>), after(",", numbers::<3>));
    let tool = terminated(between("TRUE , [", pose, "]"), between(", [", load, "]"));
    declaration("tooldata", tool).parse(input)
}

/// A fixed work object: its user frame, and its object frame within that.
fn work_object_data(input: &str) -> ParseResult<'_, (&str, Pose)> {
    let frames = (between("FALSE , TRUE , \"\" , [", pose, "]"), between(", [", pose, "]"));
    declaration("wobjdata", frames.map(|(user, object)| user * object)).parse(input)
}
