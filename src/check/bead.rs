//! What a job lays on the plate, and whether it is laid soundly, whatever the drawing says.

use nalgebra::Vector3;

use super::trace::{ProcessSpan, Trace, TracedMove, TracedPath};
use crate::cell::Cell;
use crate::controller::ControllerLimits;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Path, Point, Pose, Segment, Vector, pose};

/// Past these, three rounded points no longer fix a circle well.
const LEAST_ARC_STEP_MM: f64 = 0.1;
const ARC_SWEEP_DEG: std::ops::RangeInclusive<f64> = 1.0..=240.0;
const TILT_SLACK_DEG: f64 = 0.1;
/// The angle that goes with each millimetre of the check's tolerance.
const DEG_PER_MM: f64 = 2.0;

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

    /// A spot is one line of no length.
    pub fn path(&self) -> Path {
        let mut segments: Vec<_> = self.pieces.iter().map(|piece| piece.segment).collect();
        if self.is_spot() {
            segments.push(Segment::Line { from: self.start, to: self.start });
        }
        Path { segments, closed: false }
    }

    /// A few points on each piece, and the start.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let quarters = |piece: &BeadPiece| [0.25, 0.5, 0.75, 1.0].map(|at| piece.segment.at(at));
        self.pieces.iter().flat_map(quarters).chain([self.start])
    }
}

pub struct BeadInspector<'a> {
    pub cell: &'a Cell,
    pub limits: &'a ControllerLimits,
    pub base_in_plate: Pose,
    pub tolerance_mm: f64,
}

impl BeadInspector<'_> {
    /// One bead for each span of the trace.
    pub fn beads<'t>(&self, trace: &'t Trace, faults: &mut Vec<Diagnostic>) -> Vec<Bead<'t>> {
        faults.extend(trace.moves.windows(2).filter_map(|pair| self.via_fault(&pair[0], &pair[1])));
        trace.spans.iter().map(|span| self.bead(span, trace.moves_of(span), faults)).collect()
    }

    /// `moves` begins with the one that brings the torch to the start.
    fn bead<'t>(
        &self,
        span: &'t ProcessSpan,
        moves: &'t [TracedMove],
        faults: &mut Vec<Diagnostic>,
    ) -> Bead<'t> {
        faults.extend(moves.iter().find_map(|traced| self.torch_fault(traced, &moves[0])));

        let mut pieces = Vec::new();
        for (before, traced) in moves.iter().zip(&moves[1..]) {
            let segment = self.segment(self.place(before), traced, faults);
            pieces.push(BeadPiece { traced, segment });
        }

        Bead { span, start: self.place(&moves[0]), pieces }
    }

    fn place(&self, traced: &TracedMove) -> Point {
        (self.base_in_plate * pose::origin(&traced.to)).xy()
    }

    /// Three points that fix no arc are a fault, and are taken as a line.
    fn segment(&self, from: Point, traced: &TracedMove, faults: &mut Vec<Diagnostic>) -> Segment {
        let to = self.place(traced);
        let line = Segment::Line { from, to };
        let TracedPath::Circular { via } = traced.path else { return line };

        let via = (self.base_in_plate * pose::origin(&via)).xy();
        let via_angle_deg = (via - from).angle(&(to - from)).to_degrees();
        let arc = arc_through(from, via, to);

        if arc.is_none() || via_angle_deg < self.limits.least_via_angle_deg {
            let why = "is too small, too flat or too near a full circle for a controller";
            faults.push(traced.line.fault(format!("this arc {why}")));
        }
        arc.unwrap_or(line)
    }

    /// Finds a torch that is off the plate's face, or is not held as the cell says. `start` is the
    /// move that brings it to the weld.
    fn torch_fault(&self, traced: &TracedMove, start: &TracedMove) -> Option<Diagnostic> {
        let tcp = self.base_in_plate * traced.to;
        let via_height_mm = match traced.path {
            TracedPath::Circular { via } => (self.base_in_plate * via).translation.z,
            _ => 0.0,
        };
        let heights_mm = [via_height_mm, tcp.translation.z];
        let lean_deg = (tcp * Vector3::z()).angle(&-Vector3::z()).to_degrees();
        let tilt_deg = self.cell.tool.tilt_deg;
        let turn_deg = pose::angle_between_deg(&start.to, &traced.to);

        let message = if let Some(z) = heights_mm.iter().find(|z| z.abs() > self.tolerance_mm) {
            let side = if *z > 0.0 { "above" } else { "below" };
            format!("the torch welds {:.2} mm {side} the plate's face", z.abs())
        } else if lean_deg > tilt_deg + TILT_SLACK_DEG {
            format!("the torch leans by {lean_deg:.1}°, and `tool.tilt` allows {tilt_deg}°")
        } else if turn_deg > self.tolerance_deg() {
            format!("the torch turns by {turn_deg:.1}° along this weld, which should hold it still")
        } else {
            self.spin_fault(&tcp)?
        };
        Some(traced.line.fault(message).at_place(self.place(traced)))
    }

    fn spin_fault(&self, tcp_in_plate: &Pose) -> Option<String> {
        let [least, most] = self.cell.tool.spin_deg?;
        // The turn about the plate's normal that is left once the torch is stood upright.
        let r = tcp_in_plate.rotation.matrix();
        let spin_deg = (r.m21 + r.m12).atan2(r.m11 - r.m22).to_degrees();

        let slack_deg = self.tolerance_deg();
        let past_least_deg = (spin_deg - least + slack_deg).rem_euclid(360.0);
        (past_least_deg > most - least + 2.0 * slack_deg).then(|| {
            format!(
                "the torch is spun to {spin_deg:.1}°, and `tool.spin` allows {least}° to {most}°"
            )
        })
    }

    /// The path is followed with the torch turning evenly from an arc's start to its end. Some
    /// controllers turn it to the via point's orientation on the way, so that must lie between.
    fn via_fault(&self, before: &TracedMove, traced: &TracedMove) -> Option<Diagnostic> {
        let TracedPath::Circular { via } = &traced.path else { return None };
        let direct_deg = pose::angle_between_deg(&before.to, &traced.to);
        let by_via_deg =
            pose::angle_between_deg(&before.to, via) + pose::angle_between_deg(via, &traced.to);

        let aside_deg = (by_via_deg - direct_deg) / 2.0;
        (aside_deg > self.tolerance_deg()).then(|| {
            traced.line.fault(format!(
                "this arc's via point turns the torch {aside_deg:.1}° from how its ends hold it"
            ))
        })
    }

    /// Points that are touched up by hand differ in their angles too.
    fn tolerance_deg(&self) -> f64 {
        TILT_SLACK_DEG.max(DEG_PER_MM * self.tolerance_mm)
    }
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
