//! A study as text: Markdown tables whose columns also line up on a terminal.

use std::fmt;

use super::friedman::{ColumnTest, Friedman};
use super::row::{COLUMNS, StudyRow};
use crate::diagnostic::printable;

/// The table of results, and that of Friedman's test where there is one.
pub fn write_study(f: &mut fmt::Formatter<'_>, rows: &[StudyRow]) -> fmt::Result {
    let mut headings = vec!["Instance", "Solver", "Runs", "Reference"];
    headings.extend(COLUMNS.iter().map(|column| column.heading));
    write_table(f, 2, &headings, rows.iter().map(cells))?;

    let Some(Friedman { solvers, instances, tests }) = Friedman::of(rows) else { return Ok(()) };
    let instances = printable(&instances.join(", "));
    writeln!(f, "\nFriedman's test: sums of ranks over {instances}\n")?;

    let headings = [&["Column"], &solvers[..], &["Fr", "Fr, ties", "p"]].concat();
    write_table(f, 1, &headings, tests.iter().map(test_cells))
}

fn cells(row: &StudyRow) -> Vec<String> {
    let runs = figure(row.runs.map(|runs| runs as f64), 0);
    let mut cells = vec![row.instance.clone(), row.solver.clone(), runs, figure(row.reference, 3)];
    cells.extend(COLUMNS.iter().map(|column| figure((column.of)(row), column.decimals)));
    cells
}

/// A whole length, as TSPLIB's are, is shown without its three zeros.
fn figure(value: Option<f64>, decimals: usize) -> String {
    let Some(value) = value else { return "-".to_owned() };
    format!("{value:.decimals$}").trim_end_matches(".000").to_owned()
}

fn test_cells(test: &ColumnTest) -> Vec<String> {
    let mut cells = vec![test.heading.to_owned()];
    cells.extend(test.rank_sums.iter().map(f64::to_string));
    cells.extend([test.statistic, test.statistic_with_ties].map(|fr| format!("{fr:.2}")));
    cells.push(format!("{:.5}", test.p_value));
    cells
}

/// The first `names` columns are set to the left, and the others to the right.
fn write_table(
    f: &mut fmt::Formatter<'_>,
    names: usize,
    headings: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> fmt::Result {
    let mut lines: Vec<Vec<String>> = vec![headings.iter().map(|cell| escaped(cell)).collect()];
    lines.extend(rows.map(|row| row.iter().map(|cell| escaped(cell)).collect()));

    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());

    for line in lines {
        for (column, (cell, width)) in line.iter().zip(&widths).enumerate() {
            let gap = " ".repeat(width - cell.chars().count());
            if column < names {
                write!(f, "| {cell}{gap} ")?;
            } else {
                write!(f, "| {gap}{cell} ")?;
            }
        }
        writeln!(f, "|")?;
    }
    Ok(())
}

fn escaped(cell: &str) -> String {
    printable(cell).replace('|', "\\|")
}
