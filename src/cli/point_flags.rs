//! The flags by which `order` and `study` read an input as bare points.

use std::path::Path;

use weldpath::{Metric, PointSet};

use super::cell_flags::{CellFlags, MachineFlags};
use super::console::Console;
use crate::batch::disk;

/// The flags that say how an input becomes points.
#[derive(clap::Args)]
pub struct PointFlags {
    /// How steps are measured [default: a TSPLIB file's own, else euclidean]
    #[arg(long, value_enum)]
    metric: Option<Metric>,
    #[command(flatten)]
    cell: CellFlags,
}

impl PointFlags {
    pub fn read(&self, path: &Path, console: &Console) -> anyhow::Result<PointSet> {
        let (cell, _) = self.cell.load(&MachineFlags::default())?;
        let bytes = disk::read_input(path)?;
        let points = PointSet::read(&path.display().to_string(), &bytes, &cell)?;
        console.warn(points.warnings());

        Ok(match self.metric {
            Some(metric) => points.with_metric(metric),
            None => points,
        })
    }
}
