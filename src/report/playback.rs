//! What the page's script needs to play a plan back; `page/data.js` gives it the same names.

use serde::Serialize;

use super::digest::{Figure, Weld, WeldKind, figures};
use super::mesh;
use super::picture::{Route, View};
use crate::cell::{Fixture, Solid};
use crate::diagnostic::printable;
use crate::geometry::{Convex, Point, Pose, pose, rounded};
use crate::plan::{MoveRole, Plan};
use crate::robot::Robot;

/// Whole numbers, as steps from the knot before, take a third of the room of decimals.
const UNITS_PER_DEG: f64 = 1e4;
/// For all fixtures together: what a laptop with no graphics card can still turn.
const MOST_TRIANGLES: usize = 30_000;

/// Columns one after another.
type Matrix = [f64; 16];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Playback<'a> {
    arm: Arm,
    plate_in_base: Matrix,
    plate: Vec<[Figure; 2]>,
    fixtures: Vec<Body>,
    view: View,
    spot_px: f64,
    moves: Moves,
    welds: Vec<Stop<'a>>,
    skipped: Vec<[f64; 2]>,
    /// The move on which the clearance is least, and how far along its path.
    closest: (usize, f64),
    #[serde(skip)]
    pub joints: [JointUse; 6],
    #[serde(skip)]
    pub has_thinned_meshes: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Arm {
    /// Each link in the one before it, with its joint at zero. The joint turns it about its z axis.
    links: [Matrix; 6],
    limits: [[f64; 2]; 6],
    /// Each with its link, 0 for the base.
    capsules: Vec<(usize, Rod)>,
    /// In the last link, as are the tip and the TCP.
    torch: Vec<Rod>,
    tip: Rod,
    tcp: [Figure; 3],
}

#[derive(Serialize)]
struct Rod {
    ends: [[Figure; 3]; 2],
    radius: Figure,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Body {
    Prism {
        corners: Vec<[Figure; 2]>,
        bottom: f64,
        top: f64,
    },
    /// Nine coordinates to a triangle.
    Mesh {
        triangles: Vec<f64>,
    },
}

/// A column for each property, as there may be hundreds of thousands of moves.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Moves {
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

/// Id, kind, layer, stitch, x, y, and the move that arrives there.
#[derive(Serialize)]
struct Stop<'a>(String, WeldKind, &'a str, Option<usize>, Figure, Figure, usize);

/// How much of its range a joint uses.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct JointUse {
    name: &'static str,
    limits_deg: [f64; 2],
    used_deg: [f64; 2],
    /// The least distance to a limit.
    margin_deg: f64,
}

impl<'a> Playback<'a> {
    pub fn new(plan: &'a Plan, welds: &[Weld<'a>], route: &Route) -> Self {
        let mut joints = JointUse::unused(&plan.cell.robot);
        let stop = |weld: &Weld<'a>| {
            let (id, [x, y]) = (printable(&weld.id.to_string()), weld.place);
            Stop(id, weld.kind, weld.layer, weld.stitch, x, y, weld.step)
        };
        let fixtures = &plan.scene.fixtures;
        let triangle_count: usize = fixtures.iter().map(triangle_count).sum();
        let kept_share = MOST_TRIANGLES as f64 / triangle_count.max(MOST_TRIANGLES) as f64;
        Self {
            arm: Arm::new(plan),
            plate_in_base: matrix(&plan.plate_in_base),
            plate: outline(&plan.scene.plate),
            fixtures: fixtures.iter().map(|fixture| Body::new(fixture, kept_share)).collect(),
            view: route.view,
            spot_px: route.spot_px,
            moves: Moves::new(plan, &mut joints),
            welds: welds.iter().map(stop).collect(),
            skipped: plan.skipped.iter().filter_map(|weld| weld.place).collect(),
            closest: (plan.closest.step, plan.closest.fraction),
            joints,
            has_thinned_meshes: kept_share < 1.0,
        }
    }

    /// With no `<`, so that no name can end the `<script>` that it stands in.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default().replace('<', "\\u003c")
    }
}

