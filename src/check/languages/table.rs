//! The languages that can be read, and how a file's name tells them apart.

use super::{generic, inform, kawasaki, krl, rapid, tp, urscript};
use crate::check::parsed_job::ParsedJob;
use crate::diagnostic::{Cause, Diagnostic};
use crate::files::TextFile;

#[derive(Debug)]
pub struct Language {
    /// The built-in post that writes it.
    pub post: &'static str,
    pub name: &'static str,
    /// In lower case.
    pub extensions: &'static [&'static str],
    pub read: fn(&TextFile, &mut ParsedJob),
}

pub const ALL: &[Language] = &[
    Language { post: "kuka", name: "KRL", extensions: &["src"], read: krl::read },
    Language { post: "abb", name: "RAPID", extensions: &["mod", "modx"], read: rapid::read },
    Language { post: "fanuc", name: "FANUC TP", extensions: &["ls"], read: tp::read },
    Language { post: "yaskawa", name: "INFORM", extensions: &["jbi"], read: inform::read },
    Language { post: "kawasaki", name: "AS", extensions: &["as", "pg"], read: kawasaki::read },
    Language { post: "ur", name: "URScript", extensions: &["script"], read: urscript::read },
    Language { post: "generic", name: "CSV", extensions: &["csv"], read: generic::read },
];

impl Language {
    /// Whether a file of this name holds programs.
    pub fn claims(&self, file_name: &str) -> bool {
        self.extensions.contains(&extension(file_name).as_str())
    }

    /// The generic post also keeps its header in a text file.
    pub fn reads(&self, file_name: &str) -> bool {
        self.claims(file_name) || self.is_generic() && extension(file_name) == "txt"
    }

    pub fn is_generic(&self) -> bool {
        self.post == "generic"
    }
}

fn extension(file_name: &str) -> String {
    file_name.rsplit_once('.').unwrap_or_default().1.to_lowercase()
}

/// The one language that the files are in. A CSV beside a controller's files is not a second job.
pub fn of_files(files: &[TextFile]) -> Result<&'static Language, Diagnostic> {
    let is_there = |language: &&Language| files.iter().any(|file| language.claims(&file.name));
    let mut found = ALL.iter().filter(is_there);

    let Some(language) = found.next() else {
        let known: Vec<_> = ALL.iter().flat_map(|language| language.extensions).copied().collect();
        let hint = format!("weldpath reads files that end in .{}", known.join(", ."));
        return Err(Diagnostic::new(Cause::Unreadable, "there is no job file here").with_hint(hint));
    };

    if let Some(other) = found.find(|other| !other.is_generic()) {
        let message = format!("there are files in both {} and {}", language.name, other.name);
        let fault = Diagnostic::new(Cause::Ambiguous, message);
        return Err(fault.with_hint("keep each job in a folder of its own"));
    }
    Ok(language)
}
