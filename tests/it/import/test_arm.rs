//! The arm of `fixtures/test_arm.urdf` as a ROS package, and its kinematics written out by hand.

use nalgebra::{Isometry3, Point3, Vector3};

use crate::shop::Shop;

pub const URDF: &str = include_str!("../../../fixtures/test_arm.urdf");

pub const JOINT_SETS: [[f64; 6]; 3] = [
    [0.0; 6],
    [10.0, -20.0, 30.0, 40.0, 50.0, 60.0],
    [-160.0, 140.0, -150.0, -170.0, -110.0, 300.0],
];

/// A cube's, by the indices of [`box_corners`].
#[rustfmt::skip]
const FACES: [[usize; 3]; 12] = [
    [0, 1, 3], [0, 3, 2], [4, 5, 7], [4, 7, 6], [0, 1, 5], [0, 5, 4],
    [2, 3, 7], [2, 7, 6], [0, 2, 6], [0, 6, 4], [1, 3, 7], [1, 7, 5],
];

pub fn flange(joints_deg: [f64; 6]) -> Isometry3<f64> {
    let [j1, j2, j3, j4, j5, j6] = joints_deg.map(f64::to_radians);
    let step = |xyz: [f64; 3], turn: Vector3<f64>| Isometry3::new(xyz.into(), turn);
    step([0.0, 0.0, 220.0], Vector3::z() * -j1)
        * step([150.0, 30.0, 180.0], Vector3::y() * j2)
        * step([0.0, -10.0, 600.0], Vector3::y() * -j3)
        * step([250.0, 0.0, 100.0], Vector3::x() * j4)
        * step([400.0, 0.0, 0.0], Vector3::y() * j5)
        * step([100.0, 0.0, 0.0], Vector3::x() * j6)
        * step([0.0; 3], Vector3::y() * 90f64.to_radians())
}

pub fn box_corners(centre: [f64; 3], size: [f64; 3]) -> [Point3<f64>; 8] {
    let side = |corner: usize, axis: usize| (corner >> axis & 1) as f64 - 0.5;
    std::array::from_fn(|corner| [0, 1, 2].map(|i| centre[i] + size[i] * side(corner, i)).into())
}

/// The package `arm/`: cubes of 1000 units in STL, of 1 in OBJ, and of 8 cm in COLLADA.
pub fn shop_with(urdf: &str) -> Shop {
    let cube = |size| box_corners([0.0; 3], [size; 3]).map(|c| format!("{} {} {}", c.x, c.y, c.z));
    let facet = |face: [usize; 3]| {
        let corners = face.map(|corner| format!("vertex {}\n", cube(1000.0)[corner])).concat();
        format!("facet normal 0 0 1\nouter loop\n{corners}endloop\nendfacet\n")
    };
    let stl = format!("solid\n{}endsolid\n", FACES.map(facet).concat());

    let obj_faces = FACES.map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)).concat();
    let obj = format!("v {}\n{obj_faces}", cube(1.0).join("\nv "));

    let indices = FACES.map(|[a, b, c]| format!("{a} {b} {c} ")).concat();
    let dae = format!(
        r##"<COLLADA><asset><unit meter="0.01"/></asset><geometry id="g"><mesh>
        <source id="s"><float_array id="f">{}</float_array>
        <technique_common><accessor source="#f" stride="3"/></technique_common></source>
        <vertices><input semantic="POSITION" source="#s"/></vertices>
        <triangles><input semantic="VERTEX"/><p>{indices}</p></triangles></mesh></geometry>
        <visual_scene id="v"><node><instance_geometry url="#g"/></node></visual_scene>
        <scene><instance_visual_scene url="#v"/></scene></COLLADA>"##,
        cube(8.0).join(" ")
    );

    let shop = Shop::new();
    shop.write("arm/package.xml", "<package><name>test_arm_support</name></package>")
        .write("arm/urdf/arm.urdf", urdf)
        .write("arm/meshes/cube.stl", stl)
        .write("arm/meshes/cube.obj", obj)
        .write("arm/meshes/cube.dae", dae);
    shop
}

/// Imports the package's URDF as robot.toml.
#[track_caller]
pub fn imported(shop: &Shop, flags: &str) -> toml::Table {
    shop.run(&format!("import arm/urdf/arm.urdf -o robot.toml {flags}")).exits(0);
    shop.read("robot.toml").parse().unwrap()
}

pub fn numbers(list: &toml::Value) -> Vec<f64> {
    list.clone().try_into().unwrap()
}
