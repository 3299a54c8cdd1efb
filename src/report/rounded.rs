//! Numbers as reports write them.

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::geometry::rounded;

/// A number, written to six decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, JsonSchema)]
#[schemars(inline, description = "")]
pub struct Rounded(pub f64);

impl Rounded {
    /// Each coordinate of a point, or each number of an array.
    pub fn each<const N: usize>(values: impl Into<[f64; N]>) -> [Self; N] {
        values.into().map(Self)
    }
}

impl Serialize for Rounded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(rounded(self.0, 6))
    }
}
