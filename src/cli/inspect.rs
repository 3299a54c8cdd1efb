//! `weldpath inspect`.

use std::path::PathBuf;

use weldpath::Inspection;

use super::cell_flags::{CellFlags, MachineFlags};
use super::console::{Console, Exit};
use crate::batch::disk;

/// Show what a drawing holds, what would be welded, and what is left out and why
#[derive(clap::Args)]
#[command(after_help = "Example:\n  weldpath inspect plate.dxf --spots WELDS --units mm")]
pub struct InspectArgs {
    /// A DXF drawing, a point list (CSV, TSV, TXT or XLSX) or a TSPLIB file
    input: PathBuf,
    #[command(flatten)]
    cell: CellFlags,
}

pub fn run(args: &InspectArgs, console: &Console) -> anyhow::Result<Exit> {
    let (cell, _) = args.cell.load(&MachineFlags::default())?;
    let name = args.input.display().to_string();
    let inspection = Inspection::read(&name, &disk::read_input(&args.input)?, &cell)?;

    if console.json {
        console.print(serde_json::to_string_pretty(&inspection)?)?;
    } else {
        console.print(&inspection)?;
    }
    console.warn(inspection.warnings());
    Ok(Exit::Done)
}
