//! Clearance over the whole of a move, not at samples of it.
//!
//! Between two stances, a capsule's axis stays within a known bulge of the convex hull of its two
//! positions. Where that hull is far enough from everything, the stretch is proved clear; where it
//! is not, the stretch is halved. A thin wall cannot slip through, as the hull spans it.

use nalgebra::Point3;

use super::collision_model::{CollisionPair, PLATE_FRAME};
use super::{Fault, JointPath, Workspace};
use crate::collision::Hull;
use crate::geometry::Pose;
use crate::robot::{Joints, lerp};

/// A gap this little above the one needed may be taken for a breach, which ends the halving.
pub const RESOLUTION_MM: f64 = 0.01;
/// A stretch so short a share of its move that still cannot be proved clear counts as a breach.
const SHORTEST_SHARE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub enum Sweep<'a> {
    Ptp(&'a Joints, &'a Joints),
    /// Standing at a weld, where the tip is on the plate.
    Standing(&'a Joints),
    Along(&'a JointPath),
}

/// A body near an obstacle.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    pub gap_mm: f64,
    /// How far along the move.
    pub fraction: f64,
    pub body: String,
    pub obstacle: String,
}

impl Contact {
    /// What the search that found this contact proved of the whole move.
    pub fn least_gap_mm(&self) -> f64 {
        self.gap_mm - RESOLUTION_MM
    }
}

impl Workspace<'_> {
    pub fn is_clear_along(&self, sweep: &Sweep) -> bool {
        self.rules(sweep).all(|(watches, needed_mm)| {
            Search::run(self, sweep, watches, needed_mm, Goal::Any).is_none()
        })
    }

    /// Like [`Self::is_clear_along`], but goes on to find the worst place.
    pub fn check_clearance(&self, sweep: &Sweep) -> Result<(), Fault> {
        self.rules(sweep).try_for_each(|(watches, needed_mm)| {
            match Search::run(self, sweep, watches, needed_mm, Goal::Least) {
                Some(found) => Err(Fault::Collision {
                    contact: self.name(found),
                    needed_mm: needed_mm + RESOLUTION_MM,
                }),
                None => Ok(()),
            }
        })
    }

    /// Where the clearance is least, if it is below `below_mm`.
    pub fn closest(&self, sweep: &Sweep, below_mm: f64) -> Option<Contact> {
        Search::run(self, sweep, &self.collision_model.clearance, below_mm, Goal::Least)
            .map(|found| self.name(found))
    }

    /// The watches that apply to a move, with the gap that they need.
    fn rules(&self, sweep: &Sweep) -> impl Iterator<Item = (&[CollisionPair], f64)> {
        let motion = &self.cell.motion;
        let lowest_hover_mm = motion.approach_mm * self.cell.tool.tilt_deg.to_radians().cos();
        let hover =
            (&self.collision_model.hover[..], motion.clearance_mm.min(lowest_hover_mm / 2.0));
        let rules = [(&self.collision_model.clearance[..], motion.clearance_mm), hover];
        let count = if matches!(sweep, Sweep::Ptp(..)) { 2 } else { 1 };
        // Touching reads as a gap of 0, so even with no clearance the need is above that.
        rules
            .into_iter()
            .take(count)
            .map(|(watches, gap)| (watches, (gap + self.margins.spare_mm).max(1e-6)))
    }

    fn name(&self, Found { watch, obstacle, gap_mm, fraction }: Found) -> Contact {
        let obstacle = self.collision_model.surroundings[watch.against].names[obstacle].clone();
        Contact { gap_mm, fraction, body: watch.name.clone(), obstacle }
    }
}

#[derive(PartialEq)]
enum Goal {
    Any,
    Least,
}

struct Found<'a> {
    watch: &'a CollisionPair,
    obstacle: usize,
    gap_mm: f64,
    fraction: f64,
}

struct Moment {
    fraction: f64,
    joints: Joints,
    /// The links and the plate, in the base frame.
    frames: [Pose; 8],
}

/// Looks for a gap below `bound_mm`, which falls with each one found.
struct Search<'a> {
    space: &'a Workspace<'a>,
    track: Option<&'a JointPath>,
    goal: Goal,
    bound_mm: f64,
    found: Option<Found<'a>>,
}

