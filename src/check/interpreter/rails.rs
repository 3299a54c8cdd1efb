//! Where a target's own numbers put the rails that the controller drives.

use nalgebra::{Point3, Vector3};

use crate::cell::Cell;
use crate::check::statement::RailValues;
use crate::diagnostic::counted;
use crate::machine::{Rail, RailPositions};

/// How far a via point's rails may be from going evenly: both are rounded.
const EVEN_SLACK_MM: f64 = 0.2;

/// A target must give every rail that the controller drives, and no other.
pub fn positions(values: Option<&RailValues>, cell: &Cell) -> Result<RailPositions, String> {
    let rails = cell.driven_rails();
    let given = values.map_or(&[][..], RailValues::numbers);
    if given.len() != rails.len() {
        return Err(format!(
            "this position gives {}, but in this cell the controller drives {}",
            counted(given.len(), "rail value"),
            counted(rails.len(), "rail")
        ));
    }

    let mut positions = RailPositions::default();
    for (index, rail) in rails.iter().enumerate() {
        positions[index] = match values {
            Some(RailValues::Pulses(_)) => {
                let per_mm = cell.job.rail_pulses_per_mm.get(index);
                given[index] / per_mm.ok_or("the cell has no `job.rail_pulses_per_mm`")?
            }
            Some(RailValues::AlongBaseAxes(_)) => along_base_axis(rail, rails, given)?,
            _ => given[index],
        };
    }
    Ok(positions)
}

/// `distances_mm` are along those of the base's x, y and z that have a rail, in that order.
fn along_base_axis(rail: &Rail, all: &[Rail], distances_mm: &[f64]) -> Result<f64, String> {
    let axis = rail.direction.iamax();
    if (rail.direction.abs() - Vector3::ith(axis, 1.0)).norm() > 1e-5 {
        return Err(
            "a base axis is given as a distance, but its rail is not along x, y or z".into()
        );
    }

    let place = all.iter().filter(|other| other.direction.iamax() < axis).count();
    Ok(distances_mm[place] * rail.direction[axis].signum())
}

/// The path is followed with the rails going evenly along an arc, so its via point must have them
/// where that puts them. Both arrays are of the start, the via point and the end.
pub fn check_even(places: [Point3<f64>; 3], rails: [RailPositions; 3]) -> Result<(), String> {
    let [from, via, to] = places;
    // Each part of the arc is in proportion to the angle that it is seen under from the far end.
    let first_rad = (from - to).angle(&(via - to));
    let second_rad = (via - from).angle(&(to - from));
    let fraction = first_rad / (first_rad + second_rad);

    let [start, at_via, end] = rails.map(Vector3::from);
    let off_mm = (start.lerp(&end, fraction) - at_via).amax();
    if off_mm > EVEN_SLACK_MM {
        return Err(format!("this arc's via point has a rail {off_mm:.1} mm from going evenly"));
    }
    Ok(())
}
