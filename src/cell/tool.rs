//! `[tool]`: the torch.

use nalgebra::{Point3, Vector3};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Convex, Pose, pose};
use crate::settings::Faults;

const DEFAULT_TCP: [f64; 6] = [0.0, 0.0, 250.0, 0.0, 0.0, 0.0];
/// The torch assumed where the cell gives no capsules: this thick, and ending this far from the TCP.
const DEFAULT_RADIUS_MM: f64 = 10.0;
const DEFAULT_STANDOFF_MM: f64 = 25.0;

/// In the flange's frame.
#[derive(Clone, Debug)]
pub struct Tool {
    /// Its z axis points into the plate.
    pub tcp_in_flange: Pose,
    pub shapes: Vec<Convex>,
    /// The wire or beam: no thickness, from the nearest capsule's end to the TCP.
    pub tip: Convex,
    pub tilt_deg: f64,
    /// The angles that the TCP's x axis may make with the drawing's, anticlockwise from above.
    pub spin_deg: Option<[f64; 2]>,
}

impl Tool {
    /// Whether it is the same all round the flange's axis, so that its spin turns only J6.
    pub fn is_round(&self) -> bool {
        let pointing = self.tcp_in_flange * Point3::new(0.0, 0.0, 1.0);
        let corners = self.shapes.iter().chain([&self.tip]).flat_map(|shape| &shape.corners);
        corners.chain([&pointing]).all(|point| point.coords.xy().norm() < 1e-6)
    }
}

/// The torch, in the flange's frame.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ToolTable {
    /// `[x, y, z, rx, ry, rz]`; its z axis points into the plate.
    tcp: Option<[f64; 6]>,
    /// The torch's body.
    capsules: Option<Vec<CapsuleEntry>>,
    /// How far the torch may lean to get past a fixture.
    tilt: f64,
    /// The angle from the drawing's x axis to the TCP's: fixed, or `[least, most]`. Free if left out.
    spin: Option<Spin>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct CapsuleEntry {
    from: [f64; 3],
    to: [f64; 3],
    radius: f64,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected an angle, or [least, most]")]
enum Spin {
    Fixed(f64),
    Between([f64; 2]),
}

impl ToolTable {
    pub fn resolve(&self, faults: &mut Faults, warnings: &mut Vec<Diagnostic>) -> Tool {
        let tcp = self.tcp.unwrap_or(DEFAULT_TCP);
        faults.coordinates("tool.tcp", tcp);
        faults.within("tool.tilt", [self.tilt], 0.0..=60.0, "degrees");
        let tcp_in_flange = pose::from_xyz_rpy(tcp);
        let capsules: Vec<Convex> = match &self.capsules {
            Some(entries) => {
                entries.iter().enumerate().map(|(i, entry)| entry.resolve(i, faults)).collect()
            }
            None => assumed_torch(&tcp_in_flange),
        };
        warnings.extend(self.assumption());
        let tcp_point = pose::origin(&tcp_in_flange);
        let ends = capsules.iter().flat_map(|capsule: &Convex| capsule.corners.clone());
        let nozzle = ends.min_by(|a, b| (a - tcp_point).norm().total_cmp(&(b - tcp_point).norm()));
        let tip = Convex::capsule(nozzle.unwrap_or(Point3::origin()), tcp_point, 0.0);
        let spin_deg = self.spin.map(|spin| spin.resolve(faults));
        Tool { tcp_in_flange, shapes: capsules, tip, tilt_deg: self.tilt, spin_deg }
    }

    fn assumption(&self) -> Option<Diagnostic> {
        let (message, hint) = match (&self.tcp, &self.capsules) {
            (Some(_), Some(_)) => return None,
            (Some(_), None) => {
                ("the torch is assumed to be 20 mm thick", "give its shape as `tool.capsules`")
            }
            (None, _) => (
                "the TCP is assumed to be 250 mm straight out from the flange",
                "measure the torch and set `tool.tcp` in a cell file; `weldpath init` writes one",
            ),
        };
        Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint))
    }
}

impl CapsuleEntry {
    fn resolve(&self, index: usize, faults: &mut Faults) -> Convex {
        let key = format!("tool.capsules.{index}");
        faults.coordinates(&key, self.from.into_iter().chain(self.to));
        faults.within(&format!("{key}.radius"), [self.radius], 0.0..=1000.0, "mm");
        Convex::capsule(self.from.into(), self.to.into(), self.radius)
    }
}

impl Spin {
    fn resolve(self, faults: &mut Faults) -> [f64; 2] {
        let [least, most] = match self {
            Self::Fixed(angle) => [angle; 2],
            Self::Between(range) => range,
        };
        if faults.within("tool.spin", [least, most], -360.0..=360.0, "degrees") && least > most {
            faults.add("tool.spin", "must give the lesser angle first, as [170, 190]");
        }
        [least, most]
    }
}

/// Out from the flange, bending where the TCP's own axis comes nearest to the flange's.
fn assumed_torch(tcp_in_flange: &Pose) -> Vec<Convex> {
    let (tcp, along) = (pose::origin(tcp_in_flange), tcp_in_flange * Vector3::z());
    let neck_mm = tcp.coords.xy().dot(&along.xy()) / along.xy().norm_squared();
    let is_bent = (DEFAULT_STANDOFF_MM..tcp.coords.norm()).contains(&neck_mm);
    let mut corners = vec![Point3::origin()];
    corners.extend(is_bent.then(|| tcp - along * neck_mm));
    corners.push(tcp - along * DEFAULT_STANDOFF_MM);
    corners.windows(2).map(|ends| Convex::capsule(ends[0], ends[1], DEFAULT_RADIUS_MM)).collect()
}
