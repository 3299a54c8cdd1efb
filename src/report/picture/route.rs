//! `path.svg`: the plate with its numbered path.

use std::ops::RangeInclusive;

use minijinja::context;
use serde::Serialize;

use super::ground::{self, Ground};
use super::labels::{LETTER_PX, Room};
use super::numbers::Numbers;
use super::view::{Strokes, View};
use crate::geometry::{Bounds, Point, rounded};
use crate::plan::{MoveKind, MoveRole, Plan};
use crate::report::digest::{self, Weld, WeldKind};
use crate::report::markup::{data, render};

/// The picture grows between these to make room for the numbers.
const SIDE_PX: RangeInclusive<f64> = 720.0..=2600.0;
/// Enough for the heading and the key.
pub(super) const LEAST_WIDTH_PX: f64 = 720.0;
const PAGE_SIDE_PX: f64 = 560.0;
/// The path's colour, from the first weld to the last.
const COLOURS: [&str; 10] = [
    "#3b3f9e", "#3054a8", "#2468ad", "#187aac", "#0f8aa5", "#0e9797", "#1aa183", "#35a869",
    "#57ab4c", "#7bab2c",
];

/// A plan seen from above, in pixels.
#[derive(Serialize)]
pub struct Route {
    #[serde(skip)]
    pub view: View,
    ground: Ground,
    #[serde(flatten)]
    lines: Lines,
    skipped: Strokes,
    home: Option<[f64; 2]>,
    closest: [f64; 2],
    pub spot_px: f64,
    numbers: Numbers,
}

#[derive(Default, Serialize)]
struct Lines {
    travel: Vec<Stretch>,
    /// The travel from home and back to it.
    homing: Strokes,
    seams: Stretch,
    /// Where seams and rings start.
    starts: Strokes,
    spots: Strokes,
    transitions: Vec<[f64; 2]>,
}

#[derive(Default, Serialize)]
struct Stretch {
    colour: &'static str,
    lines: Strokes,
    arrows: Strokes,
}

impl Plan {
    /// `path.svg`: the plate, the fixtures and the numbered path.
    pub fn to_svg(&self) -> String {
        let route = Route::new(self, &digest::welds(self), SIDE_PX, LEAST_WIDTH_PX);
        render(
            "path.svg.j2",
            context! { route => data(route), plan => data(digest::summary(self)) },
        )
    }
}

impl Route {
    /// Of one size, as the page can zoom.
    pub fn for_page(plan: &Plan, welds: &[Weld]) -> Self {
        Self::new(plan, welds, PAGE_SIDE_PX..=PAGE_SIDE_PX, 0.0)
    }

    fn new(plan: &Plan, welds: &[Weld], side_px: RangeInclusive<f64>, least_width: f64) -> Self {
        let transitions =
            plan.legs().filter(|leg| leg.to.role == MoveRole::Transition).map(|leg| leg.end().xy());
        let bounds = ground::extent(&plan.scene, transitions);
        let places: Vec<Point> = welds.iter().map(Weld::point).collect();
        let spacing_mm = spacing_mm(&places, bounds);
        let number_px = welds.len().to_string().len() as f64 * LETTER_PX + 19.0;
        let wanted_px = number_px / spacing_mm * bounds.size().max();
        let view =
            View::new(bounds, wanted_px.clamp(*side_px.start(), *side_px.end()), least_width);

        let crowding = number_px / (spacing_mm * view.px_per_mm);
        let spot_px = rounded((0.3 * spacing_mm * view.px_per_mm).clamp(2.0, 9.0), 1);
        let mut room = Room::new(view);
        let marks: Vec<Point> = places.iter().map(|&place| view.px(place)).collect();
        let numbers = Numbers::new(&marks, spot_px / 2.0, crowding, &mut room);

        let mut skipped = Strokes::default();
        let skipped_places = plan.skipped.iter().filter_map(|weld| weld.place);
        skipped_places.for_each(|place| skipped.cross(view.px(place.into())));
        let home = plan.legs().next().map(|leg| view.px(leg.end().xy()));
        let [x, y, _] = digest::closest(plan).tcp;
        Self {
            view,
            ground: Ground::new(&plan.scene, view, &mut room),
            lines: Lines::new(plan, welds, view),
            skipped,
            home: home.filter(|&home| view.shows(home)).map(Into::into),
            closest: view.px(Point::new(x.0, y.0)).into(),
            spot_px,
            numbers,
        }
    }
}

/// How far a weld typically is from the next.
fn spacing_mm(places: &[Point], bounds: Bounds) -> f64 {
    let mut hops: Vec<f64> = places.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
    hops.sort_unstable_by(f64::total_cmp);
    let if_spread_out = (bounds.size().product() / places.len().max(1) as f64).sqrt();
    hops.get(hops.len() / 3).map_or(if_spread_out, |hop| hop.min(if_spread_out)).max(0.01)
}

impl Lines {
    fn new(plan: &Plan, welds: &[Weld], view: View) -> Self {
        let travel = COLOURS.map(|colour| Stretch { colour, ..Stretch::default() }).into();
        let mut lines = Self { travel, ..Self::default() };
        let mut welds_begun = 0;
        for leg in plan.legs() {
            let trace: Vec<Point> = leg.trace().map(|point| view.px(point)).collect();
            let end = view.px(leg.end().xy());
            match leg.to.role {
                MoveRole::Seam => lines.seams.add(&trace),
                // An upright torch goes straight down and up.
                _ if trace.iter().all(|&point| point == end) => {}
                _ if leg.to.kind == MoveKind::Ptp && [0, welds.len()].contains(&welds_begun) => {
                    lines.homing.line(trace);
                }
                _ => {
                    let band = welds_begun.saturating_sub(1) * COLOURS.len() / welds.len().max(1);
                    lines.travel[band].add(&trace);
                }
            }
            if leg.to.role == MoveRole::Transition {
                lines.transitions.push(end.into());
            }
            welds_begun += usize::from(leg.to.role == MoveRole::Weld);
        }
        for weld in welds {
            let marks =
                if weld.kind == WeldKind::Spot { &mut lines.spots } else { &mut lines.starts };
            marks.dot(view.px(weld.point()));
        }
        lines.travel.retain(|stretch| !stretch.lines.is_empty());
        lines
    }
}

impl Stretch {
    fn add(&mut self, trace: &[Point]) {
        self.lines.line(trace.iter().copied());
        self.arrows.arrow(trace);
    }
}
