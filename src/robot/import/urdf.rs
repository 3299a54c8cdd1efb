//! A URDF's bytes to its links and joints, in millimetres and radians.
//!
//! Only what bears on the arm's shape and motion is read, so a fault elsewhere does no harm.

use nalgebra::{Rotation3, Unit, UnitQuaternion, Vector3, Vector4};
use roxmltree::Node;

use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::{Pose, pose};
use crate::text::{decode_text, excerpt};
use crate::xml;

pub const MM_PER_M: f64 = 1000.0;
const MOST_LINKS: usize = 1000;

pub struct Urdf {
    pub name: Option<String>,
    pub links: Vec<Link>,
    pub joints: Vec<Joint>,
}

pub struct Link {
    pub name: String,
    pub has_visual: bool,
    pub collisions: Vec<(Origin, UrdfGeometry)>,
}

pub enum UrdfGeometry {
    Box {
        size_mm: Vector3<f64>,
    },
    Cylinder {
        radius_mm: f64,
        length_mm: f64,
    },
    /// A sphere is a capsule of no length.
    Capsule {
        radius_mm: f64,
        length_mm: f64,
    },
    Mesh {
        filename: String,
        scale: Vector3<f64>,
    },
}

pub struct Joint {
    pub name: String,
    /// `revolute`, `continuous`, `fixed`, `prismatic`, ...
    pub kind: String,
    pub parent: String,
    pub child: String,
    pub origin: Origin,
    pub axis: Unit<Vector3<f64>>,
    pub limit: JointLimit,
    pub mimic: Option<Mimic>,
}

/// What is left out is 0.
#[derive(Default)]
pub struct JointLimit {
    pub lower_rad: f64,
    pub upper_rad: f64,
    pub speed_rad_s: f64,
    pub acceleration_rad_s2: f64,
}

pub struct Mimic {
    pub joint: String,
    pub multiplier: f64,
    pub offset_rad: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub xyz_mm: Vector3<f64>,
    pub rpy_rad: [f64; 3],
}

impl Origin {
    pub fn pose(&self) -> Pose {
        let [roll, pitch, yaw] = self.rpy_rad;
        Pose::from_parts(self.xyz_mm.into(), Rotation3::from_euler_angles(roll, pitch, yaw))
    }
}

pub fn parse(bytes: &[u8]) -> Result<Urdf, Diagnostic> {
    const WHAT_IT_TAKES: &str = "`import` takes a URDF file: XML that opens with <robot>";
    let text = decode_text(bytes).map_err(|fault| fault.with_hint(WHAT_IT_TAKES))?;
    let document = xml::parse(&text).map_err(|fault| match text.contains("<xacro:") {
        true => unexpanded(),
        false => fault.with_hint(WHAT_IT_TAKES),
    })?;

    let root = document.root_element();
    if let Some(node) = root.descendants().find(is_xacro) {
        return Err(unexpanded().at_line(xml::line_of(node)));
    }
    if !root.has_tag_name("robot") {
        return Err(fault(root, "does not open a URDF").with_hint(WHAT_IT_TAKES));
    }
    if children(root, "link").chain(children(root, "joint")).count() > 2 * MOST_LINKS {
        return Err(Diagnostic::new(Cause::TooLarge, format!("it has over {MOST_LINKS} links")));
    }

    Ok(Urdf {
        name: root.attribute("name").filter(|name| !name.trim().is_empty()).map(str::to_owned),
        links: children(root, "link").map(link).collect::<Result<_, _>>()?,
        joints: children(root, "joint").map(joint).collect::<Result<_, _>>()?,
    })
}

/// Simulators' and drivers' own elements may keep a `$(find ...)` in an expanded file.
fn is_xacro(node: &Node) -> bool {
    let is_macro = node.tag_name().namespace().is_some_and(|name| name.contains("xacro"));
    let has_substitution =
        node.attributes().any(|a| a.value().contains("${") || a.value().contains("$("));
    let is_of_arm = || node.ancestors().any(|a| a.has_tag_name("link") || a.has_tag_name("joint"));
    is_macro || has_substitution && is_of_arm()
}

fn unexpanded() -> Diagnostic {
    Diagnostic::new(Cause::Unreadable, "this is xacro that has not been expanded").with_hint(
        "run `xacro ROBOT.xacro > robot.urdf` where ROS can find the maker's packages, \
         and import that",
    )
}

fn link(node: Node) -> Result<Link, Diagnostic> {
    let mut collisions = Vec::new();
    for collision in children(node, "collision") {
        let shapes = child(collision, "geometry")?.children().filter(Node::is_element);
        for shape in shapes {
            collisions.push((origin(collision)?, geometry(shape)?));
        }
    }
    let has_visual = children(node, "visual").next().is_some();
    Ok(Link { name: text(node, "name")?, has_visual, collisions })
}

