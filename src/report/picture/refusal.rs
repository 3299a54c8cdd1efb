//! The picture of a plate that cannot be welded.

use std::collections::HashSet;

use minijinja::context;
use serde::Serialize;

use super::background::{self, Background};
use super::labels::{Label, LabelPlacer, width_of};
use super::path_data::PathData;
use super::viewport::{LEAST_WIDTH_PX, Viewport};
use crate::cell::Cell;
use crate::diagnostic::{Diagnostic, Error, WeldId};
use crate::files::file_name;
use crate::geometry::{Path, Point};
use crate::part::{Part, WeldShape};
use crate::plan::Scene;
use crate::report::markup::{data, render};

const SIDE_PX: f64 = 760.0;
const CROSS_RADIUS_PX: f64 = 5.0;
const MOST_LISTED: usize = 12;
/// The list's letters are this wide on average.
const LETTER_PX: f64 = 6.6;

#[derive(Default, Serialize)]
struct WeldMarks {
    spots: PathData,
    seams: PathData,
}

/// A line of the list under the plate.
#[derive(Serialize)]
struct ListLine {
    class: &'static str,
    text: String,
    /// Whether it goes on from the line before.
    goes_on: bool,
}

impl Part {
    /// A picture of a plate that cannot be welded, with the faults of `error` marked and listed.
    pub fn refusal_svg(&self, cell: &Cell, error: &Error) -> String {
        let scene = Scene::new(cell, self);
        let faults = error.diagnostics();
        let places = faults.iter().filter_map(|fault| fault.place).map(Point::from);
        let bounds = background::extent(&scene, places.clone());
        let view = Viewport::new(bounds, SIDE_PX, LEAST_WIDTH_PX);

        let bad_ids: HashSet<&WeldId> = faults.iter().filter_map(|it| it.weld.as_ref()).collect();
        let mut bad = WeldMarks::default();
        let mut others = WeldMarks::default();
        for weld in &self.welds {
            let marks = if bad_ids.contains(&weld.id) { &mut bad } else { &mut others };
            marks.add(&weld.shape, view);
        }

        let mut placer = LabelPlacer::new(view);
        let mut crosses = PathData::default();
        for place in places {
            placer.reserve(view.px(place), CROSS_RADIUS_PX);
            crosses.cross(view.px(place));
        }
        let ids: Vec<_> = faults.iter().filter_map(|it| id_label(it, view, &mut placer)).collect();

        let context = context! {
            name => file_name(&self.source),
            robot => cell.robot.name(),
            weld_count => self.welds.len(),
            bad_count => bad_ids.len(),
            has_outline => self.outline.is_some(),
            background => data(Background::new(&scene, self, view, &mut placer)),
            bad => data(bad),
            others => data(others),
            crosses => data(crosses),
            ids => data(ids),
            list => data(list(faults, (view.width / LETTER_PX) as usize)),
        };
        render("refusal.svg.j2", context)
    }
}

fn id_label(fault: &Diagnostic, view: Viewport, placer: &mut LabelPlacer) -> Option<Label> {
    let cross = view.px(fault.place?.into());
    placer.beside(cross, CROSS_RADIUS_PX, &fault.weld.as_ref()?.to_string())
}

impl WeldMarks {
    fn add(&mut self, shape: &WeldShape, view: Viewport) {
        match shape {
            WeldShape::Spot(at) => self.spots.dot(view.px(*at)),
            WeldShape::Ring { centre, radius_mm } => {
                self.add_seam(&Path::circle(*centre, *radius_mm), view);
            }
            WeldShape::Seam(path) => self.add_seam(path, view),
        }
    }

    fn add_seam(&mut self, path: &Path, view: Viewport) {
        let corners = path.flattened(0.1 / view.px_per_mm).into_iter().chain([path.end()]);
        self.seams.line(corners.map(|corner| view.px(corner)));
    }
}

/// The first faults, and the first of every other cause; then their remedies, each once.
fn list(faults: &[Diagnostic], letters: usize) -> Vec<ListLine> {
    let mut listed: Vec<&Diagnostic> = Vec::new();
    for fault in faults {
        if listed.len() < MOST_LISTED || listed.iter().all(|known| known.cause != fault.cause) {
            listed.push(fault);
        }
    }

    let mut lines = Vec::new();
    for fault in &listed {
        lines.extend(paragraph("fault", &fault.message, letters));
    }
    if faults.len() > listed.len() {
        let more = format!("and {} more, which `--json` lists", faults.len() - listed.len());
        lines.extend(paragraph("quiet", &more, letters));
    }

    let mut seen = HashSet::new();
    for hint in listed.iter().filter_map(|fault| fault.hint.as_ref()) {
        if seen.insert(hint) {
            lines.extend(paragraph("hint", &format!("hint: {hint}"), letters));
        }
    }
    lines
}

/// `text` in lines of at most `letters`, broken between words.
fn paragraph(class: &'static str, text: &str, letters: usize) -> Vec<ListLine> {
    let mut lines: Vec<ListLine> = Vec::new();
    for word in text.split(' ') {
        let goes_on = !lines.is_empty();
        match lines.last_mut() {
            Some(line) if width_of(&line.text) + width_of(word) < letters => {
                line.text.extend([" ", word]);
            }
            _ => lines.push(ListLine { class, text: word.to_owned(), goes_on }),
        }
    }
    lines
}
