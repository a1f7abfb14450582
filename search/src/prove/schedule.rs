//! Runs tasks side by side, within the machine's cores and a budget of disk.
//!
//! A shard has serial steps, so cores are best spent on many shards at once. Where the disk holds
//! fewer shards than there are cores, or few are left, each shard gets several threads.

use crate::error::{Error, Result};
use std::sync::{Condvar, Mutex};

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub cores: usize,
    /// Whether these are all the machine's cores. Then tasks may have more threads than their
    /// share, which take up the slack of others' serial steps.
    pub whole_machine: bool,
    /// For the tasks that are running.
    pub disk: u64,
}

/// What one task gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// Of the budget's cores, and in proportion of its memory.
    pub cores: usize,
    pub threads: usize,
}

/// A task of fewer bytes is not worth a second thread.
const BYTES_PER_THREAD: u64 = 1 << 20;

impl Budget {
    /// The fewest cores for a task of `bytes`. As no task takes a larger part of the disk than of
    /// the cores, those that run together fit.
    fn least_cores(&self, bytes: u64) -> usize {
        let at_once = (self.disk / bytes.max(1)).clamp(1, self.cores as u64);
        self.cores.div_ceil(at_once as usize)
    }

    /// `left` is the bytes of the tasks not yet started, this one included.
    fn share(&self, bytes: u64, left: u64, free: usize) -> Share {
        let least = self.least_cores(bytes);
        let useful = (bytes / BYTES_PER_THREAD).clamp(1, self.cores as u64) as usize;
        let fair = (self.cores as u128 * u128::from(bytes)).div_ceil(left.max(1).into()) as usize;
        let cores = fair.min(useful).min(free).max(least);
        let spare = if cores > 1 { 2 * cores } else { 1 };
        let threads = if self.whole_machine { spare.max(fair) } else { cores };
        Share { cores, threads: threads.min(useful) }
    }

    /// The most disk that tasks of these sizes take at once. One beyond the budget runs alone.
    pub fn peak(&self, sizes: impl Iterator<Item = u64>) -> u64 {
        let mut sizes: Vec<_> = sizes.collect();
        sizes.sort_unstable_by_key(|&bytes| std::cmp::Reverse(bytes));
        let together = sizes.iter().take(self.cores).sum::<u64>().min(self.disk);
        together.max(sizes.first().copied().unwrap_or(0))
    }

    /// Starts the tasks in order, each on a thread of its own. After an error it starts no more,
    /// and lets those that are running end.
    pub fn run<T: Sync>(
        &self,
        tasks: &[T],
        bytes: impl Fn(&T) -> u64,
        work: impl Fn(&T, Share) -> Result<()> + Sync,
    ) -> Result<()> {
        let (state, changed) = (Mutex::new((self.cores, None)), Condvar::new());
        let mut left: u64 = tasks.iter().map(&bytes).sum();
        std::thread::scope(|scope| {
            for task in tasks {
                let (bytes, held) = (bytes(task), state.lock().expect("no task holds the lock"));
                let least = self.least_cores(bytes);
                let held = changed.wait_while(held, |(free, _)| *free < least);
                let (free, failure) = &mut *held.expect("no task holds the lock");
                if failure.is_some() {
                    break;
                }
                let share = self.share(bytes, left, *free);
                (*free, left) = (*free - share.cores, left - bytes);
                let (state, changed, work) = (&state, &changed, &work);
                let started = std::thread::Builder::new().spawn_scoped(scope, move || {
                    // A panic has printed its cause, and must not leave the others waiting.
                    let work = std::panic::AssertUnwindSafe(|| work(task, share));
                    let outcome = std::panic::catch_unwind(work)
                        .unwrap_or_else(|_| Err(Error::Refused("a task panicked".into())));
                    let (free, failure) = &mut *state.lock().expect("no task holds the lock");
                    *free += share.cores;
                    *failure = failure.take().or(outcome.err());
                    changed.notify_one();
                });
                if let Err(cause) = started {
                    *failure = Some(Error::Refused(format!("cannot start a thread: {cause}")));
                    break;
                }
            }
        });
        state.into_inner().expect("no task holds the lock").1.map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: u64 = 1 << 30;

    fn budget(cores: usize, disk: u64) -> Budget {
        Budget { cores, whole_machine: false, disk }
    }

    #[test]
    fn cores_go_to_many_shards_or_else_to_threads() {
        let share = |budget: Budget, left| budget.share(GIB, left * GIB, budget.cores);
        assert_eq!(share(budget(64, 100 * GIB), 500), Share { cores: 1, threads: 1 });
        assert_eq!(share(budget(64, 8 * GIB), 500), Share { cores: 8, threads: 8 });
        assert_eq!(share(budget(64, 100 * GIB), 1), Share { cores: 64, threads: 64 });
        let whole = Budget { whole_machine: true, ..budget(64, 8 * GIB) };
        assert_eq!(share(whole, 500), Share { cores: 8, threads: 16 });
        assert_eq!(budget(64, GIB).share(1000, 1000, 64), Share { cores: 1, threads: 1 });
    }

    #[test]
    fn running_tasks_stay_within_the_budget() {
        let tasks: Vec<_> = (0..200).map(|i| GIB >> (i % 7)).collect();
        let (budget, used) = (budget(12, 5 * GIB / 2), Mutex::new((0, 0, 0)));
        let work = |bytes: &u64, share: Share| {
            let mut now = used.lock().unwrap();
            *now = (now.0 + bytes, now.1 + share.threads, now.2 + 1);
            assert!(now.0 <= budget.disk && now.1 <= budget.cores);
            drop(now);
            std::thread::sleep(std::time::Duration::from_millis(1));
            let mut now = used.lock().unwrap();
            *now = (now.0 - bytes, now.1 - share.threads, now.2);
            Ok(())
        };
        budget.run(&tasks, |bytes| *bytes, work).unwrap();
        assert_eq!(used.into_inner().unwrap(), (0, 0, 200));
    }

    #[test]
    fn an_error_stops_what_has_not_started() {
        let started = Mutex::new(Vec::new());
        let work = |task: &u64, _| {
            started.lock().unwrap().push(*task);
            if *task == 1 { Err(Error::Refused("full".into())) } else { Ok(()) }
        };
        assert_eq!(budget(1, GIB).run(&[0, 1, 2], |_| 1, work).unwrap_err().to_string(), "full");
        assert_eq!(started.into_inner().unwrap(), [0, 1]);
    }
}
