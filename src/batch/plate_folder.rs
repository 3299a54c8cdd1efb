//! One plate's files in the output folder: its job, or the note and picture of its failure.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use weldpath::{Cause, Diagnostic, TextFile};

use super::disk::{self, SIGNATURE, cannot_write, output_warning};
use super::layout;
use super::lock::FileLock;
use super::record::{JobRecord, JobState, PlateStatus, Status};
use super::swap::FolderSwap;

/// Where the output folder is.
pub struct OutputRoot {
    /// As the user named it, for messages.
    pub given: PathBuf,
    pub location: PathBuf,
}

impl OutputRoot {
    /// Writes a file beside the plates' folders, by way of the locked folder `scratch`. A file
    /// there that lacks `signature`, or that another program has open, stays, with a warning.
    pub fn replace_own(
        &self,
        file: &TextFile,
        signature: &str,
        scratch: &Path,
    ) -> anyhow::Result<Option<Diagnostic>> {
        let path = self.location.join(&file.name);
        let shown = self.given.join(&file.name);

        if disk::is_taken(&path) && !disk::is_signed(&path, signature) {
            let message = "not written, because a file of yours has this name";
            let hint = "move that file, or choose another folder with -o";
            return Ok(Some(output_warning(&shown, message).with_hint(hint)));
        }

        match disk::replace(&path, file.text.as_bytes(), scratch) {
            Ok(()) => Ok(None),
            Err(error) if disk::is_held_open(&error) && disk::is_taken(&path) => {
                let message = format!("not replaced, so it describes an earlier run: {error}");
                let hint = "close the program that has it open, and run weldpath again";
                Ok(Some(output_warning(&shown, message).with_hint(hint)))
            }
            Err(error) => Err(error).context(cannot_write(&shown)),
        }
    }
}

pub struct PlateFolder<'a> {
    root: &'a OutputRoot,
    pub name: String,
    location: PathBuf,
    /// Holds its lock, its last failure, and the folders of a swap.
    work: PathBuf,
}

impl<'a> PlateFolder<'a> {
    pub fn new(root: &'a OutputRoot, name: &str) -> Self {
        let work = root.location.join(layout::STATE).join(layout::PLATES).join(name);
        Self { root, name: name.to_owned(), location: root.location.join(name), work }
    }

    /// The folder, as the user would name it.
    pub fn shown(&self) -> PathBuf {
        self.root.given.join(&self.name)
    }

    /// Waits for any other run that is at this plate. Whatever writes to the folder needs it.
    pub fn lock(&self) -> anyhow::Result<FileLock> {
        fs::create_dir_all(&self.work)
            .and_then(|()| FileLock::exclusive(&self.work.join(layout::LOCK)))
            .with_context(|| cannot_write(&self.shown()))
    }

    pub fn holds_job(&self) -> bool {
        disk::is_taken(&self.location.join(layout::RECORD))
    }

    /// Which job the folder holds, after a run that `failed` or did not.
    pub fn job_state(&self, failed: bool) -> JobState {
        if !failed {
            JobState::Current
        } else if self.holds_job() {
            JobState::Old
        } else {
            JobState::Missing
        }
    }

    pub fn record(&self) -> Option<JobRecord> {
        JobRecord::read(&self.location)
    }

    pub fn is_intact(&self, record: &JobRecord) -> bool {
        record.is_intact(&self.location)
    }

    /// Refuses to take the place of what weldpath did not write.
    pub fn ensure_writable(&self) -> anyhow::Result<()> {
        const REMEDY: &str = "move it, or choose another folder with -o";
        let shown = self.shown();
        let is_folder = disk::is_folder(&self.location) || !disk::is_taken(&self.location);
        ensure!(is_folder, "{} is a file or a link, not a folder; {REMEDY}", shown.display());

        if self.holds_job() {
            return Ok(());
        }
        for name in layout::OUTPUTS {
            let path = self.location.join(name);
            let is_empty_folder = fs::read_dir(&path).is_ok_and(|mut all| all.next().is_none());
            if disk::is_taken(&path) && !is_empty_folder {
                bail!("weldpath has no record of writing {}; {REMEDY}", shown.join(name).display());
            }
        }
        Ok(())
    }

