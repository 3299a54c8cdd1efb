//! Clearance over the whole of a move, not at samples of it.
//!
//! Between two positions, a convex body stays within a known bulge of the hull of both. Where that
//! hull is far enough from everything, the stretch is proved clear; where it is not, the stretch
//! is halved. A thin wall cannot slip through, as the hull spans it.

use super::bulge::{JointRates, PerJoint};
use super::collision_model::{Anchor, CollisionModel, CollisionPair};
use super::fault::{Contact, Fault};
use super::joint_path::JointPath;
use super::margins::RESOLUTION_MM;
use super::reach::Workspace;
use crate::collision::Nearest;
use crate::geometry::Pose;
use crate::machine::{Axes, RailDrive};

/// A stretch so short a share of its move that still cannot be proved clear counts as a breach.
const SHORTEST_SHARE: f64 = 1e-9;
/// Touching reads as a gap of 0, so even with no clearance a gap must be above this.
const LEAST_GAP_MM: f64 = 1e-6;

/// A move whose clearance is in question.
#[derive(Clone, Copy)]
pub enum Sweep<'a> {
    Ptp(&'a Axes, &'a Axes),
    /// A straight or circular move away from any weld.
    Traverse(&'a JointPath),
    /// A weld's own descent, seam or retract, on which the tip may touch the plate.
    Weld(&'a JointPath),
    /// Standing at a weld, with the tip on the plate.
    Standing(&'a Axes),
}

/// Pairs, and the gap that each must keep.
struct GapRule<'a> {
    pairs: &'a [CollisionPair],
    needed_mm: f64,
}

impl Workspace<'_> {
    /// Whether the PTP move between two positions is clear.
    pub fn is_clear(&self, from: &Axes, to: &Axes) -> bool {
        self.is_clear_along(&Sweep::Ptp(from, to))
    }

    pub fn is_clear_along(&self, sweep: &Sweep) -> bool {
        self.rules(sweep).all(|rule| GapSearch::run(self, sweep, &rule, Goal::Any).is_none())
    }

    /// Like [`Self::is_clear_along`], but goes on to find the worst place.
    pub fn check_clearance(&self, sweep: &Sweep) -> Result<(), Fault> {
        for rule in self.rules(sweep) {
            if let Some(breach) = GapSearch::run(self, sweep, &rule, Goal::Least) {
                let needed_mm = rule.needed_mm + RESOLUTION_MM;
                return Err(Fault::Collision { contact: self.named(&breach), needed_mm });
            }
        }
        Ok(())
    }

    /// Where the pairs that keep the clearance come nearest, if that is below `below_mm`.
    pub fn closest(&self, sweep: &Sweep, below_mm: f64) -> Option<Contact> {
        let rule = GapRule { pairs: &self.model.clearance, needed_mm: below_mm };
        GapSearch::run(self, sweep, &rule, Goal::Least).map(|breach| self.named(&breach))
    }

    /// Whether what the flange carries keeps clear of the fixtures, whatever the arm does.
    pub fn has_room_for_torch(&self, tcp_in_plate: &Pose) -> bool {
        let flange_in_plate = tcp_in_plate * self.flange_in_tcp;
        let link_in_plate = flange_in_plate * self.robot.flange_in_last_link().inverse();
        let fixtures = &self.model.sets[CollisionModel::FIXTURES].obstacles;
        let needed_mm = self.cell.motion.clearance_mm + self.margins.spare_mm;

        let pairs = self.model.clearance.iter().filter(|pair| pair.from_tcp_mm.is_some());
        pairs
            .filter(|pair| pair.set == CollisionModel::FIXTURES)
            .all(|pair| pair.shape.nearest(fixtures, &[link_in_plate], needed_mm).is_none())
    }

    fn rules(&self, sweep: &Sweep) -> impl Iterator<Item = GapRule<'_>> {
        let rule = |pairs, gap_mm: f64| GapRule {
            pairs,
            needed_mm: (gap_mm + self.margins.spare_mm).max(LEAST_GAP_MM),
        };
        let motion = &self.cell.motion;

        let lowest_approach_mm = motion.approach_mm * self.cell.tool.tilt_deg.to_radians().cos();
        let hover = rule(&self.model.hover, motion.clearance_mm.min(lowest_approach_mm / 2.0));
        let is_in_the_air = matches!(sweep, Sweep::Ptp(..) | Sweep::Traverse(_));

        [rule(&self.model.clearance, motion.clearance_mm)]
            .into_iter()
            .chain(is_in_the_air.then_some(hover))
            .chain([rule(&self.model.no_contact, 0.0)])
    }

    fn named(&self, breach: &Breach) -> Contact {
        Contact {
            gap_mm: breach.nearest.gap_mm,
            fraction: breach.fraction,
            body: breach.pair.name.clone(),
            obstacle: self.model.sets[breach.pair.set].names[breach.nearest.index].clone(),
        }
    }
}

