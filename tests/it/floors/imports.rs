//! Which file of `src/` imports which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::iter::Peekable;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each module, by a path such as `tour::eax`, the modules that it names.
pub type Imports = BTreeMap<String, BTreeSet<String>>;

/// The text of each module in `src/`, but for the files of unit tests.
pub fn sources() -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut found);
    found
}

fn read_folder(folder: &Path, parent: &str, found: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let module = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "mod" => parent.to_owned(),
            name => child(parent, name),
        };

        if path.is_dir() {
            read_folder(&path, &module, found);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            found.insert(module, fs::read_to_string(&path).unwrap());
        }
    }
}

fn child(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}::{name}") }
}

/// A path imports the last module in it. So `super::Thing` imports the parent, even where the
/// parent only passes `Thing` on. A bare `mod name;` imports nothing.
pub fn of(sources: &BTreeMap<String, String>) -> Imports {
    let mut imports = Imports::new();
    for (module, text) in sources {
        let text = text.replace("\r\n", "\n");
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let mut paths = Vec::new();
        find_paths(product.parse().unwrap(), &mut paths);

        let used = paths.iter().filter_map(|path| resolve(path, module, sources));
        imports.insert(module.clone(), used.filter(|used| used != module).collect());
    }
    imports
}

/// Every path with a `::` in it, in a `use` or anywhere else, macros included.
fn find_paths(tokens: TokenStream, paths: &mut Vec<Vec<String>>) {
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => find_paths(group.stream(), paths),
            TokenTree::Ident(name) if skip_colons(&mut tokens) => {
                read_path(vec![name.to_string()], &mut tokens, paths);
            }
            _ => {}
        }
    }
}

type Tokens = Peekable<proc_macro2::token_stream::IntoIter>;

fn skip_colons(tokens: &mut Tokens) -> bool {
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ':');
    tokens.next_if(is_colon).is_some() && tokens.next_if(is_colon).is_some()
}

/// Reads what follows `prefix::`, which may be a list in braces.
fn read_path(mut prefix: Vec<String>, tokens: &mut Tokens, paths: &mut Vec<Vec<String>>) {
    match tokens.next() {
        Some(TokenTree::Ident(name)) => {
            prefix.push(name.to_string());
            if skip_colons(tokens) { read_path(prefix, tokens, paths) } else { paths.push(prefix) }
        }
        Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
            let mut items = list.stream().into_iter().peekable();
            while items.peek().is_some() {
                read_path(prefix.clone(), &mut items, paths);
                items.find(|token| token.to_string() == ",");
            }
        }
        _ => paths.push(prefix),
    }
}

/// The last module in a path that the module `from` writes. `None` if it is another crate's.
fn resolve(path: &[String], from: &str, sources: &BTreeMap<String, String>) -> Option<String> {
    let mut module = if ["lib", "main"].contains(&from) { "" } else { from }.to_owned();
    for (index, name) in path.iter().enumerate() {
        match name.as_str() {
            "crate" => module.clear(),
            "self" => {}
            "super" => module.truncate(module.rfind("::").unwrap_or(0)),
            name if sources.contains_key(&child(&module, name)) => module = child(&module, name),
            _ if index == 0 => return None,
            _ => break,
        }
    }
    Some(if module.is_empty() { "lib".to_owned() } else { module })
}

/// Each group of modules that all import each other, directly or not.
pub fn circles(imports: &Imports) -> BTreeSet<Vec<&str>> {
    let reached: BTreeMap<&str, BTreeSet<&str>> =
        imports.keys().map(|module| (module.as_str(), reachable(module, imports))).collect();

    let mut circles = BTreeSet::new();
    for (module, others) in &reached {
        let leads_back = |other: &&str| reached.get(other).is_some_and(|all| all.contains(module));
        circles.insert(others.iter().copied().filter(leads_back).collect());
    }
    circles.remove(&Vec::new());
    circles
}

fn reachable<'a>(start: &'a str, imports: &'a Imports) -> BTreeSet<&'a str> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(module) = pending.pop() {
        for used in imports.get(module).into_iter().flatten() {
            if reached.insert(used.as_str()) {
                pending.push(used);
            }
        }
    }
    reached
}
