//! Reads one row of a list as a spot, a ring or a seam, with its own settings.

use nalgebra::Vector3;

use super::columns::{ColumnLayout, LengthColumn};
use super::heading::time_unit_s;
use super::row::{Separator, TableRow};
use super::unread::UnreadValues;
use super::values::ValueReader;
use crate::diagnostic::{Diagnostic, WeldId};
use crate::drawing::fault::{ambiguous, unreadable};
use crate::drawing::model::{ListRow, RowKind, RowProcess, RowShape};
use crate::drawing::options::ReadOptions;
use crate::drawing::units::Units;
use crate::text::{excerpt, half_width};

const COMPLETE_IT: &str = "complete the row, or start it with `#` to leave it out";
/// A time with no unit is taken for seconds only up to this.
const MOST_BARE_SECONDS: f64 = 10.0;

/// Of the words that one value has, the first here decides: a `ring seam` is a ring.
const KIND_WORDS: [(RowKind, &[&str]); 3] = [
    (RowKind::Ring, &["ring", "circ", "kreis", "环", "圈"]),
    (RowKind::Seam, &["seam", "line", "linie", "naht", "fillet", "缝", "线"]),
    (RowKind::Spot, &["spot", "point", "tack", "punkt", "heft", "rsw", "geo", "点"]),
];

pub struct RowReader<'a> {
    layout: &'a ColumnLayout<'a>,
    values: ValueReader<'a>,
    separator: Separator,
    options: ReadOptions<'a>,
    /// Whether the column of kinds, if there is one, speaks of spots, rings or seams at all.
    has_kinds: bool,
    /// The seconds in one unit of the column of times, or why that is not known.
    time_unit_s: Result<f64, String>,
    pub unread: UnreadValues,
}

impl<'a> RowReader<'a> {
    pub fn new(
        layout: &'a ColumnLayout,
        separator: Separator,
        options: ReadOptions<'a>,
    ) -> Result<Self, Diagnostic> {
        let values = ValueReader::new(layout, separator, options)?;
        let has_kinds = layout.kind.is_some_and(|column| {
            layout.body.iter().any(|row| kind_named(row.text(column)).is_some())
        });

        let time_unit_s = time_column_unit_s(layout);
        let unread = UnreadValues::default();
        Ok(Self { layout, values, separator, options, has_kinds, time_unit_s, unread })
    }

    /// What the first row's lengths are in, if anything says.
    pub fn first_units(&self) -> Option<Units> {
        self.values.units(self.layout.body.first()?, self.layout.axes[0]?, 0)
    }

    pub fn read(&mut self, row: &TableRow, id: WeldId) -> Result<(ListRow, RowShape), Diagnostic> {
        let start = self.start_mm(row)?;
        self.check_width(row)?;

        let end = self.end_mm(row, start)?;
        let radius_mm = self.radius_mm(row)?;
        let kind = self.kind(row)?.or(end.map(|_| RowKind::Seam));

        let to_plate = self.options.drawn_to_plate();
        let lacks = |what: &str| {
            Err(unreadable(format!("`{}` is {what}", row.excerpt())).with_hint(COMPLETE_IT))
        };
        let shape = match (kind, end, radius_mm) {
            (Some(RowKind::Seam), Some(end), _) => {
                RowShape::Line([to_plate * start, to_plate * end])
            }
            (Some(RowKind::Seam), None, _) => {
                return lacks("a seam, but has no `x end` and `y end`");
            }
            (Some(RowKind::Ring), _, None) => return lacks("a ring, but has no `diameter`"),
            (_, _, Some(radius_mm)) => {
                let radius_mm = radius_mm * self.options.scale.unwrap_or(1.0);
                RowShape::Circle { centre: to_plate * start, radius_mm }
            }
            (_, _, None) => RowShape::Point(to_plate * start),
        };
        self.note_unread_lengths(row, shape);

        let process =
            RowProcess { schedule: self.schedule(row)?, spot_time_s: self.time_s(row, kind)? };
        Ok((ListRow { id, kind, process }, shape))
    }

