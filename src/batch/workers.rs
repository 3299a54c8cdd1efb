//! Shares the plates of a batch among the threads.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::plate::{PlateOutcome, PlateTask};
use super::settings::PlanSettings;

/// Plans every plate. `progress` is given a plate's index and the share of it that is done, and
/// `finished` its index and outcome. Both are called from any thread, and in any order of plates.
///
/// Each thread takes one plate after another, and when none is left helps with the others' plates.
/// With a parallel iterator, a thread that waits within one plate would steal a whole further
/// plate, and so on: memory would grow with the batch, and time limits would run out unused.
pub fn plan_all(
    plates: &[PlateTask],
    settings: &PlanSettings,
    progress: impl Fn(usize, f64) + Sync,
    finished: impl Fn(usize, PlateOutcome) + Sync,
) {
    let next_index = AtomicUsize::new(0);
    // A thread that is late to start its loop could otherwise start it inside another's plate.
    let all_started = Barrier::new(rayon::current_num_threads());

    rayon::broadcast(|_| {
        all_started.wait();
        loop {
            let index = next_index.fetch_add(1, Relaxed);
            let Some(plate) = plates.get(index) else { break };

            let outcome = plate.run(settings, &|share| progress(index, share));
            progress(index, 1.0);
            finished(index, outcome);
        }
    });
}
