//! A post, loaded and fitted to a cell.

use minijinja::Environment;

use super::folder::{self, PostFolder, ProgramTemplate};
use super::rules::PostRules;
use super::{engine, fit};
use crate::cell::Cell;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, TextFile};

/// 2025-01-01, for the headers that must have a date.
const FIXED_DATE_UNIX_S: i64 = 1_735_689_600;

/// The templates of one controller's language, ready to render any number of plans.
#[derive(Clone, Debug)]
pub struct Post {
    id: String,
    is_built_in: bool,
    pub(super) rules: PostRules,
    pub(super) engine: Environment<'static>,
    pub(super) program_templates: Vec<ProgramTemplate>,
    pub(super) setup_template: String,
    pub(super) date_unix_s: i64,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Post {
    /// The id and the language of each built-in post.
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
        folder::BUILT_IN.iter().map(|post| (post.id, post.language))
    }

    /// The files of a built-in post, for a shop to adapt.
    pub fn templates(id: &str) -> Result<Vec<TextFile>> {
        let post = folder::built_in(id).ok_or_else(|| folder::unknown(id, "is not built in"))?;
        Ok(post.files())
    }

    /// The cell's post: a built-in one, or a folder of templates read through `files`.
    /// One that does not fit the cell's robot or settings is refused.
    pub fn load(cell: &Cell, files: &dyn Files) -> Result<Self> {
        let folder = PostFolder::read(&cell.post, files)?;
        let rules = PostRules::read(&folder)?;

        Ok(Self {
            warnings: fit::to_cell(&rules, &folder.id, cell)?,
            engine: engine::compile(&folder)?,
            program_templates: folder.program_templates()?,
            setup_template: folder.path_of(folder::SETUP),
            is_built_in: folder.is_built_in,
            id: folder.id,
            rules,
            date_unix_s: FIXED_DATE_UNIX_S,
        })
    }

    /// Sets the date of the headers that need one, in seconds since 1970. It is otherwise fixed.
    pub fn dated(self, unix_s: i64) -> Self {
        Self { date_unix_s: unix_s, ..self }
    }

    /// A built-in post's id, or the name of a folder of templates.
    pub(crate) fn id(&self) -> &str {
        &self.id
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.is_built_in
    }
}
