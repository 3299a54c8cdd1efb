//! TSPLIB instances whose nodes are points of the plane.

use std::collections::HashSet;

use nalgebra::Vector3;
use nom::bytes::complete::take_while1;
use nom::character::complete::{char, space0};
use nom::combinator::{opt, rest};
use nom::{IResult, Parser};

use super::fault::unreadable;
use super::model::{Drawing, Format, Layer, ListRow, RowProcess, RowShape};
use super::options::ReadOptions;
use super::units::Units;
use crate::diagnostic::{Diagnostic, WeldId};
use crate::geometry::Metric;
use crate::text::excerpt;

const NODES: &str = "NODE_COORD_SECTION";

/// What the lines above the nodes say.
struct Specification {
    dimension: Option<usize>,
    metric: Metric,
}

/// `KEYWORD : value`, with the colon optional.
fn entry(line: &str) -> Option<(String, &str)> {
    let keyword = take_while1(|c: char| c.is_ascii_alphabetic() || c == '_');
    let parsed: IResult<_, _> = (keyword, (space0, opt(char(':')), space0), rest).parse(line);
    parsed.ok().map(|(_, (keyword, _, value))| (keyword.to_ascii_uppercase(), value))
}

pub fn recognises(opening: &str) -> bool {
    let mut entries = opening.lines().filter_map(|line| entry(line.trim()));
    entries.any(|(keyword, _)| keyword == NODES || keyword == "EDGE_WEIGHT_TYPE")
}

pub fn read(text: &str, options: ReadOptions) -> Result<Drawing, Diagnostic> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let Specification { dimension, metric } = specification(&mut lines)?;

    let mut drawing = Drawing::empty(Format::Tsplib, options.units);
    drawing.metric = metric;
    drawing.layers.push(Layer::named("0"));

    let to_plate_mm = options.drawn_to_plate() * options.units.map_or(1.0, Units::in_mm);
    let mut seen = HashSet::new();
    for (number, line) in lines {
        match entry(line) {
            Some((keyword, _)) if keyword == "EOF" || keyword == "DISPLAY_DATA_SECTION" => break,
            Some((keyword, _)) if keyword.ends_with("_SECTION") => {
                return Err(unsupported("a", &keyword).at_line(number));
            }
            _ => {}
        }

        let Some((id, [x, y])) = node(line) else {
            let message =
                format!("`{}` is not a node's number with a finite x and y", excerpt(line));
            return Err(unreadable(message).at_line(number));
        };
        if !seen.insert(id) {
            return Err(unreadable(format!("node {id} is listed twice")).at_line(number));
        }

        let row = ListRow { id: WeldId::Number(id), kind: None, process: RowProcess::default() };
        let shape = RowShape::Point(to_plate_mm * Vector3::new(x, y, 0.0));
        drawing.push_row(row, 0, shape).map_err(|fault| fault.at_line(number))?;
    }

    match (dimension, seen.len()) {
        (Some(stated), listed) if stated != listed => {
            Err(unreadable(format!("DIMENSION is {stated}, but {listed} nodes are listed"))
                .with_hint("the file may be cut short; copy it again"))
        }
        (_, 0) => Err(unreadable("the file lists no nodes")),
        _ => Ok(drawing),
    }
}

fn specification<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Specification, Diagnostic> {
    let mut dimension = None;
    let mut metric = Metric::Euclidean;
    for (number, line) in lines {
        let Some((keyword, value)) = entry(line) else { continue };
        let word = value.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        match (keyword.as_str(), word.as_str()) {
            (NODES, _) => return Ok(Specification { dimension, metric }),
            ("TYPE", "TSP") => {}
            ("EDGE_WEIGHT_TYPE", "EUC_2D") => metric = Metric::Euc2d,
            ("EDGE_WEIGHT_TYPE", "CEIL_2D") => metric = Metric::Ceil2d,
            ("EDGE_WEIGHT_TYPE", "ATT") => metric = Metric::Att,
            ("TYPE" | "EDGE_WEIGHT_TYPE", _) => {
                return Err(unsupported(&keyword, &word).at_line(number));
            }
            ("DIMENSION", _) => {
                let Ok(count) = word.parse() else {
                    let message = format!("`{}` is not a count", excerpt(value));
                    return Err(unreadable(message).at_line(number));
                };
                dimension = Some(count);
            }
            (section, _) if section.ends_with("_SECTION") => {
                return Err(unsupported("a", section).at_line(number));
            }
            _ => {}
        }
    }
    Err(unreadable(format!("the file has no {NODES}")))
}

fn unsupported(what: &str, word: &str) -> Diagnostic {
    unreadable(format!("weldpath does not read TSPLIB files with {what} `{}`", excerpt(word)))
        .with_hint("it reads TYPE TSP with EDGE_WEIGHT_TYPE EUC_2D, CEIL_2D or ATT")
}

/// A node's number and place.
fn node(line: &str) -> Option<(u64, [f64; 2])> {
    let coordinate = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());

    let mut words = line.split_whitespace();
    let id = words.next()?.parse().ok()?;
    let place = [coordinate(words.next()?)?, coordinate(words.next()?)?];
    words.next().is_none().then_some((id, place))
}
