//! The built-in robots, and finding a robot by its id or its path.

use super::file;
use super::model::Robot;
use crate::diagnostic::{Cause, Diagnostic, Result, nearest_word};
use crate::files::Files;

macro_rules! models {
    ($($id:literal),*) => { &[$(($id, include_str!(concat!("models/", $id, ".toml")))),*] };
}

/// Each id with its robot file.
const MODELS: &[(&str, &str)] = models![
    "lh1500-b-6",
    "kuka-kr5-arc",
    "kuka-kr16-2",
    "abb-irb2600-12-165",
    "fanuc-m10ia",
    "yaskawa-ar2010",
    "kawasaki-rs013n",
    "ur10e",
    "kuka-kr8-r2100-2-arc-hw",
    "abb-irb1600-8-145",
    "abb-irb4600-20-250",
    "fanuc-m20ia",
    "yaskawa-ma2010",
    "yaskawa-gp12"
];

impl Robot {
    /// The robot of a cell that names none.
    pub const DEFAULT_ID: &str = MODELS[0].0;

    /// The ids of the built-in robots.
    pub fn built_in_ids() -> impl Iterator<Item = &'static str> {
        MODELS.iter().map(|(id, _)| *id)
    }

    /// A built-in robot by its id, or a robot file by its path.
    pub fn load(id_or_path: &str, files: &dyn Files) -> Result<Self> {
        let built_in = MODELS.iter().find(|(id, _)| id.eq_ignore_ascii_case(id_or_path));
        if let Some((id, text)) = built_in {
            return file::read(id, text.as_bytes());
        }
        let bytes = files.read(id_or_path).map_err(|error| not_found(id_or_path, &error))?;
        file::read(id_or_path, &bytes)
    }

    /// The JSON Schema of a robot file.
    pub fn schema() -> String {
        format!("{:#}", schemars::schema_for!(file::RobotFile).as_value())
    }
}

fn not_found(id_or_path: &str, error: &std::io::Error) -> Diagnostic {
    let message =
        format!("the robot `{id_or_path}` is not built in, nor a readable file ({error})");
    let hint = match nearest_word(id_or_path, Robot::built_in_ids()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`weldpath list robots` shows the built-in ones".to_owned(),
    };
    Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint)
}
