//! Ways to measure a step between two points: the true distance, and TSPLIB's rounded ones.

use std::fmt;

use super::plane::Point;

/// How the length of a tour is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// The true distance.
    #[default]
    Euclidean,
    /// TSPLIB's `EUC_2D`: rounded to the nearest whole number.
    Euc2d,
    /// TSPLIB's `CEIL_2D`: rounded up.
    Ceil2d,
    /// TSPLIB's `ATT`: divided by √10, then rounded up.
    Att,
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl Metric {
    pub(crate) fn distance(self, a: Point, b: Point) -> f64 {
        let squared = (a - b).norm_squared();
        match self {
            Self::Euclidean => squared.sqrt(),
            Self::Euc2d => (squared.sqrt() + 0.5).floor(),
            Self::Ceil2d => squared.sqrt().ceil(),
            Self::Att => (squared / 10.0).sqrt().ceil(),
        }
    }
}
