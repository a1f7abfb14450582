//! `search run`, `search shard`, `search job` and `search merge`.

use super::args::{Machine, Split, Target};
use super::{say, summary};
use crate::error::{Error, Result};
use crate::roots::Form;
use crate::work::{
    Condition, Count, Plan, Presence, Settings, Shards, Work, queue, require_space, sweep,
};
use clap::value_parser;
use mandelcert_cli::{counted, duration, grouped, note};
use std::ops::Range;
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
pub struct Shard {
    #[command(flatten)]
    target: Target,
    /// Which shard: 0 is at the tip, -2, and J - 1 at the right of the set
    #[arg(long, value_name = "I")]
    index: u64,
    /// The number of shards, or `peer` for those that the authors' program reads
    #[arg(long, value_name = "J")]
    of: Count,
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

fn within(what: &str, index: u64, of: u64) -> Result<()> {
    match index < of {
        true => Ok(()),
        false => Err(Error::Refused(format!(
            "there is no {what} {index} of {of}: they count from 0 to {}",
            of - 1
        ))),
    }
}

impl Target {
    fn work<'a>(
        &self,
        shards: &'a Shards,
        settings: &'a Settings,
        plan: Option<&'a Plan>,
    ) -> Work<'a> {
        let form = plan.map(|plan| plan.form).or(self.polynomial).unwrap_or(Form::Simple);
        Work { shards, settings, form, plan, is_merge: false }
    }
}

/// Clears away the litter of killed processes, and then sees that there is disk for these shards.
fn make_room(work: &Work, indices: Range<u64>) -> Result<()> {
    sweep(&work.shards.folder)?;
    work.plan.map(|plan| sweep(&plan.folder())).transpose()?;
    work.require_space(indices)
}

/// Completes the set unless it is so already, and clears up.
fn conclude(target: &Target, work: &Work) -> Result<()> {
    let (start, shards) = (Instant::now(), work.shards);
    make_room(work, 0..shards.count)?;
    let _turn = queue(&shards.folder)?;
    let _presence = Presence::of_set(shards)?;
    let outcome = work.complete()?;
    for plan in Plan::found_in(&target.out)?.iter().filter(|plan| plan.set == shards.set) {
        let folder = plan.folder();
        if Some(plan) == work.plan {
            plan.remove()?;
            note(format_args!(
                "{}: removed the jobs, as the shards hold their roots",
                folder.display()
            ));
        } else {
            note(format_args!(
                "{}: kept these jobs of another plan, which the set does not need",
                folder.display()
            ));
        }
    }
    shards.tidy()?;
    for path in shards.strangers()? {
        note(format_args!("{}: passed over, as it is no shard", path.display()));
    }
    say(summary::of(shards, &outcome, start.elapsed()))
}

impl Run {
    pub fn run(self) -> Result<()> {
        let (target, shards) = (&self.target, self.split.shards(&self.target)?);
        let settings = self.machine.start()?;
        let plan = Plan::find(&target.out, shards.set, target.polynomial, self.split.jobs)?;
        if plan.is_none() && self.split.jobs.is_some() {
            note("--jobs has no effect: no such jobs are there, and shards need none");
        }
        conclude(target, &target.work(&shards, &settings, plan.as_ref()))
    }
}

impl Shard {
    pub fn run(self) -> Result<()> {
        let (start, set, index) = (Instant::now(), self.target.set()?, self.index);
        let shards = Shards::new(&self.target.out, set, Some(self.of))?;
        within("shard", index, shards.count)?;
        let settings = self.machine.start()?;
        let work = self.target.work(&shards, &settings, None);
        make_room(&work, index..index + 1)?;
        let _presence = Presence::of_shard(&shards, index)?;
        let outcome = work.one(index)?;
        let how = match outcome.made.is_empty() {
            true => "were already there".into(),
            false => format!("found in {}", duration(start.elapsed())),
        };
        let pair = &outcome.shards[&index];
        let (path, points) = (pair.path.display(), grouped(pair.points));
        say(format_args!("{path}: {points} points of {set} {how}, not yet proved"))
    }
}

impl Job {
    pub fn run(self) -> Result<()> {
        let (out, set, index) = (&self.target.out, self.target.set()?, self.index);
        within("job", index, self.of)?;
        let settings = self.machine.start()?;
        let plan = Plan::new(out, set, self.target.polynomial.unwrap_or(Form::Simple), self.of);
        let (shards, slot) = (Shards::new(out, set, None)?, plan.slot(index));
        // A late twin of this job must not leave a stray file beside the finished set.
        if !plan.folder().exists() && shards.look_complete()? {
            let folder = shards.folder.display();
            return say(format_args!(
                "{set} is already complete in {folder}, going by the headers, and not proved"
            ));
        }
        let start = Instant::now();
        let (pair, how) = match slot.inspect(true)? {
            Condition::Sound(pair) => (pair, "were already there".into()),
            other => {
                if let Condition::Damaged(cause) = other {
                    note(cause);
                }
                sweep(&plan.folder())?;
                require_space(out, shards.bytes() * shards.count / plan.jobs, "this job")?;
                let _presence = Presence::announce(&plan.folder(), slot.stem(), "job")?;
                (plan.compute(index, &settings)?, format!("found in {}", duration(start.elapsed())))
            }
        };
        say(format_args!("{}: {} points of {set} {how}", pair.path.display(), grouped(pair.points)))
    }
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let (target, shards) = (&self.target, self.split.shards(&self.target)?);
        let (set, settings) = (shards.set, self.machine.start()?);
        let plan = Plan::find(&target.out, set, target.polynomial, self.split.jobs)?;
        if plan.is_none() && shards.all()?.is_none() {
            return Err(Error::Refused(format!(
                "{}: no such jobs of {set} are there: `search job` computes them, and `search run` needs none",
                target.out.join("jobs").display()
            )));
        }
        let work = Work { is_merge: true, ..target.work(&shards, &settings, plan.as_ref()) };
        let Some((part, parts)) = self.part.zip(self.parts) else { return conclude(target, &work) };
        within("part", part, parts)?;
        let range = shards.part(part, parts);
        if plan.is_some() {
            make_room(&work, range.clone())?;
            let _presence = Presence::of_set(&shards)?;
            work.update(range.clone())?;
        }
        let (count, folder) = (counted(range.count(), "shard"), shards.folder.display());
        say(format_args!("{set}: part {part} of {parts} is merged: {count} in {folder}"))
    }
}
