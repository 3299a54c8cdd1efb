//! Yaskawa INFORM, with positions in pulses.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::combinator::{consumed, opt, rest, success, value, verify};
use nom::sequence::preceded;

use super::syntax::*;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::files::TextFile;

const LONGEST_COMMENT: usize = 32;
const REQUIRED_HEADINGS: [&str; 8] =
    ["/JOB", "//NAME", "//POS", "///NPOS", "///TOOL", "///POSTYPE", "///PULSE", "//INST"];
const HEADING_ORDER: [&str; 12] = [
    "/JOB",
    "//NAME",
    "//POS",
    "///NPOS",
    "///TOOL",
    "///POSTYPE",
    "///PULSE",
    "C",
    "//INST",
    "///DATE",
    "///ATTR",
    "///GROUP1",
];

type Pulses = [f64; 6];

/// A line before NOP.
#[derive(Clone)]
enum InformHeading<'a> {
    Name(&'a str),
    Counts([f64; 6]),
    Tool(FrameSource),
    Position(usize, Pulses),
    Other,
}

#[derive(Clone, Copy)]
enum InformVerb {
    MovJ,
    MovL,
    MovC,
}

struct InformMove {
    verb: InformVerb,
    position: usize,
    speed: MoveSpeed,
    termination: Termination,
    /// FPT: one arc ends here, and the next starts here.
    has_fpt: bool,
}

/// Turns a job's MOVJ, MOVL and MOVC into moves, one by one.
#[derive(Default)]
struct InformReader {
    positions: Vec<Pulses>,
    positions_used: usize,
    /// The positions of an arc that still lacks its end.
    arc: Vec<Pulses>,
    /// An arc has ended with no FPT, so another MOVC would bend it.
    arc_is_closed: bool,
    /// The speed on the way to that arc's via point.
    via_speed: Option<MoveSpeed>,
}

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    if let Some(index) = file.text.split_inclusive('\n').position(|line| !line.ends_with("\r\n")) {
        let message = "this line does not end in CR LF, so the controller would refuse the job";
        job.fault(&line_at(file, index + 1), message);
    }

    let all: Vec<_> = lines(file).collect();
    let last = last_line(file);
    let Some(nop) = all.iter().position(|(_, text)| *text == "NOP") else {
        return job.cut_short(&last, "NOP");
    };
    let positions = read_head(&all[..nop], &all[nop].0, job);

    let first_comment = job.comments.len();
    let mut reader = InformReader { positions, ..InformReader::default() };
    for (line, text) in &all[nop + 1..] {
        match whole(text, motion) {
            Some(step) => reader.add(&step, line, job).unwrap_or_else(|why| job.fault(line, why)),
            None => job.accept(line, text, whole(text, any_line)),
        }
    }
    job.limit_comments(first_comment, LONGEST_COMMENT);

    let used = reader.positions_used;
    let count = reader.positions.len();
    if !job.is_in_program() && (used != count || reader.arc.len() > 1) {
        job.fault(&last, format!("the moves use {used} of the job's {count} positions"));
    }
    job.expect_closed(&last, "END");
}

/// Opens the program, and gives its positions.
fn read_head(head: &[NumberedLine], nop: &SourceLine, job: &mut ParsedJob) -> Vec<Pulses> {
    for mark in REQUIRED_HEADINGS {
        if !head.iter().any(|(_, text)| text.starts_with(mark)) {
            job.fault(nop, format!("the job has no {mark} before NOP"));
        }
    }
    check_heading_order(head, job);

    let mut positions = Vec::new();
    let mut counts = None;
    for (line, text) in head {
        match whole(text, heading) {
            Some(InformHeading::Name(name)) => {
                job.expect_file_name(line, name);
                job.accept(line, text, Some(ParsedLine::Open(name)));
            }
            Some(InformHeading::Counts(given)) => counts = Some((line, given)),
            Some(InformHeading::Tool(tool)) => job.add(line, Statement::Tool(tool)),
            Some(InformHeading::Position(index, pulses)) => {
                let expected = positions.len();
                if index != expected {
                    job.fault(line, format!("C{expected:05} should come here, not C{index:05}"));
                }
                positions.resize(index + 1, pulses);
            }
            Some(InformHeading::Other) => {}
            None => job.not_understood(line, text),
        }
    }

    let count = positions.len();
    if let Some((line, given)) = counts
        && given != [count as f64, 0.0, 0.0, 0.0, 0.0, 0.0]
    {
        job.fault(line, format!("NPOS should be {count},0,0,0,0,0, to count the job's positions"));
    }
    positions
}

