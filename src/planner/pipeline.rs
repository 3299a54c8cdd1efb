//! The steps from a part to a plan, and what is refused or warned of on the way.

use std::collections::BTreeSet;
use std::time::Instant;

use super::heat::HeatNeighbours;
use super::itinerary::{Itinerary, Router, Stranded};
use super::order_search::OrderSearch;
use super::postures::PostureTable;
use super::sequence::{self, Stops};
use super::weld::{self, Reachability, Task};
use super::{Options, placement, warnings};
use crate::cell::Cell;
use crate::diagnostic::{Cause, Diagnostic, Error, Result};
use crate::part::Part;
use crate::plan::{Closest, Comparison, Move, Order, Plan, PlannedWeld, Scene};
use crate::tour::Search;
use crate::workspace::{AuditMove, CollisionModel, SafetyMargins, Sweep, Workspace, audit_in};

/// The shares of the work that are done when ordering starts, and when it ends.
const ORDERING: [f64; 2] = [0.1, 0.9];
/// What follows the ordering, up to the written job, takes about this many times what came before it.
const FINISHING: u32 = 3;

pub fn plan(
    part: &Part,
    cell: &Cell,
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Plan> {
    let started = Instant::now();
    let idle_rules = sequence::check_rules(cell, part)?;
    let tasks = weld::tasks(part, cell)?;
    if tasks.is_empty() {
        return Err(Diagnostic::new(Cause::NoWelds, "there is nothing to weld").into());
    }
    let scene = Scene::new(cell, part);
    let collision_model = CollisionModel::new(cell, &scene, cell.plate.in_base.as_ref());
    let space =
        |frame| Workspace::new(cell, &collision_model, frame, SafetyMargins::planning(cell));
    let (frame, survey) = match cell.plate.in_base {
        Some(frame) => (frame, Reachability::best(&space(frame), &tasks)),
        None => placement::place(cell, &collision_model, &tasks),
    };
    let mut planner = Planner {
        space: &space(frame),
        scene: &scene,
        part,
        options,
        tasks,
        survey,
        skipped: Vec::new(),
        started,
    };
    planner.refuse_unweldable()?;
    let (tasks, itinerary, comparison) =
        planner.itinerary(&|share| progress(ORDERING[0] + share * (ORDERING[1] - ORDERING[0])))?;
    let welds = planned_welds(part, &tasks, &itinerary);
    let closest = verified(
        &Workspace::new(cell, &collision_model, frame, SafetyMargins::CHECKING),
        &itinerary.moves,
    )?;
    let mut plan = Plan {
        cell: cell.clone(),
        part: part.clone(),
        plate_in_base: frame,
        order: options.order,
        welds,
        moves: itinerary.moves,
        closest,
        comparison,
        skipped: planner.skipped,
        warnings: [&cell.warnings[..], &part.warnings, &idle_rules].concat(),
        scene,
    };
    plan.warnings.extend(collision_model.warnings());
    plan.warnings.extend(warnings::of(&plan));
    progress(1.0);
    Ok(plan)
}

struct Planner<'a> {
    space: &'a Workspace<'a>,
    scene: &'a Scene,
    part: &'a Part,
    options: &'a Options,
    /// Those that are still to be planned, and their survey.
    tasks: Vec<Task>,
    survey: Reachability,
    skipped: Vec<Diagnostic>,
    started: Instant,
}

