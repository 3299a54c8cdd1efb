//! Six-axis arms. A robot file or a URDF comes in, and a [`Robot`] goes out, which answers where
//! its links are, which joints reach a pose, and how long a move takes.
//!
//! Start at `model`, which holds the data. `chain` and `inverse` are its forward and inverse
//! kinematics, `limits` and `solutions` add the joints' ranges, and `timing` their speeds. `body`
//! has the links' shapes, and `estimate` supplies those that are missing. `file` reads a robot
//! file, `catalogue` finds one by its id or path, and `import` writes one from a URDF.

mod body;
mod catalogue;
mod chain;
mod estimate;
mod file;
mod import;
mod inverse;
mod joints;
mod limits;
mod model;
mod solutions;
mod timing;

#[cfg(test)]
mod tests;

pub(crate) use body::{LINK_NAMES, LinkShape};
pub use import::{Import, Imported};
pub use inverse::Configuration;
pub(crate) use inverse::OutOfReach;
pub use joints::Joints;
pub(crate) use joints::{largest_step_deg, lerp};
pub(crate) use limits::PastLimit;
pub use model::Robot;
pub use solutions::Solution;
pub(crate) use timing::{Profile, PtpTiming};
