//! The moves of one weld, from above its start to above its end.

use super::strokes::strokes;
use super::task::{Pass, Task};
use super::torch_angles::TorchAngles;
use crate::geometry::{CartesianPath, Segment, pose};
use crate::plan::{Blend, Move, MoveKind, MoveRole, RobotState};
use crate::robot::{Configuration, Joints};
use crate::workspace::{Fault, JointPath, Sweep, Workspace};

/// The share of a joint's top speed that a straight or circular move may ask of it.
const SPEED_SHARE: f64 = 0.9;
/// The approach slows to what the joints can do, down to this.
const LEAST_APPROACH_MM_S: f64 = 1.0;
/// Controllers fault on a smaller blend, so the move stops instead. A larger one gains nothing.
const BLEND_RADII_MM: [f64; 2] = [0.05, 5.0];
/// Two blends on one move must not meet.
const BLEND_SHARE: f64 = 0.4;

/// Solved for reach, singularities and joint speeds.
pub struct Run {
    pub entry: RobotState,
    down: JointPath,
    seam: Vec<(JointPath, Option<Blend>)>,
    /// `None` where the way up is the way down.
    up: Option<JointPath>,
    seam_speed_mm_s: f64,
}

impl Run {
    /// Starts from the joints nearest to `near`.
    pub fn trace(
        space: &Workspace,
        task: &Task,
        pass: Pass,
        attitude: TorchAngles,
        branch: Configuration,
        near: &Joints,
    ) -> Result<Self, Fault> {
        let [start, end] = task.ends(pass);
        let approach_mm = space.cell.motion.approach_mm;
        let (above, mut at) = (attitude.pose(start, approach_mm), attitude.pose(start, 0.0));
        // The weld itself first, so that a fault is told of it and not of its approach.
        let on_plate = space.solve(&at, branch, near)?;
        let entry =
            RobotState { joints: space.solve(&above, branch, &on_plate)?, tcp_in_plate: above };
        let mut joints = entry.joints;
        let mut follow = |course: CartesianPath, speed_mm_s: f64| {
            let track = space.follow(&joints, branch, course)?;
            joints = track.end();
            track.check_speed(speed_mm_s, SPEED_SHARE).map(|()| track)
        };
        let down = follow(CartesianPath::straight(&above, &at), LEAST_APPROACH_MM_S)?;
        let seam_speed_mm_s = task.process.seam_speed_mm_s;
        let Some(path) = task.welded_path(pass) else {
            return Ok(Self { entry, down, seam: Vec::new(), up: None, seam_speed_mm_s });
        };
        let mut seam = Vec::new();
        for stroke in strokes(&path) {
            let to = attitude.pose(stroke.end(), 0.0);
            let via = pose::origin(&attitude.pose(stroke.at(0.5), 0.0));
            let arc = matches!(stroke, Segment::Arc { .. })
                .then(|| CartesianPath::circular(&at, via, &to))
                .flatten();
            seam.push((
                follow(arc.unwrap_or_else(|| CartesianPath::straight(&at, &to)), seam_speed_mm_s)?,
                None,
            ));
            at = to;
        }
        let up = follow(
            CartesianPath::straight(&at, &attitude.pose(end, approach_mm)),
            LEAST_APPROACH_MM_S,
        )?;
        blend(&mut seam, space.cell.motion.blend_tolerance_mm);
        Ok(Self { entry, down, seam, up: Some(up), seam_speed_mm_s })
    }

    fn tracks(&self) -> impl Iterator<Item = &JointPath> {
        [&self.down].into_iter().chain(self.seam.iter().map(|(track, _)| track)).chain(&self.up)
    }

    pub fn joints(&self) -> impl Iterator<Item = &Joints> {
        self.tracks().flat_map(JointPath::joints)
    }

    /// Whether it stays within the limits, once its joints are turned by `turns_deg`.
    pub fn check_limits(&self, space: &Workspace, turns_deg: &Joints) -> Result<(), Fault> {
        self.tracks().try_for_each(|track| space.check_limits_along(track, turns_deg))
    }

    pub fn exit(&self) -> Joints {
        self.up.as_ref().map_or(self.entry.joints, JointPath::end)
    }

    pub fn is_clear(&self, space: &Workspace) -> bool {
        self.tracks().all(|track| space.is_clear_along(&Sweep::Weld(track)))
    }

    pub fn check_clearance(&self, space: &Workspace) -> Result<(), Fault> {
        self.tracks().try_for_each(|track| space.check_clearance(&Sweep::Weld(track)))
    }

    /// Everything after the approach, not yet timed.
    pub fn moves(&self, space: &Workspace) -> Vec<Move> {
        let end = |track: &JointPath| RobotState {
            joints: track.end(),
            tcp_in_plate: track.path.at(1.0),
        };
        let straight = |track: &JointPath| {
            let most_mm_s = (track.top_speed_mm_s * SPEED_SHARE).floor();
            MoveKind::Lin { speed_mm_s: space.cell.motion.approach_speed_mm_s.min(most_mm_s) }
        };
        let along_seam = |(track, blend): &(JointPath, Option<Blend>)| {
            let speed_mm_s = self.seam_speed_mm_s;
            let way = if track.path.sweep_rad() > 0.0 {
                let (tcp_in_plate, near) =
                    (track.path.at(0.5), track.knots[track.knots.len() / 2].joints);
                let joints = space.solve(&tcp_in_plate, track.branch, &near).unwrap_or(near);
                MoveKind::Circ { speed_mm_s, via: RobotState { joints, tcp_in_plate } }
            } else {
                MoveKind::Lin { speed_mm_s }
            };
            Move { blend: *blend, ..Move::new(MoveRole::Seam, way, end(track)) }
        };
        let mut moves = vec![Move::new(MoveRole::Weld, straight(&self.down), end(&self.down))];
        moves.extend(self.seam.iter().map(along_seam));
        moves.push(match &self.up {
            Some(up) => Move::new(MoveRole::Retract, straight(up), end(up)),
            None => Move::new(MoveRole::Retract, straight(&self.down), self.entry),
        });
        moves
    }
}

/// Rounds each joint of a seam as far as the tolerance allows.
fn blend(seam: &mut [(JointPath, Option<Blend>)], tolerance_mm: f64) {
    for index in 1..seam.len() {
        let (first, second) = (seam[index - 1].0.path, seam[index].0.path);
        let room_mm = BLEND_SHARE * first.length_mm().min(second.length_mm());
        let most_mm =
            first.blend_radius_mm(&second, tolerance_mm).min(room_mm).min(BLEND_RADII_MM[1]);
        let radius_mm = (most_mm * 100.0).floor() / 100.0;
        if radius_mm >= BLEND_RADII_MM[0] {
            seam[index - 1].1 =
                Some(Blend { radius_mm, corner_deg: first.corner_rad(&second).to_degrees() });
            (seam[index - 1].0.stray_mm, seam[index].0.stray_mm) = (tolerance_mm, tolerance_mm);
        }
    }
}
