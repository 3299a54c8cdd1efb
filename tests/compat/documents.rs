//! The fields of every JSON document and the columns of every table.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::release::{UserFolder, assert_none_removed, pinned, pinned_json};

/// The path of every field, and with it the type of its value unless that is `null`.
fn fields(document: &Value) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    collect(document, "", &mut found);
    found
}

fn collect(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    found.insert(path.to_owned());
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        // A warning may rightly go. Errors have the same fields, and pin them.
        Value::Array(_) if path.ends_with(".warnings") => "array",
        Value::Array(items) => {
            items.iter().for_each(|item| collect(item, &format!("{path}[]"), found));
            "array"
        }
        Value::Object(object) => {
            object.iter().for_each(|(key, field)| collect(field, &format!("{path}.{key}"), found));
            "object"
        }
    };
    found.insert(format!("{path}: {kind}"));
}

#[test]
fn every_document_keeps_its_fields_and_every_table_its_columns() {
    let user = UserFolder::new();
    for line in pinned("commands.txt").lines().filter(|line| !line.starts_with('#')) {
        let (name, rest) = line.split_once(' ').unwrap();
        let (exit_code, command) = rest.split_once(' ').unwrap();

        let today = user.json(command, exit_code.parse().unwrap());
        let released = pinned_json(&format!("documents/{name}.json"));
        assert_eq!(today["version"], released["version"], "{name}");
        assert_none_removed(name, &fields(&released), &fields(&today));
    }

    for (table, written) in [("summary.csv", "out/summary.csv"), ("study.csv", "study.csv")] {
        let header = pinned(&format!("documents/{table}"));
        assert!(user.read(written).starts_with(header.trim_end()), "{table} has other columns");
    }
}

#[test]
fn every_built_in_robot_and_post_is_still_listed() {
    let user = UserFolder::new();
    for what in ["robots", "posts"] {
        let ids = |list: Value| -> BTreeSet<String> {
            list[what].as_array().unwrap().iter().map(|entry| entry["id"].to_string()).collect()
        };
        let released = ids(pinned_json(&format!("documents/list-{what}.json")));
        assert_none_removed(what, &released, &ids(user.json(&format!("list {what}"), 0)));
    }
}

/// Each weld of a plan by what the drawing and the cell decide of it, whatever the order.
fn welds(plan: &Value) -> BTreeSet<String> {
    let describe = |weld: &Value| {
        let length_mm = weld["length_mm"].as_f64().unwrap();
        let [id, kind, layer, stitch, schedule] =
            ["id", "kind", "layer", "stitch", "schedule"].map(|key| &weld[key]);
        format!("{id} {kind} {layer} {stitch} {schedule} {length_mm:.1}")
    };
    plan["welds"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn the_stored_plan_is_made_again_with_its_fields_and_its_welds() {
    let user = UserFolder::new();
    user.run("plan inputs/baffled.dxf --cell cells/every-key.toml", 0);
    let today: Value = serde_json::from_str(&user.read("out/baffled/plan.json")).unwrap();
    let stored = pinned_json("plan.json");

    assert_none_removed("plan.json", &fields(&stored), &fields(&today));
    assert_eq!(welds(&today), welds(&stored));
    for key in ["version", "drawing", "robot", "frame", "tool", "order"] {
        assert_eq!(today[key], stored[key], "{key}");
    }
    for name in ["job/TRAY.LS", "path.svg", "report.html"] {
        assert!(user.path("out/baffled").join(name).is_file(), "{name} is missing");
    }
}
