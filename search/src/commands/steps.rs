//! `search run`, `search shard`, `search job` and `search merge`.

use super::args::{MachineArgs, SplitArgs, Target};
use super::summary;
use super::terminal::Terminal;
use crate::engine::{Finding, Form, Found, Split, Wanted};
use crate::error::Result;
use crate::text::say;
use crate::work::Shards;
use clap::value_parser;
use mandelcert_cli::{counted, duration, grouped};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    split: SplitArgs,
    #[command(flatten)]
    machine: MachineArgs,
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
    of: Split,
    #[command(flatten)]
    machine: MachineArgs,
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

fn whole(finding: &Finding, machine: &MachineArgs, terminal: &Terminal) -> Result<()> {
    let start = Instant::now();
    let found = machine.start(terminal)?.find(finding, Wanted::All)?;
    summary::of(finding.set, &found, start.elapsed()).iter().try_for_each(say)
}

/// The line on one shard or job.
fn one_file(target: &Target, found: &Found, start: Instant) -> String {
    let how = match found.made {
        None => "were already there".into(),
        Some(_) => format!("found in {}", duration(start.elapsed())),
    };
    let (path, points) = (found.files[0].path.display(), grouped(found.files[0].points));
    format!("{path}: {points} points of {} {how}", target.set())
}

impl Run {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        whole(
            &self.target.finding(self.split.shards, self.split.jobs, false),
            &self.machine,
            terminal,
        )
    }
}

impl Shard {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let (start, finding) = (Instant::now(), self.target.finding(Some(self.of), None, false));
        let found = self.machine.start(terminal)?.find(&finding, Wanted::Shard(self.index))?;
        say(format_args!("{}, not yet proved", one_file(&self.target, &found, start)))
    }
}

impl Job {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let (start, target) = (Instant::now(), &self.target);
        let (set, form) = (target.set(), target.polynomial.unwrap_or(Form::Simple));
        let found =
            self.machine.start(terminal)?.job((&target.out, set, form), self.index, self.of)?;
        if !found.files.is_empty() {
            return say(one_file(target, &found, start));
        }
        let folder = found.folder.display();
        say(format_args!(
            "{set} is already complete in {folder}, going by the headers, and not proved"
        ))
    }
}

impl Merge {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let finding = self.target.finding(self.split.shards, self.split.jobs, true);
        let Some((part, parts)) = self.part.zip(self.parts) else {
            return whole(&finding, &self.machine, terminal);
        };
        let found = self.machine.start(terminal)?.find(&finding, Wanted::Part(part, parts))?;
        let (count, folder) = (counted(found.files.len(), "shard"), found.folder.display());
        say(format_args!("{}: part {part} of {parts} is merged: {count} in {folder}", finding.set))
    }
}
