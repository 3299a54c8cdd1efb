//! A batch's index page.

use minijinja::{Value, context};

use super::markup::render;

/// One plate of a batch. Its text is shown as it is, never read as markup.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IndexRow {
    /// The plate's name.
    pub name: String,
    /// A word for how it went.
    pub status: String,
    /// Its report or picture, as a path from the index page with `/` between folders.
    pub link: Option<String>,
    /// How many welds its job makes.
    pub welds: Option<usize>,
    /// The estimated time from home to home.
    pub cycle_time_s: Option<f64>,
    /// The least gap on its path.
    pub min_clearance_mm: Option<f64>,
    /// Why it needs attention.
    pub cause: Option<String>,
}

impl IndexRow {
    /// A row with no link and no figures yet.
    pub fn new(name: impl Into<String>, status: impl Into<String>) -> Self {
        Self { name: name.into(), status: status.into(), ..Self::default() }
    }
}

/// A page that lists the plates of a batch, with a link to each.
pub fn index_html(rows: &[IndexRow]) -> String {
    render("index.html", context! { rows => rows.iter().map(row_context).collect::<Vec<_>>() })
}

fn row_context(row: &IndexRow) -> Value {
    let IndexRow { name, status, link, welds, cycle_time_s, min_clearance_mm, cause } = row.clone();
    context! { name, status, link, welds, cycle_time_s, min_clearance_mm, cause }
}