impl Arm {
    fn new(plan: &Plan) -> Self {
        let (robot, tool) = (&plan.cell.robot, &plan.cell.tool);
        let at_zero = robot.link_poses(&[0.0; 6]);
        let flange = robot.flange_in_last_link();
        Self {
            links: std::array::from_fn(|j| matrix(&at_zero[j].inv_mul(&at_zero[j + 1]))),
            limits: std::array::from_fn(|j| [robot.min_deg[j], robot.max_deg[j]]),
            capsules: robot.shapes.iter().map(|on| (on.link, on.shape.clone().into())).collect(),
            torch: tool.shapes.iter().map(|capsule| capsule.moved(flange).into()).collect(),
            tip: tool.tip.moved(flange).into(),
            tcp: figures(flange * pose::origin(&tool.tcp_in_flange)),
        }
    }
}

impl From<Convex> for Rod {
    fn from(shape: Convex) -> Self {
        let capsule = if shape.corners.len() == 2 { shape } else { shape.enclosing_capsule() };
        Self {
            ends: [0, 1].map(|end| figures(capsule.corners[end])),
            radius: Figure(capsule.radius_mm),
        }
    }
}

fn matrix(pose: &Pose) -> Matrix {
    let matrix = pose.to_matrix();
    std::array::from_fn(|index| rounded(matrix[index], 12))
}

fn outline(corners: &[Point]) -> Vec<[Figure; 2]> {
    corners.iter().copied().map(figures).collect()
}

fn triangle_count(fixture: &Fixture) -> usize {
    match &fixture.solid {
        Solid::Prism { .. } => 0,
        Solid::Mesh(triangles) => triangles.len(),
    }
}

impl Body {
    fn new(fixture: &Fixture, kept_share: f64) -> Self {
        /// A plain clamp beside a detailed table keeps its shape.
        const LEAST_TRIANGLES: usize = 500;
        match &fixture.solid {
            Solid::Prism { corners, bottom_mm, top_mm } => {
                Self::Prism { corners: outline(corners), bottom: *bottom_mm, top: *top_mm }
            }
            Solid::Mesh(all) => {
                let most = ((all.len() as f64 * kept_share) as usize).max(LEAST_TRIANGLES);
                let corners = mesh::thinned(all, most).into_flattened();
                let coordinates = corners.iter().flat_map(|corner| corner.iter());
                Self::Mesh { triangles: coordinates.map(|&mm| rounded(mm, 1)).collect() }
            }
        }
    }
}

impl Moves {
    fn new(plan: &Plan, joints: &mut [JointUse; 6]) -> Self {
        let milliseconds = |seconds: f64| (seconds * 1e3).round() as i64;
        let mut moves = Self { units_per_deg: UNITS_PER_DEG, ..Self::default() };
        let mut before = [0; 6];
        for leg in plan.legs() {
            let knots = leg.knots();
            moves.role.push(leg.to.role);
            moves.arrive.push(milliseconds(leg.to.arrive_s));
            moves.leave.push(milliseconds(leg.to.leave_s));
            moves.ramp.push(milliseconds(leg.ramp_s()));
            moves.knot_count.push(knots.len());
            for knot in knots {
                for (j, angle_deg) in plan.cell.robot.own_angles(&knot).into_iter().enumerate() {
                    let units = (angle_deg * UNITS_PER_DEG).round() as i64;
                    moves.knots.push(units - std::mem::replace(&mut before[j], units));
                    joints[j].reach(angle_deg);
                }
            }
        }
        moves
    }
}

impl JointUse {
    fn unused(robot: &Robot) -> [Self; 6] {
        let names = robot.own_angle_names();
        std::array::from_fn(|j| Self {
            name: names[j],
            limits_deg: [robot.min_deg[j], robot.max_deg[j]],
            used_deg: [f64::MAX, f64::MIN],
            margin_deg: f64::MAX,
        })
    }

    fn reach(&mut self, angle_deg: f64) {
        let ([least, most], [min, max]) = (self.used_deg, self.limits_deg);
        self.used_deg = [least.min(angle_deg), most.max(angle_deg)];
        self.margin_deg = self.margin_deg.min(angle_deg - min).min(max - angle_deg);
    }
}
