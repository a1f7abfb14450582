//! The threads that prove. MD5 is serial within a file, so each thread takes a file of its own
//! while any is left, and then helps with the one that has the fewest.

use super::input::Input;
use super::instructions::Engine;
use super::prove::{Checked, Desk, Pass};
use anyhow::{Context, Result};
use mandelcert_cli::{Progress, note};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};

/// A file's position among the inputs, and the pass over it.
type Task<'a> = Arc<(usize, Pass<'a>)>;

struct Queue<'a> {
    inputs: &'a [&'a Input],
    /// How many inputs have been opened, and those of them that may have points left.
    state: Mutex<(usize, Vec<Task<'a>>)>,
    /// Nobody wants more results.
    cancelled: AtomicBool,
}

impl<'a> Queue<'a> {
    /// The next file to work on.
    fn take(&self) -> Option<Task<'a>> {
        let (opened, open) = &mut *self.state.lock().expect("no thread panics");
        if let Some(input) = self.inputs.get(*opened) {
            open.push(Arc::new((*opened, Pass::open(input))));
            *opened += 1;
            return open.last().cloned();
        }
        open.iter().min_by_key(|task| Arc::strong_count(task)).cloned()
    }

    /// Works until no file is left, and returns how many points fell back.
    fn work(
        &self,
        engine: Engine,
        progress: &Progress,
        results: mpsc::Sender<(usize, Result<Checked>)>,
    ) -> u64 {
        let mut desk = Desk::new(engine);
        while let Some(task) = self.take() {
            loop {
                if self.cancelled.load(Relaxed) {
                    return desk.fallbacks();
                }
                if !task.1.step(&mut desk, progress) {
                    break;
                }
            }
            self.state.lock().expect("no thread panics").1.retain(|other| other.0 != task.0);
            // The last thread to leave a file concludes it.
            if let Some((index, pass)) = Arc::into_inner(task) {
                let _ = results.send((index, pass.conclude(engine)));
            }
        }
        desk.fallbacks()
    }
}

/// Proves the inputs on as many threads as the current pool has. Meanwhile `consume` is called
/// with a function that waits for the next input's result.
pub fn check_all<T>(
    inputs: &[&Input],
    engine: Engine,
    progress: &Progress,
    consume: impl FnOnce(&mut dyn FnMut() -> Result<Checked>) -> Result<T>,
) -> Result<T> {
    let say = |line: Option<&str>| {
        if let Some(line) = line.filter(|_| !inputs.is_empty()) {
            progress.suspend(|| note(line));
        }
    };
    say(engine.warning());
    let queue = &Queue { inputs, state: Mutex::default(), cancelled: false.into() };
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let start = move |_| {
            let sender = sender.clone();
            let work = move || queue.work(engine, progress, sender);
            std::thread::Builder::new().spawn_scoped(scope, work)
        };
        let threads: Result<Vec<_>, _> = (0..rayon::current_num_threads()).map(start).collect();
        let (mut early, mut position) = (BTreeMap::new(), 0);
        let mut next = || loop {
            if let Some(result) = early.remove(&position) {
                position += 1;
                return result;
            }
            early.extend([results.recv().expect("every file gets a result")]);
        };
        let outcome = threads
            .context("cannot start the threads")
            .and_then(|all| Ok((consume(&mut next)?, all)));
        queue.cancelled.store(true, Relaxed);
        let (value, threads) = outcome?;
        let counts = threads.into_iter().map(|thread| thread.join().expect("no thread panics"));
        say(engine.account(counts.sum()).as_deref());
        Ok(value)
    })
}
