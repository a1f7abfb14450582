//! Progress on standard error: a bar on a terminal, plain lines in a log.

use crate::{duration, grouped, note, plain};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const FIRST_LINE: Duration = Duration::from_secs(2);
/// The pause between lines doubles up to this, so that a run of days leaves a short log.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);

/// Shows the share done, the rate and the time left. Threads may share it.
#[derive(Debug)]
pub struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    /// When the next plain line is due. `None` on a terminal.
    next_line: Option<Mutex<Duration>>,
    start: Instant,
}

impl Progress {
    /// `unit` is a plural, such as "points".
    pub fn new(label: impl Into<String>, total: u64, unit: &'static str) -> Progress {
        let terminal = stderr().is_terminal();
        let bar = ProgressBar::hidden();
        let template = "{msg} [{wide_bar}] {percent}% {per_sec:0} {prefix}, {eta} left";
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        bar.set_style(style.progress_chars("=> "));
        bar.set_length(total);
        bar.set_prefix(format!("({unit})"));
        bar.set_message(plain(label.into()));
        if terminal {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let next_line = (!terminal).then(|| Mutex::new(FIRST_LINE));
        Progress { bar, unit, next_line, start: Instant::now() }
    }

    /// One that shows nothing, for work that another bar covers.
    pub fn hidden() -> Progress {
        Progress { bar: ProgressBar::hidden(), unit: "", next_line: None, start: Instant::now() }
    }

    /// Adds to the total, for work whose length shows only as it goes.
    pub fn extend(&self, amount: u64) {
        self.bar.inc_length(amount);
    }

    /// Sets the total, for work whose length is only estimated.
    pub fn expect(&self, total: u64) {
        self.bar.set_length(total);
    }

    /// Takes the bar away, so that another can follow it.
    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }

    /// Counts work as done.
    pub fn advance(&self, amount: u64) {
        self.bar.inc(amount);
        let Some(Ok(mut due)) = self.next_line.as_ref().map(Mutex::try_lock) else { return };
        let (elapsed, done) = (self.start.elapsed(), self.bar.position());
        if elapsed < *due || done == 0 {
            return;
        }
        *due = elapsed + elapsed.min(LONGEST_PAUSE);
        let total = self.bar.length().unwrap_or(done);
        let rate = done as f64 / elapsed.as_secs_f64();
        let left = Duration::try_from_secs_f64(total.saturating_sub(done) as f64 / rate);
        note(format_args!(
            "{}: {} of {} {}, {} a second, {} left",
            self.bar.message(),
            grouped(done),
            grouped(total),
            self.unit,
            grouped(rate as u64),
            duration(left.unwrap_or(Duration::MAX)),
        ));
    }

    /// Runs `write` with the bar out of the way.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finish();
    }
}
