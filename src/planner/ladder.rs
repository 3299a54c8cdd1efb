//! The quickest way through a sequence of welds that can each be made in several ways.

use crate::robot::{Joints, PtpTiming};

/// Among equally quick ways, this much per degree of joint travel picks the calmest.
const SECONDS_PER_DEG: f64 = 1e-4;

/// One way to make a weld.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub entry: Joints,
    pub exit: Joints,
    pub penalty_s: f64,
}

/// For each weld, the index of its rung on the quickest path from `home` back to `home`, by
/// dynamic programming. Every weld has at least one rung.
pub fn quickest(ptp_timing: &PtpTiming, home: &Joints, welds: &[Vec<Rung>]) -> Vec<usize> {
    let at_home = [Rung { entry: *home, exit: *home, penalty_s: 0.0 }];
    let mut before: Vec<(f64, usize, &Joints)> = vec![(0.0, 0, home)];
    let mut came_from: Vec<Vec<usize>> = Vec::with_capacity(welds.len() + 1);
    for rungs in welds.iter().map(Vec::as_slice).chain([&at_home[..]]) {
        let best: Vec<_> =
            rungs.iter().map(|rung| best_arrival(ptp_timing, &before, rung)).collect();
        came_from.push(best.iter().map(|&(_, from)| from).collect());
        before = (0..rungs.len()).map(|rung| (best[rung].0, rung, &rungs[rung].exit)).collect();
        before.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let back = came_from[1..].iter().rev().scan(0, |rung, came_from| {
        *rung = came_from[*rung];
        Some(*rung)
    });
    let mut chosen: Vec<usize> = back.collect();
    chosen.reverse();
    chosen
}

/// `before` is sorted by the time taken so far, so the search can end early.
fn best_arrival(
    ptp_timing: &PtpTiming,
    before: &[(f64, usize, &Joints)],
    rung: &Rung,
) -> (f64, usize) {
    let mut best = (f64::INFINITY, 0);
    for &(so_far_s, index, exit) in before {
        if so_far_s >= best.0 {
            break;
        }
        let turned_deg: f64 = exit.iter().zip(rung.entry).map(|(a, b)| (a - b).abs()).sum();
        let total_s =
            so_far_s + ptp_timing.seconds(exit, &rung.entry) + turned_deg * SECONDS_PER_DEG;
        if total_s < best.0 {
            best = (total_s, index);
        }
    }
    (best.0 + rung.penalty_s, best.1)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::files::NoFiles;
    use crate::robot::Robot;

    #[test]
    fn agrees_with_trying_every_combination() {
        let ptp_timing = PtpTiming::new(&Robot::load(Robot::DEFAULT_ID, &NoFiles).unwrap(), 100.0);
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(3);
        for _ in 0..50 {
            let mut rung = |_| {
                let [entry, exit] =
                    [(); 2].map(|()| [random.random_range(-90.0..90.0), 0., 0., 0., 0., 0.]);
                Rung { entry, exit, penalty_s: random.random_range(0.0..0.2) }
            };
            let welds: Vec<Vec<Rung>> = (0..4).map(|_| (0..3).map(&mut rung).collect()).collect();
            let seconds = |choice: &[usize]| {
                let hop = |a: &Joints, b: &Joints| {
                    ptp_timing.seconds(a, b) + (a[0] - b[0]).abs() * SECONDS_PER_DEG
                };
                let rungs = welds.iter().zip(choice).map(|(rungs, &index)| rungs[index]);
                let (total, at) = rungs.fold((0.0, [0.0; 6]), |(total, at), rung| {
                    (total + hop(&at, &rung.entry) + rung.penalty_s, rung.exit)
                });
                total + hop(&at, &[0.0; 6])
            };
            let all = (0..81).map(|code| seconds(&[1, 3, 9, 27].map(|digit| code / digit % 3)));
            let least = all.fold(f64::INFINITY, f64::min);
            assert!((seconds(&quickest(&ptp_timing, &[0.0; 6], &welds)) - least).abs() < 1e-9);
        }
    }
}
