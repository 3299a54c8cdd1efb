//! One or two transition points that take the TCP over or round an obstacle.

use nalgebra::{Translation3, Vector3};

use super::{Transitions, can_stop, is_clear, seconds};
use crate::robot::{Joints, lerp};
use crate::workspace::Workspace;

/// Offsets are tried from the least up, each so much more than the last, and then narrowed down.
const OFFSETS_MM: [f64; 2] = [4.0, 1500.0];
const GROWTH: f64 = 1.4;
const PRECISION_MM: f64 = 0.5;

/// Where along the direct move the points are taken from, before they are moved aside.
const FRACTIONS: [&[f64]; 10] = [
    &[0.5],
    &[0.0, 1.0],
    &[0.35],
    &[0.65],
    &[0.15],
    &[0.85],
    &[0.0],
    &[1.0],
    &[0.15, 0.85],
    &[0.33, 0.67],
];

pub fn quickest(space: &Workspace, from: &Joints, to: &Joints) -> Option<Transitions> {
    let [start, end] = [from, to].map(|joints| space.tcp_in_plate(joints));
    let up = Vector3::z();
    let left = up.cross(&(end.translation.vector - start.translation.vector)).try_normalize(1e-6);
    // A leaning torch may have to leave along its own axis.
    let back = [start, end].map(|pose| -(pose * up)).into_iter().filter(|back| back.z < 0.999);
    let ways = [up].into_iter().chain(back).chain(left.into_iter().flat_map(|left| [left, -left]));
    let mut best: Option<(f64, Transitions)> = None;
    for way in ways {
        for fractions in FRACTIONS {
            let family = Family { space, from, to, fractions, way };
            best = family.least_clear(best.as_ref().map_or(f64::INFINITY, |best| best.0)).or(best);
        }
    }
    best.map(|(_, transitions)| transitions)
}

/// Detours of one shape, which differ in how far they go along `way`.
struct Family<'a> {
    space: &'a Workspace<'a>,
    from: &'a Joints,
    to: &'a Joints,
    fractions: &'a [f64],
    way: Vector3<f64>,
}

impl Family<'_> {
    /// The smallest clear detour and its time, if that is under `limit_s`.
    fn least_clear(&self, limit_s: f64) -> Option<(f64, Transitions)> {
        let Self { space, from, to, .. } = *self;
        let (mut blocked_mm, mut offset_mm) = (0.0, OFFSETS_MM[0]);
        let mut found = loop {
            let points = self.points(offset_mm).filter(|_| offset_mm < OFFSETS_MM[1])?;
            if is_clear(space, from, &points, to) {
                break points;
            }
            if seconds(space, from, &points, to) >= limit_s {
                return None;
            }
            (blocked_mm, offset_mm) = (offset_mm, offset_mm * GROWTH);
        };
        while offset_mm - blocked_mm > PRECISION_MM {
            let middle_mm = (blocked_mm + offset_mm) / 2.0;
            let points = self.points(middle_mm)?;
            if is_clear(space, from, &points, to) {
                (found, offset_mm) = (points, middle_mm);
            } else if seconds(space, from, &points, to) >= limit_s {
                return None;
            } else {
                blocked_mm = middle_mm;
            }
        }
        Some((seconds(space, from, &found, to), found)).filter(|(time_s, _)| *time_s < limit_s)
    }

    fn points(&self, offset_mm: f64) -> Option<Transitions> {
        let Self { space, from, to, .. } = *self;
        let point = |&fraction: &f64| {
            let direct = lerp(from, to, fraction);
            let aside = Translation3::from(self.way * offset_mm) * space.tcp_in_plate(&direct);
            let joints = space.solve(&aside, space.robot.configuration(&direct), &direct).ok()?;
            can_stop(space, &joints, [from, to]).then_some(joints)
        };
        self.fractions.iter().map(point).collect()
    }
}
