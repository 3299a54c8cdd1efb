//! The picture of a plate that cannot be welded.

use std::collections::HashSet;

use minijinja::context;
use serde::Serialize;

use super::ground::{self, Ground};
use super::labels::{Room, width_of};
use super::route::LEAST_WIDTH_PX;
use super::view::{Strokes, View};
use crate::cell::Cell;
use crate::diagnostic::{Diagnostic, Error, WeldId};
use crate::files::file_name;
use crate::geometry::{Path, Point};
use crate::part::{Part, WeldShape};
use crate::plan::Scene;
use crate::report::markup::{data, render};

const SIDE_PX: f64 = 760.0;
const MOST_LISTED: usize = 12;
/// The list's letters are this wide on average.
const LETTER_PX: f64 = 6.6;

#[derive(Default, Serialize)]
struct Welds {
    spots: Strokes,
    seams: Strokes,
}

/// A line of the list under the plate.
#[derive(Serialize)]
struct Line {
    class: &'static str,
    text: String,
    /// Whether it goes on from the line before.
    goes_on: bool,
}

impl Part {
    /// A picture of a plate that cannot be welded, with the faults of `error` marked and listed.
    pub fn refusal_svg(&self, cell: &Cell, error: &Error) -> String {
        let (scene, faults) = (Scene::new(cell, self), error.diagnostics());
        let placed = || faults.iter().filter_map(|fault| Some((Point::from(fault.place?), fault)));
        let bounds = ground::extent(&scene, placed().map(|(place, _)| place));
        let view = View::new(bounds, SIDE_PX, LEAST_WIDTH_PX);

        let bad_ids: HashSet<&WeldId> =
            faults.iter().filter_map(|fault| fault.weld.as_ref()).collect();
        let (mut bad, mut others) = (Welds::default(), Welds::default());
        for weld in &self.welds {
            if bad_ids.contains(&weld.id) { &mut bad } else { &mut others }.add(&weld.shape, view);
        }
        let (mut room, mut crosses) = (Room::new(view), Strokes::default());
        for (place, _) in placed() {
            room.reserve(view.px(place), 5.0);
            crosses.cross(view.px(place));
        }
        let id = |(place, fault): (Point, &Diagnostic)| {
            room.beside(view.px(place), 5.0, &fault.weld.as_ref()?.to_string())
        };
        let ids: Vec<_> = placed().filter_map(id).collect();
        let context = context! {
            name => file_name(&self.source),
            robot => cell.robot.name(),
            weld_count => self.welds.len(),
            bad_count => bad_ids.len(),
            has_outline => self.outline.is_some(),
            ground => data(Ground::new(&scene, view, &mut room)),
            bad => data(bad),
            others => data(others),
            crosses => data(crosses),
            ids => data(ids),
            list => data(list(faults, (view.width / LETTER_PX) as usize)),
        };
        render("refusal.svg.j2", context)
    }
}

impl Welds {
    fn add(&mut self, shape: &WeldShape, view: View) {
        let mut add_path = |path: &Path| {
            let corners = path.flattened(0.1 / view.px_per_mm).into_iter().chain([path.end()]);
            self.seams.line(corners.map(|corner| view.px(corner)));
        };
        match shape {
            WeldShape::Spot(at) => self.spots.dot(view.px(*at)),
            WeldShape::Ring { centre, radius_mm } => add_path(&Path::circle(*centre, *radius_mm)),
            WeldShape::Seam(path) => add_path(path),
        }
    }
}

/// The first faults, and the first of every other cause; then their remedies, each once.
fn list(faults: &[Diagnostic], letters: usize) -> Vec<Line> {
    let mut listed: Vec<&Diagnostic> = Vec::new();
    for fault in faults {
        if listed.len() < MOST_LISTED || listed.iter().all(|known| known.cause != fault.cause) {
            listed.push(fault);
        }
    }
    let mut paragraphs: Vec<_> =
        listed.iter().map(|fault| ("fault", fault.message.clone())).collect();
    if faults.len() > listed.len() {
        let more = faults.len() - listed.len();
        paragraphs.push(("quiet", format!("and {more} more, which `weldpath plan` lists")));
    }
    let mut seen = HashSet::new();
    let hints =
        listed.iter().filter_map(|fault| fault.hint.as_ref()).filter(|hint| seen.insert(*hint));
    paragraphs.extend(hints.map(|hint| ("hint", format!("hint: {hint}"))));
    let lines = |(class, text): &(&'static str, String)| {
        let line = |(index, text)| Line { class, text, goes_on: index > 0 };
        wrapped(text, letters).into_iter().enumerate().map(line).collect::<Vec<_>>()
    };
    paragraphs.iter().flat_map(lines).collect()
}

fn wrapped(text: &str, letters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width_of(line) + width_of(word) < letters => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
