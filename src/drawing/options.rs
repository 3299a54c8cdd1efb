//! The user's answers to what a file may leave open.

use encoding_rs::Encoding;

use super::units::Units;

/// Each of these overrides what the file says or suggests.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions<'a> {
    pub units: Option<Units>,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<char>,
    pub sheet: Option<&'a str>,
}
