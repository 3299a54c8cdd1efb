//! Compares what the dimensions say with what is drawn, which shows a drawing to scale.

use std::collections::HashMap;

use super::groups::DxfRecord;
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::units::Units;
use crate::geometry::{Point, Vector, rounded, shown};

/// The group of DIMLFAC, by which a dimension multiplies what it measures.
const LENGTH_FACTOR: i32 = 144;
/// A typed number may be rounded by this share.
const ROUNDING: f64 = 0.02;

/// The dimensions of model space. One that cannot be read is no reason to refuse a drawing.
#[derive(Debug, Default)]
pub struct Dimensions {
    /// The header's factor, for dimensions whose style is not defined.
    pub default_factor: Option<f64>,
    factors_by_style: HashMap<Vec<u8>, f64>,
    lengths: Vec<DimensionedLength>,
}

/// In drawing units.
#[derive(Debug)]
struct DimensionedLength {
    place: Point,
    drawn: f64,
    stated: f64,
}

impl Dimensions {
    pub fn define_style(&mut self, record: &DxfRecord) {
        if let Some(name) = record.text(2) {
            let factor = number(record, LENGTH_FACTOR).unwrap_or(1.0);
            self.factors_by_style.insert(name.to_ascii_lowercase(), factor);
        }
    }

    pub fn add(&mut self, record: &DxfRecord) {
        let Some(drawn) = measured(record).filter(|&length| length > 1e-9) else { return };

        let text = String::from_utf8_lossy(record.text(1).unwrap_or_default());
        let stated = if text.is_empty() || text.contains("<>") {
            Some(drawn * self.factor(record))
        } else {
            text.trim_end_matches("mm").trim().replace(',', ".").parse().ok()
        };

        if let Some(stated) = stated.filter(|stated: &f64| stated.is_normal() && *stated > 0.0) {
            let place = point(record, 10).unwrap_or_default();
            self.lengths.push(DimensionedLength { place, drawn, stated });
        }
    }

    fn factor(&self, record: &DxfRecord) -> f64 {
        // A dimension overrides its style in extended data: the group's code, and then its value.
        let is_override = |code, value| code == 1070 && value == Ok(LENGTH_FACTOR.into());
        let own = record
            .groups
            .windows(2)
            .find(|pair| is_override(pair[0].code, pair[0].integer()) && pair[1].code == 1040);

        let style = record.text(3).unwrap_or(b"standard").to_ascii_lowercase();
        let factor = own.and_then(|pair| pair[1].number().ok());
        let factor = factor.or(self.factors_by_style.get(&style).copied()).or(self.default_factor);

        // A negative factor applies only in paper space.
        factor.filter(|&factor| factor > 0.0).unwrap_or(1.0)
    }

    /// A warning if the longest dimension disagrees with the drawing, or most of them do. A few
    /// short ones may belong to a detail view.
    pub fn doubt(&self, units: Units) -> Option<Diagnostic> {
        let longer = |a: &&DimensionedLength, b: &&DimensionedLength| a.drawn.total_cmp(&b.drawn);
        let disagreeing = || self.lengths.iter().filter(|length| !length.agrees(units));

        let longest = self.lengths.iter().max_by(longer)?;
        if longest.agrees(units) && 2 * disagreeing().count() <= self.lengths.len() {
            return None;
        }

        let DimensionedLength { place, drawn, stated } = *disagreeing().max_by(longer)?;
        let place = place * units.in_mm();
        let message = format!(
            "the dimensions disagree with the drawing: the one at {} says {}, but is drawn {} \
             {units} long; the welds are placed as drawn",
            shown(place),
            rounded(stated, 3),
            rounded(drawn, 3),
        );
        let hint = format!(
            "if it is drawn to scale, set `scale = {}` in the cell's [drawing]; if it is full \
             size, `scale = 1`",
            rounded(stated / drawn, 4)
        );
        Some(Diagnostic::new(Cause::Assumed, message).with_hint(hint).at_place(place))
    }
}

impl DimensionedLength {
    /// A drawing in any unit may be dimensioned in millimetres or in inches.
    fn agrees(&self, drawn_in: Units) -> bool {
        [drawn_in, Units::Millimetres, Units::Inches].into_iter().any(|stated_in| {
            let ratio = self.stated * stated_in.in_mm() / (self.drawn * drawn_in.in_mm());
            (ratio - 1.0).abs() <= ROUNDING
        })
    }
}

/// The length that a linear, aligned, diameter or radius dimension spans.
fn measured(record: &DxfRecord) -> Option<f64> {
    let span = |from, to| Some(point(record, to)? - point(record, from)?);

    match record.integer(70).ok()?.unwrap_or(0) & 7 {
        0 => {
            let (sin, cos) = number(record, 50).unwrap_or(0.0).to_radians().sin_cos();
            Some(span(13, 14)?.dot(&Vector::new(cos, sin)).abs())
        }
        1 => Some(span(13, 14)?.norm()),
        3 | 4 => Some(span(10, 15)?.norm()),
        _ => None,
    }
    .filter(|length| length.is_finite())
}

fn number(record: &DxfRecord, code: i32) -> Option<f64> {
    record.number(code).ok().flatten()
}

fn point(record: &DxfRecord, x_code: i32) -> Option<Point> {
    let place = Point::new(number(record, x_code)?, number(record, x_code + 10)?);
    (place.coords.amax() < 1e12).then_some(place)
}
