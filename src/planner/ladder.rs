//! The quickest way through a sequence of welds that can each be made in several ways.
//!
//! The ways form a ladder graph: one row for each weld, joined to every way in the next row.

use crate::machine::{Axes, AxesTiming};

/// Among equally quick ways, this much per degree of joint travel picks the calmest.
const SECONDS_PER_DEG: f64 = 1e-4;

/// One way to make a weld.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub entry: Axes,
    pub exit: Axes,
    pub penalty_s: f64,
}

/// The quickest path from home to the end of one rung.
struct Arrival<'a> {
    total_s: f64,
    /// The rung's index in its own row, and that of the rung before it on the path.
    rung: usize,
    came_from: usize,
    exit: &'a Axes,
}

/// For each weld, the index of its rung on the quickest path from `home` back to `home`, by
/// dynamic programming. Every weld has at least one rung.
pub fn quickest(timing: &AxesTiming, home: &Axes, welds: &[Vec<Rung>]) -> Vec<usize> {
    let back_home = [Rung { entry: *home, exit: *home, penalty_s: 0.0 }];
    let rows = welds.iter().map(Vec::as_slice).chain([&back_home[..]]);

    let mut arrivals = vec![Arrival { total_s: 0.0, rung: 0, came_from: 0, exit: home }];
    let mut came_from: Vec<Vec<usize>> = Vec::with_capacity(welds.len() + 1);
    for row in rows {
        arrivals = (0..row.len()).map(|rung| best_arrival(timing, &arrivals, row, rung)).collect();
        came_from.push(arrivals.iter().map(|arrival| arrival.came_from).collect());
        arrivals.sort_by(|a, b| a.total_s.total_cmp(&b.total_s));
    }

    let mut chosen = vec![0; welds.len()];
    let mut rung = 0;
    for weld in (0..welds.len()).rev() {
        rung = came_from[weld + 1][rung];
        chosen[weld] = rung;
    }
    chosen
}

/// `before` is sorted by the time taken so far, so the search can end early.
fn best_arrival<'a>(
    timing: &AxesTiming,
    before: &[Arrival],
    row: &'a [Rung],
    rung: usize,
) -> Arrival<'a> {
    let Rung { entry, exit, penalty_s } = &row[rung];
    let mut best = Arrival { total_s: f64::INFINITY, rung, came_from: 0, exit };
    for last in before {
        if last.total_s >= best.total_s {
            break;
        }
        let turned_deg: f64 =
            last.exit.joints.iter().zip(entry.joints).map(|(a, b)| (a - b).abs()).sum();
        let total_s =
            last.total_s + timing.seconds(last.exit, entry) + turned_deg * SECONDS_PER_DEG;
        if total_s < best.total_s {
            best.total_s = total_s;
            best.came_from = last.rung;
        }
    }
    best.total_s += penalty_s;
    best
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::files::NoFiles;
    use crate::geometry::Pose;
    use crate::machine::{Carrier, RailDrive};
    use crate::robot::Robot;

    #[test]
    fn agrees_with_trying_every_combination() {
        let ptp_timing = AxesTiming::new(
            &Robot::load(Robot::DEFAULT_ID, &NoFiles).unwrap(),
            &Carrier::new(Pose::identity(), &[], RailDrive::Coordinated),
            100.0,
        );
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(3);
        for _ in 0..50 {
            let mut rung = |_| {
                let [entry, exit] = [(); 2].map(|()| {
                    Axes::default().with_joints([
                        random.random_range(-90.0..90.0),
                        0.,
                        0.,
                        0.,
                        0.,
                        0.,
                    ])
                });
                Rung { entry, exit, penalty_s: random.random_range(0.0..0.2) }
            };
            let welds: Vec<Vec<Rung>> = (0..4).map(|_| (0..3).map(&mut rung).collect()).collect();
            let seconds = |choice: &[usize]| {
                let hop = |a: &Axes, b: &Axes| {
                    ptp_timing.seconds(a, b) + (a.joints[0] - b.joints[0]).abs() * SECONDS_PER_DEG
                };
                let rungs = welds.iter().zip(choice).map(|(rungs, &index)| rungs[index]);
                let (total, at) = rungs.fold((0.0, Axes::default()), |(total, at), rung| {
                    (total + hop(&at, &rung.entry) + rung.penalty_s, rung.exit)
                });
                total + hop(&at, &Axes::default())
            };
            let all = (0..81).map(|code| seconds(&[1, 3, 9, 27].map(|digit| code / digit % 3)));
            let least = all.fold(f64::INFINITY, f64::min);
            assert!(
                (seconds(&quickest(&ptp_timing, &Axes::default(), &welds)) - least).abs() < 1e-9
            );
        }
    }
}
