//! What version 1 promised to users, held against what release 0616fdb wrote in `v1/`.
//!
//! These tests allow additions and fail on a removal. They pin names, types and meanings, never
//! wording, weld order, times or a job's text. Add to `v1/`, and never edit what is there.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod api;
mod documents;
mod flags;
mod release;
mod schemas;
mod stored_files;
