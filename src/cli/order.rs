//! `weldpath order`.

use std::path::PathBuf;
use std::time::Instant;

use weldpath::Tour;

use super::console::{Console, Exit, PROGRESS_STEPS, progress_steps};
use super::point_flags::PointFlags;
use super::solver_flags::SolverFlags;

/// Find the shortest closed tour through an input's points, with no robot
#[derive(clap::Args)]
#[command(after_help = "Example:\n  weldpath order points.csv --time-limit 2 --json")]
pub struct OrderArgs {
    /// A DXF drawing, a point list (CSV, TSV, TXT or XLSX) or a TSPLIB file
    input: PathBuf,
    #[command(flatten)]
    points: PointFlags,
    #[command(flatten)]
    solver: SolverFlags,
}

pub fn run(args: &OrderArgs, console: &Console) -> anyhow::Result<Exit> {
    // The clock starts first, so that reading counts against a time limit.
    let mut search = args.solver.search()?;
    search.deadline = args.solver.time_limit.map(|limit| Instant::now() + limit);
    let points = args.points.read(&args.input, console)?;

    let bar = console.progress("ordering", PROGRESS_STEPS);
    let found = Tour::find(&points, &search, &|share| bar.set_position(progress_steps(share)));
    bar.finish_and_clear();

    let tour = found?;
    console.print(if console.json { serde_json::to_string(&tour)? } else { tour.to_string() })?;
    Ok(Exit::Done)
}
