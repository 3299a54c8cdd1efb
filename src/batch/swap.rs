//! Replaces a plate's folder whole, and keeps whatever else its user has put there.
//!
//! The work passes through three folders beside the plate's lock, whose names tell a later run how
//! far a killed one came:
//!
//! - `draft` is being written, and holds nothing of the user's.
//! - `spare` is whole: the new folder before the exchange, and the old one after it.
//! - `former` is the old folder, where the file system cannot exchange and two renames must do.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use weldpath::TextFile;

use super::record::JobRecord;
use super::{disk, layout};

const DRAFT: &str = "draft";
const SPARE: &str = "spare";
const FORMER: &str = "former";

/// A plate's folder, and a locked folder on the same file system to prepare it in.
pub struct FolderSwap<'a> {
    pub folder: &'a Path,
    pub work: &'a Path,
}

/// A file that was edited or in the way, and where in the plate's folder it is now.
#[derive(Debug, PartialEq)]
pub struct KeptFile {
    pub from: PathBuf,
    pub to: PathBuf,
}

impl FolderSwap<'_> {
    /// Puts `files`, named by their paths in the folder, in place. After an error the old folder
    /// is as it was. Either way, `finish` must follow.
    pub fn install(&self, files: &[TextFile]) -> io::Result<()> {
        self.prepare(files)?;

        let spare = self.work.join(SPARE);
        if !disk::is_taken(self.folder) {
            disk::rename(&spare, self.folder)
        } else if disk::exchange(&spare, self.folder) {
            Ok(())
        } else {
            self.rename_twice()
        }
    }

    /// Writes the new folder, and names it `spare` once all of it is on the disk.
    fn prepare(&self, files: &[TextFile]) -> io::Result<()> {
        let draft = self.work.join(DRAFT);
        let mut folders = BTreeSet::new();
        for file in files {
            let path = draft.join(&file.name);
            let folder = path.parent().unwrap_or(&draft);
            if folders.insert(folder.to_owned()) {
                fs::create_dir_all(folder)?;
            }
            disk::write_flushed(&path, file.text.as_bytes())?;
        }

        for folder in &folders {
            disk::flush_folder(folder)?;
        }
        disk::rename(&draft, &self.work.join(SPARE))
    }

    /// Between the two renames the plate has no folder, but it never has half of one.
    fn rename_twice(&self) -> io::Result<()> {
        let former = self.work.join(FORMER);
        disk::rename(self.folder, &former)?;

        let installed = disk::rename(&self.work.join(SPARE), self.folder);
        if installed.is_err() {
            disk::rename(&former, self.folder)?;
        }
        installed
    }

    /// Finishes what `install` began, in this run or in one that was killed at any point.
    pub fn finish(&self) -> io::Result<Vec<KeptFile>> {
        let [draft, spare, former] = [DRAFT, SPARE, FORMER].map(|name| self.work.join(name));
        disk::if_present(fs::remove_dir_all(draft))?;

        let killed_between_renames =
            disk::is_taken(&former) && disk::is_taken(&spare) && !disk::is_taken(self.folder);
        if killed_between_renames {
            disk::rename(&spare, self.folder)?;
        }

        let mut kept = Vec::new();
        for old in [spare, former] {
            if disk::is_taken(&old) {
                kept.extend(self.remove_old(&old)?);
            }
        }
        Ok(kept)
    }

    /// Moves the user's files from `old` to the plate's folder, and deletes weldpath's own.
    fn remove_old(&self, old: &Path) -> io::Result<Vec<KeptFile>> {
        let mut entries = OldEntries {
            old,
            new: self.folder,
            record: JobRecord::read(old),
            own: Vec::new(),
            displaced: Vec::new(),
            emptied: Vec::new(),
        };
        entries.carry_over(Path::new(""))?;

        let mut kept = Vec::new();
        for path in &entries.displaced {
            kept.push(self.keep(old, path)?);
        }

        // The old job may go only once a power cut can no longer bring its folder back.
        if let Some(output_folder) = self.folder.parent() {
            disk::flush_folder(output_folder)?;
        }
        for path in &entries.own {
            fs::remove_file(old.join(path))?;
        }
        // The record goes last, since without it the files above would pass for the user's.
        disk::if_present(fs::remove_file(old.join(layout::RECORD)))?;
        for path in &entries.emptied {
            fs::remove_dir(old.join(path))?;
        }
        Ok(kept)
    }

    /// Moves a file out of `job/` and gives it another ending, so that no controller loads it.
    fn keep(&self, old: &Path, path: &Path) -> io::Result<KeptFile> {
        for number in 1..u32::MAX {
            let mut name = path.file_name().unwrap_or_default().to_owned();
            name.push(format!(".kept-{number}"));

            let target = self.folder.join(&name);
            if !disk::is_taken(&target) {
                move_to(&old.join(path), &target)?;
                return Ok(KeptFile { from: path.to_owned(), to: name.into() });
            }
        }
        Err(io::ErrorKind::AlreadyExists.into())
    }
}

/// The entries of an old folder, by what is to become of them. Paths are relative to it.
struct OldEntries<'a> {
    old: &'a Path,
    new: &'a Path,
    record: Option<JobRecord>,
    /// As weldpath wrote them.
    own: Vec<PathBuf>,
    /// Edited by hand, or under a name that the new folder uses.
    displaced: Vec<PathBuf>,
    /// Folders, the innermost first.
    emptied: Vec<PathBuf>,
}

