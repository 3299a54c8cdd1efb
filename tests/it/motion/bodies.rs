//! What the robot carries: a torch from a mesh, and accessories.

use super::*;

/// An OBJ file of boxes, each given by two opposite corners.
fn obj_of_boxes(boxes: &[[[f64; 3]; 2]]) -> String {
    const FACES: [[i32; 4]; 6] =
        [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let mut obj = String::new();
    for (number, corners) in (0..).zip(boxes) {
        for bits in 0..8 {
            let [x, y, z] = [0, 1, 2].map(|axis| corners[bits >> axis & 1][axis]);
            obj += &format!("v {x} {y} {z}\n");
        }
        for face in FACES {
            let [a, b, c, d] = face.map(|corner| 8 * number + corner + 1);
            obj += &format!("f {a} {b} {c} {d}\n");
        }
    }
    obj
}

/// A straight torch with a sensor on an arm: a T, whose convex hull would be far too large.
const TORCH_WITH_SENSOR: [[[f64; 3]; 2]; 2] =
    [[[-10.0, -10.0, 0.0], [10.0, 10.0, 230.0]], [[-150.0, -10.0, 40.0], [150.0, 10.0, 60.0]]];

fn plan_with_torch(obj: String, keys: &str, fixture: &str) -> (Shop, Run) {
    let tool =
        format!("[tool]\ntcp = [0, 0, 250, 0, 0, 0]\nspin = 0\nmesh = 'torch.obj'\n{keys}\n");
    let shop = Shop::new();
    shop.write("torch.obj", obj).write("plate.csv", "x,y\n300,500\n");
    shop.write("cell.toml", [PLATE, &tool, fixture].concat());
    let run = shop.run("plan plate.csv --cell cell.toml");
    (shop, run)
}

#[test]
fn a_torch_from_a_mesh_is_kept_clear_and_its_hollow_is_used() {
    // The post stands 9 mm from the neck, under the sensor's arm, which is 190 mm up.
    let post = |height| block("post", [319.0, 490.0], [340.0, 510.0], height);
    let (shop, run) = plan_with_torch(obj_of_boxes(&TORCH_WITH_SENSOR), "", &post(170.0));
    assert!(!run.exits(0).stderr.contains("torch is assumed"));
    let claimed = shop.read_json("out/plate/plan.json")["min_clearance_mm"].as_f64().unwrap();
    assert!((5.0..=9.0).contains(&claimed), "{claimed}");

    let (_, run) = plan_with_torch(obj_of_boxes(&TORCH_WITH_SENSOR), "", &post(195.0));
    let told = run.exits(1).stderr;
    assert!(told.contains("the torch would hit fixture \"post\""), "{told}");
}

#[test]
fn a_torch_mesh_in_metres_is_refused_until_it_has_its_scale() {
    let in_metres = TORCH_WITH_SENSOR.map(|corners| corners.map(|at| at.map(|mm| mm / 1000.0)));
    let told = plan_with_torch(obj_of_boxes(&in_metres), "", "").1.exits(2).stderr;
    assert!(told.contains("`tool.mesh`") && told.contains("scale = 1000"), "{told}");
    plan_with_torch(obj_of_boxes(&in_metres), "scale = 1000", "").1.exits(0);
}

#[test]
fn a_torch_with_no_shape_gets_an_estimate_and_a_warning() {
    let tool = "[tool]\ntcp = [0, 0, 250, 0, 0, 0]\ncapsules = []\n";
    let post = block("post", [308.0, 490.0], [340.0, 510.0], 100.0);
    let told = attempt(&spots(&[[300.0, 500.0]]), &[PLATE, tool, &post].concat(), "").1.exits(1);
    assert!(told.stderr.contains("`tool.capsules` is empty"), "{}", told.stderr);
    assert!(told.stderr.contains("the torch would hit"), "{}", told.stderr);
}

#[test]
fn an_accessory_stands_where_it_was_measured_and_turns_with_its_link() {
    // A mast on the shoulder, measured with J1 at 90°. At home it is behind the robot, with its
    // face at x = -700, which is -1250 in the drawing.
    let mast = "[[accessory]]\nname = 'mast'\nlink = 1\njoints = [90, 0, 0, 0, 0, 0]\n\
                boxes = [{ from = [-20, -700, 300], to = [20, -600, 900] }]\n";
    let wall = |x: f64| block("wall", [x - 10.0, 0.0], [x, 1000.0], 900.0);
    let ahead = spots(&[[300.0, 500.0]]);

    let clear = plan(&ahead, &cell(&[mast, &wall(-1257.0)].concat()), "");
    assert!((clear.figure("min_clearance_mm") - 7.0).abs() < 0.05);
    assert_eq!(clear.json["closest"]["body"], "the robot's \"mast\"");

    let told = attempt(&ahead, &cell(&[mast, &wall(-1240.0)].concat()), "").1.exits(1).stderr;
    assert!(told.contains("the robot's \"mast\" would hit fixture \"wall\""), "{told}");
}

#[test]
fn an_accessory_needs_a_shape_and_a_link_that_exists() {
    let told = attempt(&spots(&[[0.0, 0.0]]), &cell("[[accessory]]\nlink = 7"), "").1.exits(2);
    assert!(told.stderr.contains("has no shape") && told.stderr.contains("`accessory.link`"));
}

/// A column that the bare forearm passes, and the motors behind the KR 5's elbow do not.
#[test]
fn the_elbow_of_a_real_arm_is_not_sent_through_a_column() {
    let [points, cell] =
        ["elbow.csv", "elbow.toml"].map(|name| String::from_utf8(fixture(name)).unwrap());
    let told = attempt(&("plate.csv", points), &cell, "").1.exits(1).stderr;
    assert!(told.contains("the robot's forearm would hit fixture"), "{told}");
}

/// The GP12's J5 goes to 150°, which folds even a slim torch against the wrist's fork.
#[test]
fn a_torch_that_the_wrist_folds_against_itself_is_refused() {
    let folded = |j5: f64| {
        let robot =
            format!("robot = 'yaskawa-gp12'\npost = 'generic'\nhome = [0, 0, 0, 0, {j5}, 0]\n");
        attempt(&spots(&[[300.0, 500.0]]), &(robot + &cell("")), "").1
    };
    folded(-100.0).exits(0);
    let told = folded(-149.0).exits(1).stderr;
    assert!(told.contains("at home") && told.contains("the robot's wrist"), "{told}");
}
