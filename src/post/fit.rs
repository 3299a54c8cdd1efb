//! Whether a post can serve a cell, and a plan made in it.

use super::rules::{PostRules, RobotNeed};
use crate::cell::{Cell, NumberOrName, WeldSwitch, controller_items};
use crate::diagnostic::{Cause, Diagnostic, Error, Result};
use crate::part::WeldShape;
use crate::plan::{Plan, PlannedWeld};

/// Refuses a cell that the language cannot serve, and warns of what it must assume.
pub fn to_cell(rules: &PostRules, id: &str, cell: &Cell) -> Result<Vec<Diagnostic>> {
    to_robot(rules, id, cell)?;
    let mut faults = name_faults(rules, id, cell);
    let mut warnings = assumptions(rules, cell);

    let register = cell.job.store_frames_via.map(NumberOrName::Number);
    let mut items = controller_items(&cell.job, &cell.weld);
    items.extend(register.iter().map(|register| ("job.store_frames_via", register)));
    for (key, value) in items {
        match rules.accepted_for(key) {
            Some(accepted) if accepted.contains(value) => {}
            Some(accepted) => {
                faults.push(format!("`{key}` is {value}, but the post `{id}` takes {accepted}"));
            }
            None => {
                let message = format!("`{key}` has no effect with the post `{id}`");
                warnings.push(Diagnostic::new(Cause::Assumed, message));
            }
        }
    }

    if faults.is_empty() {
        return Ok(warnings);
    }
    Err(Error::bad_input(faults.into_iter().map(|message| invalid(cell, message))))
}

fn invalid(cell: &Cell, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::InvalidSetting, message).in_file(&cell.source)
}

fn to_robot(rules: &PostRules, id: &str, cell: &Cell) -> Result<(), Diagnostic> {
    let robot = &cell.robot;
    let misfit = |why: String| {
        let message = format!("the post `{id}` does not fit the {}: {why}", robot.name);
        Diagnostic::new(Cause::InvalidSetting, message)
    };

    if let Some(controller) = &rules.controller
        && *controller != robot.post
        && cell.post != robot.post
    {
        let hint = format!(
            "use the post `{}` or choose another robot; \
             a robot file names its controller as `post = \"{controller}\"`",
            robot.post
        );
        return Err(misfit(format!("it is written for {controller} controllers")).with_hint(hint));
    }

    match rules.needs.iter().find_map(|&need| lacking_key(need, cell)) {
        Some(key @ "j3_coupled") => Err(misfit(format!("its robot file needs `controller.{key}`"))),
        Some(key) => Err(misfit(format!("its `{key}` is not known")).with_hint(format!(
            "set `job.{key}` in the cell or `controller.{key}` in a robot file, as \
             docs/robots.md explains"
        ))),
        None => Ok(()),
    }
}

fn lacking_key(need: RobotNeed, cell: &Cell) -> Option<&'static str> {
    let robot = &cell.robot;
    match need {
        RobotNeed::J3Coupled if !robot.j3_coupled => Some("j3_coupled"),
        RobotNeed::OriginHeight if cell.origin_height_mm().is_none() => Some("origin_height"),
        RobotNeed::PulsesPerDegree if robot.pulses_per_degree.is_none() => {
            Some("pulses_per_degree")
        }
        _ => None,
    }
}

fn name_faults(rules: &PostRules, id: &str, cell: &Cell) -> Vec<String> {
    let mut faults = Vec::new();
    for name in cell.job.name.as_deref().into_iter().chain(cell.weld.routines()) {
        if rules.is_reserved(name) {
            faults.push(format!("`{name}` is a reserved word of the post `{id}`"));
        }
    }

    let longest = rules.longest_name;
    if cell.job.name_length > longest {
        faults.push(format!("`job.name_length` must be at most {longest} for the post `{id}`"));
    }

    if let Some(name) = &cell.job.name
        && cell.weld.is_routine(name)
    {
        faults.push(format!("`job.name` is also the name of the routine `{name}`"));
    }
    faults
}

fn assumptions(rules: &PostRules, cell: &Cell) -> Vec<Diagnostic> {
    let assumed = |message, hint| Diagnostic::new(Cause::Assumed, message).with_hint(hint);
    let mut warnings = Vec::new();

    if rules.controller.is_some() && cell.origin_height_mm().is_none() && cell.job.frame.is_none() {
        warnings.push(assumed(
            "the controller's origin is assumed to be at the mounting face; \
             if it is higher, so is every weld",
            "compare the pendant with the set-up sheet's TCP at home; \
             set `job.origin_height`, or the robot file's `controller.origin_height`",
        ));
    }

    let weld = &cell.weld;
    let is_default = weld.output.is_none() && weld.spot_routine.is_none();
    if rules.has_signals() && is_default && matches!(weld.switch(), WeldSwitch::Output(_)) {
        warnings.push(assumed(
            "output 1 is assumed to switch the weld on and off",
            "say how a weld is made in the cell's [weld] table",
        ));
    }
    warnings
}

/// Refuses a plan whose schedules would not reach the welder, which would keep its last.
pub fn to_plan(rules: &PostRules, plan: &Plan) -> Result<(), Diagnostic> {
    let settings = &plan.cell.weld;
    let scheduled = plan.welds.iter().filter(|weld| weld.process.schedule.is_some()).count();
    if !rules.has_signals() || scheduled == 0 {
        return Ok(());
    }

    let is_spot =
        |weld: &PlannedWeld| matches!(plan.part.welds[weld.in_part].shape, WeldShape::Spot(_));
    let calls_spot_routine = settings.spot_routine.is_some() && plan.welds.iter().any(is_spot);
    if settings.schedule_output.is_none() && (!settings.arc || calls_spot_routine) {
        let fault = invalid(&plan.cell, "`process.schedule` is set, but nothing tells the welder");
        return Err(fault.with_hint("set `weld.schedule_output`"));
    }

    if scheduled < plan.welds.len() {
        let fault = invalid(&plan.cell, "some welds have a schedule and others none");
        return Err(fault.with_hint("set `schedule` under [process] for the other layers"));
    }
    Ok(())
}
