//! The head of an INFORM job: its name, its tool and its positions.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{i32 as pulse_count, space0};
use nom::combinator::{opt, rest, value};
use nom::multi::separated_list1;
use nom::sequence::preceded;

use crate::check::languages::syntax::*;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::source_line::SourceLine;
use crate::check::statement::*;

const REQUIRED_HEADINGS: [&str; 8] =
    ["/JOB", "//NAME", "//POS", "///NPOS", "///TOOL", "///POSTYPE PULSE", "///PULSE", "//INST"];
const HEADING_ORDER: [&str; 15] = [
    "/JOB",
    "//NAME",
    "//POS",
    "///NPOS",
    "///TOOL",
    "///POSTYPE PULSE",
    "///PULSE",
    "C",
    "///POSTYPE BASE",
    "///RECTAN",
    "BC",
    "//INST",
    "///DATE",
    "///ATTR",
    "///GROUP1",
];

/// A C line, and the BC line of the same number.
#[derive(Clone, PartialEq)]
pub struct InformPosition {
    pulses: [f64; 6],
    pub base: Option<RailValues>,
}

impl InformPosition {
    pub fn target(&self) -> Target {
        let arm = Target::Pulses(self.pulses);
        match &self.base {
            Some(base) => Target::OnRails(arm.into(), base.clone()),
            None => arm,
        }
    }
}

/// A line before NOP.
#[derive(Clone)]
enum InformHeading<'a> {
    Name(&'a str),
    Counts([f64; 6]),
    Tool(FrameSource),
    Position(usize, [f64; 6]),
    Base(usize, RailValues),
    /// Whether the control group has the base in it.
    Group(bool),
    Other,
}

/// Opens the program, and gives its positions.
pub fn read_head(
    head: &[NumberedLine],
    nop: &SourceLine,
    job: &mut ParsedJob,
) -> Vec<InformPosition> {
    for mark in REQUIRED_HEADINGS {
        if !head.iter().any(|(_, text)| text.starts_with(mark)) {
            job.fault(nop, format!("the job has no {mark} before NOP"));
        }
    }
    check_heading_order(head, job);

    let has = |mark| head.iter().any(|(_, text)| whole(text, word(mark)).is_some());
    let is_base_in_mm = has("///RECTAN");
    if is_base_in_mm != has("///POSTYPE BASE") {
        job.fault(nop, "a base axis in mm needs both ///POSTYPE BASE and ///RECTAN");
    }

    let mut positions = Vec::new();
    let mut bases = Vec::new();
    let mut moves_base = false;
    let mut counts = None;
    for (line, text) in head {
        match whole(text, |input| heading(input, is_base_in_mm)) {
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
                positions.resize(index + 1, InformPosition { pulses, base: None });
            }
            Some(InformHeading::Base(index, values)) => {
                let expected = bases.len();
                if index != expected {
                    job.fault(line, format!("BC{expected:05} should come here, not BC{index:05}"));
                }
                bases.resize(index + 1, values);
            }
            Some(InformHeading::Group(has_base)) => moves_base = has_base,
            Some(InformHeading::Other) => {}
            None => job.not_understood(line, text),
        }
    }

    let count = positions.len();
    let base_count = if moves_base { count } else { 0 };
    if bases.len() != base_count {
        job.fault(nop, "a job with ///GROUP1 RB1,BS1 needs a BC for each C, and any other none");
    }
    if let Some((line, given)) = counts
        && given != [count as f64, base_count as f64, 0.0, 0.0, 0.0, 0.0]
    {
        let due = format!("{count},{base_count},0,0,0,0");
        job.fault(line, format!("NPOS should be {due}, to count the job's positions"));
    }

    for (position, base) in positions.iter_mut().zip(bases) {
        position.base = Some(base);
    }
    positions
}

fn check_heading_order(head: &[NumberedLine], job: &mut ParsedJob) {
    let mut reached = None;
    for (line, text) in head {
        let Some(rank) = HEADING_ORDER.iter().position(|mark| text.starts_with(mark)) else {
            continue;
        };
        let may_repeat = ["C", "BC"].contains(&HEADING_ORDER[rank]);
        if Some(rank) < reached || Some(rank) == reached && !may_repeat {
            return job.fault(line, "this line of the job's head is repeated, or out of order");
        }
        reached = Some(rank);
    }
}

fn heading(input: &str, is_base_in_mm: bool) -> ParseResult<'_, InformHeading<'_>> {
    let fixed = alt((
        word("/JOB"),
        word("//POS"),
        word("///POSTYPE PULSE"),
        word("///PULSE"),
        word("//INST"),
        word("///POSTYPE BASE"),
        word("///RECTAN"),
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
        (position("BC"), after("=", |input| base_values(input, is_base_in_mm)))
            .map(|(index, values)| InformHeading::Base(index, values)),
        preceded(word("///GROUP1 RB1"), opt(word(", BS1")))
            .map(|base| InformHeading::Group(base.is_some())),
        (position("C"), after("=", whole_numbers))
            .map(|(index, pulses)| InformHeading::Position(index, pulses)),
        preceded(word("//NAME"), job_name).map(InformHeading::Name),
        preceded(word("///NPOS"), numbers).map(InformHeading::Counts),
        preceded(word("///TOOL"), numbered).map(FrameSource::Named).map(InformHeading::Tool),
        value(InformHeading::Other, fixed),
        value(InformHeading::Other, free_text),
    ))
    .parse(input)
}

fn base_values(input: &str, is_in_mm: bool) -> ParseResult<'_, RailValues> {
    if is_in_mm {
        return separated_list1(lit(","), number).map(RailValues::AlongBaseAxes).parse(input);
    }
    let pulses = preceded(space0, pulse_count).map(f64::from);
    separated_list1(lit(","), pulses).map(RailValues::Pulses).parse(input)
}

/// The number of a position of this `kind`, C or BC.
pub fn position<'a>(kind: &'static str) -> impl TextParser<'a, usize> {
    after(kind, take_while_m_n(5, 5, |c: char| c.is_ascii_digit())).map_res(str::parse)
}