impl Planner<'_> {
    fn refuse_unweldable(&mut self) -> Result<()> {
        let (space, home) = (self.space, &self.space.cell.home);
        if let Err(fault) = space.check_clearance(&Sweep::Ptp(home, home)) {
            let hint = "set `home` to joints at which the robot stands clear, or move the plate";
            return Err(fault.about("at home").with_hint(hint).in_file(&space.cell.source).into());
        }
        let failed = self
            .tasks
            .iter()
            .zip(&self.survey.postures)
            .filter_map(|(task, postures)| Some((task, postures.as_ref().err()?)));
        let faults = failed.map(|(task, fault)| {
            (task.in_part, weld::unweldable(space, self.survey.branch, self.part, task, fault))
        });
        self.leave_out(faults.collect())
    }

    /// Drops whole welds of the part, given with their faults, or refuses if that was not asked for.
    fn leave_out(&mut self, welds: Vec<(usize, Vec<Diagnostic>)>) -> Result<()> {
        let mut dropped = BTreeSet::new();
        for (weld, faults) in welds {
            let count = if self.options.skip_unweldable {
                usize::from(!dropped.contains(&weld))
            } else {
                faults.len()
            };
            self.skipped.extend(faults.into_iter().take(count));
            dropped.insert(weld);
        }
        let surveyed = self.tasks.drain(..).zip(self.survey.postures.drain(..));
        (self.tasks, self.survey.postures) =
            surveyed.filter(|(task, _)| !dropped.contains(&task.in_part)).unzip();
        if self.tasks.is_empty() || !(self.options.skip_unweldable || self.skipped.is_empty()) {
            return Err(Error::refused(self.skipped.drain(..)));
        }
        Ok(())
    }

    /// Orders the tasks, again and again if some turn out to have no route to them.
    fn itinerary(
        &mut self,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<(Vec<Task>, Itinerary, Comparison)> {
        let (space, Options { order: kind, search, .. }) = (self.space, self.options);
        loop {
            let postures = self.survey.postures.iter().flatten().cloned().collect();
            let choices =
                PostureTable::new(space, self.tasks.clone(), self.survey.branch, postures);
            let mut stops = Stops::new(space, self.scene, &choices.tasks, &choices.usual);
            if matches!(kind, Order::Time | Order::Distance) {
                search.admit(stops.travel.ports.len())?;
                stops.travel.plan_near_pairs(space);
            }
            let rule = space.cell.heat.filter(|rule| rule.distance_mm > 0.0 && rule.time_s > 0.0);
            let contest = OrderSearch {
                router: Router { space, seed: search.seed },
                choices: &choices,
                stops: &stops,
                stages: &sequence::stages(&space.cell.order, self.part, &choices.tasks),
                nearness: rule.map(|rule| HeatNeighbours::new(rule, &choices.tasks)),
                search: &self.ordering_search(),
            };
            match contest.run(*kind, progress) {
                Ok((itinerary, comparison)) => return Ok((choices.tasks, itinerary, comparison)),
                Err(stranded) if stranded.is_empty() => {
                    return Err(
                        Diagnostic::new(Cause::NoRoute, "no clear route joins the welds").into()
                    );
                }
                Err(stranded) => self.leave_out(
                    stranded
                        .iter()
                        .map(|lost| (self.tasks[lost.task].in_part, vec![self.no_route(lost)]))
                        .collect(),
                )?,
            }
        }
    }

    /// Ends early enough for the job to be finished by the deadline.
    fn ordering_search(&self) -> Search {
        let (search, reserve) = (&self.options.search, self.started.elapsed() * FINISHING);
        let deadline =
            search.deadline.map(|deadline| deadline.checked_sub(reserve).unwrap_or(self.started));
        Search { deadline, ..search.clone() }
    }

    fn no_route(&self, Stranded { task, other, blocked_by }: &Stranded) -> Diagnostic {
        let task = &self.tasks[*task];
        let (name, place) = weld::name_of(self.part, task);
        let other =
            other.map_or("home".to_owned(), |other| weld::name_of(self.part, &self.tasks[other]).0);
        let direct = blocked_by
            .as_ref()
            .map(|fault| format!("; on the direct move, {fault}"))
            .unwrap_or_default();
        Diagnostic::new(Cause::NoRoute, format!("{name}: no clear route was found between it and {other}{direct}"))
            .with_hint("move or lower what is in the way, or set another `home`; --skip-unweldable plans the rest")
            .of_weld(&self.part.welds[task.in_part].id)
            .at_place(place)
    }
}

fn planned_welds(part: &Part, tasks: &[Task], itinerary: &Itinerary) -> Vec<PlannedWeld> {
    let planned = itinerary.order.iter().zip(&itinerary.attitudes).map(|(&task, attitude)| {
        let Task { in_part, stitch, process, .. } = tasks[task];
        PlannedWeld {
            id: part.welds[in_part].id.clone(),
            in_part,
            stitch,
            process,
            tilt_deg: attitude.tilt_deg,
        }
    });
    planned.collect()
}

/// Follows the finished moves afresh, whatever post will write them, and finds the least clearance.
fn verified(space: &Workspace, moves: &[Move]) -> Result<Closest> {
    let steps: Vec<AuditMove> = moves.iter().map(AuditMove::of).collect();
    let audit = audit_in(space, &space.cell.home, &steps);
    let faults = audit.faults.into_iter().map(|(_, fault)| {
        fault.with_hint("the plan fails its own check, which is a fault in weldpath")
    });
    let faults: Vec<Diagnostic> = faults.collect();
    audit.closest.filter(|_| faults.is_empty()).ok_or_else(|| Error::refused(faults))
}
