//! `weldpath import`, on an arm of primitives and small meshes.

mod refusals;
mod shapes;
mod test_arm;

use nalgebra::{Isometry3, Point3, Vector3};

use crate::shop::Shop;
use test_arm::{JOINT_SETS, URDF, flange, imported, shop_with};

/// The flange that `fk` gives for robot.toml, against `expected`.
#[track_caller]
fn assert_flange(shop: &Shop, pendant: [f64; 6], expected: Isometry3<f64>) {
    let joints = pendant.map(|angle| angle.to_string()).join(",");
    let answer = shop.run(&format!("fk --robot robot.toml --json --joints={joints}")).json();
    let xyz: [f64; 3] = serde_json::from_value(answer["xyz"].clone()).unwrap();
    let rows: [[f64; 3]; 3] = serde_json::from_value(answer["rotation"].clone()).unwrap();

    assert!((Point3::from(xyz) - expected * Point3::origin()).norm() < 0.002, "{answer}");
    for (row, expected) in
        rows.iter().zip(expected.rotation.to_rotation_matrix().matrix().row_iter())
    {
        assert!((Vector3::from(*row) - expected.transpose()).norm() < 1e-5, "{answer}");
    }
}

#[test]
fn the_flange_is_where_the_urdf_puts_it() {
    let shop = shop_with(URDF);
    let model = imported(&shop, "");
    for joints in JOINT_SETS {
        assert_flange(&shop, joints, flange(joints));
    }

    let numbers = |key: &str| test_arm::numbers(&model["joints"][key]);
    assert_eq!(numbers("min"), [-170.0, -90.0, -160.0, -180.0, -120.0, -360.0]);
    assert_eq!(numbers("max"), [170.0, 150.0, 80.0, 180.0, 120.0, 360.0]);
    assert_eq!(numbers("speed"), [180.0, 180.0, 180.0, 360.0, 360.0, 540.0]);
    assert!(model["controller"].as_table().unwrap().is_empty(), "a URDF tells none of these");
}

#[test]
fn a_post_adds_its_makers_conventions_and_says_that_they_are_assumed() {
    let shop = shop_with(URDF);
    let run = shop.run("import arm/urdf/arm.urdf -o robot.toml --post fanuc").exits(0);
    insta::assert_snapshot!(run.stderr + &run.stdout);
    for joints @ [j1, j2, j3, j4, j5, j6] in JOINT_SETS {
        assert_flange(&shop, [j1, j2, j3 - j2, j4, j5, j6], flange(joints));
    }

    shop.write("plate.csv", "x,y\n0,0\n80,50\n");
    let plan = shop.run("plan plate.csv --robot robot.toml").exits(0);
    for key in ["dh.signs", "controller.j3_coupled", "controller.origin_height"] {
        assert!(plan.stderr.contains(key), "{plan:?}");
    }
    shop.run("check out/plate/job --drawing plate.csv").exits(0);
}

#[test]
fn the_base_frame_turns_as_the_controllers_does_but_only_for_a_post() {
    let shop = shop_with(&URDF.replace(r#"0 0 0.4" rpy="0 0 0""#, r#"0 0 0" rpy="0 0 3.141593""#));
    let joints = JOINT_SETS[1];
    imported(&shop, "");
    assert_flange(&shop, joints, flange(joints));
    imported(&shop, "--post ur");
    assert_flange(
        &shop,
        joints,
        Isometry3::rotation(Vector3::z() * 180f64.to_radians()) * flange(joints),
    );

    // No Yaskawa that is known has its origin at the mounting face.
    assert!(imported(&shop, "--post yaskawa")["controller"].get("origin_height").is_none());
}

#[test]
fn a_tip_with_x_out_is_turned_and_a_rounded_right_angle_is_named() {
    let shop = shop_with(&URDF.replace("1.570796", "1.57"));
    let assumed = imported(&shop, "--tip flange")["assumed"].to_string();
    assert!(
        assumed.contains("`flange` is turned") && assumed.contains("rounded right"),
        "{assumed}"
    );
    assert_flange(&shop, JOINT_SETS[1], flange(JOINT_SETS[1]));
}

#[test]
fn a_yaskawa_job_waits_for_its_pulses() {
    let shop = shop_with(URDF);
    imported(&shop, "--post yaskawa");
    shop.write("plate.csv", "x,y\n0,0\n80,50\n");

    for robot in ["robot.toml", "yaskawa-gp12"] {
        let cell = format!("robot = '{robot}'\n");
        let refusal =
            shop.write("cell.toml", &cell).run("plan plate.csv --cell cell.toml").exits(2);
        assert!(refusal.stderr.contains("`job.pulses_per_degree`"), "{refusal:?}");

        shop.write("cell.toml", cell + "job.pulses_per_degree = [1000, 1000, 1000, 500, 500, 500]");
        shop.run("plan plate.csv --cell cell.toml").exits(0);
        shop.run("check out/plate/job --cell cell.toml --drawing plate.csv").exits(0);
    }
    // At home the GP12's B axis is at -90°.
    assert!(shop.read("out/plate/job/PLATE.JBI").contains("=0,0,0,0,-45000,0"));

    let other = shop.run("plan plate.csv --cell cell.toml --robot yaskawa-ma2010").exits(2);
    assert!(other.stderr.contains("pulses_per_degree"), "one arm's pulses are not another's");
}

#[test]
fn a_package_is_found_by_its_name_or_by_a_flag() {
    let shop = shop_with(URDF);
    let hulls = imported(&shop, "")["hulls"].clone();

    shop.write("beside/urdf/arm.urdf", URDF.replace("../", "package://test_arm_support/"));
    let beside = shop.run("import beside/urdf/arm.urdf -o -").exits(0).stdout;
    assert_eq!(beside.parse::<toml::Table>().unwrap()["hulls"], hulls);

    shop.write("arm/urdf/arm.urdf", URDF.replace("test_arm_support", "renamed"));
    assert_eq!(imported(&shop, "--package renamed=arm")["hulls"], hulls);
}

#[test]
fn an_edited_robot_file_is_not_replaced() {
    let shop = shop_with(URDF);
    imported(&shop, "");
    let edited = shop.read("robot.toml").replace("# origin_height = ?", "origin_height = 400");
    shop.write("robot.toml", &edited).run("import arm/urdf/arm.urdf -o robot.toml").exits(2);
    assert_eq!(shop.read("robot.toml"), edited);
}
