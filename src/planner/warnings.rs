//! What a sound plan should still warn of, and the warnings that a strict one does not allow.

use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic, Error, counted};
use crate::geometry::{pose, rounded, shown};
use crate::part::Part;
use crate::plan::{Move, MoveRole, Plan};

pub fn of(plan: &Plan) -> Vec<Diagnostic> {
    [placed(plan), leaves_configuration(plan), leaning(plan), stops_in_seams(plan)]
        .into_iter()
        .flatten()
        .collect()
}

fn placed(plan: &Plan) -> Option<Diagnostic> {
    if plan.cell.plate.in_base.is_some() {
        return None;
    }

    let numbers =
        pose::to_xyz_rpy(&plan.plate_in_cell()).map(|value| rounded(value, 0).to_string());
    let frame = numbers.join(", ");
    let message =
        format!("the cell does not say where the plate is, so it was placed at [{frame}]");
    let hint = "put the drawing's origin there, or measure where it is and set `plate.frame`";
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint))
}

fn leaves_configuration(plan: &Plan) -> Option<Diagnostic> {
    let first_weld = plan.moves.iter().find(|step| step.role == MoveRole::Weld)?;
    let at_home = plan.cell.robot.margins(&plan.cell.home);
    let at_work = plan.cell.robot.margins(&first_weld.end.joints);

    let sides = [
        ("shoulder", at_home.shoulder_mm, at_work.shoulder_mm),
        ("elbow", at_home.elbow_deg, at_work.elbow_deg),
        ("wrist", at_home.wrist_deg, at_work.wrist_deg),
    ];
    let (joint, ..) =
        sides.into_iter().find(|(_, home, work)| home.abs() > 1.0 && home * work < 0.0)?;

    let message = format!(
        "the {joint} swings over to its other side between home and the welds, \
         which cannot all be made as it stands at home"
    );
    let hint = "check the cables, or set a `home` that is like the joints at a weld";
    Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint))
}

fn leaning(plan: &Plan) -> Option<Diagnostic> {
    let tilts = plan.welds.iter().map(|weld| weld.tilt_deg).filter(|&tilt| tilt > 0.0);
    let most_deg = tilts.clone().reduce(f64::max)?;
    let count = tilts.count();

    let message =
        format!("the torch leans by up to {most_deg}° to stay clear, at {count} of the welds");
    Some(Diagnostic::new(Cause::Geometry, message))
}

fn stops_in_seams(plan: &Plan) -> Option<Diagnostic> {
    let is_stop = |pair: &&[Move]| {
        pair.iter().all(|step| step.role == MoveRole::Seam) && pair[0].blend.is_none()
    };
    let mut stops = plan.moves.windows(2).filter(is_stop);
    let place = pose::origin(&stops.next()?[0].end.tcp_in_plate).xy();
    let others = match stops.count() {
        0 => String::new(),
        count => format!(", and at {count} more corners"),
    };
    let message = format!(
        "a seam turns too sharply to blend at {}{others}, \
         so the robot stops there with the process on",
        shown(place)
    );
    Some(
        Diagnostic::new(Cause::Geometry, message)
            .with_hint("round the corners in the drawing, or raise `motion.blend`")
            .at_place(place),
    )
}

/// Fails if any warning doubts the drawing, the list or the cell. Those of `rules` are known only
/// here, so the error lists them; the caller has the others.
pub fn refuse_doubts(cell: &Cell, part: &Part, rules: &[Diagnostic]) -> Result<(), Error> {
    let doubts = [&part.warnings[..], &cell.doubts, rules].concat();
    let Some(first) = doubts.first() else { return Ok(()) };

    let count = counted(doubts.len(), "doubt");
    let message = format!("--strict allows no job with {count}; the first: {}", first.message);
    let refusal = Diagnostic { message, ..first.clone() };
    Err(Error::refused(
        [refusal].into_iter().chain(rules.iter().filter(|&it| it != first).cloned()),
    ))
}
