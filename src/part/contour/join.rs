//! Joins loose pieces end to end, whatever their order and direction.

use std::f64::consts::FRAC_PI_2;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Path, Point, Segment, Vector};

/// A gap up to this wide is closed by moving an end; a wider one by a line across it.
const MOST_NUDGE_MM: f64 = 0.05;

/// An entity's line, or a stretch of it. Never empty.
#[derive(Clone, Debug)]
pub struct Piece {
    pub entity: usize,
    /// Pieces join only within a layer, since each layer has its own process.
    pub layer: usize,
    pub path: Path,
}

#[derive(Debug)]
pub struct Contour {
    /// The indices of its pieces, the first drawn first. The path runs the way that one does.
    pub pieces: Vec<usize>,
    pub path: Path,
}

/// Piece `n` has the ends `2n`, its start, and `2n + 1`. So `end ^ 1` is the same piece's other.
type PieceEnd = usize;

/// Two ends that could join. The lesser is the better: the nearer, and then the straighter.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct EndPair {
    tenths_of_tolerance: u32,
    bend_mrad: u32,
    ends: [PieceEnd; 2],
}

/// Every piece is in exactly one contour. Where more than two ends meet, the straightest pair join.
pub fn join(
    pieces: &[Piece],
    tolerance_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Vec<Contour>, Diagnostic> {
    let partners = partners(pieces, tolerance_mm, budget)?;

    let mut is_taken = vec![false; pieces.len()];
    let mut contours = Vec::new();
    for first in 0..pieces.len() {
        if is_taken[first] {
            continue;
        }

        let contour = contour_through(first, pieces, &partners);
        for &piece in &contour.pieces {
            is_taken[piece] = true;
        }
        contours.push(contour);
    }
    Ok(contours)
}

fn contour_through(first: usize, pieces: &[Piece], partners: &[Option<PieceEnd>]) -> Contour {
    let start = 2 * first;
    let after = entries_beyond(start + 1, partners);
    let last_exit = after.last().unwrap_or(&start) ^ 1;
    let loops = partners[last_exit].is_some();
    let before = if loops { Vec::new() } else { entries_beyond(start, partners) };

    let entries = before.iter().rev().map(|entry| entry ^ 1).chain([start]);
    let path = assemble(pieces, entries.chain(after.iter().copied()), loops);

    let others = before.iter().chain(&after).map(|entry| entry / 2);
    Contour { pieces: [first].into_iter().chain(others).collect(), path }
}

/// The ends by which the other pieces are entered, on leaving a piece by `exit`.
fn entries_beyond(exit: PieceEnd, partners: &[Option<PieceEnd>]) -> Vec<PieceEnd> {
    let entries = std::iter::successors(partners[exit], |entry| partners[entry ^ 1]);
    entries.take_while(|entry| entry / 2 != exit / 2).collect()
}

/// Where an end is, and the way in which its piece runs out of it.
fn tip(pieces: &[Piece], end: PieceEnd) -> (Point, Vector) {
    let segments = &pieces[end / 2].path.segments;
    match end % 2 {
        0 => (segments[0].start(), -segments[0].tangent(0.0)),
        _ => (segments[segments.len() - 1].end(), segments[segments.len() - 1].tangent(1.0)),
    }
}

/// The end that each end joins.
fn partners(
    pieces: &[Piece],
    tolerance_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Vec<Option<PieceEnd>>, Diagnostic> {
    let mut pairs = near_pairs(pieces, tolerance_mm, budget)?;
    pairs.sort_unstable();

    let mut partners = vec![None; 2 * pieces.len()];
    for EndPair { ends: [a, b], .. } in pairs {
        if partners[a].is_none() && partners[b].is_none() {
            partners[a] = Some(b);
            partners[b] = Some(a);
        }
    }
    Ok(partners)
}

fn near_pairs(
    pieces: &[Piece],
    tolerance_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Vec<EndPair>, Diagnostic> {
    const STEPS_FOR_EACH: usize = 32;

    let open_ends = (0..2 * pieces.len()).filter(|end| !pieces[end / 2].path.closed);
    let located = |end| GeomWithData::<[f64; 2], PieceEnd>::new(tip(pieces, end).0.into(), end);
    let tree = RTree::bulk_load(open_ends.clone().map(located).collect());

    let mut pairs = Vec::new();
    for end in open_ends {
        let piece = &pieces[end / 2];
        let (place, heading) = tip(pieces, end);

        for near in tree.locate_within_distance(place.into(), tolerance_mm.powi(2)) {
            budget.spend(STEPS_FOR_EACH)?;
            let other = near.data;
            if other <= end || pieces[other / 2].layer != piece.layer {
                continue;
            }
            // The two ends of a very short piece are near each other without closing a loop.
            if other / 2 == end / 2 && piece.path.length() < 4.0 * tolerance_mm {
                continue;
            }

            let (other_place, other_heading) = tip(pieces, other);
            pairs.push(EndPair {
                tenths_of_tolerance: (10.0 * (other_place - place).norm() / tolerance_mm) as u32,
                bend_mrad: (heading.angle(&-other_heading) * 1e3) as u32,
                ends: [end, other],
            });
        }
    }
    Ok(pairs)
}

fn assemble(pieces: &[Piece], entries: impl Iterator<Item = PieceEnd>, loops: bool) -> Path {
    let mut path = Path { segments: Vec::new(), closed: loops };
    for entry in entries {
        let drawn = &pieces[entry / 2].path;
        let next = if entry % 2 == 0 { drawn.clone() } else { drawn.reversed() };
        path.closed |= drawn.closed;
        reach(&mut path.segments, next.start());
        path.segments.extend(next.segments);
    }

    if loops {
        let start = path.start();
        reach(&mut path.segments, start);
    }
    path
}

/// Makes `segments` end at `target`, which is near their end.
fn reach(segments: &mut Vec<Segment>, target: Point) {
    let Some(last) = segments.pop() else { return };
    let gap_mm = (target - last.end()).norm();

    match last {
        _ if gap_mm < 1e-7 => segments.push(last),
        _ if gap_mm > MOST_NUDGE_MM || last.length() < 2.0 * gap_mm => {
            segments.extend([last, Segment::Line { from: last.end(), to: target }]);
        }
        Segment::Line { from, .. } => segments.push(Segment::Line { from, to: target }),
        Segment::Arc { sweep_rad, .. } => {
            // Moving the end of a long arc would swing all of it, so only its last 45° move.
            let mut cut = 0.0;
            if sweep_rad.abs() > 1.01 * FRAC_PI_2 {
                cut = 1.0 - FRAC_PI_2 / 2.0 / sweep_rad.abs();
                segments.push(last.between(0.0, cut));
            }
            segments.push(arc_between(last.at(cut), target, sweep_rad * (1.0 - cut)));
        }
    }
}

fn arc_between(from: Point, to: Point, sweep_rad: f64) -> Segment {
    let across = Vector::new(from.y - to.y, to.x - from.x);
    let centre = nalgebra::center(&from, &to) + across / (2.0 * (sweep_rad / 2.0).tan());
    Segment::Arc { from, centre, sweep_rad }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::super::overlap::without_repeats;
    use super::*;

    /// Two straights and two half circles, of which every piece is found by closed form.
    fn stadium() -> Path {
        let line =
            |y: f64| Segment::Line { from: Point::new(5.0 * y, y), to: Point::new(-5.0 * y, y) };
        let turn = |y: f64| Segment::Arc {
            from: Point::new(-5.0 * y, y),
            centre: Point::new(-5.0 * y, 0.0),
            sweep_rad: 2.0 * FRAC_PI_2,
        };
        Path { segments: vec![line(20.0), turn(20.0), line(-20.0), turn(-20.0)], closed: true }
    }

    fn shifted(path: Path, by: Vector) -> Path {
        let shift = |segment| match segment {
            Segment::Line { from, to } => Segment::Line { from: from + by, to: to + by },
            Segment::Arc { from, centre, sweep_rad } => {
                Segment::Arc { from: from + by, centre: centre + by, sweep_rad }
            }
        };
        Path { segments: path.segments.into_iter().map(shift).collect(), ..path }
    }

    #[test]
    fn a_loop_that_is_cut_up_shuffled_shifted_and_partly_redrawn_is_one_loop_again() {
        let whole = stadium();
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        for round in 0..300 {
            let step_mm = whole.length() / 12.0;
            let mut cuts: Vec<f64> =
                (0..12).map(|i| step_mm * (f64::from(i) + rng.random_range(0.0..0.9))).collect();
            cuts.push(cuts[0] + whole.length());
            let mut paths: Vec<Path> =
                cuts.windows(2).map(|cut| whole.stretch(cut[0], cut[1])).collect();
            paths.push(whole.stretch(cuts[round % 12] + 1.0, cuts[round % 12] + 100.0));
            paths.shuffle(&mut rng);

            let piece = |(entity, path): (usize, Path)| {
                let path = if rng.random() { path.reversed() } else { path };
                Piece {
                    entity,
                    layer: 0,
                    path: shifted(path, Vector::from_fn(|_, _| rng.random_range(-0.005..0.005))),
                }
            };

            let budget = &mut WorkBudget::default();
            let drawn = paths.into_iter().enumerate().map(piece).collect();
            let once = without_repeats(drawn, 0.05, budget).unwrap();
            let contours = join(&once.pieces, 0.05, budget).unwrap();
            let [Contour { path, .. }] = contours.as_slice() else {
                panic!("round {round}: {contours:?}")
            };

            assert!(path.closed && (path.length() - whole.length()).abs() < 0.1, "round {round}");
            for (segment, next) in path.segments.iter().zip(path.segments.iter().cycle().skip(1)) {
                assert!((segment.end() - next.start()).norm() < 1e-6, "round {round}");
                assert!(whole.distance_to(segment.at(0.5)) < 0.02, "round {round}");
                assert!(
                    segment.tangent(1.0).angle(&next.tangent(0.0)) < 0.2,
                    "round {round}: {segment:?} {next:?}"
                );
            }
        }
    }
}
