//! How the torch is held, in the plate's frame. It is the same all along one weld, so that the
//! torch does not wind itself up round a loop.

use nalgebra::{Point3, Rotation3, Vector3};

use crate::geometry::{Point, Pose};
use crate::workspace::Workspace;

/// The spins tried for a torch that is the same all round, where only J6 cares, and for any other.
const ROUND_SPIN_STEP_DEG: f64 = 120.0;
const SPIN_STEP_DEG: f64 = 15.0;
const TILT_STEP_DEG: f64 = 2.5;
const LEAN_STEP_DEG: f64 = 22.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TorchAngles {
    /// From the drawing's x axis to the TCP's, before any tilt.
    pub spin_deg: f64,
    /// From the plate's normal.
    pub tilt_deg: f64,
    /// The way that the torch's body leans, from the drawing's x axis.
    pub lean_deg: f64,
}

impl TorchAngles {
    /// Every spin that the cell allows, in steps, starting with the nearest to the one at home.
    pub fn upright(space: &Workspace) -> Vec<Self> {
        let tool = &space.cell.tool;
        let step_deg = if tool.is_round() { ROUND_SPIN_STEP_DEG } else { SPIN_STEP_DEG };
        let home_deg = spin_at_home_deg(space);

        let mut spins: Vec<f64> = match tool.spin_deg {
            Some([least, most]) if most - least < 360.0 => {
                let steps = ((most - least) / step_deg).ceil();
                let spin = |step| least + (most - least) * f64::from(step) / steps.max(1.0);
                (0..=steps as u32).map(spin).collect()
            }
            _ => around(step_deg).map(|spin| home_deg + spin).collect(),
        };

        spins.sort_by(|a, b| apart_deg(*a, home_deg).total_cmp(&apart_deg(*b, home_deg)));
        spins.into_iter().map(|spin_deg| Self { spin_deg, tilt_deg: 0.0, lean_deg: 0.0 }).collect()
    }

    /// For each tilt up to `most_deg`, the least first, `upright` leaning every way.
    pub fn leaning(upright: &[Self], most_deg: f64) -> impl Iterator<Item = Vec<Self>> {
        let steps = (most_deg / TILT_STEP_DEG).ceil() as u32;
        (1..=steps).map(move |step| {
            let tilt_deg = (f64::from(step) * TILT_STEP_DEG).min(most_deg);
            upright.iter().flat_map(|spin| spin.leaning_every_way(tilt_deg)).collect()
        })
    }

    fn leaning_every_way(self, tilt_deg: f64) -> impl Iterator<Item = Self> {
        around(LEAN_STEP_DEG).map(move |lean_deg| Self { tilt_deg, lean_deg, ..self })
    }

    pub fn spin_apart_deg(&self, other: &Self) -> f64 {
        apart_deg(self.spin_deg, other.spin_deg)
    }

    /// The TCP at `point`, drawn back along the torch by `back_mm`.
    pub fn pose(&self, point: Point, back_mm: f64) -> Pose {
        let (sin, cos) = self.spin_deg.to_radians().sin_cos();
        let axes = [
            Vector3::new(cos, sin, 0.0),
            Vector3::new(sin, -cos, 0.0),
            Vector3::new(0.0, 0.0, -1.0),
        ];
        let mut rotation = Rotation3::from_basis_unchecked(&axes);

        if self.tilt_deg != 0.0 {
            let (sin, cos) = self.lean_deg.to_radians().sin_cos();
            let tilt = Rotation3::new(Vector3::new(-sin, cos, 0.0) * self.tilt_deg.to_radians());
            rotation = tilt * rotation;
        }

        let origin = Point3::new(point.x, point.y, 0.0) - rotation * Vector3::z() * back_mm;
        Pose::from_parts(origin.into(), rotation)
    }
}

/// In whole degrees. If the torch leans at home, this is the spin of the nearest upright torch.
fn spin_at_home_deg(space: &Workspace) -> f64 {
    let axes = space.tcp_in_plate(&space.home()).rotation.into_inner();
    (axes.m21 + axes.m12).atan2(axes.m11 - axes.m22).to_degrees().round()
}

fn around(step_deg: f64) -> impl Iterator<Item = f64> {
    (0..(360.0 / step_deg) as u32).map(move |step| f64::from(step) * step_deg)
}

fn apart_deg(a: f64, b: f64) -> f64 {
    ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs()
}
