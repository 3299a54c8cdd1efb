//! Slips in the cell are named by their key, their line and their likely cause.

use super::*;

const TORCH: &str = "[tool]\ntcp = [100, 0, 300, 0, 45, 0]\ncapsules = [\
    { from = [0, 0, 0], to = [0, 0, 200], radius = 20 }, \
    { from = [0, 0, 200], to = [80, 0, 280], radius = 9 }]\n";

fn read(text: &str) -> Result<Cell, Error> {
    let text = format!("robot = 'kuka-kr16-2'\n{text}");
    Cell::read("cell.toml", text.as_bytes(), &Overrides::default(), &NoFiles)
}

/// Its warnings, but for those of the robot's own data.
#[track_caller]
fn doubts(text: &str) -> Vec<String> {
    let cell = read(text).unwrap();
    let warnings = cell.warnings().iter().map(ToString::to_string);
    warnings.filter(|warning| !warning.starts_with(cell.robot().name())).collect()
}

/// The one doubt of a cell, which must have a line, and go when its key is confirmed.
#[track_caller]
fn assert_doubts(text: &str, key: &str, cause: &str) {
    let all = doubts(text);
    let [doubt] = all.as_slice() else { panic!("{text}: {all:#?}") };
    assert!(doubt.contains(&format!(": `{key}`")) && doubt.contains(cause), "{doubt}");
    assert!(doubt.starts_with("cell.toml:") && !doubt.starts_with("cell.toml: "), "{doubt}");

    assert_eq!(doubts(&format!("confirmed = ['{key}']\n{text}")), [""; 0]);
}

#[test]
fn a_torch_whose_body_does_not_lead_to_its_tcp_is_doubted() {
    let with_tcp = |tcp: &str| TORCH.replace("[100, 0, 300, 0, 45, 0]", tcp);
    let straight = |length: f64, radius: f64| {
        let capsule = format!("{{ from = [0, 0, 0], to = [0, 0, {length}], radius = {radius} }}");
        format!("[tool]\ntcp = [0, 0, 300, 0, 0, 0]\ncapsules = [{capsule}]")
    };

    for (text, key, cause) in [
        (with_tcp("[100, 0, 300, 0, 0.7854, 0]"), "tool.tcp", "radians"),
        (with_tcp("[89.4, 0, 303.2, 0, 0.384, 0]"), "tool.tcp", "0, 22, 0"),
        (with_tcp("[80, 20, 300, 0, 0, -45]"), "tool.tcp", "{ kuka = [80, 20, 300, 0, 0, -45] }"),
        (with_tcp("[100, 0, 300, 0, -45, 0]"), "tool.tcp", "90° away"),
        (with_tcp("[3.9, 0, 11.8, 0, 45, 0]"), "tool.tcp", "inches"),
        (straight(0.2, 0.02), "tool.capsules", "metres"),
        (straight(270., 0.01), "tool.capsules", "metres"),
        (straight(27., 10.), "tool.capsules", "263 mm short"),
    ] {
        assert_doubts(&text, key, cause);
    }
    assert_eq!(doubts(&with_tcp("{ abb = [100, 0, 300, 0.92388, 0, 0.38268, 0] }")), [""; 0]);
}

#[test]
fn a_torch_with_no_shape_is_doubted() {
    for tcp in ["[100, 0, 300, 0, 45, 0]", "[0, 0, 250, 0, 0, 0]"] {
        let all = doubts(&format!("[tool]\ntcp = {tcp}\ncapsules = []"));
        assert!(matches!(&all[..], [only] if only.contains("tool.capsules")), "{all:?}");
    }
}

#[test]
fn a_tcp_in_metres_is_refused_once() {
    for tcp in ["[0.1, 0, 0.3, 0, 45, 0]", "{ fanuc = [0, 0, 0.25, 0, 0, 0] }"] {
        let error = read(&format!("[tool]\ntcp = {tcp}")).unwrap_err();
        let [fault] = error.diagnostics() else { panic!("{error}") };
        assert!(
            fault.message.contains("`tool.tcp`") && fault.message.contains("metres"),
            "{fault}"
        );
    }
}

#[test]
fn a_value_in_another_unit_is_doubted() {
    let speck = "[[fixture]]\npolygon = [[0, 0], [0.4, 0], [0, 0.03]]\nheight = 0.06";
    for (text, key, cause) in [
        ("home = [0, -1.5708, 1.5708, 0, 1.5708, 0]", "home", "radians"),
        ("home = [0.1, -1.2, 1.4, 0, 0.9, 0]", "home", "radians"),
        ("floor = -0.4", "floor", "metres"),
        ("[plate]\nframe = [700, 0, 300, 0, 0, 1.571]", "plate.frame", "radians"),
        ("[plate]\nframe = [0.7, -0.1, 0.3, 0, 0, 0]", "plate.frame", "metres"),
        ("[process]\nspot_time = 400", "process.spot_time", "milliseconds"),
        ("[[process.layer]]\nname = 'A'\nspot_time = 80", "process.layer.spot_time", "0.08"),
        ("[weld]\npre_dwell = 50", "weld.pre_dwell", "milliseconds"),
        ("[process]\nseam_speed = 2.4", "process.seam_speed", "m/min"),
        ("[process]\nseam_speed = 600", "process.seam_speed", "mm/min"),
        ("[motion]\nclearance = 0.005", "motion.clearance", "metres"),
        ("[drawing]\nfixture_height = 0.045", "drawing.fixture_height", "metres"),
        (speck, "fixture.polygon", "metres"),
    ] {
        assert_doubts(&format!("{text}\n{TORCH}"), key, cause);
    }
}

#[test]
fn a_plate_that_is_not_level_is_doubted() {
    for (frame, cause) in [
        ("[900, -100, 500, 90, 0, 0]", "{ kuka = [900, -100, 500, 90, 0, 0] }"),
        ("[900, -100, 500, 20, 0, 0]", "tilts the plate by 20°"),
        ("[[900, 0, 500], [1200, 0, 500], [900, 300, 50]]", "taught points"),
    ] {
        assert_doubts(&format!("[plate]\nframe = {frame}\n{TORCH}"), "plate.frame", cause);
    }
}

#[test]
fn a_measured_cell_raises_no_doubt() {
    for text in [
        "[plate]\nframe = [702.3, -99.1, 300.4, 0.31, -0.12, 1.57]",
        "[plate]\nframe = { kuka = [900, -100, 500, 90, 0, 0] }",
        "home = [0, -90, 90, 0, 45.5, 0]\n[process]\nspot_time = 2\nseam_speed = 6",
    ] {
        assert_eq!(doubts(&format!("{text}\n{TORCH}")), [""; 0], "{text}");
    }
}

#[test]
fn a_frame_from_a_fanuc_pendant_comes_back_on_that_pendant() {
    let frame_of = |frame: &str| {
        let shop = Shop::new();
        shop.write("a.csv", csv(&grid(2, 1, 50.)));
        shop.write("cell.toml", format!("robot = 'fanuc-m10ia'\n[plate]\nframe = {frame}"));
        shop.run("plan a.csv --cell cell.toml").exits(0);
        shop.read_json("out/a/plan.json")["frame"].take()
    };
    assert_eq!(
        frame_of("{ fanuc = [800, 0, -150, 0, 0, 30] }"),
        frame_of("[800, 0, 300, 0, 0, 30]")
    );
}
