//! How near to trouble a path may come.

use crate::cell::Cell;

/// Gaps are found to within this. One that is this little above the gap needed may be refused.
pub const RESOLUTION_MM: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct SafetyMargins {
    /// Added to each gap that must be kept.
    pub spare_mm: f64,
    pub joint_margin_deg: f64,
    pub singularity_margin_deg: f64,
    /// Between the wrist and the axis of J1.
    pub shoulder_margin_mm: f64,
}

impl SafetyMargins {
    /// What a finished job is held to.
    pub const CHECKING: Self = Self {
        spare_mm: -RESOLUTION_MM,
        joint_margin_deg: 0.0,
        singularity_margin_deg: 0.1,
        shoulder_margin_mm: 1.0,
    };

    /// Stricter than [`Self::CHECKING`] by more than any controller's rounding.
    pub fn planning(cell: &Cell) -> Self {
        Self {
            spare_mm: 0.05,
            joint_margin_deg: cell.motion.joint_margin_deg.max(0.01),
            singularity_margin_deg: cell.motion.singularity_margin_deg.max(0.5),
            shoulder_margin_mm: 10.0,
        }
    }
}