    /// Replaces the plate's folder, or leaves it as it was. `finish_swap` must follow.
    pub fn install(&self, files: &[TextFile]) -> anyhow::Result<()> {
        let Err(error) = self.swap().install(files) else { return Ok(()) };

        let mut message = cannot_write(&self.shown());
        if disk::is_held_open(&error) {
            message += " (close any program that has it, or a file in it, open)";
        }
        Err(error).context(message)
    }

    /// Clears up after a swap, with a warning for each file of the user's that had to move.
    pub fn finish_swap(&self) -> anyhow::Result<Vec<Diagnostic>> {
        let shown = self.shown();
        let kept_files = self.swap().finish().with_context(|| {
            let work = self.work.display();
            format!("cannot clear the earlier job of {} from {work}", shown.display())
        })?;

        let mut warnings = Vec::new();
        for file in kept_files {
            let kept = shown.join(&file.to);
            let message =
                format!("was not as weldpath wrote it, and is kept as {}", kept.display());
            warnings.push(output_warning(&shown.join(&file.from), message));
        }
        Ok(warnings)
    }

    fn swap(&self) -> FolderSwap<'_> {
        FolderSwap { folder: &self.location, work: &self.work }
    }

    /// How the last run ended, if it gave no job.
    pub fn failure(&self) -> Option<PlateStatus> {
        let path = self.work.join(layout::FAILURE);
        let unexplained = || {
            let fault = Diagnostic::new(Cause::Output, "the run failed, and could not note why");
            PlateStatus::new(Status::Error, &[fault])
        };
        disk::read_json(&path).or_else(|| disk::is_taken(&path).then(unexplained))
    }

    /// Notes a failure for the summary, and writes the picture of a refusal or removes an old one.
    pub fn set_failure(
        &self,
        status: &PlateStatus,
        picture: Option<String>,
    ) -> anyhow::Result<Option<Diagnostic>> {
        let path = self.work.join(layout::FAILURE);
        disk::replace(&path, &serde_json::to_vec(status)?, &self.work)
            // An empty file still fits on a full disk, and tells that the job is old.
            .inspect_err(|_| drop(fs::File::create_new(&path)))
            .with_context(|| format!("cannot note the failure of {}", self.shown().display()))?;

        let Some(svg) = picture else {
            self.remove_picture()?;
            return Ok(None);
        };
        let file = TextFile::new(self.picture_name(), disk::signed(svg));
        self.root.replace_own(&file, SIGNATURE, &self.work)
    }

    pub fn clear_failure(&self) -> anyhow::Result<()> {
        self.remove_picture()?;
        disk::if_present(fs::remove_file(self.work.join(layout::FAILURE)))
            .with_context(|| cannot_write(&self.work))?;
        Ok(())
    }

    /// Removes all that weldpath keeps of a plate that has no job.
    pub fn forget(&self) -> anyhow::Result<()> {
        self.clear_failure()?;
        disk::if_present(fs::remove_dir_all(&self.work))?;
        Ok(())
    }

    /// The file name of the picture of a refused plate, where there is one.
    pub fn picture(&self) -> Option<String> {
        let name = self.picture_name();
        disk::is_signed(&self.root.location.join(&name), SIGNATURE).then_some(name)
    }

    fn picture_name(&self) -> String {
        format!("{}{}", self.name, layout::REFUSAL_ENDING)
    }

    fn remove_picture(&self) -> anyhow::Result<()> {
        let Some(name) = self.picture() else { return Ok(()) };
        fs::remove_file(self.root.location.join(&name))
            .with_context(|| format!("cannot delete {}", self.root.given.join(name).display()))
    }
}
