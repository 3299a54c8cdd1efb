//! Which body must keep clear of what.

use crate::cell::{Cell, Fixture, Solid};
use crate::collision::{Group, Obstacle};
use crate::geometry::{Capsule, Pose};
use crate::plan::Scene;
use crate::robot::{LINK_NAMES, LinkCapsule, Robot};

/// Frames are numbered as the links are, with the plate's after them.
pub const PLATE_FRAME: usize = 7;
const LAST_LINK: usize = 6;

/// Obstacles that stand still in one frame.
pub struct ObstacleSet {
    pub frame: usize,
    pub names: Vec<String>,
    pub obstacles: Group<Obstacle>,
}

/// One body, and one lot of things that it must keep clear of.
pub struct CollisionPair {
    pub name: String,
    pub body: LinkCapsule,
    /// An index into [`CollisionModel::surroundings`].
    pub against: usize,
    /// For each joint that moves the body past those things, the furthest that it can be from
    /// that joint's axis.
    pub levers_mm: [f64; 6],
}

/// Independent of where the plate is put, but for the height of the floor.
pub struct CollisionModel {
    pub surroundings: Vec<ObstacleSet>,
    /// These keep `motion.clearance` on every move.
    pub clearance: Vec<CollisionPair>,
    /// The tip, which must come down to the plate to weld, keeps off it on PTP moves.
    pub hover: Vec<CollisionPair>,
}

impl CollisionModel {
    /// `plate_in_base` may be left out for a plate that will not be below the mounting face.
    pub fn new(cell: &Cell, scene: &Scene, plate_in_base: Option<&Pose>) -> Self {
        let mut collision_model =
            Self { surroundings: Vec::new(), clearance: Vec::new(), hover: Vec::new() };
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for Fixture { name, solid } in &scene.fixtures {
            let named = |solid| (format!("fixture \"{name}\""), obstacle(solid));
            let [upper, lower] = solid.split_at_plate();
            above.extend(upper.map(named));
            below.extend(lower.map(named));
        }
        let fixtures = collision_model.add(PLATE_FRAME, above);
        let slab = Obstacle::prism(&scene.plate, -cell.plate.depth_mm, 0.0);
        // What lies under the plate is as near to the tip at a weld as the plate is thin.
        let plate = collision_model
            .add(PLATE_FRAME, [("the plate".to_owned(), slab)].into_iter().chain(below));
        let floor_mm = cell
            .floor_mm
            .unwrap_or_else(|| plate_in_base.map_or(0.0, |pose| scene.lowest_mm(pose).min(0.0)));
        let floor = collision_model.add(0, [("the floor".to_owned(), Obstacle::Floor(floor_mm))]);
        let robot = &cell.robot;
        let [base, shoulder, upper_arm, forearm] = [0, 1, 2, 3].map(|link| {
            let own = robot.capsules.iter().filter(|body| body.link == link);
            collision_model
                .add(link, own.map(|body| (link_name(link), Obstacle::capsule(body.capsule))))
        });

        let on_flange = |capsule: &Capsule| LinkCapsule {
            link: LAST_LINK,
            capsule: capsule.moved(robot.flange_in_last_link()),
        };
        let watches = |name: &str, body: LinkCapsule, against: &[usize]| -> Vec<CollisionPair> {
            let watch = |&against: &usize| {
                let levers_mm =
                    levers_mm(robot, &body, collision_model.surroundings[against].frame);
                CollisionPair { name: name.to_owned(), body, against, levers_mm }
            };
            against.iter().map(watch).collect()
        };
        let all = [fixtures, plate, floor, base, shoulder, upper_arm, forearm];
        let (tip_name, tip) = ("the torch's tip", on_flange(&cell.tool.tip));
        let torch = cell
            .tool
            .capsules
            .iter()
            .flat_map(|capsule| watches("the torch", on_flange(capsule), &all));
        let arm = robot.capsules.iter().flat_map(|&body| {
            // The base stands on the floor, and neighbouring links cannot help being near.
            let against = match body.link {
                0 | 1 => &all[..2],
                2 | 3 => &all[..3],
                _ => &all[..6],
            };
            watches(&link_name(body.link), body, against)
        });
        let tip_watches = watches(tip_name, tip, &[fixtures, base, shoulder, upper_arm, forearm]);
        let clearance = torch.chain(tip_watches).chain(arm).collect();
        let hover = watches(tip_name, tip, &[plate, floor]);
        Self { clearance, hover, ..collision_model }
    }

    /// Those above the plate's top face, in the plate's frame.
    pub fn fixtures(&self) -> &Group<Obstacle> {
        &self.surroundings[0].obstacles
    }

    fn add(&mut self, frame: usize, named: impl IntoIterator<Item = (String, Obstacle)>) -> usize {
        let (names, obstacles): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        self.surroundings.push(ObstacleSet { frame, names, obstacles: Group::new(obstacles) });
        self.surroundings.len() - 1
    }
}

fn obstacle(solid: Solid) -> Obstacle {
    match solid {
        Solid::Prism { corners, bottom_mm, top_mm } => Obstacle::prism(&corners, bottom_mm, top_mm),
        Solid::Mesh(triangles) => Obstacle::mesh(&triangles),
    }
}

fn link_name(link: usize) -> String {
    format!("the robot's {}", LINK_NAMES[link])
}

/// Works back from the body to `frame`: each link adds at most its own length.
fn levers_mm(robot: &Robot, body: &LinkCapsule, frame: usize) -> [f64; 6] {
    let links = robot.link_poses(&[0.0; 6]);
    let ends = body.capsule.ends.map(|end| end.coords);
    let mut levers = [0.0; 6];
    let mut from_origin = ends[0].norm().max(ends[1].norm());
    let mut from_axis = ends[0].xy().norm().max(ends[1].xy().norm());
    let first_moving = if frame == PLATE_FRAME { 1 } else { frame + 1 };
    for link in (first_moving..=body.link).rev() {
        levers[link - 1] = from_axis;
        let step = links[link - 1].inv_mul(&links[link]).translation.vector;
        from_axis = from_origin + step.xy().norm();
        from_origin += step.norm();
    }
    levers
}
