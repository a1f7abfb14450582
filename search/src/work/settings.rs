//! How a process works, and how it shares out its threads and memory.

use crate::error::Result;
use crate::numbers::{Instructions, Rung};
use crate::roots::{Finder, Form};
use mandelcert_kernel::Set;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What one thread needs besides its share of the points: a stretch of rays, and file buffers.
pub const THREAD_BYTES: u64 = 8 << 20;

/// How this process works. None of it changes the shards.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub first_rung: Rung,
    pub instructions: Instructions,
    /// Bytes for all threads together.
    pub memory: u64,
    pub starved_below: u8,
    /// How far an arc is taken to reach; see [`MARGIN`](super::MARGIN).
    pub margin: f64,
}

impl Settings {
    /// Bytes for the points of each of `tasks` tasks, which run at most one to a thread.
    pub fn share(&self, tasks: usize) -> u64 {
        let threads = rayon::current_num_threads() as u64;
        self.memory.saturating_sub(threads * THREAD_BYTES) / threads.min(tasks as u64).max(1)
    }

    pub(super) fn finder(&self, set: Set, form: Form) -> Finder {
        Finder::new(set, form, self.first_rung, self.instructions).starved_below(self.starved_below)
    }
}

/// Runs `task` on each item, at most one to a thread, and stops at an error. Unlike a parallel
/// iterator, a thread that waits within one task does not start another, so memory stays bounded.
pub fn in_turn<T: Sync, R: Send>(
    items: &[T],
    task: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let by_thread = rayon::broadcast(|_| {
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&i| i < items.len());
        let stop = |_: &_| next.store(items.len(), Ordering::Relaxed);
        let run = |i: usize| Ok((i, task(&items[i]).inspect_err(stop)?));
        std::iter::from_fn(claim).map(run).collect::<Result<Vec<_>>>()
    });
    let mut done: Vec<_> =
        by_thread.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    done.sort_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