fn check_heading_order(head: &[NumberedLine], job: &mut ParsedJob) {
    let mut reached = None;
    for (line, text) in head {
        let Some(rank) = HEADING_ORDER.iter().position(|mark| text.starts_with(mark)) else {
            continue;
        };
        let may_repeat = HEADING_ORDER[rank] == "C";
        if Some(rank) < reached || Some(rank) == reached && !may_repeat {
            return job.fault(line, "this line of the job's head is repeated, or out of order");
        }
        reached = Some(rank);
    }
}

impl InformReader {
    fn add(
        &mut self,
        step: &InformMove,
        line: &SourceLine,
        job: &mut ParsedJob,
    ) -> Result<(), String> {
        let pulses = self.take_position(step.position)?;
        let interpolation = match step.verb {
            InformVerb::MovJ => self.end_arc().map(|()| Some(Interpolation::Joint))?,
            InformVerb::MovL => self.end_arc().map(|()| Some(Interpolation::Linear))?,
            InformVerb::MovC => self.continue_arc(step, pulses)?,
        };

        match interpolation {
            Some(interpolation) => {
                let to = Target::Pulses(pulses);
                let instruction = MoveInstruction::new(interpolation, to, step.termination);
                job.add(line, instruction.at_speed(step.speed));
            }
            // A step of no length breaks the flow, as a wait of no time does.
            None if self.arc.len() == 1 => job.add(line, Statement::Wait(0.0)),
            None => {}
        }
        Ok(())
    }

    fn take_position(&mut self, index: usize) -> Result<Pulses, String> {
        let expected = std::mem::replace(&mut self.positions_used, index + 1);
        if index != expected {
            return Err(format!(
                "C{expected:05} should be used here, not C{index:05}: \
                 each position is used once, in order"
            ));
        }

        let pulses = self.positions.get(index).copied();
        pulses.ok_or_else(|| format!("C{index:05} is not among the positions"))
    }

    fn end_arc(&mut self) -> Result<(), String> {
        if std::mem::take(&mut self.arc).len() > 1 {
            return Err("the arc before this move has only two MOVC".to_owned());
        }
        self.arc_is_closed = false;
        Ok(())
    }

    /// An arc is three MOVC. The first is a straight move, unless the robot is there already. The
    /// second is no move of its own, and the third is the arc.
    fn continue_arc(
        &mut self,
        step: &InformMove,
        pulses: Pulses,
    ) -> Result<Option<Interpolation>, String> {
        if self.arc_is_closed {
            let rule = "weldpath follows arcs of three MOVC only";
            return Err(format!("{rule}: end the one before with FPT"));
        }

        self.arc.push(pulses);
        let is_via = self.arc.len() == 2;
        let via_speed = std::mem::replace(&mut self.via_speed, is_via.then_some(step.speed));
        if is_via && (step.has_fpt || step.termination == Termination::Stop) {
            return Err("this is the middle of an arc, which cannot end or stop here".to_owned());
        }
        if via_speed.is_some_and(|speed| speed != step.speed) {
            return Err("the two halves of this arc have different speeds".to_owned());
        }

        Ok(match self.arc[..] {
            [_] if self.positions[..step.position].last() == Some(&pulses) => None,
            [_] => Some(Interpolation::Linear),
            [_, via, _] => {
                self.arc = if step.has_fpt { vec![pulses] } else { Vec::new() };
                self.arc_is_closed = !step.has_fpt;
                Some(Interpolation::Circular(Target::Pulses(via).into()))
            }
            _ => None,
        })
    }
}