impl<'a> Search<'a> {
    fn run(
        space: &'a Workspace<'a>,
        sweep: &Sweep<'a>,
        watches: &'a [CollisionPair],
        bound_mm: f64,
        goal: Goal,
    ) -> Option<Found<'a>> {
        let (track, knots) = match *sweep {
            Sweep::Ptp(from, to) => (None, &[(0.0, *from), (1.0, *to)][..]),
            Sweep::Standing(at) => (None, &[(0.0, *at), (1.0, *at)][..]),
            Sweep::Along(track) => (Some(track), &track.knots[..]),
        };
        let mut search = Self { space, track, goal, bound_mm, found: None };
        let mut from = search.moment(knots[0]);
        for &knot in &knots[1..] {
            let to = search.moment(knot);
            search.stretch(&from, &to, &mut watches.iter());
            from = to;
        }
        search.found
    }

    fn is_done(&self) -> bool {
        self.found.as_ref().is_some_and(|found| self.goal == Goal::Any || found.gap_mm <= 0.0)
    }

    fn moment(&self, (fraction, joints): (f64, Joints)) -> Moment {
        let links = self.space.robot.link_poses(&joints);
        let frame =
            |frame| if frame == PLATE_FRAME { self.space.plate_in_base } else { links[frame] };
        Moment { fraction, joints, frames: std::array::from_fn(frame) }
    }

    fn stretch(
        &mut self,
        from: &Moment,
        to: &Moment,
        watches: &mut dyn Iterator<Item = &'a CollisionPair>,
    ) {
        if self.is_done() {
            return;
        }
        let fraction = (from.fraction + to.fraction) / 2.0;
        let halfway = lerp(&from.joints, &to.joints, 0.5);
        let on_track = |track: &JointPath| {
            self.space.solve(&track.path.at(fraction), track.branch, &halfway).ok()
        };
        let joints = self.track.and_then(on_track).unwrap_or(halfway);
        let bulges = self.bulge_per_lever([&from.joints, &to.joints], [&halfway, &joints]);
        let in_doubt = |watch: &&CollisionPair| {
            let bulge_mm: f64 =
                bulges.iter().zip(watch.levers_mm).map(|(bulge, lever)| bulge * lever).sum();
            self.nearest(watch, [from, to], self.bound_mm + bulge_mm).is_some()
        };
        let doubtful: Vec<&CollisionPair> = watches.filter(in_doubt).collect();
        if doubtful.is_empty() {
            return;
        }
        let middle = self.moment((fraction, joints));
        let is_last = to.fraction - from.fraction < SHORTEST_SHARE;
        for &watch in &doubtful {
            let below_mm = if is_last { f64::MAX } else { self.bound_mm + RESOLUTION_MM };
            if let Some((obstacle, gap_mm)) = self.nearest(watch, [&middle; 2], below_mm) {
                let gap_mm = gap_mm.min(self.bound_mm + RESOLUTION_MM);
                self.bound_mm = gap_mm - RESOLUTION_MM - if is_last { RESOLUTION_MM } else { 0.0 };
                self.found = Some(Found { watch, obstacle, gap_mm, fraction });
            }
        }
        if !is_last {
            self.stretch(from, &middle, &mut doubtful.iter().copied());
            self.stretch(&middle, to, &mut doubtful.iter().copied());
        }
    }

    /// For each joint, how far a point can leave its chord for each millimetre of lever.
    ///
    /// On a straight line in joint space, a point's acceleration is at most Σᵢⱼ |Δᵢ||Δⱼ| r, with r
    /// the lever of the later joint, and the bulge is an eighth of that. A track leaves that line
    /// too, by no more than twice what it does in the middle, as its knots are close.
    fn bulge_per_lever(&self, ends: [&Joints; 2], middles: [&Joints; 2]) -> [f64; 6] {
        let apart_rad = |pair: [&Joints; 2]| -> [f64; 6] {
            let [a, b] = pair.map(|joints| self.space.robot.own_angles(joints));
            std::array::from_fn(|joint| (a[joint] - b[joint]).abs().to_radians())
        };
        let (steps, off_line) = (apart_rad(ends), apart_rad(middles));
        let mut earlier = 0.0;
        std::array::from_fn(|joint| {
            let step = steps[joint];
            let bulge = step * (step + 2.0 * earlier) / 8.0 + 2.0 * off_line[joint];
            earlier += step;
            bulge
        })
    }

    /// The obstacle nearest to a body's hull over two moments, if its gap is below `below_mm`.
    #[inline]
    fn nearest(
        &self,
        watch: &CollisionPair,
        moments: [&Moment; 2],
        below_mm: f64,
    ) -> Option<(usize, f64)> {
        let surroundings = &self.space.collision_model.surroundings[watch.against];
        let [from, to] = moments.map(|Moment { frames, .. }| {
            let seen = |end: Point3<f64>| {
                frames[surroundings.frame].inverse_transform_point(&(frames[watch.body.link] * end))
            };
            watch.body.capsule.ends.map(seen)
        });
        let radius_mm =
            watch.body.capsule.radius_mm + self.track.map_or(0.0, |track| track.stray_mm);
        let (obstacle, gap_mm) =
            surroundings.obstacles.nearest(&Hull::between(from, to), below_mm + radius_mm)?;
        Some((obstacle, gap_mm - radius_mm))
    }
}
