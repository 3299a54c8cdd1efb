//! Decides what a drawing means: which entities are welds, fixtures and the plate's edge.
//!
//! In come a `Drawing` and the cell's `[drawing]` rules. Out goes a [`Part`], or an [`Inspection`]
//! that also says what was left out and why.
//!
//! Read `model` for what comes out, and then `extract`, which takes these steps in order:
//!
//! 1. `assign_roles` gives each layer a `layer_role`, by the rules or by its name (`vocabulary`).
//! 2. `classify` sorts the entities by those roles.
//! 3. `spots`, `seams`, `fixtures` and `outline` each build their share of the part.
//! 4. `plausibility` asks whether the result can be one flat plate.
//!
//! Every step works on a `context`, and enters what it leaves out in the `skip_log`. `contour`
//! has the geometry that they share.

mod assign_roles;
mod check_roles;
mod classify;
mod context;
mod contour;
mod extract;
mod findings;
mod fixtures;
mod inspection;
mod layer_role;
mod mark;
mod model;
mod outline;
mod plausibility;
mod read;
mod seams;
mod skip_log;
mod spots;
mod vocabulary;

pub use inspection::Inspection;
pub use model::Part;
pub(crate) use model::{Weld, WeldShape};
pub use read::PointSet;
