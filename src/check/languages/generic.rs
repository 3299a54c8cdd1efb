//! The generic post: a table of moves, and a text file that holds the header.

use std::collections::HashMap;

use csv::{ReaderBuilder, StringRecord, Trim};

use super::syntax::*;
use crate::check::parsed_job::ParsedJob;
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::files::TextFile;

/// The columns that say what the robot does.
const COLUMNS: &str = "kind role j1 j2 j3 j4 j5 j6 x y z rx ry rz via_x via_y via_z \
                       speed_mm_s blend_mm wait_s spot_s schedule";

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    if file.name.to_lowercase().ends_with(".txt") {
        return read_header(file, job);
    }

    let mut records = records(file).into_iter();
    let Some((first, titles)) = records.next() else { return };
    let columns: HashMap<_, _> = titles.iter().zip(0..).collect();
    if let Some(lacking) = COLUMNS.split(' ').find(|title| !columns.contains_key(title)) {
        let rule = "the first row must be the columns' titles, with commas between";
        return job.fault(&first, format!("there is no column `{lacking}`: {rule}"));
    }

    job.open(&first, &file.name);
    job.add(&first, Statement::Tool(FrameSource::Cell));
    job.add(&first, Statement::Frame(FrameSource::Cell));

    let mut in_seam = false;
    for (line, fields) in records {
        let added = if fields.len() == titles.len() {
            MoveRow { columns: &columns, fields: &fields }.add(&line, &mut in_seam, job)
        } else {
            Err(format!("this row has {} fields, and the first has {}", fields.len(), titles.len()))
        };
        added.unwrap_or_else(|why| job.fault(&line, why));
    }
    job.close(&first);
}

fn read_header(file: &TextFile, job: &mut ParsedJob) {
    for (line, text) in lines(file) {
        if let Some(comment) = whole(text, comment("#")) {
            job.accept(&line, text, Some(comment));
        }
    }
}

/// The rows that are not empty, in lower case.
fn records(file: &TextFile) -> Vec<(SourceLine, StringRecord)> {
    // The reader counts a line at its LF, but ends a record at the CR before it.
    let text = file.text.to_lowercase().replace("\r\n", "\n");
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes());

    // Reading cannot fail: the text is UTF-8, and rows may differ in length.
    let mut rows = Vec::new();
    for record in reader.records().flatten() {
        if record.iter().any(|field| !field.is_empty()) {
            let number = record.position().map_or(1, |position| position.line() as usize);
            rows.push((line_at(file, number), record));
        }
    }
    rows
}

struct MoveRow<'a> {
    columns: &'a HashMap<&'a str, usize>,
    fields: &'a StringRecord,
}

impl<'a> MoveRow<'a> {
    fn add(
        &self,
        line: &SourceLine,
        in_seam: &mut bool,
        job: &mut ParsedJob,
    ) -> Result<(), String> {
        let on = Statement::ProcessOn(self.optional("schedule", integer)?);
        let is_seam = self.text("role") == "seam";
        if is_seam != *in_seam {
            job.add(line, if is_seam { on.clone() } else { Statement::ProcessOff });
        }
        *in_seam = is_seam;

        job.add(line, self.motion()?);
        job.add(line, Statement::Wait(self.required("wait_s", not_negative)?));

        if let Some(seconds) = self.optional("spot_s", not_negative)? {
            job.add(line, on);
            job.add(line, Statement::Wait(seconds));
            job.add(line, Statement::ProcessOff);
        }
        Ok(())
    }

    fn motion(&self) -> Result<MoveInstruction, String> {
        let joints = self.several(["j1", "j2", "j3", "j4", "j5", "j6"])?;
        let end = fixed_axes(self.several(["x", "y", "z", "rx", "ry", "rz"])?);

        let interpolation = match self.text("kind") {
            "ptp" => Interpolation::Joint,
            "lin" => Interpolation::Linear,
            "circ" => {
                let mut via = end;
                via.translation = self.several(["via_x", "via_y", "via_z"])?.into();
                Interpolation::Circular(Target::Pose(via, BranchHint::None).into())
            }
            other => return Err(format!("`{other}` is not a kind of move")),
        };

        Ok(MoveInstruction {
            interpolation,
            to: Target::Pose(end, BranchHint::Exactly(joints)),
            termination: Termination::Radius(self.required("blend_mm", not_negative)?),
            speed_mm_s: self.optional("speed_mm_s", positive)?,
        })
    }

    fn text(&self, column: &str) -> &'a str {
        self.columns.get(column).and_then(|&index| self.fields.get(index)).unwrap_or("")
    }

    fn required<T>(&self, column: &str, parser: impl TextParser<'a, T>) -> Result<T, String> {
        let text = self.text(column);
        let value = whole(text, parser);
        value.ok_or_else(|| format!("`{text}` is not a number that `{column}` can hold"))
    }

    fn optional<T>(
        &self,
        column: &str,
        parser: impl TextParser<'a, T>,
    ) -> Result<Option<T>, String> {
        if self.text(column).is_empty() {
            return Ok(None);
        }
        self.required(column, parser).map(Some)
    }

    fn several<const N: usize>(&self, columns: [&str; N]) -> Result<[f64; N], String> {
        let mut values = [0.0; N];
        for (value, column) in values.iter_mut().zip(columns) {
            *value = self.required(column, number)?;
        }
        Ok(values)
    }
}
