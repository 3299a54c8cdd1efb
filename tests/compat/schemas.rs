//! The three JSON Schemas keep every key, type and choice, whatever their definitions are named.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::release::{UserFolder, assert_none_removed, pinned_json};

/// A schema flattened to paths, with its references and alternatives resolved.
#[derive(Default)]
struct Outline {
    /// Each path, alone and with each type and constant that it may have.
    allowed: BTreeSet<String>,
    required: BTreeSet<String>,
    /// The definitions that are being read, since one may refer to itself.
    open_references: Vec<String>,
}

impl Outline {
    fn of(schema: &Value) -> Self {
        let mut outline = Self::default();
        outline.add(schema, schema, "");
        outline
    }

    fn add(&mut self, root: &Value, node: &Value, path: &str) {
        self.allowed.insert(path.to_owned());
        for keyword in ["type", "enum", "const"] {
            let values = one_or_many(&node[keyword]).iter();
            self.allowed.extend(values.map(|value| format!("{path}: {value}")));
        }
        for key in one_or_many(&node["required"]) {
            self.required.insert(format!("{path}.{}", key.as_str().unwrap()));
        }

        if let Some(reference) = node["$ref"].as_str()
            && !self.open_references.iter().any(|open| open == reference)
        {
            self.open_references.push(reference.to_owned());
            self.add(root, root.pointer(&reference[1..]).unwrap(), path);
            self.open_references.pop();
        }
        for keyword in ["anyOf", "oneOf", "allOf"] {
            one_or_many(&node[keyword]).iter().for_each(|form| self.add(root, form, path));
        }
        for items in one_or_many(&node["items"]) {
            self.add(root, items, &format!("{path}[]"));
        }
        for (key, property) in node["properties"].as_object().into_iter().flatten() {
            self.add(root, property, &format!("{path}.{key}"));
        }
    }
}

fn one_or_many(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(many) => many,
        one => std::slice::from_ref(one),
    }
}

/// The release's outline, and today's.
fn outlines(format: &str) -> (Outline, Outline) {
    let released = pinned_json(&format!("schemas/{format}.json"));
    let today = UserFolder::new().json(&format!("schema {format}"), 0);
    (Outline::of(&released), Outline::of(&today))
}

#[test]
fn cell_and_robot_files_may_hold_all_that_they_could_and_need_no_more() {
    for format in ["cell", "robot"] {
        let (released, today) = outlines(format);
        assert_none_removed(format, &released.allowed, &today.allowed);

        for key in today.required.difference(&released.required) {
            // A new form of a value, such as a table for a list, may require keys of its own.
            let (table, _) = key.rsplit_once('.').unwrap();
            let was_a_table = released.allowed.contains(&format!("{table}: \"object\""));
            let has_forms = today.allowed.contains(&format!("{table}: \"array\""));
            assert!(!was_a_table || has_forms, "the {format} file now requires {key}");
        }
    }
}

#[test]
fn a_plan_keeps_every_field_and_always_has_those_that_it_always_had() {
    let (released, today) = outlines("plan");
    assert_none_removed("the plan's schema", &released.allowed, &today.allowed);
    assert_none_removed("what a plan always has", &released.required, &today.required);
}
