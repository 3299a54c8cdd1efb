//! Small changes to an order, which can be looked at before they are made.

use std::ops::Range;

use rand::{Rng, RngExt};

use super::problem::Visit;

/// The longest run of welds that moves as one, and that is reversed where it holds one-way seams.
const LONGEST_SHIFT: usize = 3;
const LONGEST_ONE_WAY_REVERSAL: usize = 60;

/// Each acts on the places from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug)]
pub enum OrderChange {
    Reverse {
        start: usize,
        end: usize,
    },
    /// What is before `middle` and what is from it on change places.
    Rotate {
        start: usize,
        middle: usize,
        end: usize,
    },
    /// The first and the last change places.
    Swap {
        start: usize,
        end: usize,
    },
}

impl OrderChange {
    /// A random change within `stage` that brings the weld at `other` next to the one at `place`.
    pub fn joining(
        place: usize,
        other: usize,
        stage: &Range<usize>,
        random: &mut impl Rng,
    ) -> Option<Self> {
        let low = place.min(other);
        let high = place.max(other);
        // Whether the two meet before or after `other`, and how many welds move with `place`.
        let side = random.random_range(0..2);
        let run = random.random_range(1..=LONGEST_SHIFT);

        let change = match random.random_range(0..3) {
            _ if place == other => Self::Reverse { start: place, end: place + 1 },
            0 => Self::Reverse { start: low + side, end: high + side },
            1 if place < other => {
                Self::Rotate { start: place, middle: place + run, end: other + side }
            }
            1 => Self::Rotate {
                start: other + side,
                middle: (place + 1).checked_sub(run)?,
                end: place + 1,
            },
            _ => {
                let beside = other + 2 * side - 1;
                Self::Swap { start: place.min(beside), end: place.max(beside) + 1 }
            }
        };

        let is_sound = match change {
            Self::Reverse { .. } => true,
            Self::Rotate { start, middle, end } => start < middle && middle < end,
            Self::Swap { start, end } => start + 2 < end,
        };
        let Range { start, end } = change.places();
        (is_sound && stage.start <= start && end <= stage.end).then_some(change)
    }

    fn places(&self) -> Range<usize> {
        let (Self::Reverse { start, end }
        | Self::Rotate { start, end, .. }
        | Self::Swap { start, end }) = *self;
        start..end
    }

    /// The places that are arrived at differently, before the change and after it.
    /// `None` where there would be too many.
    pub fn junctions(&self, has_one_way: bool) -> Option<[Vec<usize>; 2]> {
        let same = |places: Vec<usize>| Some([places.clone(), places]);
        match *self {
            Self::Reverse { start, end } if !has_one_way => same(vec![start, end]),
            Self::Reverse { start, end } if end - start > LONGEST_ONE_WAY_REVERSAL => None,
            Self::Reverse { start, end } => same((start..=end).collect()),
            Self::Rotate { start, middle, end } => {
                Some([vec![start, middle, end], vec![start, start + end - middle, end]])
            }
            Self::Swap { start, end } => same(vec![start, start + 1, end - 1, end]),
        }
    }

    /// What would be at `place` after the change.
    #[inline]
    pub fn visit_at(&self, order: &[Visit], place: usize) -> Visit {
        match *self {
            _ if !self.places().contains(&place) => order[place],
            Self::Reverse { start, end } => order[start + end - 1 - place].turned(),
            Self::Rotate { start, middle, end } if place < start + end - middle => {
                order[place + middle - start]
            }
            Self::Rotate { middle, end, .. } => order[place + middle - end],
            Self::Swap { start, end } if place == start || place == end - 1 => {
                order[start + end - 1 - place]
            }
            Self::Swap { .. } => order[place],
        }
    }

    /// Makes the change, and gives the places whose welds are new.
    pub fn apply(&self, order: &mut [Visit]) -> impl Iterator<Item = usize> + use<> {
        let changed = &mut order[self.places()];
        let mut stride = 1;
        match *self {
            Self::Reverse { .. } => {
                changed.reverse();
                changed.iter_mut().for_each(|visit| *visit = visit.turned());
            }
            Self::Rotate { start, middle, .. } => changed.rotate_left(middle - start),
            Self::Swap { .. } => {
                stride = changed.len() - 1;
                changed.swap(0, stride);
            }
        }
        self.places().step_by(stride)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_change_does_what_it_showed_and_breaks_the_order_only_at_its_junctions() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(5);
        let visit = |task| Visit { task, entry: 2 * task, exit: 2 * task + 1, one_way: false };
        let order: Vec<Visit> = (0..12).map(visit).collect();
        let hops = |order: &[Visit], junctions: &[usize]| {
            let kept = (1..order.len()).filter(|place| !junctions.contains(place));
            let ends = kept.map(|place| (order[place - 1].exit, order[place].entry));
            ends.map(|(a, b)| (a.min(b), a.max(b))).collect::<std::collections::BTreeSet<_>>()
        };
        for (place, other) in (0..2000).map(|i| (1 + i % 10, 1 + i / 10 % 10)) {
            let Some(change) = OrderChange::joining(place, other, &(1..11), &mut random) else {
                continue;
            };
            let mut changed = order.clone();
            let moved: Vec<usize> = change.apply(&mut changed).collect();
            assert!(
                (0..12).all(|place| change.visit_at(&order, place) == changed[place]),
                "{change:?}"
            );
            assert!((0..12).all(|place| moved.contains(&place) || order[place] == changed[place]));
            let [before, after] = change.junctions(false).unwrap();
            assert_eq!(hops(&order, &before), hops(&changed, &after), "{change:?}");
        }
    }
}
