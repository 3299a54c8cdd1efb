//! Located errors and warnings, each with a cause that a program can match and a hint for a person.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The result of any stage.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A weld's name: the one its point list gives it, or else its number in the drawing, from 1.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(untagged)]
#[non_exhaustive]
pub enum WeldId {
    /// A whole number.
    Number(u64),
    /// Any other text, `007` included.
    Name(String),
}

impl WeldId {
    /// Keeps the spelling: only text that a number prints back to becomes a number.
    pub(crate) fn parse(text: &str) -> Self {
        match text.parse::<u32>() {
            Ok(number) if number.to_string() == text => Self::Number(number.into()),
            _ => Self::Name(text.to_owned()),
        }
    }
}

impl fmt::Display for WeldId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// What a diagnostic is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// A file is damaged, or is not in a format that weldpath reads.
    Unreadable,
    /// An input can be read in more than one way, and the user must choose.
    Ambiguous,
    /// An input is past one of the stated size limits.
    TooLarge,
    /// A setting is unknown, out of range or at odds with another.
    InvalidSetting,
    /// A template cannot be rendered.
    Template,
    /// The drawing holds nothing to weld.
    NoWelds,
    /// The drawn geometry is doubtful: a gap, a branch, welds at different heights.
    Geometry,
    /// The arm is too short for a pose.
    OutOfReach,
    /// A joint would pass its limit.
    JointLimit,
    /// A straight or circular move would pass through a singularity, or outrun a joint.
    Singularity,
    /// The arm or the tool would come nearer to something than the clearance.
    Collision,
    /// No clear path joins two poses.
    NoRoute,
    /// A job's text does not do what the drawing and the cell ask.
    JobFault,
    /// An output file cannot be written, or a file of the user's is in its way.
    Output,
    /// weldpath went on from something that it could not confirm.
    Assumed,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about.
    pub cause: Cause,
    /// What is wrong, with the evidence.
    pub message: String,
    /// What the user can do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The file, as the caller named it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line in that file, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The weld that it concerns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weld: Option<WeldId>,
    /// The place that it concerns, in drawing coordinates and millimetres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<[f64; 2]>,
}

impl Diagnostic {
    /// A diagnostic with no location yet.
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { cause, message, hint: None, file: None, line: None, weld: None, place: None }
    }

    /// Adds what the user can do.
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn of_weld(self, weld: &WeldId) -> Self {
        Self { weld: Some(weld.clone()), ..self }
    }

    pub(crate) fn at_place(self, place: impl Into<[f64; 2]>) -> Self {
        Self { place: Some(place.into()), ..self }
    }
}

/// `file:line: message`, and the hint on a second line.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }

        f.write_str(&printable(&self.message))?;
        self.hint.iter().try_for_each(|hint| write!(f, "\n  hint: {}", printable(hint)))
    }
}

/// Users' text with its control characters escaped, so that a name cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// `1 spot`, `2 stitches`, `3 entities`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None if noun.ends_with("ch") => format!("{count} {noun}es"),
        None => format!("{count} {noun}s"),
    }
}

/// The first few of `names`, with commas between them.
pub(crate) fn listed(names: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 12;

    let mut names: Vec<String> = names.into_iter().take(MOST + 1).collect();
    if let Some(last) = names.get_mut(MOST) {
        *last = "…".to_owned();
    }
    names.join(", ")
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest_word<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());

    let nearest = candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(nearest) > 0.7).then_some(nearest)
}

/// Why a stage gave no result: every fault that it found, not only the first.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// The two ways to fail, which the command line tells apart by its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is readable but cannot be welded, or a job fails its check. Exit 1.
    Refused,
    /// The input or a setting is unreadable, ambiguous or invalid. Exit 2.
    BadInput,
}

impl Error {
    pub(crate) fn refused(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self { kind: ErrorKind::Refused, diagnostics: diagnostics.into_iter().collect() }
    }

    pub(crate) fn bad_input(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self { kind: ErrorKind::BadInput, diagnostics: diagnostics.into_iter().collect() }
    }

    /// Names the file in every diagnostic that names none.
    pub(crate) fn in_file(self, file: &str) -> Self {
        let diagnostics = self.diagnostics.into_iter().map(|d| d.in_file(file)).collect();
        Self { diagnostics, ..self }
    }

    /// Whether the input was bad, or sound but refused.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The faults, in a stable order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// The cause decides the kind.
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        use Cause::{Ambiguous, InvalidSetting, Template, TooLarge, Unreadable};
        match diagnostic.cause {
            Unreadable | Ambiguous | TooLarge | InvalidSetting | Template => {
                Self::bad_input([diagnostic])
            }
            _ => Self::refused([diagnostic]),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}