    /// A field too many or too few moves the numbers into other columns.
    fn check_width(&self, row: &TableRow) -> Result<(), Diagnostic> {
        let width = self.layout.width;
        let count = row.fields.len();
        let spills = (width..count).any(|column| row.has_number(column));

        let hint = match self.separator {
            Separator::Character(',') if spills => {
                "with decimal commas, separate the fields by `;`"
            }
            Separator::Spaces if spills || count < width => "separate the fields by `;` or by tabs",
            _ => return Ok(()),
        };
        let message = format!("this row has {count} fields, but the list has {width} columns");
        Err(ambiguous(message).with_hint(hint))
    }

    fn start_mm(&self, row: &TableRow) -> Result<Vector3<f64>, Diagnostic> {
        let mut start = Vector3::zeros();
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            match self.values.coordinate_mm(row, axis, name)? {
                Some(mm) => start[axis] = mm,
                None if name == "z" => {}
                None => {
                    let message = format!("`{}` has no {name}", row.excerpt());
                    return Err(unreadable(message).with_hint(COMPLETE_IT));
                }
            }
        }
        Ok(start)
    }

    /// `None` if the row has no end, or one at its start.
    fn end_mm(
        &self,
        row: &TableRow,
        start: Vector3<f64>,
    ) -> Result<Option<Vector3<f64>>, Diagnostic> {
        let [x, y, z] = &self.layout.ends;
        let x = self.values.length_mm(row, x.as_ref(), "the end's x")?;
        let y = self.values.length_mm(row, y.as_ref(), "the end's y")?;
        let z = self.values.length_mm(row, z.as_ref(), "the end's z")?;

        match (x, y) {
            (Some(x), Some(y)) => {
                Ok(Some(Vector3::new(x, y, z.unwrap_or(start.z))).filter(|&end| end != start))
            }
            (None, None) => Ok(None),
            _ => Err(unreadable(format!("`{}` has only half of a seam's end", row.excerpt()))
                .with_hint(COMPLETE_IT)),
        }
    }

    fn radius_mm(&self, row: &TableRow) -> Result<Option<f64>, Diagnostic> {
        let diameter = self.values.length_mm(row, self.layout.diameter.as_ref(), "the diameter")?;
        let radius = match diameter {
            Some(diameter) => Some(diameter / 2.0),
            None => self.values.length_mm(row, self.ring_radius_column(), "the radius")?,
        };

        match radius {
            Some(radius) if radius < 0.0 => {
                Err(unreadable(format!("`{}` has a negative size", row.excerpt())))
            }
            _ => Ok(radius.filter(|&radius| radius > 0.0)),
        }
    }

    /// Beside x and y, `R` is as often a turn or a distance from the centre as it is a size.
    fn ring_radius_column(&self) -> Option<&'a LengthColumn> {
        self.layout.radius.as_ref().filter(|_| self.has_kinds)
    }

    fn note_unread_lengths(&mut self, row: &TableRow, shape: RowShape) {
        let ColumnLayout { ends, diameter, radius, .. } = self.layout;
        let is_seam = matches!(shape, RowShape::Line(_));
        let is_given = |length: &&LengthColumn| {
            row.number(length.column).is_some_and(|number| number.certain() != Some(0.0))
        };

        if is_seam {
            for size in [diameter, radius].into_iter().flatten().filter(is_given) {
                self.unread.add(row, size.column, "a seam has no diameter");
            }
            return;
        }
        if let Some(end) = ends[0].as_ref().filter(is_given)
            && self.layout.axes[0].is_some_and(|x| row.text(x) != row.text(end.column))
        {
            self.unread.add(row, end.column, "only a seam has an end");
        }
        if let Some(radius) = radius.as_ref().filter(|_| !self.has_kinds) {
            self.unread.add(row, radius.column, "it counts only beside a column `type`");
        }
    }

    fn kind(&mut self, row: &TableRow) -> Result<Option<RowKind>, Diagnostic> {
        let Some(column) = self.layout.kind else { return Ok(None) };
        if !self.has_kinds {
            self.unread.add(row, column, "it says neither spot, ring nor seam");
            return Ok(None);
        }

        match (row.text(column), kind_named(row.text(column))) {
            ("", _) => Ok(None),
            (_, Some(kind)) => Ok(Some(kind)),
            (text, None) => Err(ambiguous(format!(
                "`{}` is no kind of weld that weldpath knows",
                excerpt(text)
            ))
            .with_hint("write spot, ring or seam, or start the row with `#` to leave it out")),
        }
    }

    fn schedule(&self, row: &TableRow) -> Result<Option<u32>, Diagnostic> {
        let Some(column) = self.layout.schedule else { return Ok(None) };

        match self.values.number(row, column, "the schedule")? {
            Some(number) if number.fract() != 0.0 || !(0.0..=32767.0).contains(&number) => {
                let message = format!("the schedule is {number}, not a whole number up to 32767");
                Err(unreadable(message).with_hint("give the welder's program number"))
            }
            number => Ok(number.map(|number| number as u32)),
        }
    }

    fn time_s(&mut self, row: &TableRow, kind: Option<RowKind>) -> Result<Option<f64>, Diagnostic> {
        let Some((column, _)) = self.layout.time else { return Ok(None) };
        if matches!(kind, Some(RowKind::Ring | RowKind::Seam)) {
            self.unread.add(row, column, "rings and seams are welded at `process.seam_speed`");
            return Ok(None);
        }

        let (number, own_unit_s) = split_time(row, column);
        let unit_s = match (own_unit_s, &self.time_unit_s) {
            (Some(unit_s), _) | (None, &Ok(unit_s)) => unit_s,
            (None, Err(why)) => {
                self.unread.add(row, column, why);
                return Ok(None);
            }
        };

        match self.values.parse(number, row.fields.get(column), "the time")? {
            Some(time) if !(0.0..=600.0).contains(&(time * unit_s)) => {
                Err(unreadable(format!("the time is {} s, not from 0 to 600 s", time * unit_s))
                    .with_hint("name its unit in the heading, as in `Time (ms)`"))
            }
            time => Ok(time.map(|time| time * unit_s)),
        }
    }
}

