//! `[motion]`: how the robot moves between welds.

use schemars::JsonSchema;
use serde::Deserialize;

use super::slips;
use crate::settings::Faults;

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Motion {
    /// The straight approach and retract at each weld, along the torch.
    #[serde(rename = "approach")]
    pub approach_mm: f64,
    /// The speed of approach and retract, in mm/s.
    #[serde(rename = "approach_speed")]
    pub approach_speed_mm_s: f64,
    /// The acceleration of straight and circular moves, in mm/s², for the estimate and URScript.
    #[serde(rename = "acceleration")]
    pub acceleration_mm_s2: f64,
    /// The least gap to a fixture, the plate or the floor, and between the tool and the arm.
    #[serde(rename = "clearance")]
    pub clearance_mm: f64,
    /// PTP speed, as a percentage of the joints' top speeds.
    #[serde(rename = "speed")]
    pub speed_percent: f64,
    /// How far a rounded corner within a seam may leave the drawn line.
    #[serde(rename = "blend")]
    pub blend_tolerance_mm: f64,
    /// How far every joint stays from its limits at a weld.
    #[serde(rename = "joint_margin")]
    pub joint_margin_deg: f64,
    /// How far the wrist and the elbow stay from straight at a weld.
    #[serde(rename = "singularity_margin")]
    pub singularity_margin_deg: f64,
}

impl Default for Motion {
    fn default() -> Self {
        Self {
            approach_mm: 10.0,
            approach_speed_mm_s: 250.0,
            acceleration_mm_s2: 2500.0,
            clearance_mm: 5.0,
            speed_percent: 100.0,
            blend_tolerance_mm: 0.02,
            joint_margin_deg: 1.0,
            singularity_margin_deg: 3.0,
        }
    }
}

impl Motion {
    pub fn validate(&self, faults: &mut Faults) {
        for (key, value, range, unit) in [
            ("motion.approach", self.approach_mm, 0.5..=1000.0, "mm"),
            ("motion.approach_speed", self.approach_speed_mm_s, 1.0..=2000.0, "mm/s"),
            ("motion.acceleration", self.acceleration_mm_s2, 10.0..=1e5, "mm/s²"),
            ("motion.clearance", self.clearance_mm, 0.0..=1000.0, "mm"),
            ("motion.speed", self.speed_percent, 1.0..=100.0, "percent"),
            ("motion.blend", self.blend_tolerance_mm, 0.0..=5.0, "mm"),
            ("motion.joint_margin", self.joint_margin_deg, 0.0..=45.0, "degrees"),
            ("motion.singularity_margin", self.singularity_margin_deg, 0.0..=45.0, "degrees"),
        ] {
            faults.within(key, [value], range, unit);
        }

        slips::check_metres("motion.clearance", Some(self.clearance_mm), 0.1, faults);
        if self.speed_percent == 1.0 {
            faults.doubt(
                "motion.speed",
                "is 1 percent, so it may be a fraction",
                "full speed is 100",
            );
        }
    }
}
