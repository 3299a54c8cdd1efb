//! Whether the beads on a seam are the stitches that its layer asks for.

use super::measured_path::PathInterval;
use crate::cell::Stitch;

/// A seam's last stitch is left out if it would be shorter.
const SHORTEST_STITCH_MM: f64 = 1.0;

pub struct StitchFault {
    /// The index of the bead that is wrong, or that is next to the missing one.
    pub bead: usize,
    pub along_mm: f64,
    /// What the seam has there.
    pub why: String,
}

/// `made` is in order along the seam, and not empty. The stitches may be laid out from either end;
/// a fault is told of the layout that more of them keep to.
pub fn fault(
    made: &[PathInterval],
    seam_mm: f64,
    stitch: Stitch,
    slack_mm: f64,
) -> Option<StitchFault> {
    let from_start = first_fault(made, seam_mm, stitch, slack_mm)?;

    let mirror =
        |made: &PathInterval| PathInterval::between(seam_mm - made.to_mm, seam_mm - made.from_mm);
    let mirrored: Vec<_> = made.iter().rev().map(mirror).collect();
    let from_end = first_fault(&mirrored, seam_mm, stitch, slack_mm)?;

    if from_start.bead >= from_end.bead {
        return Some(from_start);
    }
    let bead = made.len() - 1 - from_end.bead;
    Some(StitchFault { bead, along_mm: seam_mm - from_end.along_mm, ..from_end })
}

/// One stitch is due at each pitch from the start, and the last is cut short by the seam's end.
fn first_fault(
    made: &[PathInterval],
    seam_mm: f64,
    stitch: Stitch,
    slack_mm: f64,
) -> Option<StitchFault> {
    let Stitch { length_mm, pitch_mm } = stitch;
    let missing = |bead, along_mm| {
        let why = format!("no stitch, though its `stitch.pitch` of {pitch_mm} mm starts one there");
        Some(StitchFault { bead, along_mm, why })
    };

    for (bead, interval) in made.iter().enumerate() {
        let due_mm = bead as f64 * pitch_mm;
        let made_mm = interval.length_mm();
        let along_mm = interval.from_mm;

        let why = if along_mm > due_mm + slack_mm {
            return missing(bead, due_mm);
        } else if along_mm < due_mm - slack_mm {
            format!("a stitch that is too soon for its `stitch.pitch` of {pitch_mm} mm")
        } else if (made_mm - length_mm.min(seam_mm - due_mm)).abs() > slack_mm {
            format!("a stitch of {made_mm:.1} mm, but its `stitch.length` is {length_mm} mm")
        } else {
            continue;
        };
        return Some(StitchFault { bead, along_mm, why });
    }

    let next_mm = made.len() as f64 * pitch_mm;
    if next_mm + SHORTEST_STITCH_MM + slack_mm < seam_mm {
        return missing(made.len().checked_sub(1)?, next_mm);
    }
    None
}
