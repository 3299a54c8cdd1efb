//! Sets of joint angles.

/// Six joint angles in degrees, as the pendant shows them.
pub type Joints = [f64; 6];

/// The joints at `fraction` of a PTP move.
pub fn lerp(from: &Joints, to: &Joints, fraction: f64) -> Joints {
    std::array::from_fn(|joint| from[joint] + (to[joint] - from[joint]) * fraction)
}

pub fn largest_step_deg(from: &Joints, to: &Joints) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
