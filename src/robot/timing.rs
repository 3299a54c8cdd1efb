//! How long a move takes, from rest to rest on a trapezoidal speed profile.

use super::joints::Joints;
use super::model::Robot;

/// A move measured against what the drive can do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Profile {
    /// Distance over top speed.
    pub at_top_speed_s: f64,
    /// Distance over acceleration.
    pub accelerating_s2: f64,
}

impl Profile {
    pub fn duration_s(&self) -> f64 {
        let reaches_top_speed = self.at_top_speed_s * self.at_top_speed_s > self.accelerating_s2;
        if reaches_top_speed {
            self.at_top_speed_s + self.ramp_s()
        } else {
            2.0 * self.accelerating_s2.sqrt()
        }
    }

    /// The time spent speeding up, and again slowing down.
    pub fn ramp_s(&self) -> f64 {
        (self.accelerating_s2 / self.at_top_speed_s).min(self.accelerating_s2.sqrt())
    }
}

/// A robot's PTP moves at some percentage of its joint speeds.
#[derive(Clone, Copy, Debug)]
pub struct PtpTiming {
    seconds_per_deg: [f64; 6],
    seconds2_per_deg: [f64; 6],
    j2_in_j3: f64,
}

impl PtpTiming {
    pub fn new(robot: &Robot, speed_percent: f64) -> Self {
        Self {
            seconds_per_deg: robot.speed_deg_s.map(|speed| 100.0 / (speed * speed_percent)),
            seconds2_per_deg: robot.acceleration_deg_s2.map(f64::recip),
            j2_in_j3: f64::from(robot.j3_coupled),
        }
    }

    /// All joints share one profile, so the slowest sets its speed and the weakest its ramp.
    #[inline]
    pub fn profile(&self, from: &Joints, to: &Joints) -> Profile {
        let mut steps: [f64; 6] = std::array::from_fn(|j| to[j] - from[j]);
        steps[2] += self.j2_in_j3 * steps[1];
        let most = |per_deg: &[f64; 6]| {
            let needs = steps.iter().zip(per_deg).map(|(step, per_deg)| step.abs() * per_deg);
            needs.fold(0.0, |most, need| if need > most { need } else { most })
        };
        Profile {
            at_top_speed_s: most(&self.seconds_per_deg),
            accelerating_s2: most(&self.seconds2_per_deg),
        }
    }
}
