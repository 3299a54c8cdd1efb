//! What the JSON, the picture and the page all say of a plan, worked out from its moves.

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::diagnostic::{WeldId, counted};
use crate::files::file_name;
use crate::geometry::{Point, rounded};
use crate::part::WeldShape;
use crate::plan::{MoveKind, MoveRole, Order, Plan, PlannedWeld};

/// A number, written to six decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, JsonSchema)]
#[schemars(inline, description = "")]
pub struct Figure(pub f64);

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(rounded(self.0, 6))
    }
}

pub fn figures<const N: usize>(values: impl Into<[f64; N]>) -> [Figure; N] {
    values.into().map(Figure)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum WeldKind {
    Spot,
    Ring,
    Seam,
}

/// One run of the process: a spot, a ring, a seam, or one stitch of a seam.
#[derive(Serialize, JsonSchema)]
pub struct Weld<'a> {
    /// The drawing's id, which the stitches of one seam share.
    pub id: &'a WeldId,
    pub kind: WeldKind,
    pub layer: &'a str,
    /// Which stitch of its seam it is, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stitch: Option<usize>,
    /// Where the process starts: `[x, y]` in drawing coordinates.
    pub place: [Figure; 2],
    /// The index in `moves` of the move that arrives there.
    #[serde(rename = "move")]
    pub step: usize,
    pub start_s: Figure,
    pub end_s: Figure,
    /// The way covered with the process on, overlap included; 0 for a spot.
    pub length_mm: Figure,
    /// The torch's angle from the plate's normal.
    pub tilt_deg: Figure,
    /// The welder's schedule number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<u32>,
}

/// Where the cycle time goes. The four add up to it.
#[derive(Default, Serialize, JsonSchema)]
pub struct TimeSplit {
    /// With the process on, and in the dwells before and after it.
    pub welding_s: Figure,
    /// On PTP moves.
    pub travel_s: Figure,
    /// On the straight moves down to each weld and up again.
    pub approach_s: Figure,
    /// Waiting for the plate to cool.
    pub waiting_s: Figure,
}

/// Where the clearance is least.
#[derive(Serialize, JsonSchema)]
pub struct Closest<'a> {
    /// The index in `moves`.
    #[serde(rename = "move")]
    pub step: usize,
    /// About how far along that move's path, from 0 to 1.
    pub fraction: Figure,
    /// Where the TCP is then, in drawing coordinates.
    pub tcp: [Figure; 3],
    /// The part of the robot or the tool.
    pub body: &'a str,
    /// What it comes near to.
    pub obstacle: &'a str,
}

/// What heads the picture and the page.
#[derive(Serialize)]
pub struct Summary<'a> {
    name: &'a str,
    robot: &'a str,
    order: Order,
    welds: usize,
    tally: String,
    skipped: usize,
    transitions: usize,
    cycle_time_s: f64,
    min_clearance_mm: f64,
    has_outline: bool,
}

pub fn summary(plan: &Plan) -> Summary<'_> {
    Summary {
        name: file_name(&plan.part.source),
        robot: &plan.cell.robot.name,
        order: plan.order,
        welds: plan.weld_count(),
        tally: tally(plan),
        skipped: plan.skipped_ids().len(),
        transitions: plan.moves.iter().filter(|step| step.role == MoveRole::Transition).count(),
        cycle_time_s: plan.cycle_time_s(),
        min_clearance_mm: plan.min_clearance_mm(),
        has_outline: plan.part.outline.is_some(),
    }
}

/// Such as `320 rings, 2 seams`.
pub fn tally(plan: &Plan) -> String {
    let noun = |weld: &PlannedWeld| match plan.part.welds[weld.in_part].shape {
        _ if weld.stitch.is_some() => "stitch",
        WeldShape::Spot(_) => "spot",
        WeldShape::Ring { .. } => "ring",
        WeldShape::Seam(_) => "seam",
    };
    let of_kind = |kind| {
        let count = plan.welds.iter().filter(|weld| noun(weld) == kind).count();
        (count > 0).then(|| counted(count, kind))
    };
    ["spot", "ring", "seam", "stitch"]
        .into_iter()
        .filter_map(of_kind)
        .collect::<Vec<_>>()
        .join(", ")
}

/// In the order welded.
pub fn welds(plan: &Plan) -> Vec<Weld<'_>> {
    let mut welds: Vec<Weld> = Vec::with_capacity(plan.welds.len());
    let dwells = &plan.cell.weld;
    for (step, leg) in plan.legs().enumerate() {
        match (leg.to.role, leg.to.weld, welds.last_mut()) {
            (MoveRole::Weld, Some(index), _) => {
                let planned = &plan.welds[index];
                let drawn = &plan.part.welds[planned.in_part];
                welds.push(Weld {
                    id: &planned.id,
                    kind: WeldKind::of(&drawn.shape),
                    layer: &drawn.layer,
                    stitch: planned.stitch,
                    place: figures(leg.end().xy()),
                    step,
                    start_s: Figure(leg.to.arrive_s + dwells.pre_dwell),
                    end_s: Figure(leg.to.leave_s - dwells.post_dwell),
                    length_mm: Figure(0.0),
                    tilt_deg: Figure(planned.tilt_deg),
                    schedule: planned.process.schedule,
                });
            }
            (MoveRole::Seam, _, Some(weld)) => {
                weld.end_s = Figure(leg.to.leave_s - dwells.post_dwell);
                weld.length_mm.0 += leg.segment().length();
            }
            _ => {}
        }
    }
    welds
}

impl Weld<'_> {
    pub fn point(&self) -> Point {
        self.place.map(|coordinate| coordinate.0).into()
    }
}

impl WeldKind {
    fn of(shape: &WeldShape) -> Self {
        match shape {
            WeldShape::Spot(_) => Self::Spot,
            WeldShape::Ring { .. } => Self::Ring,
            WeldShape::Seam(_) => Self::Seam,
        }
    }
}

pub fn time_split(plan: &Plan) -> TimeSplit {
    let mut split = TimeSplit::default();
    for leg in plan.legs() {
        let moving = match (leg.to.kind, leg.to.role) {
            (MoveKind::Ptp, _) => &mut split.travel_s,
            (_, MoveRole::Seam) => &mut split.welding_s,
            _ => &mut split.approach_s,
        };
        moving.0 += leg.duration_s();
        split.waiting_s.0 += leg.to.wait_s;
        split.welding_s.0 += leg.to.leave_s - leg.to.arrive_s - leg.to.wait_s;
    }
    split
}

pub fn closest(plan: &Plan) -> Closest<'_> {
    let least = &plan.closest;
    let tcp = plan.legs().nth(least.step).map(|leg| leg.tcp_at(least.fraction));
    Closest {
        step: least.step,
        fraction: Figure(least.fraction),
        tcp: figures(tcp.unwrap_or_default()),
        body: &least.body,
        obstacle: &least.obstacle,
    }
}
