//! Every command, flag, alias and choice that the release's `--help` lists.

use std::collections::BTreeSet;
use std::fs;

use crate::release::{UserFolder, assert_none_removed, pinned_path};

/// What a page of help lets a user type, without its descriptions.
fn vocabulary(help: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut argument = String::new();
    let mut positionals = 0;

    for line in help.lines() {
        let text = line.trim_start();
        let starts_entry = (2..=6).contains(&(line.len() - text.len()));

        if starts_entry && text.starts_with('-') {
            let spelling = text.split("  ").next().unwrap();
            let value = if spelling.contains('<') { " VALUE" } else { "" };
            for flag in spelling.split([' ', ',']).filter(|word| word.starts_with('-')) {
                argument = format!("{flag}{value}");
                found.insert(argument.clone());
            }
        } else if starts_entry && text.starts_with(['<', '[']) {
            positionals += 1;
            argument = format!("argument {positionals}");
            found.insert(argument.clone());
        } else if let Some(choice) = text.strip_prefix("- ") {
            found.insert(format!("{argument} = {}", choice.split(':').next().unwrap()));
        }

        for label in ["[possible values:", "[alias:", "[aliases:"] {
            let Some((_, rest)) = text.split_once(label) else { continue };
            let words = rest.split(']').next().unwrap().split([' ', ',']);
            found.extend(words.filter(|w| !w.is_empty()).map(|w| format!("{argument} = {w}")));
        }
    }
    found
}

#[test]
fn every_command_keeps_its_flags_and_their_choices() {
    let user = UserFolder::new();
    for entry in fs::read_dir(pinned_path("help")).unwrap() {
        let path = entry.unwrap().path();
        let command = path.file_stem().unwrap().to_str().unwrap().replace("weldpath", "");

        let released = vocabulary(&fs::read_to_string(&path).unwrap());
        let today = vocabulary(&user.run(&format!("{command} --help"), 0));
        assert_none_removed(&format!("`weldpath {command}`"), &released, &today);
    }
}

#[test]
fn the_help_is_read_down_to_aliases_and_choices() {
    let found = vocabulary(&crate::release::pinned("help/plan.txt"));
    for word in ["-o VALUE", "--output VALUE = --out", "--solver VALUE = aca-2", "--force"] {
        assert!(found.contains(word), "{word} is not among {found:#?}");
    }
}
