//! Positions that real controllers reported, for tests.

use std::io;

use serde::Deserialize;

use crate::cell::{Cell, Overrides};
use crate::files::Files;
use crate::geometry::{Pose, pose};
use crate::robot::Joints;

#[derive(Debug, Deserialize)]
pub struct ControllerReading {
    pub post: String,
    opw: Option<[f64; 7]>,
    offsets: Option<[f64; 6]>,
    signs: Option<[f64; 6]>,
    pulses_per_degree: Option<[f64; 6]>,
    #[serde(default)]
    tool: [f64; 6],
    #[serde(default)]
    pub frame: [f64; 6],
    #[serde(alias = "pulses")]
    pub joints: [f64; 6],
    pub pose: Vec<f64>,
    #[serde(default)]
    pub flags: String,
    known: Option<String>,
}

/// How closely a reading can be compared.
pub struct ReadingAccuracy {
    /// What the digits of the reading allow; for a UR, what one arm's own calibration does.
    pub mm: f64,
    pub deg: f64,
    /// How many of x, y and z are known.
    pub axes: usize,
    pub has_orientation: bool,
}

pub fn all() -> Vec<ControllerReading> {
    #[derive(Deserialize)]
    struct ReadingsFile {
        reading: Vec<ControllerReading>,
    }
    let file: ReadingsFile =
        toml::from_str(include_str!("../../fixtures/controller_readings.toml")).unwrap();
    assert_eq!(file.reading.len(), 31);
    file.reading
}

impl ControllerReading {
    /// A cell with this reading's arm and tool.
    pub fn cell(&self) -> Cell {
        let robot = match self.post.as_str() {
            "ur" => "ur10e",
            "kawasaki" => "kawasaki-rs013n",
            _ => "arm.toml",
        };
        let text = format!(
            "robot = {robot:?}\ntool.tcp = {:?}\nplate.frame = {:?}",
            self.tool, self.frame
        );
        Cell::read("cell.toml", text.as_bytes(), &Overrides::default(), self).unwrap()
    }

    pub fn joints_deg(&self) -> Joints {
        let per_degree = if self.post == "ur" {
            [1f64.to_radians(); 6]
        } else {
            self.pulses_per_degree.unwrap_or([1.0; 6])
        };
        std::array::from_fn(|axis| self.joints[axis] / per_degree[axis])
    }

    pub fn accuracy(&self) -> ReadingAccuracy {
        let (mm, deg) = match self.post.as_str() {
            "ur" => (0.85, 0.32),
            "kawasaki" => (0.0, 0.15),
            "fanuc" => (0.3, 0.02),
            _ => (0.05, 0.005),
        };
        let (axes, has_orientation) = match self.known.as_deref() {
            None => (3, true),
            Some("position") => (3, false),
            Some("orientation") => (0, true),
            Some(_) => (2, true),
        };
        ReadingAccuracy { mm, deg, axes, has_orientation }
    }

    #[track_caller]
    pub fn assert_same(&self, a: &Pose, b: &Pose) {
        let ReadingAccuracy { mm, deg, axes, has_orientation } = self.accuracy();
        let miss = a.translation.vector - b.translation.vector;
        assert!(miss.rows(0, axes).norm() <= mm, "{miss} off in {self:?}");
        assert!(!has_orientation || pose::angle_between_deg(a, b) <= deg, "turned in {self:?}");
    }
}

/// Serves the robot file.
impl Files for ControllerReading {
    fn read(&self, _path: &str) -> io::Result<Vec<u8>> {
        let [a1, a2, b, c1, c2, c3, c4] = self.opw.unwrap();
        let offsets = self.offsets.unwrap();
        let signs = self.signs.unwrap();
        let j3_coupled = self.post == "fanuc";
        let pulses = self.pulses_per_degree.unwrap_or([1.0; 6]);

        let text = format!(
            "opw = {{ a1 = {a1}, a2 = {a2}, b = {b}, c1 = {c1}, c2 = {c2}, c3 = {c3}, c4 = {c4}, \
                      offsets = {offsets:?}, signs = {signs:?} }}
             joints = {{ min = {:?}, max = {:?}, speed = {1:?} }}
             controller = {{ j3_coupled = {j3_coupled}, pulses_per_degree = {pulses:?} }}",
            [-400; 6], [400; 6],
        );
        Ok(text.into_bytes())
    }

    fn list(&self, _folder: &str) -> io::Result<Vec<String>> {
        Ok(Vec::new())
    }
}
