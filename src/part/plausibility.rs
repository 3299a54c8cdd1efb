//! Whether the welds can lie on one flat plate of a likely size.

use std::ops::RangeInclusive;

use super::context::{Context, HeightRange};
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::Units;
use crate::geometry::{Vector, rounded, shown};

/// Heights that differ by less are rounding.
const LEVEL_MM: f64 = 0.01;
/// Welds further apart in height are not on one sheet.
const MOST_STEP_MM: f64 = 0.5;
/// The longer side of a plate that a robot welds.
const LIKELY_MM: RangeInclusive<f64> = 30.0..=6000.0;

pub fn check_heights(context: &mut Context) {
    let Some(HeightRange { lowest, highest }) = context.heights else { return };
    let step_mm = highest.z_mm - lowest.z_mm;
    let [low, high] = [lowest, highest].map(|weld| rounded(weld.z_mm, 3));
    let range = format!(
        "the welds lie at different heights, from z = {low} mm at {} to {high} mm at {}",
        shown(lowest.place),
        shown(highest.place)
    );

    if step_mm > MOST_STEP_MM + 1e-9 && !context.rules.flatten {
        let hint = "if the plate is flat, set `flatten = true` in the cell's [drawing]";
        let fault = Diagnostic::new(Cause::Geometry, range).with_hint(hint);
        context.findings.refuse(fault.at_place(highest.place));
    } else if step_mm > LEVEL_MM {
        let message = format!("{range}; all are welded on the plate's top face");
        context.findings.warn(Diagnostic::new(Cause::Geometry, message).at_place(highest.place));
    } else if high.abs() > LEVEL_MM {
        let message = format!(
            "the welds are drawn at z = {high} mm, which is taken for the plate's top face"
        );
        context.findings.warn(Diagnostic::new(Cause::Assumed, message));
    }
}

pub fn check_size(context: &mut Context, size_mm: Vector) {
    let [width, height] =
        [size_mm.x, size_mm.y].map(|mm| rounded(mm, if mm < 1.0 { 4 } else { 1 }));
    let size = format!("{width} × {height} mm");
    let is_unlikely = size_mm.max() > 0.0 && !LIKELY_MM.contains(&size_mm.max());

    let message = match context.drawing.units {
        None if !context.drawing.is_list() => {
            format!("the drawing states no units; read as mm, the plate is {size}")
        }
        units if is_unlikely => {
            let units = units.unwrap_or(Units::Millimetres);
            format!(
                "with the numbers read as `{units}`, the plate is {size}, which is an unlikely size"
            )
        }
        _ => return,
    };
    let hint = "say what the numbers are in, such as `--units mm` or `--units in`";
    context.findings.warn(Diagnostic::new(Cause::Assumed, message).with_hint(hint));
}
