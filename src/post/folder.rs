//! A post's files: built into the binary, or in a shop's folder.

use crate::diagnostic::{Cause, Diagnostic, Result, nearest_word};
use crate::files::{Files, TextFile, file_name};
use crate::text::decode_text;

pub const RULES: &str = "post.toml";
pub const SETUP: &str = "setup.j2";

pub struct BuiltInPost {
    pub id: &'static str,
    pub language: &'static str,
    /// Each file's name and text.
    files: &'static [(&'static str, &'static str)],
}

/// The post in `templates/<id>/`, with these program templates.
macro_rules! post {
    ($id:literal, $language:literal, $($program:literal),*) => {
        BuiltInPost {
            id: $id,
            language: $language,
            files: embedded!($id, $($program,)* "setup.j2", "post.toml"),
        }
    };
}

macro_rules! embedded {
    ($id:literal, $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../templates/", $id, "/", $name)))),*]
    };
}

pub const BUILT_IN: &[BuiltInPost] = &[
    post!("generic", "CSV of moves", "program.csv.j2", "program.txt.j2"),
    post!("kuka", "KUKA KRL", "program.src.j2"),
    post!("abb", "ABB RAPID", "program.mod.j2"),
    post!("fanuc", "FANUC TP, as LS", "program.LS.j2"),
    post!("yaskawa", "Yaskawa INFORM, in pulses", "program.JBI.j2"),
    post!("kawasaki", "Kawasaki AS", "program.as.j2"),
    post!("ur", "URScript", "program.script.j2"),
];

impl BuiltInPost {
    pub fn files(&self) -> Vec<TextFile> {
        self.files.iter().map(|&(name, text)| TextFile::new(name, text)).collect()
    }
}

pub fn built_in(id: &str) -> Option<&'static BuiltInPost> {
    BUILT_IN.iter().find(|post| post.id.eq_ignore_ascii_case(id))
}

pub fn unknown(id: &str, why: &str) -> Diagnostic {
    let hint = match nearest_word(id, BUILT_IN.iter().map(|post| post.id)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`weldpath list posts` shows the built-in ones".to_owned(),
    };
    Diagnostic::new(Cause::InvalidSetting, format!("the post `{id}` {why}")).with_hint(hint)
}

pub struct PostFolder {
    /// A built-in post's id, or the last part of the folder's path.
    pub id: String,
    pub is_built_in: bool,
    path: String,
    pub files: Vec<TextFile>,
}

/// A `program.<extension>.j2`, which makes one file for each program of a job.
#[derive(Clone, Debug)]
pub struct ProgramTemplate {
    pub path: String,
    pub extension: String,
}

impl PostFolder {
    pub fn read(id_or_path: &str, files: &dyn Files) -> Result<Self> {
        if let Some(post) = built_in(id_or_path) {
            let id = post.id.to_owned();
            return Ok(Self { path: id.clone(), id, is_built_in: true, files: post.files() });
        }

        let names = files.list(id_or_path).map_err(|error| {
            unknown(id_or_path, &format!("is not built in, nor a readable folder ({error})"))
        })?;
        let path = id_or_path.trim_end_matches(['/', '\\']).to_owned();
        let id = file_name(&path).to_owned();

        let mut folder = Self { id, is_built_in: false, path, files: Vec::new() };
        for name in names.into_iter().filter(|name| name == RULES || name.ends_with(".j2")) {
            let path = folder.path_of(&name);
            let text = read_trimmed(&path, files).map_err(|fault| fault.in_file(&path))?;
            folder.files.push(TextFile::new(name, text));
        }
        Ok(folder)
    }

    /// A file's name as errors give it.
    pub fn path_of(&self, name: &str) -> String {
        format!("{}/{name}", self.path)
    }

    pub fn program_templates(&self) -> Result<Vec<ProgramTemplate>> {
        let mut templates = Vec::new();
        for file in &self.files {
            if let Some(extension) = program_extension(&file.name) {
                let path = self.path_of(&file.name);
                templates.push(ProgramTemplate { path, extension: extension.to_owned() });
            }
        }

        if templates.is_empty() {
            let message = "this folder has no template named `program.<extension>.j2`";
            let fault = Diagnostic::new(Cause::Template, message)
                .in_file(&self.path)
                .with_hint("`weldpath template POST DIR` writes one to start from");
            return Err(fault.into());
        }
        Ok(templates)
    }
}

/// Blanks after a tag would become empty statements, and spoil a header's count of lines.
fn read_trimmed(path: &str, files: &dyn Files) -> Result<String, Diagnostic> {
    let bytes =
        files.read(path).map_err(|error| Diagnostic::new(Cause::Unreadable, error.to_string()))?;
    let text = decode_text(&bytes)?;

    Ok(text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

fn program_extension(name: &str) -> Option<&str> {
    let extension = name.strip_prefix("program.")?.strip_suffix(".j2")?;
    let is_plain = !extension.is_empty() && extension.chars().all(|c| c.is_ascii_alphanumeric());
    is_plain.then_some(extension)
}
