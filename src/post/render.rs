//! Fills a post's templates from a plan.

use minijinja::value::merge_maps;
use minijinja::{Value, context};
use rayon::prelude::*;

use super::load::Post;
use super::names::ProgramNames;
use super::program::ProgramSteps;
use super::setup_sheet::{self, SetupRow};
use super::variables::TemplateVariables;
use super::{carrier, engine, fit, header};
use crate::diagnostic::{Cause, Diagnostic, Result};
use crate::files::TextFile;
use crate::plan::Plan;

pub struct RenderedJob {
    /// The main program's first.
    pub files: Vec<TextFile>,
    pub setup: Vec<SetupRow>,
    pub warnings: Vec<Diagnostic>,
}

/// One program of a job, with all that its templates are given.
struct ProgramContext {
    name: String,
    variables: Value,
}

impl Post {
    pub(crate) fn render(&self, plan: &Plan) -> Result<RenderedJob> {
        fit::to_plan(&self.rules, plan)?;
        let steps = ProgramSteps::new(plan);
        let (main, parts) = self.programs(plan, &steps);

        let mut in_own_files = vec![&main];
        if !self.rules.single_file {
            in_own_files.extend(&parts);
        }
        // Collected in order first, so that the fault reported does not depend on the threads.
        let files: Vec<_> = in_own_files.par_iter().map(|program| self.files(program)).collect();
        let files = files.into_iter().collect::<Result<Vec<_>, _>>()?.concat();

        let part_names: Vec<&str> = parts.iter().map(|part| part.name.as_str()).collect();
        let mut setup = setup_sheet::program_rows(&files, &part_names);
        if self.engine.get_template(&self.setup_template).is_ok() {
            let text = self.fill(&self.setup_template, &main.variables)?;
            setup.extend(setup_sheet::parse_rows(&text));
        }
        setup.extend(carrier::setup_rows(&self.rules, plan));
        if self.rules.has_signals() {
            setup.extend(setup_sheet::weld_rows(&plan.cell.weld));
        }

        let mut warnings = self.warnings.clone();
        warnings.extend(carrier::assumed_input(&self.rules, plan));
        warnings.extend(setup_sheet::warnings(&setup));
        warnings.extend(self.rules.capacity.warning(plan, steps.steps.len(), &files));
        Ok(RenderedJob { files, setup, warnings })
    }

    /// The main program, and the parts that it calls.
    fn programs(&self, plan: &Plan, all: &ProgramSteps) -> (ProgramContext, Vec<ProgramContext>) {
        let split = all.split(plan.cell.job.part_size.or(self.rules.part_size));
        let names = ProgramNames::new(&plan.part.source, &plan.cell, &self.rules);
        let variables = TemplateVariables::new(plan, &self.rules);
        let of_job = variables.of_job(&names.main, &all.switch_off(), self.date_unix_s);

        let none = Value::from(Vec::<Value>::new());
        let as_part = context! { is_main => false, header => none.clone(), parts => none };
        let mut parts = Vec::new();
        let mut called = Vec::new();
        for (index, range) in split.parts.iter().enumerate() {
            let name = names.part(index + 1, split.parts.len());
            let station = all.station_at(range.start);
            let own = variables.of_program(&name, station, &all.steps[range.clone()]);
            called.push(own.clone());
            let variables = merge_maps([own, as_part.clone(), of_job.clone()]);
            parts.push(ProgramContext { name, variables });
        }

        let header = header::lines(plan, self.rules.comment_length);
        let as_main = context! { is_main => true, header, parts => called };
        let own = variables.of_program(&names.main, all.station_at(0), &all.steps[split.main]);
        let variables = merge_maps([own, as_main, of_job]);

        (ProgramContext { name: names.main, variables }, parts)
    }

    /// One file for each program template.
    fn files(&self, program: &ProgramContext) -> Result<Vec<TextFile>, Diagnostic> {
        let mut files = Vec::new();
        for template in &self.program_templates {
            let mut text = self.fill(&template.path, &program.variables)?;
            if text.trim().is_empty() {
                let message = format!("this template writes nothing for `{}`", program.name);
                return Err(Diagnostic::new(Cause::Template, message).in_file(&template.path));
            }

            if !text.ends_with('\n') {
                text.push('\n');
            }
            if self.rules.crlf {
                text = text.replace('\n', "\r\n");
            }
            files.push(TextFile::new(format!("{}.{}", program.name, template.extension), text));
        }
        Ok(files)
    }

    fn fill(&self, path: &str, variables: &Value) -> Result<String, Diagnostic> {
        let template = self.engine.get_template(path);
        let text = template.and_then(|template| template.render(variables.clone()));
        text.map_err(|error| engine::explain(&error))
    }
}
