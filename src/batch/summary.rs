//! `summary.csv` and `index.html`: a row for every plate in the output folder, whoever planned it.

use anyhow::Context;
use weldpath::{Diagnostic, IndexRow, TextFile};

use super::disk::{self, SIGNATURE};
use super::folder_names::FolderClaim;
use super::layout::{INDEX, REPORT, SUMMARY, SUMMARY_HEADER};
use super::output_folder::OutputFolder;
use super::record::{JobState, PlanFigures, PlateStatus};

/// Rewrites both from what is on the disk, and warns of either that it had to leave as it was.
/// Of several runs, the last to get here sees the plates of all.
pub fn write(output: &OutputFolder) -> anyhow::Result<Vec<Diagnostic>> {
    let _lock =
        output.lock().with_context(|| disk::cannot_write(&output.root.given.join(SUMMARY)))?;
    let names = output.names();
    let rows: Vec<_> = names.claims().filter_map(|claim| PlateRow::read(claim, output)).collect();

    let index_rows: Vec<_> = rows.iter().map(PlateRow::index_row).collect();
    let index = disk::signed(weldpath::index_html(&index_rows));

    let mut warnings = Vec::new();
    warnings.extend(output.publish(&TextFile::new(SUMMARY, table(&rows)?), SUMMARY_HEADER)?);
    warnings.extend(output.publish(&TextFile::new(INDEX, index), SIGNATURE)?);
    Ok(warnings)
}

fn table(rows: &[PlateRow]) -> anyhow::Result<String> {
    let mut writer = csv::Writer::from_writer(SUMMARY_HEADER.as_bytes().to_vec());
    for row in rows {
        writer.write_record(row.table_cells()?.map(|cell| weldpath::as_spreadsheet_text(&cell)))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

struct PlateRow<'a> {
    claim: &'a FolderClaim,
    last_run: PlateStatus,
    /// Known unless the last run failed.
    figures: Option<PlanFigures>,
    job: JobState,
    /// The report, or the picture of a refused plate.
    link: Option<String>,
}

impl<'a> PlateRow<'a> {
    /// `None` for a plate that no run has finished yet.
    fn read(claim: &'a FolderClaim, output: &OutputFolder) -> Option<Self> {
        let folder = output.plate(&claim.name);
        if let Some(last_run) = folder.failure() {
            let job = folder.job_state(true);
            return Some(Self { claim, last_run, figures: None, job, link: folder.picture() });
        }

        let record = folder.record()?;
        let mut last_run = PlateStatus::of_job(&record);
        let mut job = JobState::Current;

        // A drawing that came from a pipe cannot be read again.
        let drawing = output.root.location.join(&claim.drawing);
        let has_changed = |bytes: Vec<u8>| disk::digest(&bytes) != record.drawing_sha256;
        if drawing.is_file() && disk::read_bounded(&drawing).is_ok_and(has_changed) {
            last_run.message = Some("the drawing has changed since it was planned".to_owned());
            job = JobState::Old;
        }

        Some(Self {
            claim,
            last_run,
            figures: Some(record.figures),
            job,
            link: Some(format!("{}/{REPORT}", claim.name)),
        })
    }

    fn table_cells(&self) -> serde_json::Result<[String; 10]> {
        let figure = |show: fn(PlanFigures) -> String| self.figures.map(show).unwrap_or_default();
        let cause = serde_json::to_value(self.last_run.cause)?;
        Ok([
            self.claim.name.clone(),
            self.last_run.status.word().to_owned(),
            figure(|f| f.welds.to_string()),
            figure(|f| format!("{:.3}", f.cycle_time_s)),
            figure(|f| format!("{:.3}", f.travel_time_s)),
            figure(|f| f.clearance_text(3)),
            cause.as_str().unwrap_or_default().to_owned(),
            self.last_run.message.clone().unwrap_or_default(),
            self.job.word().to_owned(),
            self.claim.drawing.clone(),
        ])
    }

    fn index_row(&self) -> IndexRow {
        let mut row = IndexRow::new(&self.claim.name, self.last_run.status.word());
        row.link.clone_from(&self.link);
        row.welds = self.figures.map(|f| f.welds);
        row.cycle_time_s = self.figures.map(|f| f.cycle_time_s);
        row.min_clearance_mm = self.figures.map(|f| f.min_clearance_mm);

        row.cause.clone_from(&self.last_run.message);
        if let (Some(cause), JobState::Old) = (&mut row.cause, self.job) {
            *cause += ". The job in its folder is the old one.";
        }
        row
    }
}
