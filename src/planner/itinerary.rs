//! Welds in a given order become moves, from home to home.

use rayon::prelude::*;

use super::postures::PostureTable;
use super::route::{self, Transitions};
use super::weld::{Run, TorchAngles};
use crate::plan::{Move, MoveKind, MoveRole};
use crate::robot::Joints;
use crate::workspace::{Fault, Sweep, Workspace};

pub struct Itinerary {
    /// Indices of tasks, each with the attitude of its torch.
    pub order: Vec<usize>,
    pub attitudes: Vec<TorchAngles>,
    /// Not yet timed.
    pub moves: Vec<Move>,
}

/// A task to which no route was found.
pub struct Stranded {
    pub task: usize,
    /// The task at the route's other end; `None` for home.
    pub other: Option<usize>,
    /// What blocks the direct move.
    pub blocked_by: Option<Fault>,
}

/// How hard to look for routes.
#[derive(Clone, Copy)]
pub struct Router<'a> {
    pub space: &'a Workspace<'a>,
    pub seed: u64,
}

impl Itinerary {
    pub fn new(
        router: Router,
        choices: &PostureTable,
        order: Vec<usize>,
    ) -> Result<Self, Vec<Stranded>> {
        let space = router.space;
        let runs = choices.runs(space, &order).into_iter().zip(&order);
        let runs = runs.map(|(run, &task)| {
            run.ok_or_else(|| vec![Stranded { task, other: None, blocked_by: None }])
        });
        let (runs, attitudes): (Vec<Run>, Vec<TorchAngles>) = runs.collect::<Result<_, _>>()?;
        let home = space.cell.home;
        let exits: Vec<Joints> = [home].into_iter().chain(runs.iter().map(Run::exit)).collect();
        let entries: Vec<Joints> = runs.iter().map(|run| run.entry.joints).chain([home]).collect();
        let routes: Vec<_> =
            exits.par_iter().zip(&entries).map(|(from, to)| router.route(from, to)).collect();
        if routes.iter().any(Option::is_none) {
            return Err(router.stranded(&order, &exits, &entries, &routes));
        }
        let mut moves = vec![Move::new(MoveRole::Home, MoveKind::Ptp, space.state(home))];
        for (place, transitions) in routes.into_iter().flatten().enumerate() {
            moves.extend(
                transitions.into_iter().map(|joints| {
                    Move::new(MoveRole::Transition, MoveKind::Ptp, space.state(joints))
                }),
            );
            if let Some(run) = runs.get(place) {
                let own = [Move::new(MoveRole::Approach, MoveKind::Ptp, run.entry)]
                    .into_iter()
                    .chain(run.moves(space));
                moves.extend(own.map(|own| Move { weld: Some(place), ..own }));
            }
        }
        moves.push(moves[0].clone());
        Ok(Self { order, attitudes, moves })
    }

    pub fn cycle_time_s(&self) -> f64 {
        self.moves.last().map_or(0.0, |last| last.leave_s)
    }
}

impl Router<'_> {
    fn route(&self, from: &Joints, to: &Joints) -> Option<Transitions> {
        route::any(self.space, from, to, self.seed).or_else(|| {
            let home = &self.space.cell.home;
            let by = |from, to| route::simple(self.space, from, to);
            Some([by(from, home)?, vec![*home], by(home, to)?].concat())
        })
    }

    /// Goes through the order again, passing over each task that cannot be reached, to name them all.
    /// Route `n` leads from `exits[n]` to `entries[n]`, which is task `order[n]` or, last, home.
    fn stranded(
        &self,
        order: &[usize],
        exits: &[Joints],
        entries: &[Joints],
        routes: &[Option<Transitions>],
    ) -> Vec<Stranded> {
        let mut stranded = Vec::new();
        let mut from = 0;
        for (to, route) in routes.iter().enumerate() {
            // Whatever a stranded task has a route to is stranded too.
            let is_reached = match (from == to, route) {
                (true, _) => route.is_some(),
                (false, Some(_)) => to == order.len(),
                (false, None) => self.route(&exits[from], &entries[to]).is_some(),
            };
            if is_reached {
                from = to + 1;
                continue;
            }
            let blocked_by =
                self.space.check_clearance(&Sweep::Ptp(&exits[from], &entries[to])).err();
            stranded.extend(
                match (order.get(to).copied(), from.checked_sub(1).map(|place| order[place])) {
                    (Some(task), other) | (other @ None, Some(task)) => {
                        Some(Stranded { task, other, blocked_by })
                    }
                    (None, None) => None,
                },
            );
        }
        stranded
    }
}
