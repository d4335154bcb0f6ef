//! Spreads the writing of many items over all cores.

use rayon::prelude::*;

/// The bytes of source that are worth a thread's while.
const BATCH: usize = 32 << 10;
/// So many batches for each core are done before their results are taken, whose memory the next then use.
const WAVE: usize = 16;

/// Runs `work` on runs of `items`, and hands the results to `take` in order. `size` is in bytes of source.
pub fn in_batches<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    work: impl Fn(&[T]) -> R + Sync,
    mut take: impl FnMut(R),
) {
    if size < 4 * BATCH {
        return take(work(items));
    }
    let length = items.len().div_ceil(size / BATCH).max(1);
    for wave in items.chunks(length * WAVE * rayon::current_num_threads()) {
        wave.par_chunks(length).map(&work).collect::<Vec<_>>().into_iter().for_each(&mut take);
    }
}
