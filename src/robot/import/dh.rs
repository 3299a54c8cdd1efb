//! A Denavit-Hartenberg table from the lines of the six axes, however the URDF frames them.

use std::f64::consts::PI;

use nalgebra::{Point3, Vector3};
use rand::{RngExt, SeedableRng};

use super::frames::{Frames, ON_AXIS_MM, PARALLEL};
use super::tree::{LinkTree, unsupported};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Pose, pose};
use crate::robot::chain::{Dh, DhRow, KinematicChain};
use crate::robot::inverse::Arm;

/// The table's flange is to be this near to the URDF's; if not, the user is told.
const EXACT_MM: f64 = 0.02;
/// Right angles written as 1.57 come to less.
const MOST_DEVIATION_MM: f64 = 10.0;
/// All of an arm's links together are neither shorter nor longer.
const LENGTH_MM: std::ops::Range<f64> = 100.0..10_000.0;

/// The table of an arm that weldpath can solve.
pub fn derive(tree: &LinkTree, frames: &Frames) -> Result<Dh, Diagnostic> {
    let axes = tree.axes();
    let mut frame = frames.base_in_root;
    let mut rows = [DhRow::default(); 6];
    for (row, next) in rows.iter_mut().zip(&axes[1..]) {
        let point = frame.inverse_transform_point(&next.point);
        *row = rounded(to_axis(point, frame.inverse_transform_vector(&next.direction)));
        frame *= row.pose();
    }
    let flange = frames.base_in_root * frames.flange(&tree.poses(&[0.0; 6]));
    rows[5] = rounded(to_flange(&frame.inv_mul(&flange)));

    // Every z but the base's points along its joint's axis.
    let j1_sign = axes[0].direction.dot(&(frames.base_in_root * Vector3::z())).signum();
    let dh = Dh {
        d: rows.map(|row| row.d_mm),
        a: rows.map(|row| row.a_mm),
        alpha: rows.map(|row| row.alpha_deg),
        offsets: rows.map(|row| row.offset_deg),
        signs: [j1_sign, 1.0, 1.0, 1.0, 1.0, 1.0],
    };

    let length_mm: f64 = dh.d.iter().chain(&dh.a).map(|mm| mm.abs()).sum();
    if !LENGTH_MM.contains(&length_mm) {
        let message = format!("the arm's links come to {:.3} m in all", length_mm / 1000.0);
        return Err(unsupported(message).with_hint("a URDF's lengths must be in metres"));
    }
    if let Err(why) = Arm::new(&KinematicChain::from_dh(&dh), None) {
        return Err(unsupported(format!("weldpath cannot solve this arm: {why}")).with_hint(
            "it solves arms whose J2 and J3 are parallel, and whose wrist is spherical or like a \
             UR's; use such an arm or, if this URDF is calibrated, the maker's nominal one",
        ));
    }
    Ok(dh)
}

/// What must be said if the chain is not quite the URDF, at a hundred sets of joints.
pub fn deviation(
    chain: &KinematicChain,
    tree: &LinkTree,
    frames: &Frames,
) -> Result<Option<String>, Diagnostic> {
    /// Where a torch's tip may be, so that a wrong orientation counts too.
    const TIP: Point3<f64> = Point3::new(100.0, 0.0, 300.0);
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    let mut worst_mm = 0.0f64;
    for _ in 0..100 {
        let joints_rad: [f64; 6] = std::array::from_fn(|_| random.random_range(-PI..PI));
        let own = chain.link_poses(&joints_rad.map(f64::to_degrees))[6] * chain.flange_in_last_link;
        let written = frames.flange(&tree.poses_as_written(&joints_rad));
        worst_mm = worst_mm.max((own * TIP - written * TIP).norm());
    }

    if worst_mm > MOST_DEVIATION_MM {
        let message = format!("with its right angles made exact, the arm is {worst_mm:.1} mm out");
        return Err(unsupported(message).with_hint("write the URDF's angles with more digits"));
    }
    Ok((worst_mm > EXACT_MM).then(|| {
        format!(
            "the URDF's angles are taken to be rounded right angles, which moves the torch by \
             about {worst_mm:.2} mm"
        )
    }))
}

/// The row that takes z onto a line, by way of their common normal.
fn to_axis(point: Point3<f64>, direction: Vector3<f64>) -> DhRow {
    let across = Vector3::z().cross(&direction);
    let (normal, d_mm) = if across.norm() > PARALLEL {
        let along = -point.xy().coords.dot(&direction.xy()) / direction.xy().norm_squared();
        (across.normalize(), point.z + along * direction.z)
    } else {
        let outward = Vector3::new(point.x, point.y, 0.0).try_normalize(ON_AXIS_MM);
        (outward.unwrap_or_else(Vector3::x), 0.0)
    };

    // Of the normal's two senses, the one that needs the smaller offset.
    let is_backward =
        normal.x < -PARALLEL || normal.x < PARALLEL && normal.dot(&point.coords) < 0.0;
    let x = if is_backward { -normal } else { normal };
    DhRow {
        offset_deg: x.y.atan2(x.x).to_degrees(),
        d_mm,
        a_mm: x.dot(&point.coords),
        alpha_deg: x.dot(&across).atan2(direction.z).to_degrees(),
    }
}

/// The last row, to a flange that is on z and faces along or against it.
fn to_flange(flange: &Pose) -> DhRow {
    let x = flange * Vector3::x();
    DhRow {
        offset_deg: x.y.atan2(x.x).to_degrees(),
        d_mm: pose::origin(flange).z,
        a_mm: 0.0,
        alpha_deg: if (flange * Vector3::z()).z < 0.0 { 180.0 } else { 0.0 },
    }
}

/// Without the noise of arithmetic, which would make axes miss that are meant to meet.
fn rounded(row: DhRow) -> DhRow {
    let to = |steps: f64, value: f64| (value * steps).round() / steps + 0.0;
    let length = |mm: f64| if mm.abs() < ON_AXIS_MM { 0.0 } else { to(1e3, mm) };
    let angle =
        |steps: f64, deg: f64| Some(to(steps, deg)).filter(|&d| d > -180.0).unwrap_or(180.0);
    DhRow {
        offset_deg: angle(1e5, row.offset_deg),
        d_mm: length(row.d_mm),
        a_mm: length(row.a_mm),
        alpha_deg: angle(1e2, row.alpha_deg),
    }
}
