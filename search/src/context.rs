//! What every part of the work needs: how this process works, and who is told of it.

use crate::error::{Error, Result};
use crate::numbers::{Instructions, Rung};
use crate::roots::{Finder, Form};
use mandelcert_kernel::Set;
use std::fmt::Display;
use std::time::{Duration, Instant};

/// How often a wait looks whether the work is cancelled.
pub const GLANCE: Duration = Duration::from_millis(20);

/// Is told how the work goes, from any thread, and can stop it.
pub trait Observer: Sync {
    /// A line for people. It may hold names of files, with any characters.
    fn note(&self, _text: &str) {}
    /// A phase begins. `unit` is a plural, such as "points". Phases do not overlap.
    fn begin(&self, _label: &str, _total: u64, _unit: &'static str) {}
    /// So much more of the phase is done.
    fn advance(&self, _amount: u64) {}
    /// The phase is over, done or not.
    fn end(&self) {}
    /// Once this is true, the work clears up and ends with [`Error::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Hears nothing, and never stops the work.
impl Observer for () {}

/// None of this changes the bytes of a shard.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub observer: &'a dyn Observer,
    pub threads: usize,
    /// Bytes for the points of all shards in the making.
    pub memory: u64,
    pub first_rung: Rung,
    pub instructions: Instructions,
    /// For tests: rays are lost at every level of care below this.
    pub starved_below: u8,
    /// For tests: how far an arc is taken to reach.
    pub margin: f64,
}

/// A phase of the work, which ends when this is dropped.
pub struct Phase<'a>(Context<'a>);

impl<'a> Context<'a> {
    pub fn note(&self, text: impl Display) {
        self.observer.note(&text.to_string());
    }

    /// Fails if the work is cancelled.
    pub fn go_on(&self) -> Result<()> {
        if self.observer.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Looks until there is something. The pause between looks grows from the first to the longest.
    pub fn poll<T>(
        &self,
        [mut pause, longest]: [Duration; 2],
        mut look: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        loop {
            if let Some(found) = look()? {
                return Ok(found);
            }
            let start = Instant::now();
            while start.elapsed() < pause {
                self.go_on()?;
                std::thread::sleep(GLANCE);
            }
            pause = longest.min(pause + pause / 4);
        }
    }

    pub fn phase(&self, label: impl Display, total: u64, unit: &'static str) -> Phase<'a> {
        self.observer.begin(&label.to_string(), total, unit);
        Phase(*self)
    }

    /// For work of which nobody is to be told.
    pub fn unobserved(&self) -> Context<'a> {
        Context { observer: &(), ..*self }
    }

    pub fn finder(&self, set: Set, form: Form) -> Finder {
        Finder::new(set, form, self.first_rung, self.instructions).starved_below(self.starved_below)
    }
}

impl Phase<'_> {
    /// Fails if the work is cancelled.
    pub fn advance(&self, amount: u64) -> Result<()> {
        self.0.observer.advance(amount);
        self.0.go_on()
    }
}

impl Drop for Phase<'_> {
    fn drop(&mut self) {
        self.0.observer.end();
    }
}
