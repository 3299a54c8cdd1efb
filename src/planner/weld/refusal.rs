//! What the user is told of a weld that cannot be made.

use rayon::prelude::*;

use super::solution::obstacle_to;
use super::task::{Task, TaskShape};
use super::torch_angles::TorchAngles;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Point, shown};
use crate::part::{Part, WeldShape};
use crate::robot::Configuration;
use crate::workspace::{AxisIndex, Fault, Workspace};

/// Such as `weld 7 at (10, 20)`, and that place.
pub fn name_of(part: &Part, task: &Task) -> (String, Point) {
    let weld = &part.welds[task.in_part];
    let id = &weld.id;
    match weld.shape {
        WeldShape::Spot(at) | WeldShape::Ring { centre: at, .. } => {
            (format!("weld {id} at {}", shown(at)), at)
        }
        WeldShape::Seam(_) => {
            let stitch = task.stitch.map_or(String::new(), |number| format!(", stitch {number},"));
            (format!("weld {id}{stitch} starting at {}", shown(task.start())), task.start())
        }
    }
}

/// Why one weld cannot be made. `failed` are its tasks that fail, of which only a seam in stitches
/// has several. Of many, the first stands for all.
pub fn unweldable(
    space: &Workspace,
    branch: Configuration,
    part: &Part,
    failed: &[(&Task, &Fault)],
) -> Vec<Diagnostic> {
    const MOST_STITCHES: usize = 3;

    let of_task = |&(task, fault): &(&Task, &Fault)| task_faults(space, branch, part, task, fault);
    if failed.len() <= MOST_STITCHES {
        return failed.iter().flat_map(of_task).collect();
    }

    let mut first = of_task(&failed[0]).swap_remove(0);
    first.message += &format!("; {} more of its stitches cannot be made", failed.len() - 1);
    vec![first]
}

/// One diagnostic for a spot or a ring, and one for each bad stretch of a seam.
fn task_faults(
    space: &Workspace,
    branch: Configuration,
    part: &Part,
    task: &Task,
    fault: &Fault,
) -> Vec<Diagnostic> {
    let weld = &part.welds[task.in_part];
    let refusal = |subject: String, place: Point, fault: &Fault| {
        fault.about(subject).with_hint(remedy(space, fault)).of_weld(&weld.id).at_place(place)
    };

    let mut refusals = Vec::new();
    if matches!(weld.shape, WeldShape::Seam(_)) {
        for stretch in bad_stretches(space, branch, task) {
            let subject = format!("weld {}, a seam, {}", weld.id, stretch.extent());
            refusals.push(refusal(subject, stretch.middle, &stretch.worst));
        }
    }
    if refusals.is_empty() {
        let (name, place) = name_of(part, task);
        refusals.push(refusal(name, place, fault));
    }
    refusals
}

/// A stretch of a seam on which not even a spot could be made.
struct BadStretch {
    start: Point,
    middle: Point,
    end: Point,
    worst: Fault,
}

impl BadStretch {
    /// From neighbouring points that each have a fault.
    fn new(probes: &[(Point, Option<Fault>)]) -> Option<Self> {
        let faults = probes.iter().filter_map(|(_, fault)| fault.as_ref());
        let worst = faults.min_by(|a, b| a.compare_progress(b))?.clone();
        let [start, middle, end] = [0, probes.len() / 2, probes.len() - 1].map(|at| probes[at].0);
        Some(Self { start, middle, end, worst })
    }

    fn extent(&self) -> String {
        let start = shown(self.start);
        if (self.end - self.start).norm() >= 1e-6 {
            format!("from {start} to {}", shown(self.end))
        } else if self.middle == self.start {
            format!("at {start}")
        } else {
            format!("all the way round from {start}")
        }
    }
}

fn bad_stretches(space: &Workspace, branch: Configuration, task: &Task) -> Vec<BadStretch> {
    let upright = TorchAngles::upright(space);
    let probe = |&at: &Point| {
        let spot = Task { shape: TaskShape::Spot(at), ..*task };
        (at, obstacle_to(space, &spot, branch, &upright))
    };

    let points: Vec<Point> = task.probes().collect();
    let probes: Vec<_> = points.par_iter().map(probe).collect();
    probes.split(|(_, fault)| fault.is_none()).filter_map(BadStretch::new).collect()
}

fn remedy(space: &Workspace, fault: &Fault) -> &'static str {
    let is_placed = space.cell.plate.in_base.is_some();
    match fault {
        Fault::Collision { contact, .. } if contact.body.starts_with("the carriage") => {
            "move what is in the carriage's way, or move the plate"
        }
        Fault::Collision { contact, .. } if contact.obstacle.contains(" of rail ") => {
            "move the plate further from the rail"
        }
        Fault::Collision { contact, .. } if contact.obstacle.starts_with("the robot") => {
            "the robot is in its own way: move or turn the plate, or widen `tool.spin`"
        }
        Fault::Collision { contact, .. }
            if contact.body.starts_with("the robot")
                && !contact.obstacle.starts_with("fixture") =>
        {
            "move the plate, or check `floor` and `plate.depth`"
        }
        Fault::Collision { contact, .. } if !contact.obstacle.starts_with("fixture") => {
            "check `plate.frame`, and that the torch's body (`tool.capsules` with their radius, or \
             `tool.mesh`) ends `motion.clearance` short of the TCP"
        }
        Fault::Collision { contact, .. } if contact.body.starts_with("the robot") => {
            "move the fixture, or move or turn the plate; --skip-unweldable plans the rest"
        }
        Fault::Collision { .. } if space.cell.tool.tilt_deg == 0.0 => {
            "move the fixture, or let the torch lean with `tool.tilt`; \
             --skip-unweldable plans the rest"
        }
        Fault::Collision { .. } => "move the fixture; --skip-unweldable plans the rest",
        Fault::TooFast { axis: AxisIndex::Rail(_), .. } => {
            "lower `process.seam_speed`, or raise the rail's `speed` if it can go faster"
        }
        Fault::TooFast { .. } => "lower `process.seam_speed`, or move the plate",
        _ if !is_placed => {
            "no place was found for the whole plate: check the drawing's units, \
             or use a larger robot"
        }
        Fault::OutOfReach(miss) if miss.by_mm > 0.0 => {
            "move the plate nearer to the robot, or leave `plate.frame` out to have it placed"
        }
        _ => "move or turn the plate, or leave `plate.frame` out to have it placed",
    }
}
