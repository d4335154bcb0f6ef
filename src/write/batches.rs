//! Spreads the writing of many items over all cores.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The bytes of source that are worth a thread's while.
const BATCH: usize = 32 << 10;

/// Runs `work` on runs of `items`, and hands the results to `take` in order. `size` is in bytes of source.
pub fn in_batches<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    work: impl Fn(&[T]) -> R + Sync,
    mut take: impl FnMut(R) + Send,
) {
    if size < 4 * BATCH {
        return take(work(items));
    }
    let queue = Mutex::new(Queue { take, next: 0, early: BTreeMap::new() });
    // They start in order, so few results wait, and the next use their memory.
    items.chunks(items.len().div_ceil(size / BATCH).max(1)).enumerate().par_bridge().for_each(
        |(number, batch)| {
            let result = work(batch);
            queue.lock().unwrap_or_else(PoisonError::into_inner).add(number, result);
        },
    );
}

struct Queue<R, Take> {
    take: Take,
    /// The number of the batch whose turn it is.
    next: usize,
    early: BTreeMap<usize, R>,
}

impl<R, Take: FnMut(R)> Queue<R, Take> {
    fn add(&mut self, number: usize, result: R) {
        self.early.insert(number, result);
        while let Some(result) = self.early.remove(&self.next) {
            (self.take)(result);
            self.next += 1;
        }
    }
}