#[derive(PartialEq)]
enum Goal {
    /// Stop at the first breach.
    Any,
    /// Go on to the worst.
    Least,
}

struct Breach<'a> {
    pair: &'a CollisionPair,
    nearest: Nearest,
    fraction: f64,
}

/// The arm at one point of a move.
struct Snapshot {
    fraction: f64,
    axes: Axes,
    /// These are in the frame of the base, wherever the rails have carried it.
    links: [Pose; 7],
    plate: Pose,
}

/// Looks for a gap below `bound_mm`, which falls with each one found.
struct GapSearch<'a> {
    space: &'a Workspace<'a>,
    /// `None` on a PTP move.
    joint_path: Option<&'a JointPath>,
    goal: Goal,
    bound_mm: f64,
    breach: Option<Breach<'a>>,
}

impl<'a> GapSearch<'a> {
    fn run(
        space: &'a Workspace<'a>,
        sweep: &Sweep<'a>,
        rule: &GapRule<'a>,
        goal: Goal,
    ) -> Option<Breach<'a>> {
        let bound_mm = rule.needed_mm;
        let mut search = Self { space, joint_path: None, goal, bound_mm, breach: None };
        match *sweep {
            _ if rule.pairs.is_empty() => {}
            Sweep::Ptp(from, to) => search.along_ptp(from, to, rule.pairs),
            Sweep::Standing(at) => search.along_ptp(at, at, rule.pairs),
            Sweep::Traverse(path) | Sweep::Weld(path) => search.along_path(path, rule.pairs),
        }
        search.breach
    }

    fn along_ptp(&mut self, from: &Axes, to: &Axes, pairs: &'a [CollisionPair]) {
        let from = self.snapshot(0.0, *from);
        let to = self.snapshot(1.0, *to);
        self.along_stretch(&from, &to, [0.0; 6], pairs.iter());
    }

    fn along_path(&mut self, path: &'a JointPath, pairs: &'a [CollisionPair]) {
        self.joint_path = Some(path);
        let mut from =
            self.snapshot(0.0, Axes { joints: path.knots[0].joints, rails: path.rails[0] });

        // Most pairs are further apart at the start than the whole path could bring them.
        let start = self.space.robot.own_angles(&from.axes.joints);
        let [least, most] = path.range_deg;
        let turns_rad =
            std::array::from_fn(|j| (start[j] - least[j]).max(most[j] - start[j]).to_radians());
        let rail_steps_mm = path.rails[0].iter().zip(path.rails[1]).map(|(a, b)| (a - b).abs());
        let carried_mm: f64 = rail_steps_mm.sum();
        let could_breach = |pair: &&CollisionPair| {
            let below_mm = self.bound_mm + pair.levers.travel_mm(&turns_rad) + carried_mm;
            path.knots.len() <= 2 || self.nearest(pair, [&from], below_mm).is_some()
        };
        let doubtful: Vec<&CollisionPair> = pairs.iter().filter(could_breach).collect();

        for knot in &path.knots[1..] {
            if doubtful.is_empty() || self.is_done() {
                break;
            }
            let to = self.snapshot(
                knot.fraction,
                Axes { joints: knot.joints, rails: path.rails_at(knot.fraction) },
            );
            self.along_stretch(&from, &to, knot.acceleration_rad, doubtful.iter().copied());
            from = to;
        }
    }

    /// Proves `pairs` clear between two snapshots, or notes where they are not.
    fn along_stretch(
        &mut self,
        from: &Snapshot,
        to: &Snapshot,
        acceleration_rad: PerJoint,
        pairs: impl Iterator<Item = &'a CollisionPair>,
    ) {
        if self.is_done() {
            return;
        }

        let [own_from, own_to] = [from, to].map(|at| self.space.robot.own_angles(&at.axes.joints));
        let rates = JointRates::between(&own_from, &own_to, acceleration_rad);
        let share = to.fraction - from.fraction;
        let is_unproved = |pair: &&CollisionPair| {
            let below_mm = self.bound_mm + self.bulge_mm(pair, &rates, share);
            self.nearest(pair, [from, to], below_mm).is_some()
        };
        let unproved: Vec<&CollisionPair> = pairs.filter(is_unproved).collect();

        if !unproved.is_empty() {
            self.halve(from, to, acceleration_rad, &unproved);
        }
    }

    fn halve(
        &mut self,
        from: &Snapshot,
        to: &Snapshot,
        acceleration_rad: PerJoint,
        pairs: &[&'a CollisionPair],
    ) {
        let is_divisible = to.fraction - from.fraction >= SHORTEST_SHARE;
        let Some(middle) = self.middle(from, to).filter(|_| is_divisible) else {
            return self.give_up(from, pairs);
        };

        for &pair in pairs {
            if let Some(nearest) = self.nearest(pair, [&middle], self.bound_mm + RESOLUTION_MM) {
                self.bound_mm = nearest.gap_mm - RESOLUTION_MM;
                self.breach = Some(Breach { pair, nearest, fraction: middle.fraction });
            }
        }

        let in_each_half = acceleration_rad.map(|whole| whole / 4.0);
        self.along_stretch(from, &middle, in_each_half, pairs.iter().copied());
        self.along_stretch(&middle, to, in_each_half, pairs.iter().copied());
    }

    /// What cannot be proved clear counts as a breach.
    fn give_up(&mut self, at: &Snapshot, pairs: &[&'a CollisionPair]) {
        for &pair in pairs {
            if let Some(mut nearest) = self.nearest(pair, [at], f64::MAX) {
                nearest.gap_mm = nearest.gap_mm.min(self.bound_mm);
                self.bound_mm = nearest.gap_mm - RESOLUTION_MM;
                self.breach = Some(Breach { pair, nearest, fraction: at.fraction });
            }
        }
    }

    fn is_done(&self) -> bool {
        let is_final = |breach: &Breach| self.goal == Goal::Any || breach.nearest.gap_mm <= 0.0;
        self.breach.as_ref().is_some_and(is_final)
    }

    fn snapshot(&self, fraction: f64, axes: Axes) -> Snapshot {
        let links = self.space.robot.link_poses(&axes.joints);
        Snapshot { fraction, axes, links, plate: self.space.plate_seen_from(&axes.rails) }
    }

    fn middle(&self, from: &Snapshot, to: &Snapshot) -> Option<Snapshot> {
        let fraction = from.fraction.midpoint(to.fraction);
        let mut axes = from.axes.lerp(&to.axes, 0.5);
        if let Some(JointPath { path, branch, .. }) = self.joint_path {
            axes = self.space.solve(&path.at(fraction), *branch, &axes).ok()?;
        }
        Some(self.snapshot(fraction, axes))
    }

    /// The frame of an anchor, as the arm sees it.
    #[inline]
    fn frame(&self, anchor: Anchor, at: &Snapshot) -> Pose {
        let carrier = &self.space.carrier;
        match anchor {
            Anchor::Link(link) => at.links[link],
            Anchor::Plate => at.plate,
            Anchor::Rails(carried_by) => Pose::from(-carrier.offset_by(carried_by, &at.axes.rails)),
            Anchor::Floor if carrier.drive == RailDrive::PlateAdvance => self.space.cell_in_base,
            Anchor::Floor => carrier.seen_from_arm(&self.space.cell_in_base, &at.axes.rails),
        }
    }

    /// How far a body can leave the hull of its two ends, over `share` of the move.
    #[inline]
    fn bulge_mm(&self, pair: &CollisionPair, rates: &JointRates, share: f64) -> f64 {
        match (self.joint_path, pair.from_tcp_mm) {
            (Some(JointPath { path, .. }), Some(from_tcp_mm)) => {
                path.acceleration_mm(from_tcp_mm) * share * share / 8.0
            }
            _ => pair.levers.bulge_mm(rates),
        }
    }

    /// How far a blend can take a body off the path.
    #[inline]
    fn stray_mm(&self, pair: &CollisionPair) -> f64 {
        match self.joint_path {
            None => 0.0,
            Some(path) if pair.from_tcp_mm.is_some() => path.stray_mm,
            Some(path) => path.stray_mm * pair.levers.travel_mm(&path.rad_per_stray_mm),
        }
    }

    /// The obstacle nearest to a body's hull over `snapshots`, if its gap is below `below_mm`.
    #[inline]
    fn nearest<const N: usize>(
        &self,
        pair: &CollisionPair,
        snapshots: [&Snapshot; N],
        below_mm: f64,
    ) -> Option<Nearest> {
        let set = &self.space.model.sets[pair.set];
        let poses =
            snapshots.map(|at| self.frame(set.anchor, at).inv_mul(&self.frame(pair.anchor, at)));

        let stray_mm = self.stray_mm(pair);
        let nearest = pair.shape.nearest(&set.obstacles, &poses, below_mm + stray_mm)?;
        Some(Nearest { gap_mm: nearest.gap_mm - stray_mm, ..nearest })
    }
}
