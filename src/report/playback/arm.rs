//! The robot and all that it carries, as the page draws them.

use serde::Serialize;

use crate::cell::{Body, BodyKind, Cell};
use crate::geometry::{Convex, Pose, pose, rounded};
use crate::report::rounded::Rounded;

#[derive(Serialize)]
pub struct ArmModel {
    /// Each link in the one before it, with its joint at zero. The joint turns it about its z axis.
    links: [PoseMatrix; 6],
    bodies: Vec<BodyModel>,
    /// In the last link.
    tcp: [Rounded; 3],
}

#[derive(Serialize)]
struct BodyModel {
    kind: BodyKind,
    link: usize,
    /// In that link.
    #[serde(flatten)]
    shape: ShapeModel,
}

/// A shape that was checked: the hull of its corners, grown by its radius. The page meshes it.
#[derive(Serialize)]
pub struct ShapeModel {
    corners: Vec<[f64; 3]>,
    radius: Rounded,
}

/// Columns one after another, as three.js has them.
#[derive(Serialize)]
pub struct PoseMatrix([f64; 16]);

impl ArmModel {
    pub fn new(cell: &Cell) -> Self {
        let Cell { robot, tool, .. } = cell;
        let at_zero = robot.link_poses(&[0.0; 6]);
        let flange = robot.flange_in_last_link();

        let mut bodies = cell.bodies();
        bodies.retain(|body| !matches!(body.kind, BodyKind::Rail { .. }));

        Self {
            links: std::array::from_fn(|j| PoseMatrix::of(&at_zero[j].inv_mul(&at_zero[j + 1]))),
            bodies: bodies.iter().map(BodyModel::new).collect(),
            tcp: Rounded::each(flange * pose::origin(&tool.tcp_in_flange)),
        }
    }
}

impl BodyModel {
    fn new(body: &Body) -> Self {
        Self { kind: body.kind, link: body.link, shape: ShapeModel::new(&body.shape) }
    }
}

impl ShapeModel {
    pub fn new(shape: &Convex) -> Self {
        let corners = shape.corners.iter().map(|corner| corner.map(|mm| rounded(mm, 2)));
        Self { corners: corners.map(Into::into).collect(), radius: Rounded(shape.radius_mm) }
    }
}

impl PoseMatrix {
    pub fn of(pose: &Pose) -> Self {
        let matrix = pose.to_matrix();
        Self(std::array::from_fn(|index| rounded(matrix[index], 12)))
    }
}
