//! Reports where the cell's rules and the layers' names disagree.

use super::findings::Findings;
use super::layer_role::{LayerRole, RoleKey};
use super::vocabulary::{Meaning, meaning, speaks_of_rings};
use crate::cell::DrawingRules;
use crate::diagnostic::{Cause, Diagnostic, listed, nearest_word};
use crate::drawing::{Drawing, Patterns};

/// `occupied` are the layers that hold geometry.
pub fn check_roles(
    drawing: &Drawing,
    rules: &DrawingRules,
    roles: &[LayerRole],
    occupied: &[usize],
    findings: &mut Findings,
) {
    let mut unused = Vec::new();
    for &layer in occupied {
        let name = drawing.layers[layer].name.as_str();
        check_layer(name, roles[layer], rules, findings);
        if !roles[layer].is_used() {
            unused.push(name);
        }
    }

    let has_spots = occupied.iter().any(|&layer| roles[layer].spots);
    if drawing.is_list() && rules.spots.is_none() && has_spots {
        for name in unused.iter().filter(|name| !rules.ignore.matches(name)) {
            findings.warn(left_out(name, "its name does not say that its rows are welds"));
        }
    }

    check_patterns(drawing, rules, &unused, findings);
}

/// A layer that is named like welds or fixtures is not left out in silence.
fn check_layer(name: &str, role: LayerRole, rules: &DrawingRules, findings: &mut Findings) {
    let by_name = LayerRole::by_name(name);

    if role.fixtures && role.is_welded() {
        let message = format!("the rules make layer `{name}` both welds and fixtures");
        let hint = "narrow the patterns in the cell's [drawing]";
        findings.refuse(Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint));
    } else if role.is_welded() && by_name.fixtures {
        let message = format!("layer `{name}` is named like fixtures, but the rules weld it");
        findings.warn(Diagnostic::new(Cause::Assumed, message));
    }
    if role.is_used() || role.ignored {
        return;
    }

    let overruled = by_name.keys().find(|key| key.patterns(rules).is_some());
    if let Some(key) = overruled.filter(|&key| key != RoleKey::Outline) {
        let why = format!("it is named like {0}, but `{0}` does not match it", key.name());
        findings.warn(left_out(name, &why));
    } else if meaning(name) == Some(Meaning::Remark) {
        findings.warn(left_out(name, "its name speaks of welds or fixtures, but not only of them"));
    } else if speaks_of_rings(name) {
        findings.warn(left_out(name, "its name speaks of rings, but not of welding them"));
    }
}

fn left_out(layer: &str, why: &str) -> Diagnostic {
    Diagnostic::new(Cause::Assumed, format!("layer `{layer}` is left out: {why}"))
        .with_hint("name it in the cell's [drawing], under its role or under `ignore`")
}

/// A pattern that matches nothing in this drawing.
struct UnmatchedPattern<'a> {
    key: &'static str,
    pattern: &'a str,
    chooses_marks: bool,
}

/// One cell serves many drawings, so a pattern may match nothing in this one. It is an error when
/// it looks like a misspelling of an `unused` layer, or when no spot or ring is left.
fn check_patterns(
    drawing: &Drawing,
    rules: &DrawingRules,
    unused: &[&str],
    findings: &mut Findings,
) {
    let layers: Vec<&str> = drawing.layers.iter().map(|layer| layer.name.as_str()).collect();
    let blocks: Vec<&str> = drawing.blocks.iter().map(String::as_str).collect();
    let lists = RoleKey::ALL.map(|key| (key.name(), key.patterns(rules)));

    let mut unmatched = Vec::new();
    let mut marks_are_matched = false;
    for (key, patterns) in lists.into_iter().chain([("spot_blocks", Some(&rules.spot_blocks))]) {
        let names = match key {
            "spots" => [&layers[..], &blocks].concat(),
            "spot_blocks" => blocks.clone(),
            _ => layers.clone(),
        };
        let chooses_marks = matches!(key, "spots" | "spot_blocks" | "rings");

        for pattern in patterns.into_iter().flat_map(Patterns::each) {
            if names.iter().any(|name| pattern.matches(name)) {
                marks_are_matched |= chooses_marks;
            } else {
                unmatched.push(UnmatchedPattern { key, pattern: pattern.as_str(), chooses_marks });
            }
        }
    }

    for entry in unmatched {
        let (noun, names) = match entry.key {
            "spot_blocks" => ("block", &blocks),
            _ => ("layer", &layers),
        };
        // Blocks whose names start with `*` are the CAD program's own.
        let names = names.iter().copied().filter(|name| !name.starts_with('*'));

        let misspelt = misspelling_of(entry.pattern, unused);
        let is_error = misspelt.is_some() || (entry.chooses_marks && !marks_are_matched);
        let nearest = misspelt.or_else(|| nearest_word(entry.pattern, names.clone()));
        let hint = match nearest {
            Some(nearest) if is_error => format!("did you mean `{nearest}`?"),
            _ => format!("the {noun}s are {}", listed(names.map(|name| format!("`{name}`")))),
        };

        let UnmatchedPattern { key, pattern, .. } = entry;
        let message = format!("`{key}` names `{pattern}`, but the drawing has no such {noun}");
        let fault = Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint);
        if is_error { findings.refuse(fault) } else { findings.warn(fault) }
    }
}

/// The name that is within two typing errors of `pattern`.
fn misspelling_of<'a>(pattern: &str, names: &[&'a str]) -> Option<&'a str> {
    let stem = pattern.trim_matches('*').to_lowercase();
    let is_near = |name: &&str| strsim::damerau_levenshtein(&stem, &name.to_lowercase()) <= 2;
    names.iter().copied().find(is_near).filter(|_| stem.len() > 3)
}
