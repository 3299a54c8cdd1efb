//! Turns a RAPID module into statements, by looking up the data that its moves name.

use std::collections::HashMap;

use super::grammar::*;
use crate::cell::NumberOrName;
use crate::check::languages::syntax::*;
use crate::check::parsed_job::{ParsedJob, ParsedLine};
use crate::check::source_line::SourceLine;
use crate::check::statement::*;
use crate::files::TextFile;
use crate::geometry::Pose;

/// The n of each predefined speed vn and zone zn.
const SPEEDS: [u32; 25] = [
    5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 400, 500, 600, 800, 1000, 1500, 2000, 2500,
    3000, 4000, 5000, 6000, 7000,
];
const ZONES: [u32; 14] = [0, 1, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200];
const VMAX_MM_S: f64 = 5000.0;
const Z0_MM: f64 = 0.3;

struct RapidModule {
    /// By name, in lower case.
    speeds_mm_s: HashMap<String, f64>,
    zones: HashMap<String, Termination>,
    /// The schedule of the arc that is on.
    arc: Option<u32>,
}

pub fn read(file: &TextFile, job: &mut ParsedJob) {
    let mut module: Option<RapidModule> = None;
    let mut in_banner = false;

    for (line, text) in lines(file) {
        let code = before_comment(text, '!');
        match &mut module {
            Some(_) if whole(code, word("ENDMODULE")).is_some() => {
                job.expect_closed(&line, "ENDPROC");
                module = None;
            }
            Some(module) => {
                module.add(code, &line, job).unwrap_or_else(|why| job.fault(&line, why))
            }
            // Older controllers save a version and a language between two such lines.
            None if code == "%%%" => in_banner = !in_banner,
            None if in_banner && code.contains(':') => {}
            None if !in_banner && whole(code, module_name).is_some() => {
                module = Some(RapidModule::new());
            }
            None => job.accept(&line, text, whole(code, comment("!"))),
        }
    }

    if module.is_some() {
        job.cut_short(&last_line(file), "ENDMODULE");
    }
}

impl RapidModule {
    /// With the predefined data.
    fn new() -> Self {
        let mut speeds_mm_s = HashMap::from(SPEEDS.map(|n| (format!("v{n}"), f64::from(n))));
        speeds_mm_s.insert("vmax".to_owned(), VMAX_MM_S);

        let zone = |n: u32| (format!("z{n}"), Termination::Radius(f64::from(n).max(Z0_MM)));
        let mut zones = HashMap::from(ZONES.map(zone));
        zones.insert("fine".to_owned(), Termination::Stop);

        Self { speeds_mm_s, zones, arc: None }
    }

    fn add(&mut self, code: &str, line: &SourceLine, job: &mut ParsedJob) -> Result<(), String> {
        if let Some(instruction) = whole(code, motion) {
            return self.add_move(instruction, line, job);
        }

        if let Some((name, mm_s)) = whole(code, speed_data) {
            declare(&mut self.speeds_mm_s, name, mm_s)?;
        } else if let Some((name, mm)) = whole(code, zone_data) {
            declare(&mut self.zones, name, Termination::Radius(mm))?;
        } else if let Some((name, pose)) = whole(code, frame_data) {
            job.accept(line, code, Some(ParsedLine::Define(name, pose)));
        } else {
            job.accept(line, code, whole(code, any_line));
            return Ok(());
        }

        match job.is_in_program() {
            true => Err("weldpath reads data only outside the routines".to_owned()),
            false => Ok(()),
        }
    }

    fn add_move(
        &mut self,
        instruction: RapidMove,
        line: &SourceLine,
        job: &mut ParsedJob,
    ) -> Result<(), String> {
        let RapidMove { interpolation, to, speed, zone, tool, work_object, arc } = instruction;
        let mm_s = look_up(&self.speeds_mm_s, "speed", speed)?;
        let termination = look_up(&self.zones, "zone", zone)?;
        let then = self.follow_arc(arc)?;

        // RAPID has no percentage of joint speed, so a share of vmax stands for it.
        let speed = match interpolation {
            Interpolation::Joint => MoveSpeed::Percent(100.0 * (mm_s / VMAX_MM_S).min(1.0)),
            _ => MoveSpeed::Path(mm_s),
        };

        job.add(line, Statement::Tool(frame_named(tool, "tool0")));
        job.add(line, Statement::Frame(frame_named(work_object, "wobj0")));
        job.add(line, MoveInstruction::new(interpolation, to, termination).at_speed(speed));
        if let Some(switch) = then {
            job.add(line, switch);
        }
        Ok(())
    }

    /// What a move does to the arc at its end. From an arc's start to its end, every move must be
    /// an arc instruction with the same weld data.
    fn follow_arc(&mut self, arc: Option<RapidArc>) -> Result<Option<Statement>, String> {
        let Some(RapidArc { schedule, starts, ends }) = arc else {
            return match self.arc.take() {
                Some(_) => Err("this plain move comes before the arc has ended".to_owned()),
                None => Ok(None),
            };
        };

        let before = std::mem::replace(&mut self.arc, (!ends).then_some(schedule));
        if starts {
            Ok(Some(Statement::ArcOn(schedule.into())))
        } else if before == Some(schedule) {
            Ok(ends.then_some(Statement::ArcOff(None)))
        } else {
            Err(format!("no arc has been started with weld{schedule}"))
        }
    }
}

fn declare<T>(table: &mut HashMap<String, T>, name: &str, value: T) -> Result<(), String> {
    match table.insert(name.to_lowercase(), value) {
        Some(_) => Err(format!("`{name}` is defined twice")),
        None => Ok(()),
    }
}

fn look_up<T: Copy>(table: &HashMap<String, T>, kind: &str, name: &str) -> Result<T, String> {
    let value = table.get(&name.to_lowercase()).copied();
    value.ok_or_else(|| format!("the {kind} `{name}` is not declared"))
}

/// `null` is the predefined name of the flange, or of the world.
fn frame_named(name: &str, null: &str) -> FrameSource {
    if name.eq_ignore_ascii_case(null) {
        FrameSource::Written(Pose::identity())
    } else {
        FrameSource::Named(NumberOrName::Name(name.to_owned()))
    }
}
