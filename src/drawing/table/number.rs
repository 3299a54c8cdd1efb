//! Numbers as people write them: `1.234,5`, `−12 mm`, `1 200`.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize, rest};
use nom::{IResult, Parser};

use crate::drawing::units::Units;
use crate::text::half_width;

/// Marks that only ever part thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// `20,000` is twenty, since no plate is 20 m long.
const MOST_THOUSANDS: f64 = 20_000.0;

/// One value, read with a decimal point and with a decimal comma.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WrittenNumber {
    /// With a decimal point, then with a decimal comma. At least one is there.
    readings: [Option<f64>; 2],
    /// It has more than one mark, so some of them part thousands.
    grouped: bool,
    pub units: Option<Units>,
}

impl WrittenNumber {
    pub fn parse(text: &str) -> Option<Self> {
        let text: String = text.trim_start_matches('\'').chars().map(half_width).collect();
        let digits =
            take_while1(|c: char| c.is_ascii_digit() || ".,".contains(c) || SPACERS.contains(&c));
        let exponent = recognize((one_of("eE"), opt(one_of("+-")), digit1));
        let parsed: IResult<_, _, ()> =
            (opt(one_of("+-−–‐‑")), digits, alt((exponent, tag(""))), rest).parse(text.as_str());
        let (_, (sign, digits, exponent, unit)) = parsed.ok()?;

        let units = if unit.trim().is_empty() { None } else { Some(Units::named(unit)?) };
        let sign = if sign.is_some_and(|sign| sign != '+') { -1.0 } else { 1.0 };
        let digits = digits.trim();

        let readings = [('.', ','), (',', '.')]
            .map(|(decimal, thousands)| Some(sign * read(digits, exponent, decimal, thousands)?));
        let grouped = digits.matches(['.', ',']).count() > 1;
        readings.iter().any(Option::is_some).then_some(Self { readings, grouped, units })
    }

    pub fn exact(value: f64) -> Self {
        Self { readings: [Some(value); 2], grouped: false, units: None }
    }

    /// Its value, unless that depends on which mark is the decimal one.
    pub fn certain(&self) -> Option<f64> {
        match self.readings {
            [Some(a), Some(b)] if a != b => None,
            [a, b] => a.or(b),
        }
    }

    /// The lesser of its readings.
    pub fn least(&self) -> f64 {
        self.readings.into_iter().flatten().fold(f64::INFINITY, f64::min)
    }

    /// For a value such as `1,250`: which reading gives 1.25, and what the other gives.
    fn doubt(&self) -> Option<(usize, f64)> {
        let [Some(a), Some(b)] = self.readings else { return None };
        (a != b).then_some(if a.abs() < b.abs() { (0, b) } else { (1, a) })
    }
}

fn read(digits: &str, exponent: &str, decimal: char, thousands: char) -> Option<f64> {
    // `5,` is a field with its separator, not a number.
    if digits.ends_with(',') {
        return None;
    }

    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(|c| c == thousands || SPACERS.contains(&c)).collect();
    if let [first, others @ ..] = groups.as_slice()
        && !others.is_empty()
    {
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || !exponent.is_empty() || others.iter().any(|group| group.len() != 3) {
            return None;
        }
    }

    let value: f64 = format!("{}.{fraction}{exponent}", groups.concat()).parse().ok()?;
    value.is_finite().then_some(value)
}

/// How one list marks its decimals, as far as its values show.
#[derive(Clone, Copy, Debug)]
pub struct DecimalNotation {
    /// The user's choice, as an index of the readings.
    chosen: Option<usize>,
    /// Whether the point, and the comma, is seen as a decimal mark.
    decimal: [bool; 2],
    /// Some value certainly parts its thousands.
    grouped: bool,
    /// Semicolons come from the countries that part thousands with a point.
    doubts_points: bool,
}

impl DecimalNotation {
    pub fn of(
        values: impl Iterator<Item = WrittenNumber>,
        chosen: Option<char>,
        semicolons: bool,
    ) -> Self {
        let chosen = chosen.map(|mark| usize::from(mark == ','));
        let mut notation =
            Self { chosen, decimal: [false; 2], grouped: false, doubts_points: semicolons };

        for value in values {
            notation.grouped |= value.grouped;
            match (value.readings, value.doubt()) {
                ([Some(_), None], _) => notation.decimal[0] = true,
                ([None, Some(_)], _) => notation.decimal[1] = true,
                (_, Some((mark, large))) if large.abs() >= MOST_THOUSANDS => {
                    notation.decimal[mark] = true;
                }
                _ => {}
            }
        }
        notation
    }

    /// `None` if it can still be read in two ways.
    pub fn value(&self, written: &WrittenNumber) -> Option<f64> {
        let Some((own, _)) = written.doubt() else { return written.certain() };

        let reading = match (self.chosen, self.decimal[own], self.decimal[1 - own]) {
            (Some(chosen), ..) => chosen,
            (None, true, false) => own,
            (None, false, true) if self.grouped => 1 - own,
            (None, false, false) if own == 0 && !self.doubts_points => own,
            _ => return None,
        };
        written.readings[reading]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_of(column: &[&str]) -> Option<f64> {
        let values: Vec<_> =
            column.iter().map(|text| WrittenNumber::parse(text).unwrap()).collect();
        DecimalNotation::of(values.iter().copied(), None, true).value(&values[0])
    }

    #[test]
    fn a_value_that_reads_one_way_needs_no_neighbours() {
        for (text, value) in [
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1 234,5", 1234.5),
            ("−12,5 mm", -12.5),
            ("0,125", 0.125),
            ("1.5E+2", 150.0),
            (".5", 0.5),
            ("１２", 12.0),
        ] {
            assert_eq!(first_of(&[text]), Some(value), "{text}");
        }
        for text in ["", "-", ".", "nan", "inf", "1e999", "1.2.3", "12 5", "1O", "5,", "1-2"] {
            assert_eq!(WrittenNumber::parse(text), None, "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_are_read_as_the_neighbours_show() {
        assert_eq!(first_of(&["1,250", "3,5"]), Some(1.25));
        assert_eq!(first_of(&["1,250", "600,000"]), Some(1.25));
        assert_eq!(first_of(&["1.250", "1.300,5"]), Some(1250.0));
        assert_eq!(first_of(&["1.250", "3,5"]), None);
        assert_eq!(first_of(&["1,250", "600"]), None);
    }
}
