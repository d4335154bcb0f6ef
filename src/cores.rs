//! Spreads work over all cores, and keeps its results in order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The bytes of source that are worth a thread's while.
const BATCH: usize = 32 << 10;

/// Runs `work` on each of the `tasks`, and hands the results to `take` in order. It stops if `work` refuses one.
///
/// They start in order too, so few results wait, and later ones use the memory of earlier ones.
pub fn in_order<T: Send, R: Send>(
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Option<R> + Sync,
    take: impl FnMut(R) + Send,
) -> Option<()> {
    let queue = Mutex::new(Queue { take, next: 0, early: BTreeMap::new() });
    tasks.enumerate().par_bridge().try_for_each(|(number, task)| {
        work(task).map(|result| queue.lock().unwrap_or_else(PoisonError::into_inner).add(number, result))
    })
}

/// The same for runs of `items`, which stand for `size` bytes of source. A few make one run.
pub fn in_batches<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    work: impl Fn(&[T]) -> R + Sync,
    mut take: impl FnMut(R) + Send,
) {
    if size < 4 * BATCH {
        return take(work(items));
    }
    in_order(items.chunks(items.len().div_ceil(size / BATCH).max(1)), |batch| Some(work(batch)), take);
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

/// Drops what was made of `size` bytes of source. Another core does it, if that is worth its while.
pub fn discard(value: impl Send + 'static, size: usize) {
    if size >= 32 * BATCH {
        rayon::spawn(move || drop(value));
    }
}
