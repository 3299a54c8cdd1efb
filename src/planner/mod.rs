//! A part and a cell become a plan: placement, order, configurations, transitions and timing.

mod heat;
mod itinerary;
mod ladder;
mod order_search;
mod pipeline;
mod placement;
mod postures;
mod route;
mod sequence;
mod timing;
mod warnings;
mod weld;

use crate::cell::Cell;
use crate::diagnostic::Result;
use crate::part::Part;
use crate::plan::{Order, Plan};

/// How a plan is searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What the order of the welds is chosen for.
    pub order: Order,
    /// The solver that finds it.
    pub search: crate::tour::Search,
    /// Plan the rest where some welds cannot be made, rather than refuse.
    pub skip_unweldable: bool,
}

impl Plan {
    /// Plans every weld of `part`. `progress` hears the share that is done.
    pub fn new(
        part: &Part,
        cell: &Cell,
        options: &Options,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self> {
        pipeline::plan(part, cell, options, progress).map_err(|error| error.in_file(&part.source))
    }
}
