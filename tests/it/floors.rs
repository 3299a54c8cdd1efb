//! Imports run one way: down the floors of `docs/architecture.md`, and never in a circle.

mod imports;

use imports::Imports;

/// From the ground up. The binary's modules stand on the library.
const FLOORS: [&[&str]; 9] = [
    &["geometry", "diagnostic", "files", "text", "settings", "xml"],
    &["drawing", "tour", "collision", "mesh", "robot", "machine", "controller"],
    &["part", "cell"],
    &["plan"],
    &["workspace"],
    &["planner", "post", "check", "report", "study"],
    &["lib", "job"],
    &["batch"],
    &["main", "cli"],
];

/// The modules on this floor do not import each other at all, so that `check` stays a second
/// opinion on `post`, and none of them depends on how a plan was found.
const INDEPENDENT_FLOOR: usize = 5;

fn top_module(module: &str) -> &str {
    module.split("::").next().unwrap()
}

fn floor_of(module: &str) -> usize {
    let floor = FLOORS.iter().position(|floor| floor.contains(&module));
    floor.unwrap_or_else(|| panic!("`{module}` has no floor"))
}

fn upward_imports(imports: &Imports) -> Vec<String> {
    let mut upward = Vec::new();
    for (module, all_used) in imports {
        let own_floor = floor_of(top_module(module));
        for used in all_used.iter().filter(|used| top_module(used) != top_module(module)) {
            let floor = floor_of(top_module(used));
            if floor > own_floor || floor == own_floor && floor == INDEPENDENT_FLOOR {
                upward.push(format!("{module} uses {used}"));
            }
        }
    }
    upward
}

/// The imports between the top modules, whichever of their files make them.
fn between_top_modules(imports: &Imports) -> Imports {
    let mut between = Imports::new();
    for (module, all_used) in imports {
        let own = top_module(module);
        let others = all_used.iter().map(|used| top_module(used)).filter(|&used| used != own);
        between.entry(own.to_owned()).or_default().extend(others.map(str::to_owned));
    }
    between
}

#[test]
fn no_module_imports_from_above() {
    let imports = imports::of(&imports::sources());
    assert!(imports["cli::plan"].contains("batch") && imports["job"].contains("check"));
    assert_eq!(upward_imports(&imports), [""; 0]);
}

#[test]
fn no_files_and_no_modules_import_each_other() {
    let imports = imports::of(&imports::sources());
    let circles = imports::circles(&imports);
    assert!(circles.is_empty(), "{circles:#?}");

    let between = between_top_modules(&imports);
    assert_eq!(imports::circles(&between), [].into());
}

#[test]
fn circles_and_upward_imports_are_found_however_they_are_written() {
    let sources = [
        ("cell", "mod tool; mod job; pub use tool::Tool; // crate::post::Post"),
        ("cell::tool", "use super::{job::{self as j, Name}, Cell};"),
        ("cell::job", "fn f() { println!(\"crate::check::X {}\", crate::post::ID); }"),
        ("post", "use crate::{Plan, check::Verdict};"),
        ("check", "use std::fmt;\n#[cfg(test)]\nmod tests { use crate::post::Post; }"),
    ];
    let imports = imports::of(&sources.map(|(name, text)| (name.into(), text.into())).into());

    assert_eq!(imports::circles(&imports), [vec!["cell", "cell::tool"]].into());
    let upward = ["cell::job uses post", "post uses check", "post uses lib"];
    assert_eq!(upward_imports(&imports), upward);
}
