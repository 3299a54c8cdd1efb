//! What every picture stands on: the grid, the plate and the fixtures.

use serde::Serialize;

use super::labels::{LETTER_PX, Label, Room, width_of};
use super::view::{Strokes, Tick, View};
use crate::cell::{Fixture, Solid};
use crate::geometry::{Bounds, Point, polygon};
use crate::plan::Scene;
use crate::report::mesh;

const MOST_TRIANGLES: usize = 4000;
/// How far past the plate a picture goes for what stands near it, as a share of the plate's size.
const SURROUNDINGS: f64 = 0.3;

#[derive(Serialize)]
pub struct Ground {
    view: View,
    ticks: [Vec<Tick>; 2],
    plate: Strokes,
    fixtures: Vec<Footprint>,
    names: Vec<Label>,
}

#[derive(Serialize)]
struct Footprint {
    name: String,
    shape: Strokes,
    is_mesh: bool,
    top_mm: f64,
}

/// The plate, and as much of the fixtures and of `others` as lies near it.
pub fn extent(scene: &Scene, others: impl Iterator<Item = Point>) -> Bounds {
    let nothing = Bounds { min: Point::origin(), max: Point::new(100.0, 100.0) };
    let plate = Bounds::of(scene.plate.iter().copied()).unwrap_or(nothing);
    let near = plate.grown(plate.size().max() * SURROUNDINGS);
    let points = others.map(|point| Bounds { min: point, max: point });
    let all = scene.fixtures.iter().filter_map(|fixture| fixture.solid.bounds()).chain(points);
    let wanted = all.filter(|bounds| bounds.overlaps(&near)).fold(plate, Bounds::union);
    Bounds { min: wanted.min.sup(&near.min), max: wanted.max.inf(&near.max) }
}

impl Ground {
    /// The fixtures' names take what `room` is left.
    pub fn new(scene: &Scene, view: View, room: &mut Room) -> Self {
        let mut plate = Strokes::default();
        if !scene.plate.is_empty() {
            plate.outline(scene.plate.iter().map(|&corner| view.px(corner)));
        }
        let fixtures = scene.fixtures.iter().map(|fixture| Footprint::new(fixture, view)).collect();
        let names = scene.fixtures.iter().filter_map(|fixture| name(fixture, view, room)).collect();
        Self { view, ticks: view.ticks(), plate, fixtures, names }
    }
}

/// On the fixture where it fits, and else beside it. What lies under the plate goes unnamed.
fn name(fixture: &Fixture, view: View, room: &mut Room) -> Option<Label> {
    let bounds = fixture.solid.bounds().filter(|_| fixture.solid.top_mm() > 0.0)?;
    let size_px = bounds.size() * view.px_per_mm;
    if size_px.x < width_of(&fixture.name) as f64 * LETTER_PX {
        return room.beside(
            view.px(bounds.centre()),
            size_px.y.min(size_px.x) / 2.0,
            &fixture.name,
        );
    }
    let along = |share: f64| Point::new(bounds.min.x + bounds.size().x * share, bounds.centre().y);
    let is_on_it = |place: &Point| match &fixture.solid {
        Solid::Prism { corners, .. } => polygon::contains(corners, *place),
        Solid::Mesh(_) => true,
    };
    let mut places = [0.5, 0.35, 0.65, 0.2, 0.8].map(along).into_iter().filter(is_on_it);
    places.find_map(|place| room.at(view.px(place), &fixture.name))
}

impl Footprint {
    fn new(fixture: &Fixture, view: View) -> Self {
        let mut shape = Strokes::default();
        match &fixture.solid {
            Solid::Prism { corners, .. } => {
                shape.outline(corners.iter().map(|&corner| view.px(corner)))
            }
            Solid::Mesh(triangles) => {
                for triangle in mesh::thinned(triangles, MOST_TRIANGLES) {
                    let [a, b, c] = triangle.map(|corner| view.px(corner.xy()));
                    // Triangles that run opposite ways would cancel where they overlap.
                    match polygon::signed_area(&[a, b, c]) {
                        0.0 => {}
                        0.0.. => shape.outline([a, b, c]),
                        _ => shape.outline([c, b, a]),
                    }
                }
            }
        }
        let is_mesh = matches!(fixture.solid, Solid::Mesh(_));
        Self { name: fixture.name.clone(), shape, is_mesh, top_mm: fixture.solid.top_mm() }
    }
}