fn kind_named(text: &str) -> Option<RowKind> {
    let text: String = text.to_lowercase().chars().map(half_width).collect();
    let is_named = |words: &[&str]| words.iter().any(|word| text.contains(word));
    KIND_WORDS.into_iter().find(|(_, words)| is_named(words)).map(|(kind, _)| kind)
}

/// A time's number, and the seconds in the unit that it or its format shows.
fn split_time(row: &TableRow, column: usize) -> (&str, Option<f64>) {
    let text = row.text(column);
    let number = text.trim_end_matches(char::is_alphabetic);

    match time_unit_s(&text[number.len()..]) {
        Some(unit_s) => (number.trim_end(), Some(unit_s)),
        None => (text, row.shown_unit(column).and_then(time_unit_s)),
    }
}

fn time_column_unit_s(layout: &ColumnLayout) -> Result<f64, String> {
    let Some((column, unit)) = &layout.time else { return Ok(1.0) };
    if let Some(word) = unit {
        return time_unit_s(word).ok_or(format!("`{}` is neither s nor ms", excerpt(word)));
    }

    let is_seconds = |row: &&TableRow| {
        let is_short = row.number(*column).is_some_and(|time| time.least() <= MOST_BARE_SECONDS);
        is_short || row.text(*column).is_empty() || split_time(row, *column).1.is_some()
    };
    if layout.body.iter().all(is_seconds) {
        Ok(1.0)
    } else {
        Err("its unit is not clear; head it `Time (s)` or `Time (ms)`".to_owned())
    }
}
