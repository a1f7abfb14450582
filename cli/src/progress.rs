//! Progress on standard error: a bar on a terminal, plain lines in a log.

use crate::quiet::is_quiet;
use crate::{duration, grouped, note, plain};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const FIRST_LINE: Duration = Duration::from_secs(2);
/// The pause between lines doubles up to this, so that a run of days leaves a short log.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);

/// Shows the share done, the rate and the time left. Threads may share it.
pub struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    /// What follows the time that is left.
    caveat: &'static str,
    /// When the next plain line is due. `None` on a terminal.
    next_line: Option<Mutex<Duration>>,
    start: Instant,
    listener: Option<Listener>,
}

type Listener = Box<dyn Fn(u64, u64) + Send + Sync>;

impl Progress {
    /// `unit` is a plural, such as "points".
    pub fn new(label: impl Into<String>, total: u64, unit: &'static str) -> Progress {
        Progress::with_caveat(label.into(), total, unit, "")
    }

    /// For a search, whose total grows as it goes. It does not pass the time for the work that is
    /// planned so far off as the time to the end.
    pub fn open_ended(label: impl Into<String>, unit: &'static str) -> Progress {
        Progress::with_caveat(label.into(), 0, unit, ", or more")
    }

    fn with_caveat(
        label: String,
        total: u64,
        unit: &'static str,
        caveat: &'static str,
    ) -> Progress {
        if is_quiet() {
            return Progress::hidden();
        }
        let terminal = stderr().is_terminal();
        let bar = ProgressBar::hidden();
        let template = "{msg} [{wide_bar}] {percent}% {per_sec:0} {prefix}, {eta} left";
        let template = format!("{template}{caveat}");
        let style = ProgressStyle::with_template(&template).expect("the template is valid");
        bar.set_style(style.progress_chars("=> "));
        bar.set_length(total);
        bar.set_prefix(format!("({unit})"));
        bar.set_message(plain(label));
        if terminal {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let next_line = (!terminal).then(|| Mutex::new(FIRST_LINE));
        Progress { bar, unit, caveat, next_line, start: Instant::now(), listener: None }
    }

    /// One that shows nothing, for work that another bar covers.
    pub fn hidden() -> Progress {
        Progress {
            bar: ProgressBar::hidden(),
            unit: "",
            caveat: "",
            next_line: None,
            start: Instant::now(),
            listener: None,
        }
    }

    /// One that shows nothing, but tells of each piece of work that is done, and of the total.
    pub fn heard_by(listener: impl Fn(u64, u64) + Send + Sync + 'static) -> Progress {
        let mut progress = Progress::hidden();
        progress.expect(0);
        progress.listener = Some(Box::new(listener));
        progress
    }

    /// Adds to the total, for work whose length shows only as it goes.
    pub fn extend(&self, amount: u64) {
        self.bar.inc_length(amount);
    }

    /// Takes from the total work that has turned out not to be needed.
    pub fn retract(&self, amount: u64) {
        self.bar.dec_length(amount);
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
        self.listener.iter().for_each(|tell| tell(amount, self.bar.length().unwrap_or(0)));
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
            "{}: {} of {} {}, {} a second, {} left{}",
            self.bar.message(),
            grouped(done),
            grouped(total),
            self.unit,
            grouped(rate as u64),
            duration(left.unwrap_or(Duration::MAX)),
            self.caveat,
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
