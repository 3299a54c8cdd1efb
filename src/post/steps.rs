//! A plan as the steps that a controller takes, one after another, and where they may be split.

use std::ops::Range;
use std::sync::Arc;

use minijinja::{Value, context};

use super::names::harmless;
use super::rules::Rules;
use super::values::PointValue;
use crate::cell::{Cell, Handle, Switch};
use crate::diagnostic::{Cause, Diagnostic};
use crate::part::WeldShape;
use crate::plan::{Blend, Move, MoveKind, MoveRole, Plan, PlannedWeld, RobotState};
use crate::robot::largest_step_deg;

/// A controller that blends by time, not distance, is taken to leave the line this long before a corner.
const BLEND_TIME_S: f64 = 0.1;
/// Some controllers count a wait's hundredths in 15 bits.
const LONGEST_WAIT_S: f64 = 300.0;

pub enum Step<'a> {
    /// An index into the plan's moves.
    Move(usize),
    Comment(String),
    Output(&'a Handle, bool),
    Input(&'a Handle),
    Schedule(&'a Handle, u32),
    Wait(f64),
    Call(&'a str),
    Arc {
        on: bool,
        schedule: Option<u32>,
    },
}

pub struct Steps<'a> {
    plan: &'a Plan,
    cell: Arc<Cell>,
    comment_length: usize,
    steps: Vec<Step<'a>>,
    /// The steps that follow a retract.
    between_welds: Vec<usize>,
}

impl<'a> Steps<'a> {
    pub fn new(plan: &'a Plan, rules: &Rules) -> Result<Self, Diagnostic> {
        if rules.has_signals() {
            schedules_have_a_way_out(plan)?;
        }
        let cell = Arc::new(plan.cell.clone());
        let comment_length = rules.comment_length;
        let mut all =
            Self { plan, cell, comment_length, steps: Vec::new(), between_welds: Vec::new() };
        for (index, planned) in plan.moves.iter().enumerate() {
            all.add(index, planned);
        }
        Ok(all)
    }

    fn add(&mut self, index: usize, planned: &Move) {
        let weld = self.weld_of(planned);
        if let Some(weld) = weld.filter(|_| planned.role == MoveRole::Approach) {
            let stitch = weld.stitch.map(|number| format!(" stitch {number}")).unwrap_or_default();
            let text = harmless(&format!("weld {}{stitch}", weld.id), self.comment_length);
            self.steps.push(Step::Comment(text));
        }
        self.steps.push(Step::Move(index));
        self.wait(planned.wait_s);
        match (planned.role, weld, self.seam_follows(index)) {
            (MoveRole::Weld, Some(weld), false) => self.spot(weld),
            (MoveRole::Weld, Some(weld), true) => {
                self.prepare(weld);
                self.start(weld);
            }
            (MoveRole::Seam, Some(weld), false) => {
                self.switch(weld, false);
                self.finish();
            }
            (MoveRole::Retract, ..) => self.between_welds.push(self.steps.len()),
            _ => {}
        }
    }

    fn weld_of(&self, planned: &Move) -> Option<&'a PlannedWeld> {
        self.plan.welds.get(planned.weld?)
    }

    fn seam_follows(&self, index: usize) -> bool {
        self.plan.moves.get(index + 1).is_some_and(|next| next.role == MoveRole::Seam)
    }

    fn spot(&mut self, weld: &PlannedWeld) {
        self.prepare(weld);
        if let Some(routine) = &self.plan.cell.weld.spot_routine {
            self.steps.push(Step::Call(routine));
        } else {
            self.start(weld);
            self.wait(weld.process.spot_time_s);
            self.switch(weld, false);
        }
        self.finish();
    }

    fn prepare(&mut self, weld: &PlannedWeld) {
        let settings = &self.plan.cell.weld;
        let schedule = settings.schedule_output.as_ref().zip(weld.process.schedule);
        self.steps.extend(schedule.map(|(output, number)| Step::Schedule(output, number)));
        self.steps.extend(settings.extra_outputs.iter().map(|output| Step::Output(output, true)));
        self.wait(settings.pre_dwell);
    }

    fn start(&mut self, weld: &PlannedWeld) {
        self.switch(weld, true);
        self.steps.extend(self.plan.cell.weld.input.as_ref().map(Step::Input));
    }

    fn switch(&mut self, weld: &PlannedWeld, on: bool) {
        self.steps.push(match self.plan.cell.weld.switch() {
            Switch::Output(output) => Step::Output(output, on),
            Switch::Routines { start, end } => Step::Call(if on { start } else { end }),
            Switch::Arc => Step::Arc { on, schedule: weld.process.schedule },
        });
    }

    fn finish(&mut self) {
        let settings = &self.plan.cell.weld;
        self.wait(settings.post_dwell);
        self.steps
            .extend(settings.extra_outputs.iter().rev().map(|output| Step::Output(output, false)));
    }

    /// In hundredths, which every controller takes, and never shorter than planned.
    fn wait(&mut self, seconds: f64) {
        let mut hundredths = (seconds * 100.0 - 1e-6).ceil();
        while hundredths > 0.0 {
            self.steps.push(Step::Wait(LONGEST_WAIT_S.min(hundredths / 100.0)));
            hundredths -= LONGEST_WAIT_S * 100.0;
        }
    }

    /// The steps of the main program, and of each part. A weld is never split, even if it is too long.
    pub fn split(&self, size: Option<usize>) -> (Range<usize>, Vec<Range<usize>>) {
        let whole = 0..self.steps.len();
        let Some(size) = size.filter(|&size| self.size_of(whole.clone()) > size) else {
            return (whole, Vec::new());
        };
        let cuts =
            self.between_welds.split_last().map_or(&[][..], |(_, all_but_last)| all_but_last);
        let mut parts: Vec<Range<usize>> = Vec::new();
        let (mut start, mut filled) = (1, 0);
        for &end in cuts.iter().chain([&whole.end]) {
            let weld_size = self.size_of(start..end);
            filled += weld_size;
            match parts.last_mut().filter(|_| filled <= size) {
                Some(part) => part.end = end,
                None => {
                    parts.push(start..end);
                    filled = weld_size;
                }
            }
            start = end;
        }
        if parts.len() > 1 { (0..1, parts) } else { (whole, Vec::new()) }
    }

    /// An arc takes up to three lines.
    fn size_of(&self, range: Range<usize>) -> usize {
        let is_arc = |step: &Step| matches!(step, Step::Move(index) if matches!(self.plan.moves[*index].kind, MoveKind::Circ { .. }));
        self.steps[range].iter().map(|step| if is_arc(step) { 3 } else { 1 }).sum()
    }

    pub fn values(&self, range: Range<usize>) -> Value {
        self.steps[range].iter().map(|step| self.value(step)).collect()
    }

    fn value(&self, step: &Step) -> Value {
        match *step {
            Step::Move(index) => self.move_value(index),
            Step::Comment(ref text) => context! { op => "comment", text => text.as_str() },
            Step::Output(signal, on) => context! { op => "output", signal => signal, on },
            Step::Input(signal) => context! { op => "input", signal => signal },
            Step::Schedule(signal, schedule) => {
                context! { op => "schedule", signal => signal, schedule }
            }
            Step::Wait(seconds) => context! { op => "wait", seconds },
            Step::Call(name) => context! { op => "call", name },
            Step::Arc { on, schedule } => context! { op => "arc", on, schedule },
        }
    }

    fn move_value(&self, index: usize) -> Value {
        let planned = &self.plan.moves[index];
        let (op, speed, via) = match planned.kind {
            MoveKind::Ptp => ("ptp", None, None),
            MoveKind::Lin { speed_mm_s } => ("lin", Some(speed_mm_s), None),
            MoveKind::Circ { speed_mm_s, via } => ("circ", Some(speed_mm_s), Some(self.point(via))),
        };
        let (weld, start) = (self.weld_of(planned), self.plan.moves[index.saturating_sub(1)].end);
        let is_spot = planned.role == MoveRole::Weld && !self.seam_follows(index);
        let is_gentle = |blend: Blend| {
            let strays_mm =
                speed.unwrap_or(0.0) * BLEND_TIME_S * (blend.corner_deg.to_radians() / 2.0).sin()
                    / 2.0;
            strays_mm <= self.plan.cell.motion.blend_tolerance_mm + 1e-6
        };
        context! {
            op,
            role => minijinja::value::Serde(planned.role),
            start => self.point(start),
            to => self.point(planned.end),
            via,
            turn => largest_step_deg(&start.joints, &planned.end.joints),
            speed,
            blend => planned.blend.map_or(0.0, |blend| blend.radius_mm),
            gentle => planned.blend.is_some_and(is_gentle),
            seam_follows => self.seam_follows(index),
            weld => weld.map(|weld| harmless(&weld.id.to_string(), self.comment_length)),
            schedule => weld.and_then(|weld| weld.process.schedule),
            spot_time => weld.filter(|_| is_spot).map(|weld| weld.process.spot_time_s),
            wait => planned.wait_s,
        }
    }

    fn point(&self, stance: RobotState) -> Value {
        Value::from_object(PointValue { cell: self.cell.clone(), stance })
    }
}

impl From<&Handle> for Value {
    fn from(handle: &Handle) -> Self {
        match handle {
            Handle::Number(number) => (*number).into(),
            Handle::Name(name) => name.as_str().into(),
        }
    }
}

/// A schedule that never reaches the welder would leave it on whichever it had last.
fn schedules_have_a_way_out(plan: &Plan) -> Result<(), Diagnostic> {
    let settings = &plan.cell.weld;
    let scheduled = plan.welds.iter().filter(|weld| weld.process.schedule.is_some()).count();
    let is_spot =
        |weld: &PlannedWeld| matches!(plan.part.welds[weld.in_part].shape, WeldShape::Spot(_));
    let arcs_carry_it =
        settings.arc && !(settings.spot_routine.is_some() && plan.welds.iter().any(is_spot));
    let (message, hint) = if scheduled > 0 && settings.schedule_output.is_none() && !arcs_carry_it {
        ("`process.schedule` is set, but nothing tells the welder", "set `weld.schedule_output`")
    } else if scheduled > 0 && scheduled < plan.welds.len() {
        (
            "some welds have a schedule and others none",
            "set `schedule` under [process] for the other layers",
        )
    } else {
        return Ok(());
    };
    Err(Diagnostic::new(Cause::InvalidSetting, message).with_hint(hint).in_file(&plan.cell.source))
}
