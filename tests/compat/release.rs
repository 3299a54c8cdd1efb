//! The release's files, and today's binary at work in a copy of them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const POSTS: [&str; 7] = ["kuka", "abb", "fanuc", "yaskawa", "kawasaki", "ur", "generic"];

pub fn pinned_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compat/v1").join(name)
}

pub fn pinned(name: &str) -> String {
    fs::read_to_string(pinned_path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

pub fn pinned_json(name: &str) -> Value {
    serde_json::from_str(&pinned(name)).unwrap()
}

#[track_caller]
pub fn assert_none_removed(what: &str, released: &BTreeSet<String>, today: &BTreeSet<String>) {
    assert!(!released.is_empty(), "nothing is pinned of {what}");
    let removed: Vec<_> = released.difference(today).collect();
    assert!(removed.is_empty(), "{what} has lost {removed:#?}");
}

/// A fresh copy of `v1/`, as a user of the release would have it.
pub struct UserFolder(tempfile::TempDir);

impl UserFolder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&pinned_path(""), folder.path());
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Runs weldpath with the words of `line`, and gives its standard output.
    #[track_caller]
    pub fn run(&self, line: &str, exit_code: i32) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_weldpath"))
            .current_dir(self.0.path())
            .args(line.split_whitespace())
            .output()
            .unwrap();

        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(exit_code), "weldpath {line}\n{stderr}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, line: &str, exit_code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), exit_code)).unwrap()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
