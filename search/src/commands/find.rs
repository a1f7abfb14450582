//! `search run`, `search shard`, `search job` and `search merge`.

use super::args::{MachineArgs, SplitArgs, Target};
use super::summary;
use super::terminal::Terminal;
use crate::engine::{Engine, Finding, Found, Scope, Split};
use crate::error::Result;
use crate::limits::supported;
use crate::text::say;
use crate::work::Shards;
use clap::value_parser;
use mandelcert_cli::{SetsArgs, counted, duration, grouped};
use std::time::Instant;

#[derive(clap::Args)]
#[command(mut_group("set", |group| group.arg("sets")), mut_arg("sets", |sets| sets.conflicts_with("jobs")))]
pub struct Run {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    sets: SetsArgs,
    #[command(flatten)]
    split: SplitArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

#[derive(clap::Args)]
pub struct OneShard {
    #[command(flatten)]
    target: Target,
    /// Which shard: 0 is at the tip, -2, and J - 1 at the right of the set
    #[arg(long, value_name = "I")]
    index: u64,
    /// The number of shards, or `peer` for those that the authors' program reads
    #[arg(long = "shards", visible_alias = "of", value_name = "J")]
    of: Split,
    #[command(flatten)]
    machine: MachineArgs,
}

#[derive(clap::Args)]
pub struct OneJob {
    #[command(flatten)]
    target: Target,
    /// Which arc: 0 is at the right of the set, and J - 1 at the tip, -2
    #[arg(long, value_name = "I")]
    index: u64,
    /// The number of arcs; a merge takes up to 2^24
    #[arg(long = "jobs", visible_alias = "of", value_name = "J", value_parser = value_parser!(u64).range(1..))]
    of: u64,
    #[command(flatten)]
    machine: MachineArgs,
}

#[derive(clap::Args)]
pub struct Merge {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    split: SplitArgs,
    /// Write only the shards of part I, from 0; a merge without it then does the rest, and clears up
    #[arg(long, value_name = "I", requires = "parts")]
    part: Option<u64>,
    /// The number of parts
    #[arg(long, value_name = "P", requires = "part", value_parser = value_parser!(u64).range(1..=Shards::MAX))]
    parts: Option<u64>,
    #[command(flatten)]
    machine: MachineArgs,
}

fn whole(finding: &Finding, engine: &Engine) -> Result<()> {
    let start = Instant::now();
    let found = engine.find(finding, Scope::All)?;
    summary::of(finding.set, &found, start.elapsed()).iter().try_for_each(say)
}

/// The line on one shard or job.
fn one_file(finding: &Finding, found: &Found, start: Instant) -> String {
    let how = match found.made {
        None => "were already there".into(),
        Some(_) => format!("found in {}", duration(start.elapsed())),
    };
    let (path, points) = (found.files[0].path.display(), grouped(found.files[0].points));
    format!("{path}: {points} points of {} {how}", finding.set)
}

impl Run {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let SplitArgs { shards: split, jobs } = self.split;
        let one = || std::iter::once(self.target.finding().set).collect();
        let (sets, engine) =
            (self.sets.get().cloned().unwrap_or_else(one), self.machine.start(terminal)?);
        sets.iter().try_for_each(|set| supported(set).map(drop))?;
        let finding = |set| Finding { split, jobs, ..self.target.finding_of(set) };
        sets.iter().try_for_each(|set| whole(&finding(set), &engine))
    }
}

impl OneShard {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let finding = &Finding { split: Some(self.of), ..self.target.finding() };
        let start = Instant::now();
        let found = self.machine.start(terminal)?.find(finding, Scope::Shard(self.index))?;
        say(format_args!("{}, not yet proved", one_file(finding, &found, start)))
    }
}

impl OneJob {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let (start, finding) = (Instant::now(), &self.target.finding());
        let found = self.machine.start(terminal)?.job(finding, self.index, self.of)?;
        let (set, folder) = (finding.set, found.folder.display());
        say(match found.files.is_empty() {
            true => format!(
                "{set} is already complete in {folder}, going by the headers, and not proved"
            ),
            false => one_file(finding, &found, start),
        })
    }
}

impl Merge {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let SplitArgs { shards: split, jobs } = self.split;
        let finding = &Finding { split, jobs, is_merge: true, ..self.target.finding() };
        let Some((part, parts)) = self.part.zip(self.parts) else {
            return whole(finding, &self.machine.start(terminal)?);
        };
        let found = self.machine.start(terminal)?.find(finding, Scope::Part(part, parts))?;
        let (count, folder) = (counted(found.files.len(), "shard"), found.folder.display());
        say(format_args!("{}: part {part} of {parts} is merged: {count} in {folder}", finding.set))
    }
}
