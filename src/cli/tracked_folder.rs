//! The library's way to the files that a cell or a flag names.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use weldpath::Files;

use crate::batch::disk;

/// Files relative to one folder. It notes what it reads, so that a batch can tell if that changes.
#[derive(Default)]
pub struct TrackedFolder {
    /// Empty for the working folder.
    root: PathBuf,
    digests: Mutex<Vec<String>>,
}

impl TrackedFolder {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), digests: Mutex::default() }
    }

    /// The digest of everything read so far, in order.
    pub fn digests(&self) -> Vec<String> {
        self.lock().clone()
    }

    /// Counts `bytes` among what was read.
    pub fn track(&self, bytes: &[u8]) {
        self.lock().push(disk::digest(bytes));
    }

    /// Counts all that `other` has read, too.
    pub fn track_all(&self, other: &Self) {
        self.lock().extend(other.digests());
    }

    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.digests.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for TrackedFolder {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let bytes = disk::read_bounded(&self.root.join(path))?;
        self.track(&bytes);
        Ok(bytes)
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.root.join(folder))? {
            let entry = entry?;
            if entry.path().is_file() {
                names.push(entry.file_name().to_string_lossy().into_owned());
            }
        }
        names.sort();

        self.track(names.join("/").as_bytes());
        Ok(names)
    }
}
