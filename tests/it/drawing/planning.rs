//! What `plan` tells of a drawing: its account, its doubts, and each cause once.

use super::*;

const CELL: &str = "robot = 'kuka-kr5-arc'\n[plate]\nframe = [600, -150, 200, 0, 0, 0]\n\
    [tool]\ntcp = [0, 0, 250, 0, 0, 0]\n\
    capsules = [{ from = [0, 0, 0], to = [0, 0, 225], radius = 10 }]\n";

fn shop_with_a_missed_clamp() -> Shop {
    let shop = Shop::new();
    let more = [rectangle("BRIDE", [180., -20.], [220., 320.]), circle("PORTS", [50., 250.], 20.)];
    shop.write("a.dxf", plate_with(&more)).write("cell.toml", CELL);
    shop
}

#[test]
fn plan_accounts_for_every_layer_and_draws_what_it_did_not_use() {
    let shop = shop_with_a_missed_clamp();
    let run = shop.run("plan a.dxf --cell cell.toml").exits(0);
    for line in ["OUTLINE    the outline", "PORTS      1 cut-out", "BRIDE      skips 1: no rule"] {
        assert!(run.stdout.contains(line), "{}", run.stdout);
    }

    let inspected = shop.run("inspect a.dxf --cell cell.toml --json").json();
    assert_eq!(shop.read_json("out/a/plan.json")["layers"], inspected["layers"]);
    assert!(shop.read("out/a/path.svg").contains("Drawn, not used"));

    shop.write("cell.toml", format!("{CELL}[drawing]\nignore = 'BRIDE'"));
    shop.run("plan a.dxf --cell cell.toml").exits(0);
    assert!(!shop.read("out/a/path.svg").contains("Drawn, not used"));
}

#[test]
fn strict_writes_no_job_where_there_is_a_doubt() {
    let shop = shop_with_a_missed_clamp();
    let settled = format!("{CELL}[drawing]\nignore = 'BRIDE'\n");

    for (cell, doubt) in [
        (CELL.to_owned(), "`BRIDE`"),
        (format!("{settled}[process]\nspot_time = 400"), "milliseconds"),
    ] {
        shop.write("cell.toml", cell);
        let run = shop.run("plan a.dxf --cell cell.toml --strict --quiet").exits(1);
        assert!(run.stderr.contains(doubt) && !shop.path("out/a/job").exists(), "{}", run.stderr);
    }

    // A job that was written without it does not pass as unchanged.
    shop.run("plan a.dxf --cell cell.toml").exits(0);
    shop.run("plan a.dxf --cell cell.toml --strict").exits(1);
    shop.write("cell.toml", settled).run("plan a.dxf --cell cell.toml --strict").exits(0);
}

#[test]
fn one_cause_gives_a_few_lines_and_the_json_has_them_all() {
    let shop = Shop::new();
    let far: Vec<_> = grid(15, 15, 9000.).iter().map(|[x, y]| [x + 9000., *y]).collect();
    shop.write("cell.toml", CELL).write("far.csv", csv(&far));
    let run = shop.run("plan far.csv --cell cell.toml --json").exits(1);

    assert!(run.stderr.lines().count() < 20, "{}", run.stderr);
    assert!(run.stderr.contains("unlikely size") && run.stderr.contains("220 more like these"));
    let json: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(count(&json["plates"][0]["errors"]), 225);
}

#[test]
fn a_seam_in_stitches_is_refused_once() {
    let shop = Shop::new();
    shop.write("cell.toml", format!("{CELL}[process]\nstitch = {{ length = 20, pitch = 50 }}"));

    for length_mm in [3000., 50_000.] {
        shop.write("a.dxf", drawing(&[line("WELD_SEAM", [0., 0.], [length_mm, 0.])]));
        let run = shop.run("plan a.dxf --cell cell.toml").exits(1);
        assert_eq!(run.stderr.matches("error:").count(), 1, "{}", run.stderr);
        assert!(run.stderr.contains("more of its stitches"), "{}", run.stderr);
    }
}

#[test]
fn a_plate_too_large_for_any_place_has_its_welds_named() {
    for (robot, pitch_mm) in [("kuka-kr5-arc", 750.), ("ur10e", 1250.)] {
        let shop = Shop::new();
        shop.write("a.csv", csv(&grid(5, 5, pitch_mm)));
        let told = shop.run(&format!("plan a.csv --robot {robot}")).exits(1).stderr;

        assert!(told.contains("out of reach") && told.contains("no place was found"), "{told}");
        assert!(!told.contains("at home"), "{told}");
    }
}

#[test]
fn the_summary_calls_a_job_old_once_its_drawing_has_changed() {
    let shop = Shop::new();
    shop.write("p.csv", csv(&grid(2, 1, 50.))).write("q.csv", csv(&grid(2, 1, 60.)));
    shop.write("cell.toml", CELL).run("plan p.csv --cell cell.toml").exits(0);

    shop.write("p.csv", csv(&grid(3, 1, 50.))).run("plan q.csv --cell cell.toml").exits(0);
    let table = shop.read("out/summary.csv");
    assert!(table.contains(",old,../p.csv") && table.contains(",current,../q.csv"), "{table}");
}

#[cfg(unix)]
#[test]
fn with_no_room_to_write_init_leaves_no_file_and_plan_doubts_its_summary() {
    let shop = Shop::new();
    let with_no_room = |arguments: &str| {
        let script = format!("trap '' XFSZ; ulimit -f 0; \"$0\" {arguments}");
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(shop.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_weldpath")]);

        let output = shell.output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };

    with_no_room("init");
    assert!(!shop.path("cell.toml").exists());

    shop.write("p.csv", csv(&grid(2, 1, 50.))).write("cell.toml", CELL);
    shop.run("plan p.csv --cell cell.toml").exits(0);
    let told = with_no_room("plan p.csv --cell cell.toml --force --quiet");
    assert!(told.contains("summary.csv is not up to date"), "{told}");
}
