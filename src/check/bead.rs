//! What a job lays on the plate, and whether it is laid soundly, whatever the drawing says.

use nalgebra::Vector3;

use super::trace::{ProcessSpan, Trace, TracedMove, TracedPath};
use crate::cell::Cell;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Point, Pose, Segment, Vector, pose};

/// Past these, three rounded points no longer fix a circle well.
const LEAST_ARC_STEP_MM: f64 = 0.1;
const ARC_SWEEP_DEG: std::ops::RangeInclusive<f64> = 1.0..=240.0;
const TILT_SLACK_DEG: f64 = 0.1;

/// One run of the process, in drawing coordinates.
pub struct Bead<'a> {
    pub span: &'a ProcessSpan,
    pub start: Point,
    /// Empty for a spot.
    pub pieces: Vec<BeadPiece<'a>>,
}

/// What one move lays.
#[derive(Clone, Copy)]
pub struct BeadPiece<'a> {
    pub traced: &'a TracedMove,
    pub segment: Segment,
}

impl Bead<'_> {
    pub fn is_spot(&self) -> bool {
        self.pieces.is_empty()
    }

    /// A few points on each piece, and the start.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let quarters = |piece: &BeadPiece| [0.25, 0.5, 0.75, 1.0].map(|at| piece.segment.at(at));
        self.pieces.iter().flat_map(quarters).chain([self.start])
    }
}

pub struct BeadInspector<'a> {
    pub cell: &'a Cell,
    pub base_in_plate: Pose,
    pub tolerance_mm: f64,
}

impl BeadInspector<'_> {
    /// One bead for each span of the trace.
    pub fn beads<'t>(&self, trace: &'t Trace, faults: &mut Vec<Diagnostic>) -> Vec<Bead<'t>> {
        faults.extend(blends_outside_seams(trace));
        trace.spans.iter().map(|span| self.bead(span, trace.moves_of(span), faults)).collect()
    }

    /// `moves` begins with the one that brings the torch to the start.
    fn bead<'t>(
        &self,
        span: &'t ProcessSpan,
        moves: &'t [TracedMove],
        faults: &mut Vec<Diagnostic>,
    ) -> Bead<'t> {
        faults.extend(moves.iter().find_map(|traced| self.torch_fault(traced)));

        let mut pieces: Vec<BeadPiece> = Vec::new();
        for (before, traced) in moves.iter().zip(&moves[1..]) {
            let from = self.place(before);
            let segment = self.segment(from, traced).unwrap_or_else(|fault| {
                faults.push(fault);
                Segment::Line { from, to: self.place(traced) }
            });

            faults.extend(pieces.last().and_then(|last| self.cut_corner(last, &segment)));
            pieces.push(BeadPiece { traced, segment });
        }

        Bead { span, start: self.place(&moves[0]), pieces }
    }

    fn place(&self, traced: &TracedMove) -> Point {
        (self.base_in_plate * pose::origin(&traced.to)).xy()
    }

    fn segment(&self, from: Point, traced: &TracedMove) -> Result<Segment, Diagnostic> {
        let to = self.place(traced);
        let TracedPath::Circular { via } = traced.path else {
            return Ok(Segment::Line { from, to });
        };

        let message = "this arc is too small, too flat or too near a full circle for a controller";
        let arc = arc_through(from, (self.base_in_plate * via).xy(), to);
        arc.ok_or_else(|| traced.line.fault(message))
    }

    /// Finds a torch that is off the plate's face, or that leans too far.
    fn torch_fault(&self, traced: &TracedMove) -> Option<Diagnostic> {
        let tcp = self.base_in_plate * traced.to;
        let via_height_mm = match traced.path {
            TracedPath::Circular { via } => (self.base_in_plate * via).z,
            _ => 0.0,
        };
        let heights_mm = [via_height_mm, tcp.translation.z];
        let lean_deg = (tcp * Vector3::z()).angle(&-Vector3::z()).to_degrees();
        let tilt_deg = self.cell.tool.tilt_deg;

        let message = if let Some(z) = heights_mm.iter().find(|z| z.abs() > self.tolerance_mm) {
            let side = if *z > 0.0 { "above" } else { "below" };
            format!("the torch welds {:.2} mm {side} the plate's face", z.abs())
        } else if lean_deg > tilt_deg + TILT_SLACK_DEG {
            format!("the torch leans by {lean_deg:.1}°, and `tool.tilt` allows {tilt_deg}°")
        } else {
            return None;
        };
        Some(traced.line.fault(message).at_place(self.place(traced)))
    }

    /// A blend is taken to be a parabola, which no controller starts before the middle of a move.
    fn cut_corner(&self, piece: &BeadPiece, after: &Segment) -> Option<Diagnostic> {
        let BeadPiece { traced, segment: before } = piece;
        let radius_mm = traced.blend_mm.min(before.length().min(after.length()) / 2.0);
        let corner_rad = before.tangent(1.0).angle(&after.tangent(0.0));
        let cut_mm = radius_mm * (corner_rad / 2.0).sin() / 2.0;

        let allowed_mm = self.cell.motion.blend_tolerance_mm;
        (cut_mm > allowed_mm + self.tolerance_mm / 2.0).then(|| {
            let message = format!(
                "this blend cuts its corner by {cut_mm:.2} mm, \
                 and `motion.blend` allows {allowed_mm} mm"
            );
            traced.line.fault(message).at_place(before.end())
        })
    }
}

