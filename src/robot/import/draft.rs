//! The text of an imported robot file, with comments for the person who completes it.

use std::fmt::{self, Display, Formatter};

use super::controller::Conventions;
use super::limits::JointLimits;
use crate::diagnostic::printable;
use crate::robot::body::{LINK_NAMES, LinkShape};
use crate::robot::chain::Dh;

const POINTS_PER_LINE: usize = 3;

pub struct Draft<'a> {
    pub name: Option<&'a str>,
    /// The URDF's file name.
    pub source: &'a str,
    pub joint_names: [&'a str; 6],
    pub assumed: Vec<String>,
    /// In the base frame, with every joint at zero.
    pub hulls: Vec<LinkShape>,
    pub dh: Dh,
    pub limits: JointLimits,
    pub conventions: Conventions<'a>,
}

impl Display for Draft<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "version = 1")?;
        writeln!(f, "name = {}", quoted(self.name.unwrap_or(self.source)))?;
        writeln!(f, "source = {}", quoted(&format!("imported from {}", self.source)))?;
        writeln!(f, "post = {}", quoted(self.conventions.post.unwrap_or("generic")))?;

        writeln!(f, "\n# Every plan warns of these. Remove each once you have confirmed it.")?;
        writeln!(f, "assumed = [")?;
        for what in &self.assumed {
            writeln!(f, "  {},", quoted(what))?;
        }
        writeln!(f, "]")?;

        self.write_controller(f)?;
        self.write_joints(f)?;
        self.write_geometry(f)?;
        self.write_hulls(f)
    }
}

impl Draft<'_> {
    fn write_controller(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let conventions = &self.conventions;
        writeln!(f, "\n[controller]")?;
        match &conventions.origin {
            Some(origin) => writeln!(f, "origin_height = {}", origin.height_mm)?,
            None => writeln!(f, "# origin_height = ?   # above the mounting face")?,
        }
        if conventions.is_j3_coupled() {
            writeln!(f, "j3_coupled = true")?;
        }
        if conventions.needs_pulses() {
            writeln!(f, "# pulses_per_degree = [?, ?, ?, ?, ?, ?]   # S, L, U, R, B, T")?;
        }
        Ok(())
    }

    fn write_joints(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let limits = &self.limits;
        writeln!(f, "\n[joints]\n# {}", printable(&self.joint_names.join(", ")))?;
        writeln!(f, "min = {}", list(&limits.min_deg))?;
        writeln!(f, "max = {}", list(&limits.max_deg))?;
        writeln!(f, "speed = {}", list(&limits.speed_deg_s))?;
        match &limits.acceleration_deg_s2 {
            Some(acceleration) => writeln!(f, "acceleration = {}", list(acceleration)),
            None => writeln!(f, "# acceleration = [?, ?, ?, ?, ?, ?]   # °/s², for cycle times"),
        }
    }

    fn write_geometry(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Dh { d, a, alpha, offsets, signs } = &self.dh;
        writeln!(f, "\n[dh]\nd = {}\na = {}\nalpha = {}", list(d), list(a), list(alpha))?;
        writeln!(
            f,
            "# The hulls do not follow a changed offset. To move a joint's zero, turn its"
        )?;
        writeln!(f, "# <origin> in the URDF and import it again.")?;
        writeln!(f, "offsets = {}", list(offsets))?;
        writeln!(f, "# If you change a sign, negate and swap that joint's `min` and `max` too.")?;
        writeln!(f, "signs = {}", list(signs))
    }

    fn write_hulls(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for LinkShape { link, shape } in &self.hulls {
            writeln!(f, "\n[[hulls]]\nlink = {link}   # {}", LINK_NAMES[*link])?;
            writeln!(f, "radius = {}\npoints = [", shape.radius_mm)?;
            for line in shape.corners.chunks(POINTS_PER_LINE) {
                let points: Vec<_> =
                    line.iter().map(|point| list(point.coords.as_slice())).collect();
                writeln!(f, "  {},", points.join(", "))?;
            }
            writeln!(f, "]")?;
        }
        Ok(())
    }
}

fn quoted(text: &str) -> toml::Value {
    printable(text).into()
}

fn list(numbers: &[f64]) -> String {
    let numbers: Vec<String> = numbers.iter().map(f64::to_string).collect();
    format!("[{}]", numbers.join(", "))
}
