//! Numbers and points as people read them.

/// `value` to `decimals` places, with no negative zero.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// With exactly `decimals` places, and no negative zero.
pub fn fixed(value: f64, decimals: u8) -> String {
    format!("{:.*}", decimals.into(), rounded(value, decimals.into()))
}

/// The least of 1, 2, 5, 10, 20 and so on, either way from 1, that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|m| m * decade)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade)
}

/// Coordinates as a message gives them: `(10, 20.25)`.
pub fn shown<const D: usize>(point: nalgebra::Point<f64, D>) -> String {
    let coordinates: Vec<String> = point.iter().map(|&mm| rounded(mm, 2).to_string()).collect();
    format!("({})", coordinates.join(", "))
}