fn heading(input: &str) -> ParseResult<'_, InformHeading<'_>> {
    let fixed = alt((
        word("/JOB"),
        word("//POS"),
        word("///POSTYPE PULSE"),
        word("///PULSE"),
        word("//INST"),
        word("///GROUP1 RB1"),
    ));
    let free_text = (
        alt((
            word("///DATE"),
            word("///ATTR"),
            word("///COMM"),
            word("///FOLDERNAME"),
            word("///LVARS"),
        )),
        rest,
    );

    alt((
        (position, after("=", whole_numbers))
            .map(|(index, pulses)| InformHeading::Position(index, pulses)),
        preceded(word("//NAME"), job_name).map(InformHeading::Name),
        preceded(word("///NPOS"), numbers).map(InformHeading::Counts),
        preceded(word("///TOOL"), numbered).map(FrameSource::Named).map(InformHeading::Tool),
        value(InformHeading::Other, fixed),
        value(InformHeading::Other, free_text),
    ))
    .parse(input)
}

fn position(input: &str) -> ParseResult<'_, usize> {
    after("C", take_while_m_n(5, 5, |c: char| c.is_ascii_digit())).map_res(str::parse).parse(input)
}

fn motion(input: &str) -> ParseResult<'_, InformMove> {
    let joint_speed = after("VJ=", percent).map(MoveSpeed::Percent);
    let (input, (verb, position, speed)) = alt((
        (value(InformVerb::MovJ, word("MOVJ")), position, joint_speed),
        (value(InformVerb::MovL, word("MOVL")), position, path_speed),
        (value(InformVerb::MovC, word("MOVC")), position, path_speed),
    ))
    .parse(input)?;

    // Only PL=0 stops exactly.
    let stop = value(Termination::Stop, word("PL=0"));
    let (input, termination) = stop.or(success(Termination::ByTime(1.0))).parse(input)?;
    let (input, fpt) = opt(word("FPT")).parse(input)?;

    Ok((input, InformMove { verb, position, speed, termination, has_fpt: fpt.is_some() }))
}

/// A controller reads no more than one decimal.
fn path_speed(input: &str) -> ParseResult<'_, MoveSpeed> {
    let has_one_decimal = |text: &str| text.split_once('.').is_none_or(|(_, rest)| rest.len() <= 1);
    let tenths = verify(consumed(positive), |(text, _): &(&str, f64)| has_one_decimal(text));
    after("V=", tenths).map(|(_, mm_s)| MoveSpeed::Path(mm_s)).parse(input)
}

fn any_line(input: &str) -> ParseResult<'_, ParsedLine<'_>> {
    alt((comment("'"), value(ParsedLine::Close, word("END")), signal.map(ParsedLine::Statement)))
        .parse(input)
}

fn signal(input: &str) -> ParseResult<'_, Statement> {
    alt((
        (between("DOUT OT#(", numbered, ")"), either("ON", "OFF"))
            .map(|(output, on)| Statement::Output(output, on)),
        (between("DOUT OG#(", numbered, ")"), integer)
            .map(|(group, value)| Statement::GroupOutput(group, value)),
        between("WAIT IN#(", numbered, ")=ON").map(Statement::AwaitInput),
        after("TIMER T=", not_negative).map(Statement::Wait),
        after("CALL JOB:", job_name).map(Statement::call),
        between("ARCON ASF#(", integer, ")").map(|schedule| Statement::ArcOn(schedule.into())),
        value(Statement::ArcOff(None), word("ARCOF")),
    ))
    .parse(input)
}
