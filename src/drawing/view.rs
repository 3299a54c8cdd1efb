//! The side from which a drawing shows the plate's top face.

use nalgebra::Matrix3;
use schemars::JsonSchema;
use serde::Deserialize;

/// A CAD program's standard views. What is on the right of the screen is +x, and up is +y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum DrawingView {
    /// From +z.
    #[default]
    Top,
    /// From -z, with y up.
    Bottom,
    /// From -y, with z up.
    Front,
    /// From +y, with z up.
    Back,
    /// From -x, with z up.
    Left,
    /// From +x, with z up.
    Right,
}

impl DrawingView {
    /// From the file's axes to the plate's.
    pub fn rotation(self) -> Matrix3<f64> {
        let [right, up] = match self {
            Self::Top => [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            Self::Bottom => [[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            Self::Front => [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
            Self::Back => [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
            Self::Left => [[0.0, -1.0, 0.0], [0.0, 0.0, 1.0]],
            Self::Right => [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        }
        .map(nalgebra::RowVector3::from);
        Matrix3::from_rows(&[right, up, right.cross(&up)])
    }
}
