//! The flags that name the cell file, and those that override it.

use std::io;
use std::path::{self, Path, PathBuf};

use weldpath::{Cell, Overrides, Post, Robot, Units};

use super::tracked_folder::TrackedFolder;
use crate::batch::disk;

/// The flags that say how a drawing is read.
#[derive(Clone, Debug, clap::Args)]
pub struct CellFlags {
    /// The cell file: robot, tool, frame, fixtures, layer rules and process
    #[arg(long, value_name = "FILE")]
    pub cell: Option<PathBuf>,
    /// The drawing's units, whatever its header says: mm, cm, m, in, ft, ...
    #[arg(long)]
    pub units: Option<Units>,
    /// A layer that holds the spot welds; may be repeated, and may hold * and ?
    #[arg(long, value_name = "LAYER")]
    pub spots: Vec<String>,
    /// Leave out what cannot be welded, and list it, rather than refuse the plate
    #[arg(long)]
    pub skip_unweldable: bool,
}

/// The flags that say what runs the job.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct MachineFlags {
    /// A built-in robot (see `weldpath list robots`), or a robot file
    #[arg(long, value_name = "ID")]
    pub robot: Option<String>,
    /// A built-in post (see `weldpath list posts`), or a folder of templates
    #[arg(long, value_name = "ID")]
    pub post: Option<String>,
}

impl CellFlags {
    /// The cell, and the folder through which it read whatever it names.
    pub fn load(&self, machine: &MachineFlags) -> anyhow::Result<(Cell, TrackedFolder)> {
        let cell_folder = self.cell.as_deref().and_then(Path::parent);
        let folder = cell_folder.map(TrackedFolder::new).unwrap_or_default();

        let mut overrides = Overrides::default();
        overrides.units = self.units;
        overrides.spots.clone_from(&self.spots);
        overrides.skip_unweldable = self.skip_unweldable;
        overrides.post = machine.post.as_deref().map(post_id_or_path).transpose()?;
        if let Some(robot) = &machine.robot {
            let working_folder = TrackedFolder::default();
            overrides.robot = Some(Robot::load(robot, &working_folder)?);
            folder.track_all(&working_folder);
        }

        let (name, bytes) = match &self.cell {
            Some(path) => (path.display().to_string(), disk::read_input(path)?),
            None => ("the default cell".to_owned(), Vec::new()),
        };
        let cell = Cell::read(&name, &bytes, &overrides, &folder)?;
        folder.track(&bytes);
        Ok((cell, folder))
    }
}

/// Makes a folder of templates absolute, since the cell would look for it beside the cell file.
fn post_id_or_path(post: &str) -> io::Result<String> {
    let is_built_in = Post::built_in().any(|(id, _)| id == post);
    let is_folder = post.contains(path::is_separator) || !is_built_in && Path::new(post).is_dir();
    Ok(if is_folder { path::absolute(post)?.display().to_string() } else { post.to_owned() })
}
