//! The observer of the `search` program: notes and progress on standard error, signals, and
//! the question for a passphrase.

use crate::engine::{Engine, Machine, Observer, Signing};
use crate::error::Result;
use crate::system::ignores;
use mandelcert_cli::{Progress, note, plain};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::io::IsTerminal;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, RwLock};

#[derive(Default)]
pub struct Terminal {
    progress: RwLock<Option<Progress>>,
    /// The signal that has come, or 0.
    signal: Arc<AtomicUsize>,
}

/// Does work with a key, whose passphrase is asked for on the terminal if nothing else gives it.
pub fn with_key<T>(
    key: &Path,
    passphrase_file: Option<&Path>,
    work: impl FnOnce(Signing) -> T,
) -> T {
    let ask =
        || rpassword::prompt_password(plain(format_args!("Passphrase for {}: ", key.display())));
    let ask = std::io::stderr().is_terminal().then_some(&ask as _);
    work(Signing { key, passphrase_file, ask })
}

impl Terminal {
    /// An engine for work that writes files, and so has to clear up when it is stopped.
    pub fn start(&self, machine: &Machine) -> Result<Engine<'_>> {
        self.catch_signals();
        Engine::new(machine, self)
    }

    /// From now on, a signal to stop lets the work clear up first. A second one stops it at once.
    /// One that is ignored, as under `nohup`, stays so. Where that is not known, SIGHUP is left alone.
    fn catch_signals(&self) {
        let is_caught = |&signal: &i32| !ignores(signal).unwrap_or(signal == SIGHUP);
        let has_come = Arc::new(AtomicBool::new(false));
        for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(is_caught) {
            // Without a handler the signal kills the process, and the next run clears up.
            let _ = flag::register_conditional_default(signal, has_come.clone())
                .and_then(|_| flag::register(signal, has_come.clone()))
                .and_then(|_| flag::register_usize(signal, self.signal.clone(), signal as usize));
        }
    }

    /// If a signal has come, dies of it, so that the caller sees why.
    pub fn honour_signal(&self) {
        if let signal @ 1.. = self.signal.load(Relaxed) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}

impl Observer for Terminal {
    fn note(&self, text: &str) {
        match &*self.progress.read().expect("no thread panics") {
            Some(progress) => progress.suspend(|| note(text)),
            None => note(text),
        }
    }

    fn begin(&self, label: &str, total: u64, unit: &'static str) {
        *self.progress.write().expect("no thread panics") = Some(Progress::new(label, total, unit));
    }

    fn advance(&self, amount: u64) {
        self.progress.read().expect("no thread panics").iter().for_each(|it| it.advance(amount));
    }

    fn end(&self) {
        self.progress.write().expect("no thread panics").take();
    }

    fn is_cancelled(&self) -> bool {
        self.signal.load(Relaxed) != 0
    }
}
