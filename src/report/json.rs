//! `plan.json`, and its schema. The doc comments here are the schema's descriptions.

use std::io::{self, Write};

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;

use super::digest::{self, Closest, Figure, TimeSplit, Weld, figures};
use crate::diagnostic::{Diagnostic, WeldId};
use crate::files::file_name;
use crate::geometry::pose;
use crate::plan::{self, MoveRole, Order, Plan};

const FORMAT_VERSION: u32 = 1;

/// Every move of a welding job, in millimetres, degrees and seconds. Times are estimates.
#[derive(Serialize, JsonSchema)]
#[schemars(title = "weldpath plan")]
struct Document<'a> {
    /// The version of this format.
    version: u32,
    /// The drawing's file name.
    drawing: &'a str,
    /// A built-in robot's id, or the path of a robot file.
    robot: &'a str,
    /// The drawing's frame in the robot's base frame: `[x, y, z, rx, ry, rz]`, with R = Rz·Ry·Rx.
    frame: [Figure; 6],
    /// Whether weldpath chose `frame`, because the cell gives none.
    frame_chosen: bool,
    /// The TCP in the flange's frame: `[x, y, z, rx, ry, rz]`.
    tool: [Figure; 6],
    order: Order,
    /// From home to home, waits included.
    cycle_time_s: Figure,
    /// The time spent on PTP moves.
    travel_time_s: Figure,
    time: TimeSplit,
    comparison: Comparison,
    /// The least gap anywhere on the path, never overstated.
    min_clearance_mm: f64,
    closest: Closest<'a>,
    /// What was assumed or is doubtful.
    warnings: &'a [Diagnostic],
    /// The welds that were left out on request, with the reasons.
    skipped: &'a [Diagnostic],
    /// In the order welded.
    welds: Vec<Weld<'a>>,
    /// The first is the robot standing at home, and the last returns there.
    moves: Vec<Move<'a>>,
}

/// The cycle times of other orders, each without the cell's order rules.
#[derive(Serialize, JsonSchema)]
pub(super) struct Comparison {
    /// In the order drawn, with its detours estimated rather than planned.
    drawn_s: Figure,
    /// On the shortest path; given for the orders `time` and `distance`.
    #[serde(skip_serializing_if = "Option::is_none")]
    shortest_path_s: Option<Figure>,
    /// In the plan's own kind of order; given where the cell has order rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    without_rules_s: Option<Figure>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum MoveKind {
    /// A straight line in joint space.
    Ptp,
    /// The TCP follows a straight line.
    Lin,
    /// The TCP follows an arc through `via`.
    Circ,
}

#[derive(Serialize, JsonSchema)]
struct Move<'a> {
    kind: MoveKind,
    role: MoveRole,
    /// The id of the weld that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    weld: Option<&'a WeldId>,
    /// At its end, as the pendant shows them.
    joints: [Figure; 6],
    /// At its end: `[x, y, z]` in drawing coordinates.
    tcp: [Figure; 3],
    /// A point of a `circ` between its ends: `[x, y, z]` in drawing coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    via: Option<[Figure; 3]>,
    /// The joints at `via`.
    #[serde(skip_serializing_if = "Option::is_none")]
    via_joints: Option<[Figure; 6]>,
    /// The TCP's top speed on a `lin` or a `circ`.
    #[serde(skip_serializing_if = "Option::is_none")]
    speed_mm_s: Option<Figure>,
    /// How far before its end it may flow into the next move; left out for an exact stop.
    #[serde(skip_serializing_if = "Option::is_none")]
    blend_mm: Option<Figure>,
    /// The wait at its end for the plate to cool; left out if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    wait_s: Option<Figure>,
    arrive_s: Figure,
    /// After the wait, or the spot's time and the dwells.
    leave_s: Figure,
}

impl Plan {
    /// `plan.json`: every move and weld, one to a line.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        let mut writer = serde_json::Serializer::with_formatter(&mut bytes, RowALine::default());
        // Plain data, written to memory, cannot fail.
        Document::of(self).serialize(&mut writer).ok();
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// The JSON Schema of `plan.json`.
    pub fn schema() -> String {
        let generator = SchemaSettings::default().for_serialize().into_generator();
        format!("{:#}", generator.into_root_schema_for::<Document>().as_value())
    }
}

impl<'a> Document<'a> {
    fn of(plan: &'a Plan) -> Self {
        Self {
            version: FORMAT_VERSION,
            drawing: file_name(&plan.part.source),
            robot: &plan.cell.robot.id,
            frame: figures(pose::to_xyz_rpy(&plan.plate_in_base)),
            frame_chosen: plan.cell.plate.in_base.is_none(),
            tool: figures(pose::to_xyz_rpy(&plan.cell.tool.tcp_in_flange)),
            order: plan.order,
            cycle_time_s: Figure(plan.cycle_time_s()),
            travel_time_s: Figure(plan.travel_time_s()),
            time: digest::time_split(plan),
            comparison: Comparison::of(plan),
            min_clearance_mm: plan.min_clearance_mm(),
            closest: digest::closest(plan),
            warnings: &plan.warnings,
            skipped: &plan.skipped,
            welds: digest::welds(plan),
            moves: plan.moves.iter().map(|step| Move::of(step, plan)).collect(),
        }
    }
}

impl Comparison {
    pub(super) fn of(plan: &Plan) -> Self {
        Self {
            drawn_s: Figure(plan.comparison.drawn_s),
            shortest_path_s: plan.comparison.shortest_path_s.map(Figure),
            without_rules_s: plan.comparison.without_rules_s.map(Figure),
        }
    }
}

impl<'a> Move<'a> {
    fn of(step: &plan::Move, plan: &'a Plan) -> Self {
        let (kind, speed_mm_s, via) = match step.kind {
            plan::MoveKind::Ptp => (MoveKind::Ptp, None, None),
            plan::MoveKind::Lin { speed_mm_s } => (MoveKind::Lin, Some(speed_mm_s), None),
            plan::MoveKind::Circ { speed_mm_s, via } => {
                (MoveKind::Circ, Some(speed_mm_s), Some(via))
            }
        };
        Self {
            kind,
            role: step.role,
            weld: step.weld.map(|index| &plan.welds[index].id),
            joints: figures(step.end.joints),
            tcp: figures(pose::origin(&step.end.tcp_in_plate)),
            via: via.map(|via| figures(pose::origin(&via.tcp_in_plate))),
            via_joints: via.map(|via| figures(via.joints)),
            speed_mm_s: speed_mm_s.map(Figure),
            blend_mm: step.blend.map(|blend| Figure(blend.radius_mm)),
            wait_s: (step.wait_s > 0.0).then_some(Figure(step.wait_s)),
            arrive_s: Figure(step.arrive_s),
            leave_s: Figure(step.leave_s),
        }
    }
}

/// A line for each top-level key and for each object in its list, so that `grep` and `diff` work.
#[derive(Default)]
struct RowALine {
    open_objects: usize,
    open_arrays: usize,
}

impl serde_json::ser::Formatter for RowALine {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_objects += 1;
        out.write_all(if self.open_arrays > 0 { b"\n    {" } else { b"{" })
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_objects -= 1;
        out.write_all(if self.open_objects == 0 { b"\n}\n" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        out.write_all(if self.open_objects == 1 { b"\n  " } else { b"" })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.open_objects == 1 { b": " } else { b":" })
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays -= 1;
        out.write_all(b"]")
    }
}