fn geometry(node: Node) -> Result<UrdfGeometry, Diagnostic> {
    let length_mm = |name| lengths_mm(node, name).map(|[mm]| mm);
    Ok(match node.tag_name().name() {
        "box" => UrdfGeometry::Box { size_mm: lengths_mm(node, "size")?.into() },
        "cylinder" => UrdfGeometry::Cylinder {
            radius_mm: length_mm("radius")?,
            length_mm: length_mm("length")?,
        },
        "capsule" => UrdfGeometry::Capsule {
            radius_mm: length_mm("radius")?,
            length_mm: length_mm("length")?,
        },
        "sphere" => UrdfGeometry::Capsule { radius_mm: length_mm("radius")?, length_mm: 0.0 },
        "mesh" => UrdfGeometry::Mesh {
            filename: text(node, "filename")?,
            scale: numbers(node, "scale")?.unwrap_or([1.0; 3]).into(),
        },
        _ => return Err(fault(node, "is not a box, a cylinder, a capsule, a sphere or a mesh")),
    })
}

fn joint(node: Node) -> Result<Joint, Diagnostic> {
    let kind = text(node, "type")?;
    let mut axis = Vector3::x_axis();
    if let Some(given) = children(node, "axis").next().filter(|_| kind != "fixed") {
        let xyz = numbers(given, "xyz")?.map_or(*axis, Vector3::from);
        axis = Unit::try_new(xyz, 1e-6).ok_or_else(|| fault(given, "has no length"))?;
    }

    Ok(Joint {
        name: text(node, "name")?,
        kind,
        parent: text(child(node, "parent")?, "link")?,
        child: text(child(node, "child")?, "link")?,
        origin: origin(node)?,
        axis,
        limit: children(node, "limit").next().map(limit).transpose()?.unwrap_or_default(),
        mimic: children(node, "mimic").next().map(mimic).transpose()?,
    })
}

fn limit(node: Node) -> Result<JointLimit, Diagnostic> {
    Ok(JointLimit {
        lower_rad: number_or(node, "lower", 0.0)?,
        upper_rad: number_or(node, "upper", 0.0)?,
        speed_rad_s: number_or(node, "velocity", 0.0)?,
        acceleration_rad_s2: number_or(node, "acceleration", 0.0)?,
    })
}

fn mimic(node: Node) -> Result<Mimic, Diagnostic> {
    Ok(Mimic {
        joint: text(node, "joint")?,
        multiplier: number_or(node, "multiplier", 1.0)?,
        offset_rad: number_or(node, "offset", 0.0)?,
    })
}

/// The `<origin>` of a joint or a collision. URDF 1.1 may turn it by a quaternion.
fn origin(parent: Node) -> Result<Origin, Diagnostic> {
    let Some(node) = children(parent, "origin").next() else { return Ok(Origin::default()) };
    let xyz_mm = Vector3::from(numbers(node, "xyz")?.unwrap_or_default()) * MM_PER_M;

    let rpy_rad = match (numbers(node, "rpy")?, numbers(node, "quat_xyzw")?) {
        (rpy, None) => rpy.unwrap_or_default(),
        (None, Some(xyzw)) => {
            let turn = UnitQuaternion::try_new(Vector4::from(xyzw).into(), 1e-6)
                .ok_or_else(|| fault(node, "has a quaternion of no length"))?;
            let turned = Pose::from_parts(Default::default(), turn.to_rotation_matrix());
            let [.., roll, pitch, yaw] = pose::to_xyz_rpy(&turned);
            [roll, pitch, yaw].map(f64::to_radians)
        }
        (Some(_), Some(_)) => return Err(fault(node, "has both `rpy` and `quat_xyzw`")),
    };
    Ok(Origin { xyz_mm, rpy_rad })
}

fn children<'a>(parent: Node<'a, 'a>, tag: &str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |node| node.has_tag_name(tag))
}

fn child<'a>(parent: Node<'a, 'a>, tag: &str) -> Result<Node<'a, 'a>, Diagnostic> {
    children(parent, tag).next().ok_or_else(|| fault(parent, &format!("has no <{tag}>")))
}

fn text(node: Node, name: &str) -> Result<String, Diagnostic> {
    node.attribute(name).map(str::to_owned).ok_or_else(|| fault(node, &format!("has no `{name}`")))
}

/// `None` if the attribute is left out.
fn numbers<const N: usize>(node: Node, name: &str) -> Result<Option<[f64; N]>, Diagnostic> {
    let Some(written) = node.attribute(name) else { return Ok(None) };
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.abs() < 1e30);
    let all: Option<Vec<f64>> = written.split_whitespace().map(number).collect();

    all.and_then(|all| all.try_into().ok()).map(Some).ok_or_else(|| {
        let wanted = if N == 1 { "a number".to_owned() } else { format!("{N} numbers") };
        fault(node, &format!("has `{name}=\"{}\"`, which is not {wanted}", excerpt(written)))
            .with_hint("write numbers with a decimal point and no unit, and spaces between them")
    })
}

fn number_or(node: Node, name: &str, default: f64) -> Result<f64, Diagnostic> {
    Ok(numbers(node, name)?.map_or(default, |[number]| number))
}

fn lengths_mm<const N: usize>(node: Node, name: &str) -> Result<[f64; N], Diagnostic> {
    match numbers::<N>(node, name)? {
        Some(metres) if metres.iter().all(|&m| m >= 0.0) => Ok(metres.map(|m| m * MM_PER_M)),
        _ => Err(fault(node, &format!("needs a `{name}` that is not negative"))),
    }
}

fn fault(node: Node, wrong: &str) -> Diagnostic {
    Diagnostic::new(Cause::Unreadable, format!("<{}> {wrong}", node.tag_name().name()))
        .at_line(xml::line_of(node))
}
