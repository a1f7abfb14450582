//! `search job`, `search merge`, and `search run`, which is both.

use super::args::{Machine, Split, Target};
use super::{say, summary};
use crate::error::{Error, Result};
use crate::roots::Form;
use crate::work::{self, Condition, ENTRY_BYTES, Lock, Outcome, Plan, Shards, require_space};
use clap::value_parser;
use mandelcert_cli::{counted, duration, grouped, note};
use std::path::Path;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    split: Split,
    #[command(flatten)]
    machine: Machine,
}

#[derive(clap::Args)]
pub struct Job {
    #[command(flatten)]
    target: Target,
    /// Which arc: 0 is at the right of the set, and J - 1 at the tip, -2
    #[arg(long, value_name = "I")]
    index: u64,
    /// The number of arcs; a merge takes up to 2^24
    #[arg(long, value_name = "J", value_parser = value_parser!(u64).range(1..))]
    of: u64,
    #[command(flatten)]
    machine: Machine,
}

#[derive(clap::Args)]
pub struct Merge {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    split: Split,
    /// Write only the shards of part I, from 0; a merge without it then counts, repairs and clears up
    #[arg(long, value_name = "I", requires = "parts")]
    part: Option<u64>,
    /// The number of parts
    #[arg(long, value_name = "P", requires = "part", value_parser = value_parser!(u64).range(1..=Shards::MAX))]
    parts: Option<u64>,
    #[command(flatten)]
    machine: Machine,
}

/// The bytes of `share` of `of` equal parts of a set: one stored point for every two roots, and a
/// tenth more for real roots and for those that two jobs find.
fn bytes_for(plan: &Plan, share: u64, of: u64) -> u64 {
    (u128::from(plan.set.count() * ENTRY_BYTES / 20 * 11) * u128::from(share) / u128::from(of))
        as u64
}

fn within(what: &str, index: u64, of: u64) -> Result<()> {
    match index < of {
        true => Ok(()),
        false => Err(Error::Refused(format!(
            "there is no {what} {index} of {of}: they count from 0 to {}",
            of - 1
        ))),
    }
}

/// Under the lock, completes the set with `complete` unless it is so already, and clears up.
fn conclude(out: &Path, shards: &Shards, complete: impl FnOnce() -> Result<Outcome>) -> Result<()> {
    let start = Instant::now();
    let _lock = Lock::exclusive(out, shards)?;
    let outcome = match shards.complete(true)? {
        Some(shards) => Outcome { shards, notes: Vec::new() },
        None => complete()?,
    };
    work::tidy(out, shards)?;
    say(summary::of(shards, &outcome, start.elapsed()))
}

impl Run {
    pub fn run(self) -> Result<()> {
        let (out, shards) = (&self.target.out, self.split.shards(&self.target)?);
        let settings = self.machine.start()?;
        let plan = Plan::find_or_new(out, shards.set, self.target.polynomial, self.split.jobs)?;
        if shards.complete(false)?.is_none() {
            let jobs_left = plan.jobs - plan.present()?.len() as u64;
            let shards_left = (0..shards.count).filter(|&i| !shards.slot(i).path.exists()).count();
            let needed = bytes_for(&plan, jobs_left, plan.jobs)
                + bytes_for(&plan, shards_left as u64, shards.count);
            require_space(out, needed, "the jobs and the shards")?;
        }
        conclude(out, &shards, || {
            let mut merge = work::Merge::new(&plan, &shards, &settings);
            let lost = merge.lost_jobs(|_| true)?;
            let done = plan.jobs - lost.len() as u64;
            if done > 0 {
                note(format_args!(
                    "{}: {} of {} jobs are already done",
                    plan.set,
                    grouped(done),
                    grouped(plan.jobs)
                ));
            }
            merge.compute(&lost)?;
            merge.finish()
        })
    }
}

impl Job {
    pub fn run(self) -> Result<()> {
        let (out, set, index) = (&self.target.out, self.target.set()?, self.index);
        within("job", index, self.of)?;
        let settings = self.machine.start()?;
        let plan = Plan::new(out, set, self.target.polynomial.unwrap_or(Form::Simple), self.of);
        let shards = Shards::new(out, set, None)?;
        let _lock = Lock::shared(&shards)?;
        // A late twin of this job must not leave a stray file beside the finished set.
        if !plan.folder().exists() && shards.complete(false)?.is_some() {
            return say(format_args!("{set} is already complete in {}", shards.folder.display()));
        }
        let start = Instant::now();
        let (pair, how) = match plan.slot(index).inspect(true)? {
            Condition::Sound(pair) => (pair, "were already there".into()),
            other => {
                if let Condition::Damaged(cause) = other {
                    note(cause);
                }
                require_space(out, bytes_for(&plan, 1, plan.jobs), "this job")?;
                (
                    plan.compute(&[index], &settings)?.remove(0),
                    format!("found in {}", duration(start.elapsed())),
                )
            }
        };
        say(format_args!("{}: {} points of {set} {how}", pair.path.display(), grouped(pair.points)))
    }
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let (out, shards) = (&self.target.out, self.split.shards(&self.target)?);
        let (set, settings) = (shards.set, self.machine.start()?);
        let plan = || {
            let none = || {
                Error::Refused(format!(
                    "{}: no such jobs of {set} are there: `search job` or `search run` computes them",
                    out.join("jobs").display()
                ))
            };
            Plan::find(out, set, self.target.polynomial, self.split.jobs)?.ok_or_else(none)
        };
        if shards.complete(false)?.is_none() {
            plan()?;
        }
        let Some((part, parts)) = self.part.zip(self.parts) else {
            return conclude(out, &shards, || {
                work::Merge::new(&plan()?, &shards, &settings).finish()
            });
        };
        within("part", part, parts)?;
        let _lock = Lock::shared(&shards)?;
        let range = shards.part(part, parts);
        if shards.complete(false)?.is_none() {
            work::Merge::new(&plan()?, &shards, &settings).merge(range.clone())?;
        }
        let (count, folder) = (counted(range.count(), "shard"), shards.folder.display());
        say(format_args!("{set}: part {part} of {parts} is merged: {count} in {folder}"))
    }
}
