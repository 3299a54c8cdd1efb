//! The joints over time, packed small, and the range that each joint uses.

use serde::Serialize;

use crate::plan::{MoveRole, Plan};
use crate::robot::Robot;

/// Whole numbers, as steps from the knot before, take a third of the room of decimals.
const UNITS_PER_DEG: f64 = 1e4;

/// A column for each property, as there may be hundreds of thousands of moves.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MoveColumns {
    role: Vec<MoveRole>,
    /// Milliseconds: when the move arrives and leaves, and how long it takes to speed up.
    arrive: Vec<i64>,
    leave: Vec<i64>,
    ramp: Vec<i64>,
    /// How many of `knots` are the move's own.
    knot_count: Vec<usize>,
    /// Each joint's own angle, as a step from the knot before; six to a knot.
    knots: Vec<i64>,
    units_per_deg: f64,
}

impl MoveColumns {
    /// Also widens `ranges` to hold every knot, as knots are slow to find twice.
    pub fn new(plan: &Plan, ranges: &mut [JointRange; 6]) -> Self {
        let mut columns = Self { units_per_deg: UNITS_PER_DEG, ..Self::default() };
        let mut units_before = [0; 6];

        for path in plan.move_paths() {
            columns.role.push(path.to.role);
            columns.arrive.push(milliseconds(path.to.arrive_s));
            columns.leave.push(milliseconds(path.to.leave_s));
            columns.ramp.push(milliseconds(path.ramp_s()));

            let knots = path.knots();
            columns.knot_count.push(knots.len());
            for knot in knots {
                for (j, angle_deg) in plan.cell.robot.own_angles(&knot).into_iter().enumerate() {
                    let units = (angle_deg * UNITS_PER_DEG).round() as i64;
                    columns.knots.push(units - units_before[j]);
                    units_before[j] = units;
                    ranges[j].include(angle_deg);
                }
            }
        }
        columns
    }
}

fn milliseconds(seconds: f64) -> i64 {
    (seconds * 1e3).round() as i64
}

/// How much of its range a joint uses.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct JointRange {
    name: &'static str,
    limits_deg: [f64; 2],
    used_deg: [f64; 2],
    /// The least distance to a limit.
    margin_deg: f64,
}

impl JointRange {
    pub fn unused(robot: &Robot) -> [Self; 6] {
        let names = robot.own_angle_names();
        std::array::from_fn(|j| Self {
            name: names[j],
            limits_deg: [robot.min_deg[j], robot.max_deg[j]],
            used_deg: [f64::MAX, f64::MIN],
            margin_deg: f64::MAX,
        })
    }

    fn include(&mut self, angle_deg: f64) {
        let [least, most] = self.used_deg;
        self.used_deg = [least.min(angle_deg), most.max(angle_deg)];

        let [lower_limit, upper_limit] = self.limits_deg;
        self.margin_deg = self.margin_deg.min(angle_deg - lower_limit).min(upper_limit - angle_deg);
    }
}
