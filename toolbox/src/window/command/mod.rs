//! `nset window`.

mod args;
mod files;
mod print;

pub use args::Args;

use super::options::{Error, Options, Stage};
use super::plan::Plan;
use crate::row::Kind;
use crate::values::thread_pool;
use anyhow::{Result, anyhow, ensure};
use files::Files;
use mandelcert_cli::{Progress, grouped, note};
use mandelcert_counting::Refusal;
use std::sync::Mutex;

/// One bar at a time, for the stage that is under way.
#[derive(Default)]
struct Bars(Mutex<Option<(Stage, Progress)>>);

impl Bars {
    fn show(&self, stage: Stage, done: u64, all: u64) {
        let mut shown = self.0.lock().expect("no thread panics");
        shown.take_if(|(last, _)| *last != stage);
        let (label, unit) = (stage.name(), if stage == Stage::Finding { "roots" } else { "steps" });
        let (_, bar) = shown.get_or_insert_with(|| match stage {
            Stage::Seeking => (stage, Progress::open_ended(label, unit)),
            _ => (stage, Progress::new(label, all, unit)),
        });
        bar.expect(all);
        bar.advance(done);
    }

    fn clear(&self) {
        self.0.lock().expect("no thread panics").take();
    }
}

pub fn run(args: &Args) -> Result<u8> {
    ensure!(!(args.streams() && args.json), "--json and --out - would both use standard output");
    let region = args.region()?;
    let files = Files::check(args)?;
    let (bars, pool) = (Bars::default(), thread_pool(args.threads)?);
    let progress = |stage, done, all| bars.show(stage, done, all);
    let options = Options { progress: &progress, ..args.options() };

    let plan = pool.install(|| match args.kind.get() {
        Some((preperiod, period)) => Plan::count(Kind { preperiod, period }, &region, &options),
        None => Plan::lowest(&region, &options),
    });
    bars.clear();
    let plan = plan.map_err(|error| advise(error, &options))?;
    let forecast = print::forecast(&plan, plan.time(&options) / args.threads.get() as u32);
    if args.dry_run {
        mandelcert_cli::print(&forecast)?;
    }
    if plan.allowed(&options).map_err(|error| advise(error, &options))? > 0 && !args.dry_run {
        note(forecast);
    }
    if args.dry_run {
        return Ok(0);
    }

    let listing = pool.install(|| plan.list(&options));
    bars.clear();
    let mut listing = match listing {
        Err(error @ (Error::Incomplete(_) | Error::Unproved(_))) => {
            note(format_args!("nset: {error}"));
            return Ok(1);
        }
        listing => listing.map_err(|error| advise(error, &options))?,
    };
    files.write(&mut listing)?;
    pool.install(|| print::verdict(args, &mut listing))?;
    if listing.window.lowest && listing.roots() == 0 && options.empty_to < options.max_order {
        note(format_args!(
            "none was seen up to period {} either, which is not proved (see --max-order)",
            grouped(options.max_order)
        ));
    }
    Ok(0)
}

/// The error, with the flag that lifts it.
fn advise(error: Error, options: &Options) -> anyhow::Error {
    let steps = format!("the limit is {}; raise --limit", grouped(options.limit));
    match &error {
        Error::TooMany { .. } if options.for_claims => anyhow!(
            "{error}: give a smaller box, or raise --max-roots; within the search's limits, \
             `checker verify` can also replay an .nset file from --out, in place of --claims"
        ),
        Error::TooMany { .. } | Error::TooManyBelow { .. } => {
            anyhow!("{error}: give a smaller box, or raise --max-roots")
        }
        Error::Refused(Refusal::Costly) | Error::LongSearch => {
            anyhow!("{error}: {steps}, or give a smaller box")
        }
        Error::LowestRefused(_, Refusal::Costly) => anyhow!("{error}: {steps}"),
        _ => error.into(),
    }
}