impl OldEntries<'_> {
    /// Moves what is plainly the user's to the same place in the new folder, and lists the rest.
    fn carry_over(&mut self, within: &Path) -> io::Result<()> {
        let mut paths = BTreeSet::new();
        for entry in fs::read_dir(self.old.join(within))? {
            paths.insert(within.join(entry?.file_name()));
        }
        paths.remove(Path::new(layout::RECORD));

        for path in paths {
            let from = self.old.join(&path);
            let to = self.new.join(&path);
            let may_be_output = self.may_be_output(&path);
            let can_merge = disk::is_folder(&to) || may_be_output && !disk::is_taken(&to);

            if disk::is_folder(&from) && can_merge {
                self.carry_over(&path)?;
            } else if self.is_as_written(&path) {
                self.own.push(path);
            } else if may_be_output || disk::is_taken(&to) {
                self.displaced.push(path);
            } else {
                move_to(&from, &to)?;
            }
        }
        self.emptied.push(within.to_owned());
        Ok(())
    }

    fn is_as_written(&self, path: &Path) -> bool {
        let name = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
        self.record.as_ref().is_some_and(|record| record.wrote(self.old, &name))
    }

    /// Whether the old job had a file at or under `path`. With its record damaged, any file in
    /// `job/` may be part of it.
    fn may_be_output(&self, path: &Path) -> bool {
        match &self.record {
            Some(record) => record.files.keys().any(|file| Path::new(file).starts_with(path)),
            None => path.starts_with(layout::JOB),
        }
    }
}

fn move_to(from: &Path, to: &Path) -> io::Result<()> {
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    disk::rename(from, to)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn job(program: &str, text: &str) -> Vec<TextFile> {
        let mut files = vec![TextFile::new(program, text), TextFile::new("plan.json", text)];
        let digests = files.iter().map(|f| (f.name.clone(), disk::digest(f.text.as_bytes())));
        let record = JobRecord { files: digests.collect(), ..JobRecord::default() };
        files.push(TextFile::new(layout::RECORD, serde_json::to_string(&record).unwrap()));
        files
    }

    fn contents(folder: &Path) -> BTreeMap<PathBuf, String> {
        let mut found = BTreeMap::new();
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = PathBuf::from(entry.file_name());
            if entry.path().is_dir() {
                found.extend(contents(&entry.path()).into_iter().map(|(p, t)| (name.join(p), t)));
            } else if name != Path::new(layout::RECORD) {
                found.insert(name, fs::read_to_string(entry.path()).unwrap());
            }
        }
        found
    }

    /// Lets `kill` take the replacement of an old job part of the way, and then finishes it.
    #[track_caller]
    fn recovers_to(program: &str, text: &str, kill: impl Fn(&FolderSwap, &[TextFile])) {
        let root = tempfile::tempdir().unwrap();
        let swap =
            FolderSwap { folder: &root.path().join("plate"), work: &root.path().join("work") };
        swap.install(&job("job/old.src", "old")).unwrap();
        fs::write(swap.folder.join("job/notes.txt"), "mine").unwrap();
        kill(&swap, &job("job/new.src", "new"));

        assert_eq!(swap.finish().unwrap(), []);
        let expected = [(program, text), ("plan.json", text), ("job/notes.txt", "mine")];
        assert_eq!(contents(swap.folder), expected.map(|(p, t)| (p.into(), t.into())).into());
        assert!(JobRecord::read(swap.folder).unwrap().is_intact(swap.folder));
        assert_eq!(fs::read_dir(swap.work).unwrap().count(), 0);
    }

    #[test]
    fn a_kill_before_the_swap_leaves_the_old_job() {
        recovers_to("job/old.src", "old", |swap, _| {
            fs::create_dir(swap.work.join(DRAFT)).unwrap();
            fs::write(swap.work.join(DRAFT).join("plan.json"), "ne").unwrap();
        });
        recovers_to("job/old.src", "old", |swap, new| swap.prepare(new).unwrap());
    }

    #[test]
    fn a_kill_after_the_swap_leaves_the_new_job() {
        recovers_to("job/new.src", "new", |swap, new| swap.install(new).unwrap());
    }

    #[test]
    fn two_renames_do_where_there_is_no_exchange() {
        recovers_to("job/new.src", "new", |swap, new| {
            swap.prepare(new).unwrap();
            swap.rename_twice().unwrap();
        });
    }

    #[test]
    fn a_kill_between_the_two_renames_is_made_good() {
        recovers_to("job/new.src", "new", |swap, new| {
            swap.prepare(new).unwrap();
            fs::rename(swap.folder, swap.work.join(FORMER)).unwrap();
        });
    }

    #[test]
    fn a_kill_while_the_old_job_is_deleted_is_made_good() {
        let deleted = ["job/old.src", "plan.json", layout::RECORD];
        for count in 0..=deleted.len() {
            recovers_to("job/new.src", "new", |swap, new| {
                swap.prepare(new).unwrap();
                swap.rename_twice().unwrap();
                let old = swap.work.join(FORMER);
                fs::rename(old.join("job/notes.txt"), swap.folder.join("job/notes.txt")).unwrap();
                deleted[..count].iter().for_each(|path| fs::remove_file(old.join(path)).unwrap());
            });
        }
    }
}
