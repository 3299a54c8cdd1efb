//! The imported hulls, against the closed forms of the shapes in the URDF.

use nalgebra::{Isometry3, Point3, Vector3};
use serde::Deserialize;

use super::test_arm::{URDF, box_corners, imported, shop_with};

#[derive(Deserialize)]
struct WrittenHull {
    link: usize,
    radius: f64,
    points: Vec<[f64; 3]>,
}

impl WrittenHull {
    fn all(urdf: &str) -> Vec<Self> {
        imported(&shop_with(urdf), "")["hulls"].clone().try_into().unwrap()
    }

    fn reach(&self, way: Vector3<f64>) -> f64 {
        reach(self.points.iter().map(|&point| point.into()), way) + self.radius
    }
}

/// How far points go in a direction. One convex shape holds another if it goes further in all.
fn reach(points: impl IntoIterator<Item = Point3<f64>>, way: Vector3<f64>) -> f64 {
    points.into_iter().map(|point| point.coords.dot(&way)).fold(f64::MIN, f64::max)
}

fn directions() -> impl Iterator<Item = Vector3<f64>> {
    let steps = || (-6..=6).map(f64::from);
    let grid =
        steps().flat_map(move |x| steps().flat_map(move |y| steps().map(move |z| [x, y, z])));
    grid.filter_map(|xyz| Vector3::from(xyz).try_normalize(0.5))
}

#[test]
fn each_hull_holds_its_shape_and_stands_little_proud_of_it() {
    let hulls = WrittenHull::all(URDF);
    assert_eq!(hulls.iter().map(|hull| hull.link).collect::<Vec<_>>(), [0, 1, 2, 3, 3, 4, 5, 6]);

    for way in directions() {
        let cuboid = |centre, size| reach(box_corners(centre, size), way);
        let exact = [
            cuboid([0.0, 0.0, 100.0], [0.0, 0.0, 200.0]) + 150.0 * way.xy().norm(),
            cuboid([50.0, 0.0, 340.0], [300.0, 200.0, 240.0]),
            cuboid([150.0, 30.0, 700.0], [100.0, 120.0, 700.0]),
            cuboid([250.0, 20.0, 1100.0], [300.0, 100.0, 100.0]),
            cuboid([50.0, 20.0, 1200.0], [0.0; 3]) + 60.0,
            cuboid([600.0, 20.0, 1100.0], [400.0, 0.0, 0.0]) + 40.0,
            cuboid([800.0, 20.0, 1100.0], [80.0; 3]),
            cuboid([895.0, 20.0, 1100.0], [10.0, 0.0, 0.0]) + 30.0 * way.yz().norm(),
        ];
        for (hull, exact) in hulls.iter().zip(exact) {
            let proud = hull.reach(way) - exact;
            assert!((0.0..12.5).contains(&proud), "link {}: {proud} along {way}", hull.link);
        }
    }
}

#[test]
fn a_part_on_a_mimic_joint_is_held_wherever_it_goes() {
    // It hangs from the elbow and stays upright, whatever J3 does.
    let rod = r#"<link name="rod"><collision><origin xyz="0 0 -0.2"/>
        <geometry><box size="0.04 0.04 0.4"/></geometry></collision></link>
        <joint name="pivot" type="revolute"><parent link="forearm"/><child link="rod"/>
        <origin xyz="-0.15 0 0"/><axis xyz="0 1 0"/><mimic joint="j3"/></joint></robot>"#;
    let hulls = WrittenHull::all(&URDF.replace("</robot>", rod));
    let swept = hulls.iter().filter(|hull| hull.link == 2).nth(1).unwrap();

    for j3_deg in (-160..=80).step_by(7) {
        let forearm = Isometry3::new(
            [150.0, 20.0, 1000.0].into(),
            Vector3::y() * -f64::from(j3_deg).to_radians(),
        );
        let pivot = forearm * Point3::new(-150.0, 0.0, 0.0);
        let corners = box_corners([pivot.x, pivot.y, pivot.z - 200.0], [40.0, 40.0, 400.0]);
        assert!(directions().all(|way| swept.reach(way) >= reach(corners, way)), "{j3_deg}");
    }
    assert!(swept.reach(Vector3::x()) < 150.0 + 150.0 + 20.0 + 15.0);
}

#[test]
fn a_link_with_no_shape_is_estimated_and_a_pedestal_is_left_out() {
    let head =
        r#"<collision><geometry><mesh filename="../meshes/cube.dae"/></geometry></collision>"#;
    let pedestal = format!(r#"<link name="world">{head}</link>"#);
    let shop = shop_with(&URDF.replace(head, "").replace(r#"<link name="world"/>"#, &pedestal));

    let said = shop.run("import arm/urdf/arm.urdf").exits(0).stderr;
    assert!(said.contains("the wrist head has no shape, so it is estimated"), "{said}");
    assert!(said.contains("`world` is no part of the arm"), "{said}");
}
