//! Imports run one way, down the floors of `docs/architecture.md`.

use std::path::{Path, PathBuf};

/// `part` takes its rules from `cell`, so here it stands above it.
const FLOORS: [&[&str]; 10] = [
    &["diagnostic", "files", "geometry"],
    &["text"],
    &["settings"],
    &["drawing", "tour", "robot", "collision"],
    &["cell"],
    &["part"],
    &["plan"],
    &["workspace"],
    &["planner", "post", "check", "report", "study"],
    &["job"],
];

fn floor_of(module: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| floor.contains(&module))
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "rs") => vec![path],
        Err(_) => Vec::new(),
    }
}

#[test]
fn no_module_imports_from_its_own_floor_or_above() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut seen, mut upward) = (0, Vec::new());
    for path in sources(root.clone()).into_iter().filter(|path| !path.ends_with("tests.rs")) {
        let top = path.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        let module = top.trim_end_matches(".rs");
        if ["lib", "main", "cli", "batch"].contains(&module) {
            continue;
        }
        let floor = floor_of(module).unwrap_or_else(|| panic!("`{module}` has no floor"));
        let text = std::fs::read_to_string(&path).unwrap();
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for rest in product.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            seen += 1;
            if used != module && floor_of(used).is_none_or(|used| used >= floor) {
                upward.push(format!("{} uses {used}", path.display()));
            }
        }
    }
    assert!(seen > 100 && upward.is_empty(), "{upward:#?}");
}
