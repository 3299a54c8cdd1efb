//! Fills a post's templates from a plan.

use std::ops::Range;

use minijinja::value::merge_maps;
use minijinja::{Value, context};
use rayon::prelude::*;

use super::names::{Names, harmless};
use super::steps::Steps;
use super::values::PoseValue;
use super::{Post, engine, header};
use crate::cell::{Handle, Switch, WeldSettings};
use crate::diagnostic::{Cause, Diagnostic, Result};
use crate::files::{TextFile, file_name};
use crate::geometry::Pose;
use crate::plan::Plan;

pub struct Rendered {
    /// The main program's first.
    pub files: Vec<TextFile>,
    pub setup: Vec<(String, String)>,
    pub warnings: Vec<Diagnostic>,
}

struct Program {
    name: String,
    steps: Range<usize>,
}

impl Post {
    pub(crate) fn render(&self, plan: &Plan) -> Result<Rendered> {
        let steps = Steps::new(plan, &self.rules)?;
        let names = Names::new(&plan.part.source, &plan.cell, &self.rules);
        let (main_steps, parts) = steps.split(plan.cell.job.part_size.or(self.rules.part_size));
        let count = parts.len();
        let parts: Vec<_> = (1..)
            .zip(parts)
            .map(|(n, steps)| Program { name: names.part(n, count), steps })
            .collect();
        let main = Program { name: names.main, steps: main_steps };
        let job = self.job_value(plan, &main.name);

        let value = |program: &Program| context! { name => program.name.as_str(), steps => steps.values(program.steps.clone()) };
        let part_values: Vec<Value> = parts.iter().map(value).collect();
        let header = header::lines(plan, self.rules.comment_length);
        let as_main = context! { is_main => true, header, parts => part_values.clone() };
        let as_part = context! { is_main => false, header => Vec::<Value>::new(), parts => Vec::<Value>::new() };
        let main_value = merge_maps([value(&main), as_main, job.clone()]);
        let mut programs = vec![(main.name.as_str(), main_value.clone())];
        if !self.rules.single_file {
            let whole = |part: Value| merge_maps([part, as_part.clone(), job.clone()]);
            programs.extend(
                parts.iter().map(|part| part.name.as_str()).zip(part_values.into_iter().map(whole)),
            );
        }
        let files: Vec<_> =
            programs.into_par_iter().map(|(name, value)| self.files(name, &value)).collect();
        let files = files.into_iter().collect::<Result<Vec<_>, _>>()?.concat();

        let mut setup = program_rows(&files, &parts);
        setup.extend(self.own_rows(&main_value)?);
        if self.rules.has_signals() {
            setup.extend(weld_rows(&plan.cell.weld));
        }
        Ok(Rendered { files, setup, warnings: self.warnings.clone() })
    }

    fn files(&self, name: &str, value: &Value) -> Result<Vec<TextFile>, Diagnostic> {
        let file = |(template, extension): &(String, String)| {
            let mut text = self.fill(template, value)?;
            if text.trim().is_empty() {
                let message = format!("this template writes nothing for `{name}`");
                return Err(Diagnostic::new(Cause::Template, message).in_file(template));
            }
            if !text.ends_with('\n') {
                text.push('\n');
            }
            let text = if self.rules.crlf { text.replace('\n', "\r\n") } else { text };
            Ok(TextFile::new(format!("{name}.{extension}"), text))
        };
        self.programs.iter().map(file).collect()
    }

    fn fill(&self, template: &str, value: &Value) -> Result<String, Diagnostic> {
        let filled = self
            .templates
            .get_template(template)
            .and_then(|template| template.render(value.clone()));
        filled.map_err(|error| engine::explain(&error))
    }

    /// The set-up template's lines, each `label: value`.
    fn own_rows(&self, value: &Value) -> Result<Vec<(String, String)>, Diagnostic> {
        if self.templates.get_template(&self.setup_template).is_err() {
            return Ok(Vec::new());
        }
        let text = self.fill(&self.setup_template, value)?;
        let rows = text.lines().filter_map(|line| line.split_once(": "));
        Ok(rows.map(|(label, value)| (label.trim().to_owned(), value.trim().to_owned())).collect())
    }

    /// What is the same for every program of a job.
    fn job_value(&self, plan: &Plan, main: &str) -> Value {
        let (cell, robot) = (&plan.cell, &plan.cell.robot);
        let pose = |pose: Pose| Value::from_object(PoseValue(pose));
        let handle = |handle: &Option<Handle>| handle.as_ref().map(Value::from);
        let base_in_controller =
            Pose::translation(0.0, 0.0, -cell.origin_height_mm().unwrap_or(0.0));
        let least = |values: [f64; 6]| values.into_iter().fold(f64::INFINITY, f64::min);
        let text = |text: &str| harmless(text, self.rules.comment_length);
        context! {
            main,
            drawing => text(file_name(&plan.part.source)),
            robot => text(&robot.name),
            date => date_value(self.date_unix_s),
            plate => pose(base_in_controller * plan.plate_in_base),
            tcp => pose(cell.tool.tcp_in_flange),
            home => pose(base_in_controller * cell.tcp_in_base(&cell.home)),
            job => context! {
                tool => handle(&cell.job.tool),
                frame => handle(&cell.job.frame),
                store_frames_via => cell.job.store_frames_via,
                tool_mass => cell.job.tool_mass,
            },
            weld => context! { arc => cell.weld.arc, schedule_output => handle(&cell.weld.schedule_output) },
            motion => context! {
                speed => cell.motion.speed_percent,
                acceleration => cell.motion.acceleration_mm_s2,
                joint_speed_rad => least(robot.speed_deg_s).to_radians() * cell.motion.speed_percent / 100.0,
                joint_acceleration_rad => least(robot.acceleration_deg_s2).to_radians(),
            },
        }
    }
}

fn date_value(unix_s: i64) -> Value {
    const END_OF_9999: i64 = 253_402_300_799;
    let date =
        chrono::DateTime::from_timestamp(unix_s.clamp(0, END_OF_9999), 0).unwrap_or_default();
    let fields = [("year", "%Y"), ("month", "%m"), ("day", "%d"), ("time", "%H:%M:%S")];
    Value::from_pairs(fields.map(|(key, pattern)| (key, date.format(pattern).to_string())))
}

fn program_rows(files: &[TextFile], parts: &[Program]) -> Vec<(String, String)> {
    let mut rows: Vec<_> = files
        .first()
        .map(|main| ("Main program".to_owned(), main.name.clone()))
        .into_iter()
        .collect();
    if let [first, .., last] = parts {
        rows.push((
            "Parts that it calls".to_owned(),
            format!("{}, from {} to {}", parts.len(), first.name, last.name),
        ));
    }
    rows
}

fn weld_rows(weld: &WeldSettings) -> impl Iterator<Item = (String, String)> {
    let switch = match weld.switch() {
        Switch::Output(output) => format!("output {output}"),
        Switch::Routines { start, end } => format!("the routines {start} and {end}"),
        Switch::Arc => "the controller's arc instruction".to_owned(),
    };
    let extra_outputs: Vec<_> = weld.extra_outputs.iter().map(Handle::to_string).collect();
    let rows = [
        ("Weld on and off", Some(switch)),
        ("Spot routine", weld.spot_routine.clone()),
        (
            "Outputs on round each weld",
            (!extra_outputs.is_empty()).then(|| extra_outputs.join(", ")),
        ),
        ("Input awaited at each start", weld.input.as_ref().map(Handle::to_string)),
        ("Schedule's group output", weld.schedule_output.as_ref().map(Handle::to_string)),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label.to_owned(), value?)))
}
