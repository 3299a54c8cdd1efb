//! Poses as the cell file writes them: `[x, y, z, rx, ry, rz]` with R = Rz·Ry·Rx.

use nalgebra::{IsometryMatrix3, Matrix3, Point3, Rotation3, Translation3};

/// A frame seen from another. Its name says which: `tcp_in_base` maps TCP coordinates to base ones.
pub type Pose = IsometryMatrix3<f64>;

/// From millimetres and degrees.
pub fn from_xyz_rpy([x, y, z, rx, ry, rz]: [f64; 6]) -> Pose {
    let rotation = Rotation3::from_euler_angles(rx.to_radians(), ry.to_radians(), rz.to_radians());
    Pose::from_parts(Translation3::new(x, y, z), rotation)
}

/// To millimetres and degrees. At ry = ±90° only the sum of the other two counts, and rx is 0.
pub fn to_xyz_rpy(pose: &Pose) -> [f64; 6] {
    let r = pose.rotation.matrix();
    let t = pose.translation.vector;

    let cos_ry = r.m11.hypot(r.m21);
    let (rx, rz) = if cos_ry < 1e-8 {
        (0.0, (-r.m12).atan2(r.m22))
    } else {
        (r.m32.atan2(r.m33), r.m21.atan2(r.m11))
    };
    [t.x, t.y, t.z, rx.to_degrees(), (-r.m31).atan2(cos_ry).to_degrees(), rz.to_degrees()]
}

pub fn origin(pose: &Pose) -> Point3<f64> {
    pose.translation.vector.into()
}

/// The angle that turns one orientation into the other; exact for small angles, as `acos` is not.
pub fn angle_between_deg(a: &Pose, b: &Pose) -> f64 {
    let chord = (a.rotation.matrix() - b.rotation.matrix()).norm() / 8f64.sqrt();
    2.0 * chord.min(1.0).asin().to_degrees()
}

/// The frame that an operator teaches with three points. `None` if they are too nearly in a line,
/// or too close together, for a small error in one of them not to swing the plate.
pub fn from_taught_points(
    origin: Point3<f64>,
    on_x: Point3<f64>,
    in_xy: Point3<f64>,
) -> Option<Pose> {
    const LEAST_SPREAD_MM: f64 = 5.0;
    let x = (on_x - origin).try_normalize(LEAST_SPREAD_MM)?;
    let z = x.cross(&(in_xy - origin)).try_normalize(LEAST_SPREAD_MM)?;
    let axes = Matrix3::from_columns(&[x, z.cross(&x), z]);
    Some(Pose::from_parts(origin.into(), Rotation3::from_matrix_unchecked(axes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_come_back_even_at_gimbal_lock() {
        for ry in [-90.0, -89.999_999, -30.0, 0.0, 89.999, 90.0] {
            let pose = from_xyz_rpy([1.0, 2.0, 3.0, 170.0, ry, -40.0]);
            assert!(angle_between_deg(&pose, &from_xyz_rpy(to_xyz_rpy(&pose))) < 1e-5, "{ry}");
        }
    }

    #[test]
    fn taught_points_give_the_frame_unless_they_are_in_a_line() {
        let frame = from_xyz_rpy([500.0, -100.0, 200.0, 10.0, -5.0, 30.0]);
        let at = |x, y| frame * Point3::new(x, y, 0.0);
        let taught = from_taught_points(at(0., 0.), at(300., 0.), at(70., 200.)).unwrap();
        assert!(angle_between_deg(&frame, &taught) < 1e-9);
        assert_eq!(from_taught_points(at(0., 0.), at(300., 0.), at(700., 0.5)), None);
    }
}
