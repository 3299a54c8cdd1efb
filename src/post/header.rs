//! The comment at the head of a job: what `check` cannot learn from the statements or the cell.

use super::engine::number;
use super::names::harmless;
use crate::files::file_name;
use crate::geometry::{Pose, pose};
use crate::plan::Plan;
use crate::text::percent_encoded;

/// Lines of at most `width` characters: `key: item,item`, continued after `+ `.
pub fn lines(plan: &Plan, width: usize) -> Vec<String> {
    let (cell, flags) = (&plan.cell, &plan.cell.overrides);
    let replaced = cell.named_robot.iter().filter(|named| !cell.robot.is_called(named));
    let mut skipped = plan.skipped_ids();
    skipped.sort();
    let fields = [
        ("robot", vec![cell.robot.id.clone()]),
        ("in place of", replaced.cloned().collect()),
        ("units", flags.units.iter().map(ToString::to_string).collect()),
        ("spots", flags.spots.clone()),
        ("skip unweldable", flags.skip_unweldable.then(|| "yes".to_owned()).into_iter().collect()),
        ("plate.frame", six_numbers(&plan.plate_in_base)),
        ("tool.tcp", six_numbers(&cell.tool.tcp_in_flange)),
        ("welds", vec![plan.welds.len().to_string()]),
        ("skipped", skipped.iter().map(ToString::to_string).collect()),
    ];
    let drawing = harmless(file_name(&plan.part.source), width - "drawing: ".len());
    let mut lines = vec!["weldpath job, format 1".to_owned(), format!("drawing: {drawing}")];
    for (key, items) in fields.iter().filter(|(_, items)| !items.is_empty()) {
        // Encoded, so that any text comes back exactly and none of it can end the comment.
        let items: Vec<_> = items.iter().map(|item| percent_encoded(item, b"._-")).collect();
        wrap(&format!("{key}: {}", items.join(",")), width, &mut lines);
    }
    lines
}

fn six_numbers(pose: &Pose) -> Vec<String> {
    pose::to_xyz_rpy(pose)
        .iter()
        .zip([4, 4, 4, 6, 6, 6])
        .map(|(&value, decimals)| number(value, decimals))
        .collect()
}

/// Breaks ASCII text after a comma where it can.
fn wrap(text: &str, width: usize, lines: &mut Vec<String>) {
    let (mut rest, mut lead) = (text, "");
    while !rest.is_empty() {
        let room = width - lead.len();
        let end = if rest.len() <= room {
            rest.len()
        } else {
            rest[..room].rfind(',').map_or(room, |at| at + 1)
        };
        lines.push(format!("{lead}{}", &rest[..end]));
        (rest, lead) = (&rest[end..], "+ ");
    }
}
