//! A pose as a cell file gives it: in weldpath's own angles, or as a maker's pendant shows it.

use nalgebra::{Quaternion, Rotation3, UnitQuaternion, Vector3};
use schemars::JsonSchema;
use serde::Deserialize;

use super::slips;
use crate::geometry::{Pose, Vector, pose};
use crate::settings::Faults;

/// Any key that takes a pose takes this.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[serde(expecting = "expected [x, y, z, rx, ry, rz], or a pendant's pose such as \
                     { kuka = [x, y, z, a, b, c] }: kuka, abb, fanuc, yaskawa, kawasaki or ur")]
pub enum PoseEntry {
    /// `[x, y, z, rx, ry, rz]`, with R = Rz·Ry·Rx.
    Plain([f64; 6]),
    Pendant(PendantPose),
}

/// Millimetres, and then the maker's own way to give a rotation.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum PendantPose {
    /// X, Y, Z, A, B, C: about z, y and x.
    Kuka([f64; 6]),
    /// x, y, z and the quaternion q1 to q4, its real part first.
    Abb(AbbPose),
    /// X, Y, Z, W, P, R: about x, y and z.
    Fanuc([f64; 6]),
    /// X, Y, Z, Rx, Ry, Rz.
    Yaskawa([f64; 6]),
    /// X, Y, Z, O, A, T: about z, the new y and the new z.
    Kawasaki([f64; 6]),
    /// X, Y, Z and the rotation vector RX, RY, RZ in radians.
    Ur([f64; 6]),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum AbbPose {
    Flat([f64; 7]),
    /// As RAPID writes it.
    Nested([f64; 3], [f64; 4]),
}

impl PoseEntry {
    /// The pose, with its faults and its likely slips entered under `key`. A pose that has a fault
    /// is still finite, so that the other keys can be checked.
    pub fn resolve(self, key: &str, faults: &mut Faults) -> Pose {
        let numbers = self.numbers();
        if !faults.coordinates(key, numbers.iter().copied()) {
            return Pose::identity();
        }
        if let Some(angles) = self.angles_deg() {
            slips::check_radians(key, &angles, faults);
        }

        match self {
            Self::Plain(numbers) => pose::from_xyz_rpy(numbers),
            Self::Pendant(pendant) => pendant.resolve(key, faults),
        }
    }

    /// Like [`Self::resolve`], for a pose in the robot's base frame. The pendants of FANUC, Yaskawa
    /// and Kawasaki measure z from `origin_height_mm` above the mounting face.
    pub fn resolve_in_base(
        self,
        key: &str,
        origin_height_mm: Option<f64>,
        faults: &mut Faults,
    ) -> Pose {
        use PendantPose::{Fanuc, Kawasaki, Yaskawa};

        let pose = self.resolve(key, faults);
        if !matches!(self, Self::Pendant(Fanuc(_) | Yaskawa(_) | Kawasaki(_))) {
            return pose;
        }

        if origin_height_mm.is_none() {
            let odd = "is taken to be measured from the robot's mounting face, though this maker's \
                       pendant measures z from the height of J2";
            faults.doubt(key, odd, "set `job.origin_height` to that height");
        }
        Pose::translation(0.0, 0.0, origin_height_mm.unwrap_or(0.0)) * pose
    }

    /// The same, with `step` added to its x and y.
    pub fn moved(mut self, step: Vector) -> Self {
        use PendantPose::{Abb, Fanuc, Kawasaki, Kuka, Ur, Yaskawa};

        let position: &mut [f64] = match &mut self {
            Self::Plain(six)
            | Self::Pendant(Kuka(six) | Fanuc(six) | Yaskawa(six) | Kawasaki(six) | Ur(six)) => six,
            Self::Pendant(Abb(AbbPose::Flat(seven))) => seven,
            Self::Pendant(Abb(AbbPose::Nested(position, _))) => position,
        };
        position[0] += step.x;
        position[1] += step.y;
        self
    }

    pub fn position(self) -> Vector3<f64> {
        Vector3::from_column_slice(&self.numbers()[..3])
    }

    /// `None` for a quaternion or a rotation vector.
    pub fn angles_deg(self) -> Option<[f64; 3]> {
        match self {
            Self::Pendant(PendantPose::Abb(_) | PendantPose::Ur(_)) => None,
            _ => self.numbers()[3..].try_into().ok(),
        }
    }

    fn numbers(self) -> Vec<f64> {
        use PendantPose::{Abb, Fanuc, Kawasaki, Kuka, Ur, Yaskawa};

        match self {
            Self::Plain(six)
            | Self::Pendant(Kuka(six) | Fanuc(six) | Yaskawa(six) | Kawasaki(six) | Ur(six)) => {
                six.to_vec()
            }
            Self::Pendant(Abb(AbbPose::Flat(seven))) => seven.to_vec(),
            Self::Pendant(Abb(AbbPose::Nested(position, quaternion))) => {
                [&position[..], &quaternion].concat()
            }
        }
    }
}

