//! The places at which a plate is welded, where the plate or the robot is moved on in between.

use super::moves::Move;
use crate::geometry::Pose;
use crate::machine::{Carrier, RailPositions};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Station {
    /// Where the rails stand. With `plate.advance`, the first is how far the plate has been moved
    /// back along that axis from its `frame`.
    pub rails: RailPositions,
    /// The plate as the arm sees it there.
    pub plate_in_base: Pose,
}

/// The stations in the order of their first use, with each move given its own. There are none
/// unless the carrier has stations.
pub fn number_stations(
    carrier: &Carrier,
    plate_in_base: &Pose,
    moves: &mut [Move],
) -> Vec<Station> {
    let mut stations: Vec<Station> = Vec::new();
    if !carrier.has_stations() {
        return stations;
    }

    for this in moves {
        let rails = this.end.rails;
        let known = stations.iter().position(|station| station.rails == rails);
        this.station = Some(known.unwrap_or(stations.len()));
        if known.is_none() {
            let plate_in_base = carrier.seen_from_arm(plate_in_base, &rails);
            stations.push(Station { rails, plate_in_base });
        }
    }
    stations
}
