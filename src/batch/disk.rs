//! File operations that survive a kill, a full disk and a power cut.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

use anyhow::Context;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use weldpath::{Cause, Diagnostic};

/// Marks the pages and pictures that weldpath may replace.
pub const SIGNATURE: &str = "<!-- Written by weldpath, which replaces this file. -->";

/// Far above any real drawing; it stops a device or a runaway pipe from filling memory.
const MOST_INPUT_BYTES: u64 = 512 << 20;

/// The pauses between tries to rename what another program has open.
const RETRY_PAUSES_MS: [u64; 5] = [10, 30, 100, 300, 600];

/// The bytes of a file that the user named, or an error that names it.
pub fn read_input(path: &Path) -> anyhow::Result<Vec<u8>> {
    read_bounded(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The bytes of a file, unless there are more than any input has.
pub fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();

    // A pipe or a device states no size, so the bytes that arrive are counted too.
    if size <= MOST_INPUT_BYTES {
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(MOST_INPUT_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 <= MOST_INPUT_BYTES {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is over the limit of {} MiB", MOST_INPUT_BYTES >> 20)))
}

/// The context of an error in writing `path`.
pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A warning about something in the output folder.
pub fn output_warning(path: &Path, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Cause::Output, message).in_file(&path.display().to_string())
}

/// The SHA-256 of `bytes`, as `sha256sum` prints it.
pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether anything is there, even a link that leads nowhere.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Whether a folder is there itself, not a link to one.
pub fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

/// Turns "not found" into `None`.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// The bytes of a plain file. A link, a pipe or a device is never one that weldpath wrote.
pub fn read_plain(path: &Path) -> Option<Vec<u8>> {
    let is_plain = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    if is_plain { fs::read(path).ok() } else { None }
}

/// `None` for a file that is missing or damaged.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&read_plain(path)?).ok()
}

/// Some file systems report a full disk only when the file is flushed.
pub fn write_flushed(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Puts a folder's entries on the disk. Windows and some network shares cannot, and need not.
pub fn flush_folder(path: &Path) -> io::Result<()> {
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(path)?.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(()),
        flushed => flushed,
    }
}

/// Replaces a file in one step, by way of the folder `scratch`, which the caller has locked.
pub fn replace(path: &Path, bytes: &[u8], scratch: &Path) -> io::Result<()> {
    let partial = scratch.join("partial");
    if read_plain(path).is_some_and(|old| old == bytes) {
        // A run that was killed may have left one, and no write is coming to reuse its name.
        let _ = fs::remove_file(&partial);
        return Ok(());
    }

    let replaced = write_flushed(&partial, bytes).and_then(|()| rename(&partial, path));
    if replaced.is_err() {
        // The next write reuses the name, so a failure to remove it loses nothing.
        let _ = fs::remove_file(&partial);
    }
    replaced
}

/// Renames, and waits about a second for another program to let go. On Windows, virus scanners
/// and the search index open each new file for a moment.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry_while_held_open(|| fs::rename(from, to))
}

fn retry_while_held_open(mut operation: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for pause_ms in RETRY_PAUSES_MS {
        match operation() {
            Err(error) if is_held_open(&error) => thread::sleep(Duration::from_millis(pause_ms)),
            result => return result,
        }
    }
    operation()
}

/// Whether this is how Windows, or a share that it serves, refuses to move or replace a file
/// that another program has open, or a folder that holds one.
pub fn is_held_open(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    error.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// Whether a file is there that holds `signature`, and so is weldpath's to replace.
pub fn is_signed(path: &Path, signature: &str) -> bool {
    read_plain(path).is_some_and(|bytes| String::from_utf8_lossy(&bytes).contains(signature))
}

/// An HTML page or SVG picture with the signature before its last closing tag.
pub fn signed(mut markup: String) -> String {
    markup.insert_str(markup.rfind("</").unwrap_or(markup.len()), SIGNATURE);
    markup
}

/// Swaps two folders in one step. `false` where the file system cannot.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
pub fn exchange(a: &Path, b: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    // Kernels, file systems and sandboxes each decline with another code. A true fault shows
    // again in the plain renames that follow.
    renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE).is_ok()
}

/// Swaps two folders in one step. `false` where the file system cannot.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Whether the file system lacks an operation, rather than failed at it.
pub fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if rustix::io::Errno::from_io_error(error) == Some(rustix::io::Errno::NOLCK) {
        return true;
    }
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result of an operation that fails as `faults` say and then works, and its tries.
    fn retried(faults: &[ErrorKind]) -> (Result<(), ErrorKind>, usize) {
        let mut tries = 0;
        let result = retry_while_held_open(|| {
            tries += 1;
            faults.get(tries - 1).map_or(Ok(()), |&kind| Err(kind.into()))
        });
        (result.map_err(|error| error.kind()), tries)
    }

    #[test]
    fn only_a_file_that_is_held_open_is_waited_for_and_not_for_ever() {
        use ErrorKind::{ResourceBusy, StorageFull};
        assert_eq!(retried(&[ResourceBusy; 2]), (Ok(()), 3));
        assert_eq!(retried(&[ResourceBusy; 9]), (Err(ResourceBusy), 6));
        assert_eq!(retried(&[StorageFull]), (Err(StorageFull), 1));
    }
}
