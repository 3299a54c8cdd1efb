//! Random numbers that depend on the seed alone.

use rand::SeedableRng;
pub use rand_pcg::Pcg64Mcg as Random;

/// Generators for tasks that run in parallel, so that no result depends on their timing.
pub fn forks(random: &mut Random, count: usize) -> Vec<Random> {
    (0..count).map(|_| Random::from_rng(random)).collect()
}
