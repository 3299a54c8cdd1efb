//! One parser for each language. A file's text comes in, and its statements go into a parsed job.
//!
//! Each parser knows what weldpath writes, what a controller adds on saving it, and the safety
//! lines that a shop adds. It reports any other line. `table` lists the languages, and `syntax` has
//! the pieces that the parsers are built from. `krl` is the plainest parser, and the one to read
//! first.

mod generic;
mod inform;
mod kawasaki;
mod krl;
mod rapid;
pub mod syntax;
mod table;
mod tp;
mod urscript;

pub use table::{ALL, Language, of_files};
