//! The cell's rules of sequence, as stages that are welded one after another.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Vector3;

use crate::cell::{Cell, OrderRules};
use crate::diagnostic::{Cause, Diagnostic, Error, Result, nearest_word};
use crate::geometry::{Bounds, Point};
use crate::machine::RailPositions;
use crate::part::Part;
use crate::planner::weld::Task;
use crate::workspace::Workspace;

/// Refuses rules that name a missing layer or contradict each other, and warns of idle ones.
pub fn check_rules(cell: &Cell, part: &Part) -> Result<Vec<Diagnostic>> {
    let welded: BTreeSet<&String> = part.welds.iter().map(|weld| &weld.layer).collect();
    let welded: Vec<String> = welded.into_iter().cloned().collect();
    let groups = cell.order.groups.iter().map(|group| ("order.groups", group));
    let named =
        groups.chain(cell.processes.layer_patterns().map(|layers| ("process.layer", layers)));
    let (mut faults, mut warnings) = (Vec::new(), Vec::new());
    for (key, patterns) in named {
        let absent: Vec<&str> = patterns.unmatched(&part.layers).collect();
        for pattern in
            patterns.unmatched(&welded).filter(|&pattern| pattern != OrderRules::THE_REST)
        {
            if absent.contains(&pattern) {
                faults.push(missing_layer(key, pattern, part));
            } else {
                let message =
                    format!("`{key}` names the layer `{pattern}`, but nothing on it is welded");
                warnings.push(
                    Diagnostic::new(Cause::Assumed, message)
                        .with_hint("if it holds welds, name it in [drawing] too"),
                );
            }
        }
    }
    for layer in &welded {
        if let [first, second, ..] = cell.order.groups_naming(layer).collect::<Vec<_>>()[..] {
            let message = format!(
                "`order.groups` puts the layer `{layer}` in both group {} and group {}",
                first + 1,
                second + 1
            );
            faults.push(
                Diagnostic::new(Cause::InvalidSetting, message)
                    .with_hint("a layer can have only one place in the sequence"),
            );
        }
    }
    if faults.is_empty() {
        Ok(warnings)
    } else {
        Err(Error::bad_input(faults).in_file(&cell.source))
    }
}

fn missing_layer(key: &str, pattern: &str, part: &Part) -> Diagnostic {
    let hint = match nearest_word(pattern, part.layers.iter().map(String::as_str)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`weldpath inspect` lists its layers".to_owned(),
    };
    let message =
        format!("`{key}` names the layer `{pattern}`, which {} does not have", part.source);
    Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint)
}

/// The tasks of each stage, as drawn. No stage is empty.
pub fn stages(rules: &OrderRules, part: &Part, tasks: &[Task]) -> Vec<Vec<usize>> {
    let centre = tasks
        .iter()
        .map(Task::bounds)
        .reduce(Bounds::union)
        .map_or(Point::origin(), |all| all.centre());
    // A seam belongs to the outermost band that it enters.
    let band = |task: &Task| {
        task.points(1.0).iter().map(|point| ((point - centre).norm() / rules.band_mm) as u64).max()
    };
    let mut stages: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, task) in tasks.iter().enumerate() {
        let group = rules.group_of(&part.welds[task.in_part].layer);
        stages.entry((group, rules.centre_outwards.then(|| band(task)))).or_default().push(index);
    }
    stages.into_values().collect()
}

/// Where there are stations, cuts each stage into one for each. They are taken in a row, from the
/// end that is nearer to where the stage before left off.
pub fn by_station(space: &Workspace, tasks: &[Task], stages: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    if !space.carrier.has_stations() {
        return stages;
    }

    let stop = |task: &usize| tasks[*task].rails.stop().unwrap_or_default();
    let apart_mm =
        |a: RailPositions, b: RailPositions| (Vector3::from(a) - Vector3::from(b)).norm();
    let mut cut = Vec::new();
    let mut at = space.carrier.home();
    for mut stage in stages {
        stage.sort_by(|a, b| stop(a).partial_cmp(&stop(b)).unwrap_or(Ordering::Equal));
        let mut stations: Vec<&[usize]> = stage.chunk_by(|a, b| stop(a) == stop(b)).collect();

        let mut ends = [stage.first(), stage.last()].map(|task| task.map_or(at, stop));
        if apart_mm(ends[1], at) < apart_mm(ends[0], at) {
            stations.reverse();
            ends.reverse();
        }
        at = ends[1];
        cut.extend(stations.into_iter().map(<[usize]>::to_vec));
    }
    cut
}
