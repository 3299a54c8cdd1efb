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
    /// The statement that has the controller drop an output on a stop, if the language has one.
    pub drop_on_stop: Option<&'static str>,
    pub safeguards: &'static [Safeguard],
}

/// A statement that a job should have before its first move.
#[derive(Debug)]
pub struct Safeguard {
    pub statement: &'static str,
    /// What may happen without it.
    pub otherwise: &'static str,
}

pub const ALL: &[Language] = &[
    Language {
        safeguards: &[Safeguard {
            statement: krl::STOP_INTERRUPT,
            otherwise: "a fault does not run IR_STOPM, where a shop switches the weld off",
        }],
        ..Language::new("kuka", "KRL", &["src"], krl::read)
    },
    Language::new("abb", "RAPID", &["mod", "modx"], rapid::read),
    Language::new("fanuc", "FANUC TP", &["ls"], tp::read),
    Language::new("yaskawa", "INFORM", &["jbi"], inform::read),
    Language {
        drop_on_stop: Some("RUNMASK"),
        safeguards: &[
            Safeguard { statement: kawasaki::CP_ON, otherwise: "a seam may stop at every point" },
            Safeguard {
                statement: kawasaki::QTOOL_OFF,
                otherwise: "the controller may put a tool of its own in place of the job's",
            },
        ],
        ..Language::new("kawasaki", "AS", &["as", "pg"], kawasaki::read)
    },
    Language {
        drop_on_stop: Some("set_runstate_standard_digital_output_to_value"),
        ..Language::new("ur", "URScript", &["script"], urscript::read)
    },
    Language::new("generic", "CSV", &["csv"], generic::read),
];

impl Language {
    const fn new(
        post: &'static str,
        name: &'static str,
        extensions: &'static [&'static str],
        read: fn(&TextFile, &mut ParsedJob),
    ) -> Self {
        Self { post, name, extensions, read, drop_on_stop: None, safeguards: &[] }
    }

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
