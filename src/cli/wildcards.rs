//! Expands `*` and `?` in paths, which Windows' shells leave to the program.
//!
//! Only the arguments that name inputs come here: in `--spots WELD*` the star is for layers.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use wildmatch::WildMatch;

/// Each path, or the sorted paths that it matches. One that exists as it is, or that matches
/// nothing, stays as it is, as in a Unix shell.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut expanded = Vec::new();
    for path in paths {
        let found = if path.symlink_metadata().is_ok() { Vec::new() } else { matches(path) };
        if found.is_empty() {
            expanded.push(path.clone());
        }
        expanded.extend(found);
    }
    expanded
}

fn matches(pattern: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for component in pattern.components() {
        if let Component::Normal(name) = component
            && name.to_string_lossy().contains(['*', '?'])
        {
            found = found.iter().flat_map(|folder| matching_entries(folder, name)).collect();
        } else {
            found.iter_mut().for_each(|path| path.push(component));
        }
    }

    found.retain(|path| path.symlink_metadata().is_ok());
    found.sort();
    found
}

/// In any letter case, as on Windows. Hidden files and those of an open spreadsheet never match.
fn matching_entries(folder: &Path, pattern: &OsStr) -> Vec<PathBuf> {
    let pattern = WildMatch::new_case_insensitive(&pattern.to_string_lossy());
    let is_match = |name: &str| pattern.matches(name) && !is_hidden(name);

    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name());
    names.filter(|name| is_match(&name.to_string_lossy())).map(|name| folder.join(name)).collect()
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$")
}
