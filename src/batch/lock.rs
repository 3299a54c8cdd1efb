//! Locks between the processes that share an output folder.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use super::disk;

/// The system frees it when it is dropped or its process dies.
pub struct FileLock {
    _file: File,
    /// False where the file system has no locks at all.
    pub is_enforced: bool,
}

impl FileLock {
    /// Waits until nobody else holds it.
    pub fn exclusive(path: &Path) -> io::Result<Self> {
        Self::take(path, File::lock)
    }

    /// Any number may hold it at once.
    pub fn shared(path: &Path) -> io::Result<Self> {
        Self::take(path, File::lock_shared)
    }

    /// Whether somebody holds it now.
    pub fn is_held(path: &Path) -> io::Result<bool> {
        Ok(matches!(open(path)?.try_lock(), Err(TryLockError::WouldBlock)))
    }

    fn take(path: &Path, lock: fn(&File) -> io::Result<()>) -> io::Result<Self> {
        let file = open(path)?;
        match lock(&file) {
            Err(error) if !disk::is_unsupported(&error) => Err(error),
            locked => Ok(Self { _file: file, is_enforced: locked.is_ok() }),
        }
    }
}

/// On NFS a shared lock needs a file open for reading, and an exclusive lock one open for writing.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}
