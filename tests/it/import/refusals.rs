//! URDFs that cannot be imported.

use super::test_arm::{URDF, shop_with};

#[test]
fn each_fault_is_told_with_its_remedy_and_no_file_is_written() {
    let edits = [
        ("xacro", r#"<link name="base"/>"#, r#"<xacro:include filename="arm.xacro"/>"#),
        ("a property", "0 -0.01 0.6", "0 -0.01 ${upper_arm}"),
        ("a missing mesh", "cube.obj", "forearm.obj"),
        ("a missing package", "test_arm_support", "no_such_support"),
        ("millimetres as metres", r#"scale="0.0001 0.00012 0.0007""#, ""),
        ("metres as millimetres", "0.3 0.1 0.1", "0.001 0.001 0.001"),
        ("a box in millimetres", "0.3 0.2 0.24", "300 200 240"),
        ("five joints", "continuous", "fixed"),
        ("seven joints", r#""mount" type="fixed""#, r#""rail" type="prismatic""#),
        ("a slide", r#""j3" type="revolute""#, r#""j3" type="prismatic""#),
        ("an offset wrist", r#"<origin xyz="0.1 0 0"/>"#, r#"<origin xyz="0.1 0.15 0"/>"#),
        ("a skew elbow", r#"<axis xyz="0 -1 0"/>"#, r#"<axis xyz="0.1 -1 0"/>"#),
        ("limits in degrees", r#""-2.0944" upper="2.0944""#, r#""-120" upper="120""#),
        ("decimal commas", "0.15 0.03 0.18", "0,15 0,03 0,18"),
        ("two parents", r#"<child link="feeder"/>"#, r#"<child link="head"/>"#),
        ("cut short", "</robot>", ""),
    ];
    let cases = edits.map(|(fault, sound, wrong)| (fault, URDF.replace(sound, wrong), ""));
    let flags = ["--tip forearm", "--post staubli"].map(|flags| (flags, URDF.to_owned(), flags));

    let mut said = String::new();
    for (fault, urdf, flags) in cases.into_iter().chain(flags) {
        let shop = shop_with(&urdf);
        let run = shop.run(&format!("import arm/urdf/arm.urdf -o robot.toml {flags}")).exits(2);
        assert!(!shop.path("robot.toml").exists(), "{fault}");
        said += &format!("# {fault}\n{}", run.stderr);
    }
    insta::assert_snapshot!(said);
}
