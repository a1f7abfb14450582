//! The roots in a box: their number, and their list.

use crate::call::{self, Call};
use crate::numbers::{Found, Numbers};
use anyhow::{Context, Result, ensure};
use mandelcert_cli::{BoxArgs, KindArgs, LimitArgs, ThreadArgs};
use mandelcert_counting::{Counter, Lanes, Region};
use mandelcert_toolbox::row::Kind;
use mandelcert_toolbox::window::{Listing, Options, Plan, Stage};
use pyo3::prelude::*;
use std::ffi::OsString;

#[derive(clap::Args)]
struct Question {
    #[command(flatten)]
    kind: KindArgs,
    #[arg(long)]
    lowest: bool,
    #[command(flatten)]
    region: BoxArgs,
    #[command(flatten)]
    limit: LimitArgs,
    #[arg(long)]
    max_roots: Option<u64>,
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    digits: Option<u32>,
    #[command(flatten)]
    threads: ThreadArgs,
}

impl Question {
    fn kind(&self) -> Result<Kind> {
        let (preperiod, period) = self.kind.get().context("give hyp=N or mis=(L, N)")?;
        Ok(Kind { preperiod, period })
    }

    /// On threads of its own, which end with it. So a process may fork between calls.
    fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        rayon::ThreadPoolBuilder::new().num_threads(self.threads.get()).build()?.install(work)
    }

    fn count(&self, call: &Call) -> Result<rug::Integer> {
        let kind = self.kind()?;
        let Some(region) = self.region.get() else {
            let set = kind.set().context("without a box, the order is at most 64")?;
            return Ok(set.count().into());
        };
        let counter = Counter {
            lanes: Lanes::best(),
            limit: self.limit.get(),
            progress: &|more, all| call.tell(Stage::Counting.name(), more, all),
            is_cancelled: &|| call.is_cancelled(),
        };
        let count = counter.count_one((kind.preperiod, kind.period), &region)?;
        Ok(count.census().members.clone())
    }

    fn list(&self, call: &Call) -> Result<Listing> {
        let region = self.region.get().unwrap_or_else(|| Region::new(None, None));
        let options = Options {
            digits: self.digits.unwrap_or(Options::default().digits),
            max_roots: self.max_roots,
            limit: self.limit.get(),
            progress: &|stage, more, all| call.tell(stage.name(), more, all),
            is_cancelled: &|| call.is_cancelled(),
            ..Options::default()
        };
        let plan = match self.lowest {
            true => Plan::lowest(&region, &options),
            false => Plan::count(self.kind()?, &region, &options),
        };
        Ok(plan?.list(&options)?)
    }
}

/// In hexadecimal.
#[pyfunction]
#[pyo3(signature = (words, progress))]
pub fn count(py: Python, words: Vec<OsString>, progress: Option<Py<PyAny>>) -> PyResult<String> {
    call::run(py, progress, |call| {
        let question: Question = call::parse(words)?;
        question.on_threads(|| Ok(question.count(call)?.to_string_radix(16)))
    })
}

/// The period, and the roots. The kernel has proved each, and that none is missing.
#[pyfunction]
#[pyo3(signature = (words, exact, progress))]
pub fn window(
    py: Python,
    words: Vec<OsString>,
    exact: bool,
    progress: Option<Py<PyAny>>,
) -> PyResult<(u32, Found)> {
    let (period, numbers) = call::run(py, progress, |call| {
        let question: Question = call::parse(words)?;
        let mut listing = question.on_threads(|| question.list(call))?;
        let mut numbers = Numbers::new(exact, listing.roots())?;
        let go_on = || {
            ensure!(!call.is_cancelled(), "the work was cancelled");
            Ok(())
        };
        if !exact && let Some(roots) = listing.on_the_grid()? {
            for root in roots {
                let (point, is_conjugate) = root?;
                go_on().map(|()| numbers.push_point(point, is_conjugate))?;
            }
        } else {
            for member in listing.members()? {
                go_on()?;
                numbers.push_member(&member?);
            }
        }
        Ok((listing.kind().period, numbers))
    })?;
    Ok((period, numbers.into_python(py)?))
}
