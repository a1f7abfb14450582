//! The search on disk: jobs, their merge into shards, and the repair of what is missing.
//!
//! Every list and certificate appears whole, and every step looks at the files to see what is left
//! to do. So any step can be killed and run again, and no state lives anywhere else.

mod blend;
mod cuts;
mod disk;
mod finish;
mod job;
mod merge;
mod pair;
mod plan;
mod shards;

pub use disk::{Lock, require_space};
pub use finish::{Outcome, tidy};
pub use job::Note;
pub use merge::Merge;
pub use pair::{Condition, ENTRY_BYTES, Slot};
pub use plan::{MAX_JOBS, Plan};
pub use shards::Shards;

use crate::error::Result;
use crate::numbers::{Instructions, Rung};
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
}

impl Settings {
    /// Bytes for the points of each of `tasks` tasks, which run at most one to a thread.
    fn share(&self, tasks: usize) -> u64 {
        let threads = rayon::current_num_threads() as u64;
        self.memory.saturating_sub(threads * THREAD_BYTES) / threads.min(tasks as u64).max(1)
    }
}

/// Runs `task` on each item, at most one to a thread, and stops at an error. Unlike a parallel
/// iterator, a thread that waits within one task does not start another, so memory stays bounded.
fn in_turn<T: Sync, R: Send>(items: &[T], task: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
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
