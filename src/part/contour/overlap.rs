//! Takes out whatever is drawn twice, be it a whole piece or a stretch of one.

use super::index::SegmentIndex;
use super::join::Piece;
use crate::diagnostic::Diagnostic;
use crate::drawing::WorkBudget;
use crate::geometry::{Path, Segment};

pub struct Deduplicated {
    pub pieces: Vec<Piece>,
    /// The entities that lost more than the tolerance, or everything.
    pub repeated: Vec<usize>,
}

/// What is left of `pieces` when each loses what those before it cover.
pub fn without_repeats(
    pieces: Vec<Piece>,
    tolerance_mm: f64,
    budget: &mut WorkBudget,
) -> Result<Deduplicated, Diagnostic> {
    let all = pieces.iter().flat_map(|piece| piece.path.segments.iter().copied());
    let index = SegmentIndex::new(all.zip(0..));
    let mut trimmer = OverlapTrimmer { index, is_kept: Vec::new(), tolerance_mm };

    let mut result = Deduplicated { pieces: Vec::new(), repeated: Vec::new() };
    for piece in pieces {
        let runs = trimmer.uncovered_runs(&piece.path, budget)?;

        let left_mm: f64 = runs.iter().flatten().map(Segment::length).sum();
        if runs.is_empty() || piece.path.length() - left_mm > tolerance_mm {
            result.repeated.push(piece.entity);
        }

        let closed = piece.path.closed && runs == [piece.path.segments];
        for segments in runs {
            result.pieces.push(Piece { path: Path { segments, closed }, ..piece });
        }
    }
    Ok(result)
}

/// It must be given the paths in the order in which their segments are numbered.
struct OverlapTrimmer {
    index: SegmentIndex<usize>,
    /// For each segment so far: whether any of it is left.
    is_kept: Vec<bool>,
    tolerance_mm: f64,
}

impl OverlapTrimmer {
    /// The unbroken runs of `path` that no earlier segment covers.
    fn uncovered_runs(
        &mut self,
        path: &Path,
        budget: &mut WorkBudget,
    ) -> Result<Vec<Vec<Segment>>, Diagnostic> {
        let mut runs: Vec<Vec<Segment>> = Vec::new();
        let mut is_broken = true;

        for segment in &path.segments {
            let near = self.index.near(segment, self.tolerance_mm, budget)?;
            let earlier =
                near.iter().filter(|(_, number)| self.is_kept.get(*number) == Some(&true));
            let stretches = uncovered(segment, earlier.map(|(other, _)| other), self.tolerance_mm);
            self.is_kept.push(!stretches.is_empty());

            for &[start, end] in &stretches {
                let is_whole = [start, end] == [0.0, 1.0];
                let part = if is_whole { *segment } else { segment.between(start, end) };
                match runs.last_mut() {
                    Some(run) if !is_broken && start == 0.0 => run.push(part),
                    _ => runs.push(vec![part]),
                }
                is_broken = end < 1.0;
            }
            is_broken |= stretches.is_empty();
        }
        Ok(runs)
    }
}

/// The stretches of `segment`, as fractions, along which none of `others` runs.
fn uncovered<'a>(
    segment: &Segment,
    others: impl Iterator<Item = &'a Segment>,
    tolerance_mm: f64,
) -> Vec<[f64; 2]> {
    let mut covered: Vec<[f64; 2]> =
        others.flat_map(|other| cover(segment, other, tolerance_mm)).collect();
    if covered.is_empty() {
        return vec![[0.0, 1.0]];
    }
    covered.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let mut stretches = Vec::new();
    let mut reached = 0.0;
    for [start, end] in covered.into_iter().chain([[1.0, 1.0]]) {
        if (start - reached) * segment.length() > tolerance_mm {
            stretches.push([reached, start]);
        }
        reached = end.max(reached);
    }
    stretches
}

/// The stretches of `segment` along which `other` runs. Each starts and ends at an end of either.
pub fn cover(
    segment: &Segment,
    other: &Segment,
    tolerance_mm: f64,
) -> impl Iterator<Item = [f64; 2]> {
    let [a, b] = [other.start(), other.end()].map(|end| segment.nearest_fraction(end));
    let stretches = [[0.0, a.min(b)], [a.min(b), a.max(b)], [a.max(b), 1.0]];
    stretches.into_iter().filter(move |&stretch| runs_along(segment, stretch, other, tolerance_mm))
}

fn runs_along(
    segment: &Segment,
    [start, end]: [f64; 2],
    other: &Segment,
    tolerance_mm: f64,
) -> bool {
    const LEAST_MM: f64 = 1e-4;

    if (end - start) * segment.length() < LEAST_MM {
        return false;
    }

    let own = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| segment.at(start + (end - start) * share));
    let beside = own.map(|point| other.at(other.nearest_fraction(point)));

    // A short piece that leaves the other's end or side is near it too, but does not move along it.
    let moves_along = (beside[3] - beside[1]).norm() > 0.9 * (own[3] - own[1]).norm();
    moves_along && own.iter().zip(beside).all(|(a, b)| (a - b).norm() <= tolerance_mm)
}
