//! What the user is told of a weld that cannot be made.

use rayon::prelude::*;

use super::{Shape, Task, TorchAngles, obstacle_to};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Point, shown};
use crate::part::{Part, WeldShape};
use crate::robot::Configuration;
use crate::workspace::{Fault, Workspace};

/// Such as `weld 7 at (10, 20)`, and that place.
pub fn name_of(part: &Part, task: &Task) -> (String, Point) {
    let weld = &part.welds[task.in_part];
    let (id, stitch) =
        (&weld.id, task.stitch.map(|number| format!(", stitch {number},")).unwrap_or_default());
    match weld.shape {
        WeldShape::Spot(at) | WeldShape::Ring { centre: at, .. } => {
            (format!("weld {id} at {}", shown(at)), at)
        }
        WeldShape::Seam(_) => {
            (format!("weld {id}{stitch} starting at {}", shown(task.start())), task.start())
        }
    }
}

/// One diagnostic for a spot or a ring, and one for each bad stretch of a seam.
pub fn unweldable(
    space: &Workspace,
    branch: Configuration,
    part: &Part,
    task: &Task,
    fault: &Fault,
) -> Vec<Diagnostic> {
    let weld = &part.welds[task.in_part];
    let mut found = match weld.shape {
        WeldShape::Seam(_) => bad_stretches(space, branch, task),
        _ => Vec::new(),
    };
    let tell = |subject: String, place: Point, fault: &Fault| {
        fault.about(subject).with_hint(remedy(space, fault)).of_weld(&weld.id).at_place(place)
    };
    if found.is_empty() {
        let (name, place) = name_of(part, task);
        return vec![tell(name, place, fault)];
    }
    let stretch = |([from, middle, to], fault): ([Point; 3], Fault)| {
        let extent = match (to - from).norm() < 1e-6 {
            true if middle == from => format!("at {}", shown(from)),
            true => format!("all the way round from {}", shown(from)),
            false => format!("from {} to {}", shown(from), shown(to)),
        };
        tell(format!("weld {}, a seam, {extent}", weld.id), middle, &fault)
    };
    found.drain(..).map(stretch).collect()
}

/// The start, middle and end of each stretch on which not even a spot could be made, with its worst fault.
fn bad_stretches(
    space: &Workspace,
    branch: Configuration,
    task: &Task,
) -> Vec<([Point; 3], Fault)> {
    let upright = TorchAngles::upright(space);
    let probe = |at: Point| {
        let spot = Task { shape: Shape::Spot(at), ..*task };
        (at, obstacle_to(space, &spot, branch, &upright))
    };
    let probes: Vec<_> = task.probes().collect::<Vec<_>>().into_par_iter().map(probe).collect();
    let stretch = |probes: &[(Point, Option<Fault>)]| {
        let worse = |a: &&Fault, b: &&Fault| {
            a.progress().partial_cmp(&b.progress()).unwrap_or(std::cmp::Ordering::Equal)
        };
        let worst = probes.iter().filter_map(|(_, fault)| fault.as_ref()).min_by(worse)?;
        Some(([0, probes.len() / 2, probes.len() - 1].map(|index| probes[index].0), worst.clone()))
    };
    probes.split(|(_, fault)| fault.is_none()).filter_map(stretch).collect()
}

fn remedy(space: &Workspace, fault: &Fault) -> &'static str {
    let is_placed = space.cell.plate.in_base.is_some();
    match fault {
        Fault::Collision { contact, .. } if !contact.obstacle.starts_with("fixture") => {
            "check `plate.frame`, and that `tool.capsules` end their radius plus `motion.clearance` short of the TCP"
        }
        Fault::Collision { contact, .. } if contact.body.starts_with("the robot") => {
            "move the fixture, or move or turn the plate; --skip-unweldable plans the rest"
        }
        Fault::Collision { .. } if space.cell.tool.tilt_deg == 0.0 => {
            "move the fixture, or let the torch lean with `tool.tilt`; --skip-unweldable plans the rest"
        }
        Fault::Collision { .. } => "move the fixture; --skip-unweldable plans the rest",
        Fault::TooFast { .. } => "lower `process.seam_speed`, or move the plate",
        _ if !is_placed => {
            "no place was found for the whole plate: check the drawing's units, or use a larger robot"
        }
        Fault::OutOfReach(miss) if miss.by_mm > 0.0 => {
            "move the plate nearer to the robot, or leave `plate.frame` out to have it placed"
        }
        _ => "move or turn the plate, or leave `plate.frame` out to have it placed",
    }
}
