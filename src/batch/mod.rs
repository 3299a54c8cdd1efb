//! Plans many drawings into one output folder, each plate whole or not at all.
//!
//! In come the paths that the user named and the settings of the run. Out go a folder for each
//! plate, a summary of them all, and an outcome for each plate, which `cli` prints.
//!
//! Start with `layout`, which draws the output folder. Then follow a run: `inputs` finds the
//! drawings, `output_folder` opens the folder and has `folder_names` name each plate, `workers`
//! shares the plates among threads, `plate` takes one from start to end by the run's `settings`,
//! and `summary` lists them. Below these, `plate_folder` and `swap` replace one plate's files,
//! `record` remembers what was written, and `disk` and `lock` deal with the file system.

pub mod disk;
mod folder_names;
mod inputs;
pub mod layout;
mod lock;
mod output_folder;
mod plate;
mod plate_folder;
mod record;
mod settings;
pub mod summary;
mod swap;
mod workers;

pub use inputs::{InputFile, find_drawings};
pub use output_folder::OutputFolder;
pub use plate::{PlateOutcome, PlateTask};
pub use record::{JobRecord, Status};
pub use settings::PlanSettings;
pub use workers::plan_all;