/// A move may blend only into another of the same seam.
fn blends_outside_seams(trace: &Trace) -> Vec<Diagnostic> {
    let mut may_blend = vec![false; trace.moves.len()];
    for span in trace.spans.iter().filter(|span| !span.moves.is_empty()) {
        may_blend[span.moves.start..span.moves.end - 1].fill(true);
    }

    let message =
        "this move does not end in an exact stop, so the robot would leave the checked path";
    let mut faults = Vec::new();
    for (traced, may_blend) in trace.moves.iter().zip(may_blend) {
        if traced.blend_mm > 0.0 && !may_blend {
            faults
                .push(traced.line.fault(message).with_hint("only a move within a seam may blend"));
        }
    }
    faults
}

/// `None` for an arc that a controller would refuse.
fn arc_through(from: Point, via: Point, to: Point) -> Option<Segment> {
    let first = via - from;
    let second = to - via;
    let chord = to - from;

    // The two chords meet at half the angle that the arc sweeps.
    let sweep_rad = 2.0 * first.perp(&second).atan2(first.dot(&second));
    let is_sound = [first, second, chord].iter().all(|step| step.norm() >= LEAST_ARC_STEP_MM)
        && ARC_SWEEP_DEG.contains(&sweep_rad.abs().to_degrees());

    let centre = from + (chord + Vector::new(-chord.y, chord.x) / (sweep_rad / 2.0).tan()) / 2.0;
    is_sound.then_some(Segment::Arc { from, centre, sweep_rad })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_points_give_back_their_arc_unless_it_is_degenerate() {
        let through = |sweep_deg: f64, radius_mm: f64| {
            let centre = Point::new(3.0, -4.0);
            let arc = Segment::Arc {
                from: centre + Vector::new(0.6, 0.8) * radius_mm,
                centre,
                sweep_rad: sweep_deg.to_radians(),
            };
            arc_through(arc.start(), arc.at(0.4), arc.end())
                .map(|found| (found.at(0.9) - arc.at(0.9)).norm())
        };
        for sweep_deg in [-200.0, -180.0, -10.0, 45.0, 180.0] {
            assert!(through(sweep_deg, 7.0).unwrap() < 1e-9, "{sweep_deg}");
        }
        assert_eq!([through(0.5, 500.0), through(90.0, 0.1), through(350.0, 7.0)], [None; 3]);
    }
}
