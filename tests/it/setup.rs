//! The cell file, robot files, and the commands that need no drawing.

use serde_json::Value;

use crate::shop::Shop;

const JOINTS: &str = "[joints]
min = [-165, -80, -145, -170, -120, -360]
max = [165, 145, 75, 170, 120, 360]
speed = [150, 150, 150, 300, 300, 450]
";
/// The LH1500-B-6, in each of the two forms.
const DH: &str = "[dh]
d = [395.5, 0, 0, 650, 0, 109]
a = [170, 650, 156, 0, 0, 0]
alpha = [-90, 0, -90, 90, -90, 0]
offsets = [0, -90, 0, 0, 0, 0]
";
const OPW: &str = "[opw]
a1 = 170
a2 = -156
c1 = 395.5
c2 = 650
c3 = 650
c4 = 109
offsets = [0, 0, -90, 0, 0, 180]
";

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        other => vec![other.as_f64().unwrap()],
    }
}

fn shop() -> Shop {
    let shop = Shop::new();
    shop.write("plate.csv", "x,y\n0,0\n100,0\n100,100\n");
    shop
}

#[test]
fn a_users_robot_file_in_either_form_works_as_the_built_in_one_does() {
    let shop = shop();
    shop.write("cells/dh.toml", [DH, JOINTS].concat())
        .write("cells/opw.toml", [OPW, JOINTS].concat());
    let flange = |robot: &str| {
        let pose =
            shop.run(&format!("fk --json --robot {robot} --joints=10,-20,30,40,50,60")).json();
        [numbers(&pose["xyz"]), numbers(&pose["rotation"])].concat()
    };
    for form in ["dh", "opw"] {
        let (own, built_in) = (flange(&format!("cells/{form}.toml")), flange("lh1500-b-6"));
        assert!(
            own.iter().zip(&built_in).all(|(a, b)| (a - b).abs() < 1e-9),
            "{own:?} {built_in:?}"
        );
        // The cell names it from its own folder.
        shop.write("cells/cell.toml", format!("robot = '{form}.toml'"));
        shop.run("plan plate.csv --cell cells/cell.toml").exits(0);
    }
}

#[test]
fn ik_lists_every_turn_and_says_how_far_a_pose_is_out_of_reach() {
    let shop = Shop::new();
    insta::assert_snapshot!(
        shop.run("ik --robot kuka-kr5-arc --pose=800,100,600,180,0,170").exits(0).stdout
    );
    // The wrist would be 2000 - 180 mm from the shoulder, and the arm is 600 + √(620² + 120²) long.
    let far = shop.run("ik --robot kuka-kr5-arc --pose=2000,0,285,180,0,180").exits(1);
    assert!(far.stderr.contains("out of reach by 588.5 mm"), "{}", far.stderr);
    shop.run("fk --joints=1,2,3,4,5,NaN").exits(2);
}

#[test]
fn the_cell_from_init_plans_as_no_cell_does_and_each_example_in_it_is_valid() {
    let shop = shop();
    shop.run("init").exits(0);
    shop.run("init").exits(2);
    shop.run("plan plate.csv --cell cell.toml -o with").exits(0);
    shop.run("plan plate.csv -o without").exits(0);
    assert_eq!(
        shop.read_json("with/plate/plan.json")["moves"],
        shop.read_json("without/plate/plan.json")["moves"]
    );

    let is_example = |line: &&str| line.starts_with('[') || line.split(' ').nth(1) == Some("=");
    let example = shop.read("cell.toml");
    let switched_on =
        example.lines().map(|line| line.strip_prefix("# ").filter(is_example).unwrap_or(line));
    let text = switched_on.collect::<Vec<_>>().join("\n");
    assert!(text.contains("\n[[fixture]]") && text.contains("\nframe = "));
    weldpath::Cell::read("all.toml", text.as_bytes(), &Default::default(), &weldpath::NoFiles)
        .unwrap();
}

#[test]
fn a_bad_cell_is_told_by_file_line_and_cause() {
    let shop = shop();
    let bent_wrist = DH.replace("a = [170, 650, 156, 0, 0, 0]", "a = [170, 650, 156, 30, 0, 0]");
    shop.write("odd.toml", [&bent_wrist, JOINTS].concat());
    let cells = [
        "[motion]\napproach = 10\nclearence = 5",
        "[drawing]\nclearance = 5",
        "robot = 'kuka-kr5'",
        "robot = 'odd.toml'",
        "version = 2",
        "home = [0, 0, 0, 0, 130, 0]\n[motion]\nspeed = 0\nclearance = nan",
        "[tool]\ntcp = [0, 0, 250]",
        "[process]\nspot_time = 0,4",
        "[process]\nstitch = { length = 30, pitch = 20 }",
        "[plate]\nframe = { origin = [0, 0, 0], on_x = [100, 0, 0], in_xy = [300, 0, 0] }",
        "[[fixture]]\nname = 'bow tie'\npolygon = [[0, 0], [20, 20], [20, 0], [0, 20]]",
        "[[fixture]]\nmesh = 'missing.stl'",
    ];
    let told = cells.map(|cell| {
        shop.write("cell.toml", cell).run("plan plate.csv --cell cell.toml -q").exits(2).stderr
    });
    insta::assert_snapshot!(told.concat());
}

#[test]
fn list_names_every_robot_and_a_post_for_each() {
    let shop = Shop::new();
    let (robots, posts) =
        (shop.run("list robots --json").json(), shop.run("list posts --json").json());
    assert_eq!(robots["robots"].as_array().unwrap().len(), 14);
    for robot in robots["robots"].as_array().unwrap() {
        assert!(
            posts["posts"].as_array().unwrap().iter().any(|post| post["id"] == robot["post"]),
            "{robot}"
        );
    }
}

#[test]
fn the_cells_schema_has_every_table_of_the_example_and_completions_know_plan() {
    let shop = Shop::new();
    let schema = shop.run("schema cell").json();
    let example: toml::Table = weldpath::Cell::EXAMPLE.parse().unwrap();
    assert!(example.keys().all(|key| schema["properties"].get(key).is_some()));
    assert!(shop.run("completions bash").exits(0).stdout.contains("--skip-unweldable"));
}
