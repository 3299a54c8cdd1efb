//! Reading drawings and point lists, and `weldpath inspect`.

mod damage;
mod doubts;
mod dxf;
mod lists;
mod planning;
mod plates;
mod rows;
mod rules;
mod seams;
mod slips;

use serde_json::Value;
use weldpath::{Cause, Cell, Diagnostic, Error, Inspection, NoFiles, Overrides};

use crate::shop::{Shop, fixture};
use crate::sketch::*;

/// A cell with these lines in its `[drawing]`.
fn cell(rules: &str) -> Cell {
    let text = format!("[drawing]\n{rules}");
    Cell::read("cell.toml", text.as_bytes(), &Overrides::default(), &NoFiles).unwrap()
}

fn try_inspect(bytes: impl AsRef<[u8]>, rules: &str) -> Result<Value, Error> {
    let inspection = Inspection::read("input", bytes.as_ref(), &cell(rules))?;
    Ok(serde_json::to_value(inspection).unwrap())
}

#[track_caller]
fn inspect(bytes: impl AsRef<[u8]>, rules: &str) -> Value {
    try_inspect(bytes, rules).unwrap()
}

/// Why a file cannot even be inspected.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>, cause: Cause) -> Diagnostic {
    let fault = try_inspect(bytes, "").unwrap_err().diagnostics()[0].clone();
    assert_eq!(fault.cause, cause, "{fault}");
    fault
}

/// One number of each entry, to a thousandth.
fn numbers(entries: &Value, key: &str) -> Vec<f64> {
    let rounded = |entry: &Value| (entry[key].as_f64().unwrap() * 1e3).round() / 1e3;
    entries.as_array().unwrap().iter().map(rounded).collect()
}

fn places(entries: &Value) -> Vec<[f64; 2]> {
    numbers(entries, "x").into_iter().zip(numbers(entries, "y")).map(Into::into).collect()
}

fn count(entries: &Value) -> usize {
    entries.as_array().unwrap().len()
}

/// Some warning or error has these words.
#[track_caller]
fn says(diagnostics: &Value, words: &str) {
    assert!(diagnostics.to_string().contains(words), "no `{words}` in {diagnostics:#}");
}

/// There is exactly one, and it has these words.
#[track_caller]
fn says_only(diagnostics: &Value, words: &str) {
    says(diagnostics, words);
    assert_eq!(count(diagnostics), 1, "{diagnostics:#}");
}

#[track_caller]
fn is_quiet(found: &Value) {
    assert_eq!(["warnings", "errors"].map(|key| count(&found[key])), [0, 0], "{found:#}");
}

/// A plate of 400 × 300 mm with spots at (100, 100) and (300, 100), and `more`.
fn plate_with(more: &[String]) -> String {
    let spots = [100., 300.].map(|x| circle("WELD_SPOT", [x, 100.], 3.)).concat();
    drawing(&[rectangle("OUTLINE", [0., 0.], [400., 300.]), spots, more.concat()])
}

#[test]
fn the_pillow_plate_gives_its_rings_and_seams_and_leaves_the_ports() {
    let shop = Shop::new();
    shop.with_fixture("pillow.dxf").with_fixture("pillow.toml");
    let run = shop.run("inspect pillow.dxf --cell pillow.toml").exits(0);
    assert_eq!(run.stderr, "");
    insta::assert_snapshot!(run.stdout);
    let found = shop.run("inspect pillow.dxf --cell pillow.toml --json").json();
    assert_eq!(
        ["spots", "rings", "fixtures", "marks"].map(|key| count(&found[key])),
        [0, 320, 6, 322]
    );
    // 2 (560 + 910) + 50 π, and 780 + 15 π.
    assert_eq!(numbers(&found["seams"], "length_mm"), [3097.08, 827.124]);
    assert_eq!([&found["seams"][0]["closed"], &found["seams"][1]["closed"]], [true, false]);
}

#[test]
fn the_other_fixtures_give_their_spots_with_no_cell_and_no_warning() {
    for (name, spots) in [("clamped.dxf", 259), ("table6.dxf", 56)] {
        let found = inspect(fixture(name), "");
        assert_eq!(["spots", "warnings", "errors"].map(|key| count(&found[key])), [spots, 0, 0]);
    }
}

#[test]
fn inspect_explains_what_plan_refuses() {
    let shop = Shop::new();
    let marks = [circle("A", [0., 0.], 2.), circle("B", [90., 0.], 4.), point("B", [0., 70.])];
    shop.write("two.dxf", drawing(&marks));
    shop.write(
        "stray.dxf",
        drawing(&[point("SPOTS", [0., 0.]), line("SPOTS", [0., 20.], [80., 20.])]),
    );
    shop.write("none.dxf", drawing(&[line("0", [0., 20.], [80., 20.])]));
    let reports = [("two", 2), ("stray", 1), ("none", 1)].map(|(name, code)| {
        shop.run(&format!("plan {name}.dxf")).exits(code);
        shop.run(&format!("inspect {name}.dxf")).exits(0).stdout
    });
    insta::assert_snapshot!(reports.join("\n"));
    let skipping = shop.run("plan stray.dxf --skip-unweldable").exits(0);
    assert!(skipping.stderr.contains("(LINE) is left out"), "{}", skipping.stderr);
    assert_eq!(count(&shop.run("inspect two.dxf --spots b --json").json()["spots"]), 2);
}

#[test]
fn unreadable_files_exit_2_with_the_cause_and_the_line() {
    let shop = Shop::new();
    let good = drawing(&[circle("WELD", [10., 20.], 2.)]);
    let insert = "0 INSERT 2 A";
    let files = [
        ("empty.dxf", String::new()),
        ("cut.dxf", good[..good.len() - 20].to_owned()),
        ("dwg.dxf", "AC1032\0\0\0\0\0".to_owned()),
        ("letter.dxf", good.replace("20\n20\n", "20\n2O\n")),
        ("nan.dxf", good.replace("20\n20\n", "20\nnan\n")),
        ("shifted.dxf", good.replace("WELD\n", "")),
        ("missing.dxf", drawing_with("", "", insert)),
        ("loop.dxf", drawing_with("", &format!("0 BLOCK 2 A {insert} 0 ENDBLK"), insert)),
        ("word.csv", "id,x,y\n1,0,0\n\n2,ten,0\n".to_owned()),
        ("commas.csv", "id,x,y\n1,10,5,20,5\n".to_owned()),
        ("thousands.csv", "x;y\n1,250;300\n".to_owned()),
        ("bare.csv", "10,20,1\n35,20,7\n".to_owned()),
        ("geo.tsp", "TYPE: TSP\nEDGE_WEIGHT_TYPE: GEO\n".to_owned()),
    ];
    let messages = files
        .map(|(name, text)| shop.write(name, text).run(&format!("inspect {name}")).exits(2).stderr);
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn a_layer_name_cannot_steer_the_terminal() {
    let shop = Shop::new();
    let run =
        shop.write("a.dxf", drawing(&[point("A\x1b[2J", [0., 0.])])).run("inspect a.dxf").exits(0);
    assert!(!(run.stdout + &run.stderr).contains('\x1b'));
}
