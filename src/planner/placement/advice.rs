//! For a plate beyond reach: how much travel, or how many stations, would do.

use nalgebra::Vector3;

use super::seating::Seating;
use crate::machine::{Carrier, RailDrive, RailPositions};
use crate::planner::weld::Task;
use crate::workspace::Workspace;

/// A remedy, if the arm could reach every task with a longer rail or a plate that is moved on.
/// It rests on kinematics alone.
pub fn for_plate_beyond_reach(space: &Workspace, tasks: &[Task]) -> Option<String> {
    match space.carrier.drive {
        RailDrive::PlateAdvance => Some(
            "the plate is too wide for any station: advance it along its other axis, lay it nearer \
             to the robot, or use a larger robot or a gantry"
                .to_owned(),
        ),
        _ if space.carrier.rails().is_empty() => stations_or_track(space, tasks),
        _ => longer_rails(space, tasks),
    }
}

fn stations_or_track(space: &Workspace, tasks: &[Task]) -> Option<String> {
    let advancing = |(axis, direction): (&'static str, Vector3<f64>)| {
        let carrier = space.carrier.advancing(space.plate_in_base * direction);
        Some((axis, stops_with(space, carrier, tasks)?))
    };
    let found = [("x", Vector3::x()), ("y", Vector3::y())].into_iter().filter_map(advancing);
    let (axis, stops) = found.min_by_key(|(_, stops)| stops.len())?;

    // With one station, the plate only lies in the wrong place.
    let count = Some(stops.len()).filter(|&count| count > 1)?;
    let [least_mm, most_mm] = range_mm(&stops, 0);
    let first_try = match space.cell.plate.in_base {
        Some(_) => "move the plate nearer, or leave `plate.frame` out to have it placed",
        None => "check the drawing's units",
    };
    Some(format!(
        "{first_try}; if the plate is too large for this arm, `plate.advance = \"{axis}\"` would \
         do it in {count} stations, or a [[rail]] along the drawing's {axis} axis with \
         `travel = [{least_mm}, {most_mm}]`"
    ))
}

fn longer_rails(space: &Workspace, tasks: &[Task]) -> Option<String> {
    // At stations every weld has a stop, the seams too.
    let mut endless = space.carrier.endless();
    endless.drive = RailDrive::Indexed;
    let Some(stops) = stops_with(space, endless, tasks) else {
        let hint = "no length of rail would reach the whole plate: lay it nearer to the rail, add \
                    a second rail, or use a larger robot";
        return Some(hint.to_owned());
    };

    let mut needs = Vec::new();
    for (index, rail) in space.carrier.rails().iter().enumerate() {
        let [least_mm, most_mm] = range_mm(&stops, index);
        let needed = [least_mm.min(rail.travel_mm[0]), most_mm.max(rail.travel_mm[1])];
        if needed != rail.travel_mm {
            needs.push(format!("rail {} with `travel = {needed:.0?}`", index + 1));
        }
    }
    (!needs.is_empty())
        .then(|| format!("the travel is too short: {} would do", needs.join(" and ")))
}

/// `None` if some weld is still out of reach.
fn stops_with(space: &Workspace, carrier: Carrier, tasks: &[Task]) -> Option<Vec<RailPositions>> {
    let seating = Seating::new(&space.with_carrier(carrier), tasks);
    seating.reaches_all.then(|| seating.stops())
}

fn range_mm(stops: &[RailPositions], rail: usize) -> [f64; 2] {
    let positions = stops.iter().map(|stop| stop[rail] + 0.0);
    [positions.clone().fold(f64::MAX, f64::min), positions.fold(f64::MIN, f64::max)]
}
