//! A long call from Python. The work has a thread of its own, while the caller's lets go of the
//! interpreter, and wakes only to handle signals and to tell of progress.

use anyhow::{Result, anyhow};
use clap::{Args, Command, FromArgMatches};
use mandelcert_cli::plain;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use std::any::Any;
use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pyo3::create_exception!(mandelcert, Error, PyException, "Why a call could not do its work.");

/// How soon a signal is handled.
const PAUSE: Duration = Duration::from_millis(50);

/// A stage, how much of it is done, and how much it expects in all.
type Told = (&'static str, u64, u64);

/// What the two threads share.
#[derive(Clone, Default)]
pub struct Call(Arc<(AtomicBool, Mutex<Option<Told>>)>);

impl Call {
    pub fn is_cancelled(&self) -> bool {
        self.0.0.load(Relaxed)
    }

    /// For work that has no way of its own to stop, and leaves nothing half written.
    pub fn unwind_if_cancelled(&self) {
        if self.is_cancelled() {
            std::panic::resume_unwind(Box::new(()));
        }
    }

    /// So much `more` of a stage is done.
    pub fn tell(&self, stage: &'static str, more: u64, all: u64) {
        let mut told = self.0.1.lock().unwrap_or_else(PoisonError::into_inner);
        let done =
            told.filter(|told| told.0 == stage).map_or(0, |told| told.1).saturating_add(more);
        *told = Some((stage, done, all.max(done)));
    }

    fn told(&self) -> Option<Told> {
        *self.0.1.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn error(cause: impl Into<anyhow::Error>) -> PyErr {
    Error::new_err(plain(format_args!("{:#}", cause.into())))
}

fn fault(panic: Box<dyn Any + Send>) -> anyhow::Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    anyhow!("a fault in mandelcert: {text}")
}

/// `progress` is called with a stage, how much of it is done, and how much it expects. If that or a
/// signal's handler raises an exception, the work is stopped, and the exception goes on.
pub fn run<T: Send>(
    py: Python,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&Call) -> Result<T> + Send,
) -> PyResult<T> {
    let (call, caller, is_done) = (Call::default(), std::thread::current(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().spawn_scoped(scope, || {
            let outcome = work(&call);
            is_done.store(true, Relaxed);
            caller.unpark();
            outcome
        })?;
        let mut last = None;
        let mut wait = || loop {
            py.detach(|| std::thread::park_timeout(PAUSE));
            let has_ended = is_done.load(Relaxed) || worker.is_finished();
            py.check_signals()?;
            let news = call.told().filter(|&told| last.replace(told) != Some(told));
            if let Some((progress, told)) = progress.as_ref().zip(news) {
                progress.call1(py, told)?;
            }
            if has_ended {
                return PyResult::Ok(());
            }
        };
        let waited = wait();
        call.0.0.store(true, Relaxed);
        let outcome = py.detach(|| worker.join());
        waited?;
        outcome.map_err(fault).flatten().map_err(error)
    })
}

/// Reads flags. A refusal is the first paragraph of the program's.
pub fn parse<T: Args + FromArgMatches>(words: Vec<OsString>) -> Result<T> {
    let command = T::augment_args(Command::new("mandelcert").no_binary_name(true));
    let parsed = command.try_get_matches_from(words).and_then(|given| T::from_arg_matches(&given));
    parsed.map_err(|refusal| {
        let text = refusal.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        anyhow!(Vec::from_iter(cause.split_whitespace()).join(" "))
    })
}