impl PendantPose {
    fn resolve(self, key: &str, faults: &mut Faults) -> Pose {
        match self {
            Self::Kuka([x, y, z, a, b, c]) => pose::from_xyz_rpy([x, y, z, c, b, a]),
            Self::Fanuc(numbers) | Self::Yaskawa(numbers) => pose::from_xyz_rpy(numbers),
            Self::Kawasaki([x, y, z, o, a, t]) => {
                pose::from_xyz_rpy([x, y, z, 0.0, a, o])
                    * pose::from_xyz_rpy([0., 0., 0., 0., 0., t])
            }
            Self::Abb(AbbPose::Flat([x, y, z, quaternion @ ..]))
            | Self::Abb(AbbPose::Nested([x, y, z], quaternion)) => {
                Pose::from_parts([x, y, z].into(), abb_rotation(key, quaternion, faults))
            }
            Self::Ur([x, y, z, rx, ry, rz]) => {
                let position = ur_position_mm(key, Vector3::new(x, y, z), faults);
                Pose::from_parts(
                    position.into(),
                    ur_rotation(key, Vector3::new(rx, ry, rz), faults),
                )
            }
        }
    }
}

fn abb_rotation(key: &str, [w, x, y, z]: [f64; 4], faults: &mut Faults) -> Rotation3<f64> {
    /// Room for values that are copied to three decimals.
    const ROUNDING: f64 = 2e-3;

    let quaternion = Quaternion::new(w, x, y, z);
    if (quaternion.norm() - 1.0).abs() > ROUNDING {
        let wrong = format!("has a quaternion of length {:.3}, not 1", quaternion.norm());
        faults.add_with_hint(key, wrong, "copy q1 to q4 from the pendant with all their digits");
        return Rotation3::identity();
    }
    UnitQuaternion::from_quaternion(quaternion).to_rotation_matrix()
}

/// The pendant shows millimetres, but a script has metres.
fn ur_position_mm(key: &str, position: Vector3<f64>, faults: &mut Faults) -> Vector3<f64> {
    if !slips::looks_like_metres(position.amax()) {
        return position;
    }

    let odd = "is so short that it is read in metres, as URScript writes a pose";
    faults.doubt(key, odd, "give x, y and z in mm, as the pendant shows them");
    1000.0 * position
}

fn ur_rotation(key: &str, vector_rad: Vector3<f64>, faults: &mut Faults) -> Rotation3<f64> {
    if vector_rad.norm() > std::f64::consts::TAU + 0.01 {
        let wrong = "has a rotation vector of more than a whole turn, so it seems to be in degrees";
        faults.add_with_hint(key, wrong, "give RX, RY and RZ in radians");
    }
    Rotation3::new(vector_rad)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Deserialize)]
    struct OneKey {
        pose: PoseEntry,
    }

    fn read(value: &str) -> Pose {
        let OneKey { pose } = toml::from_str(&format!("pose = {value}")).unwrap();
        pose.resolve("pose", &mut Faults::default())
    }

    /// A third of a turn about (1, 1, 1) takes x to y, y to z and z to x.
    #[test]
    fn every_pendant_gives_the_same_rotation() {
        for value in [
            "[10, 20, 30, 90, 0, 90]",
            "{ kuka = [10, 20, 30, 90, 0, 90] }",
            "{ fanuc = [10, 20, 30, 90, 0, 90] }",
            "{ yaskawa = [10, 20, 30, 90, 0, 90] }",
            "{ kawasaki = [10, 20, 30, 0, 90, 90] }",
            "{ abb = [10, 20, 30, 0.5, 0.5, 0.5, 0.5] }",
            "{ abb = [[10, 20, 30], [0.5, 0.5, 0.5, 0.5]] }",
            "{ ur = [10, 20, 30, 1.2091996, 1.2091996, 1.2091996] }",
            "{ ur = [0.01, 0.02, 0.03, 1.2091996, 1.2091996, 1.2091996] }",
        ] {
            let moved = read(value) * nalgebra::Point3::new(1.0, 2.0, 3.0);
            assert!(
                (moved.coords - Vector3::new(13.0, 21.0, 32.0)).norm() < 1e-5,
                "{value}: {moved}"
            );
        }
    }

    #[test]
    fn the_first_angle_is_about_the_makers_own_axis() {
        for (maker, axis) in
            [("kuka", Vector3::z()), ("kawasaki", Vector3::z()), ("fanuc", Vector3::x())]
        {
            let rotation = read(&format!("{{ {maker} = [0, 0, 0, 30, 0, 0] }}")).rotation;
            assert!((rotation.scaled_axis() - axis * 30_f64.to_radians()).norm() < 1e-9, "{maker}");
        }
    }
}
