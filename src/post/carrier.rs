//! Rails and stations: whether a post can write them, and what the set-up sheet says of them.

use nalgebra::Vector3;

use super::engine::number;
use super::rules::PostRules;
use super::setup_sheet::{SetupRow, row};
use crate::cell::{Cell, StationSignal};
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::machine::{Rail, RailDrive};
use crate::plan::{Plan, Station};

/// Refuses a post that would leave out the cell's rails or its stations.
pub fn check_support(rules: &PostRules, id: &str, cell: &Cell) -> Result<(), Diagnostic> {
    let count = cell.driven_rails().len();
    let (lack, key) = if count > rules.rails {
        (format!("writes {} of the cell's {count} rails", rules.rails), format!("rails = {count}"))
    } else if cell.has_stations() && !rules.stations {
        ("does not write stations, which this cell needs".to_owned(), "stations = true".to_owned())
    } else {
        return Ok(());
    };

    let hint = format!(
        "start again from `weldpath template`; or have its templates write them, as \
         docs/templates.md explains, and then put `{key}` in its post.toml"
    );
    Err(Diagnostic::new(Cause::InvalidSetting, format!("the post `{id}` {lack}")).with_hint(hint))
}

/// The warning for a job that waits between stations for an input which the cell does not name.
pub fn assumed_input(rules: &PostRules, plan: &Plan) -> Option<Diagnostic> {
    let cell = &plan.cell;
    let StationSignal::Input(input) = cell.station_signal() else { return None };
    if !rules.has_signals() || plan.stations.len() < 2 || cell.job.station_input.is_some() {
        return None;
    }

    let moved = if cell.rails().is_empty() { "plate" } else { "rail" };
    let message = format!("input {input} is assumed to say that the {moved} has been moved on");
    let hint = "set `job.station_input`, or `job.station_routine` for the shop's own routine";
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint))
}

/// The index of each station that the job is at, in turn.
pub fn visits(plan: &Plan) -> Vec<usize> {
    let mut visits: Vec<usize> = plan.moves.iter().filter_map(|planned| planned.station).collect();
    visits.dedup();
    visits
}

/// The plate's frame as the controller counts it: from its own origin.
pub fn from_controller_origin(cell: &Cell, in_base: &Pose) -> Pose {
    Pose::translation(0.0, 0.0, -cell.origin_height_mm().unwrap_or(0.0)) * in_base
}

/// Such as `-y`, for a rail that runs along an axis of the robot's base.
pub fn base_axis(rail: &Rail) -> Option<String> {
    let axis = (0..3).find(|&axis| rail.direction[axis].abs() > 1.0 - 1e-12)?;
    let sign = if rail.direction[axis] > 0.0 { '+' } else { '-' };
    Some(format!("{sign}{}", ['x', 'y', 'z'][axis]))
}

/// The mount, each rail and each station. A post's own rows add the axes' names and units.
pub fn setup_rows(rules: &PostRules, plan: &Plan) -> Vec<SetupRow> {
    let mut rows = Vec::new();
    let mount = plan.carrier.base_in_cell;
    if mount != Pose::identity() {
        let place = listed(pose::to_xyz_rpy(&mount));
        let value = format!("{place} in the cell; the job's frames count from the robot's base");
        rows.push(row("Mount (x, y, z, rx, ry, rz)", value));
    }

    for (index, rail) in plan.cell.rails().iter().enumerate() {
        rows.push(row(&format!("Rail {}", index + 1), coupling(rail, &mount)));
    }

    let visits = visits(plan);
    for (turn, &station) in visits.iter().enumerate() {
        let before = visits[..turn].last().map(|&before| &plan.stations[before]);
        let label = match turn {
            0 => format!("Start, at station {}", station + 1),
            _ => format!("Change {turn}, to station {}", station + 1),
        };
        rows.push(row(&label, way_to(&plan.stations[station], before, plan)));
    }
    if visits.len() > 1 && rules.has_signals() {
        rows.push(row("At each change", signal(plan)));
    }
    if !visits.is_empty() && rules.keeps_frame(&plan.cell.job) {
        let value = "the one stored frame serves them all, as the job's positions are shifted";
        rows.push(row("Stations' frames", value));
    }
    rows
}

fn coupling(rail: &Rail, mount: &Pose) -> String {
    let in_base = base_axis(rail).unwrap_or_else(|| vector(&rail.direction));
    let [least, most] = rail.travel_mm;
    format!(
        "as its position rises, the robot goes along {in_base} of its base, which is {} in the \
         cell; with every rail at 0 the base is at {} in the cell; travel {least} to {most} mm, \
         home at {} mm",
        vector(&(mount * rail.direction)),
        vector(&mount.translation.vector),
        rail.home_mm
    )
}

/// What must be moved to come to `station`, and where the plate then lies.
fn way_to(station: &Station, before: Option<&Station>, plan: &Plan) -> String {
    let rails = plan.carrier.rails();
    let action = match (plan.carrier.drive, before) {
        (RailDrive::PlateAdvance, None) => "lay the plate and its fixtures down".to_owned(),
        (RailDrive::PlateAdvance, Some(before)) => {
            let shift =
                station.plate_in_base.translation.vector - before.plate_in_base.translation.vector;
            let in_drawing = station.plate_in_base.inverse_transform_vector(&shift);
            let axis = in_drawing.iamax();
            let sign = if in_drawing[axis] > 0.0 { '+' } else { '-' };
            format!(
                "move the plate and its fixtures {} mm along the drawing's {sign}{}",
                number(shift.norm(), 3),
                ['x', 'y', 'z'][axis]
            )
        }
        _ => format!("the rail stands at {} mm", listed(station.rails[..rails.len()].to_vec())),
    };

    let frame = from_controller_origin(&plan.cell, &station.plate_in_base);
    format!("{action}; plate frame (x, y, z, rx, ry, rz) {}", listed(pose::to_xyz_rpy(&frame)))
}

fn signal(plan: &Plan) -> String {
    let action = match plan.cell.station_signal() {
        StationSignal::Input(input) => format!("waits for input {input} to be off, and then on"),
        StationSignal::Routine(name) if plan.carrier.drive == RailDrive::Indexed => format!(
            "calls {name} with each rail's position in metres, as it also does at the start; \
             {name} must return only once the rail stands there"
        ),
        StationSignal::Routine(name) => {
            format!("calls {name}, which must return only once the plate has been moved")
        }
    };
    format!("the robot stands at home with the process off, and {action}")
}

fn vector(vector: &Vector3<f64>) -> String {
    format!("({})", listed(vector.iter().copied()))
}

fn listed(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| number(value, 4)).collect::<Vec<_>>().join(", ")
}
