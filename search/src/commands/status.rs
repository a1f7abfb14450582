//! `search status`: what is done, missing and damaged under a folder.

use super::say;
use crate::error::{At, Error, Result};
use crate::work::{Condition, Plan, Shards, Slot};
use mandelcert_certificates::names;
use mandelcert_cli::{Progress, duration, grouped, sets};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Runs of missing files and damaged files shown to a person. JSON has them all.
const SHOWN: usize = 8;

#[derive(clap::Args)]
pub struct Status {
    /// The folder given to --out
    #[arg(value_name = "DIR")]
    out: PathBuf,
    /// Read only the headers, which misses damage within a file
    #[arg(long)]
    quick: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// The jobs of one plan, or the shards of one set.
#[derive(Serialize)]
struct Files {
    folder: String,
    total: u64,
    done: u64,
    missing: u64,
    /// The first and the last index of each run of missing files.
    missing_ranges: Vec<[u64; 2]>,
    damaged: Vec<Damage>,
    #[serde(skip)]
    roots: u64,
}

#[derive(Serialize)]
struct Damage {
    index: u64,
    cause: String,
}

#[derive(Serialize)]
struct Jobs {
    #[serde(flatten)]
    files: Files,
    /// To compute the jobs that are left, on one core, going by those that are done.
    core_seconds_left: Option<f64>,
}

#[derive(Serialize)]
struct SetStatus {
    set: String,
    complete: bool,
    /// Decimal strings, as in reports.
    roots_expected: String,
    roots_in_shards: String,
    jobs: Vec<Jobs>,
    shards: Files,
}

impl Status {
    pub fn run(self) -> Result<()> {
        std::fs::read_dir(&self.out).at(&self.out)?;
        let plans = Plan::found_in(&self.out)?;
        let mut sets: BTreeSet<_> = plans.iter().map(|plan| plan.set).collect();
        sets.extend(sets_with_folders(&self.out));
        if sets.is_empty() {
            return Err(Error::Refused(format!(
                "{}: no search has written there",
                self.out.display()
            )));
        }
        let statuses =
            sets.into_iter().map(|set| self.of_set(set, &plans)).collect::<Result<Vec<_>>>()?;
        if self.json {
            return say(format_args!("{:#}", serde_json::json!({ "sets": statuses })));
        }
        statuses.iter().try_for_each(say)
    }

    fn of_set(&self, set: Set, plans: &[Plan]) -> Result<SetStatus> {
        let layout = Shards::new(&self.out, set, None)?;
        let all: Vec<_> = (0..layout.count).collect();
        let shards = self.survey(&layout.folder, layout.count, &all, |index| layout.slot(index))?;
        let jobs = plans.iter().filter(|plan| plan.set == set).map(|plan| self.of_plan(plan));
        Ok(SetStatus {
            set: set.to_string(),
            complete: shards.done == shards.total && shards.roots == set.count(),
            roots_expected: set.count().to_string(),
            roots_in_shards: shards.roots.to_string(),
            jobs: jobs.collect::<Result<_>>()?,
            shards,
        })
    }

    fn of_plan(&self, plan: &Plan) -> Result<Jobs> {
        let present = plan.present()?;
        let files = self.survey(&plan.folder(), plan.jobs, &present, |job| plan.slot(job))?;
        let seconds: Vec<_> =
            present.iter().filter_map(|&job| Some(plan.note(job)?.seconds)).collect();
        let mean =
            (!seconds.is_empty()).then(|| seconds.iter().sum::<f64>() / seconds.len() as f64);
        Ok(Jobs {
            core_seconds_left: mean.map(|mean| mean * (files.total - files.done) as f64),
            files,
        })
    }

    /// `candidates` are the indices that may have a file, in order.
    fn survey(
        &self,
        folder: &Path,
        total: u64,
        candidates: &[u64],
        slot: impl Fn(u64) -> Slot + Sync,
    ) -> Result<Files> {
        let folder = folder.display().to_string();
        let progress = Progress::new(folder.clone(), candidates.len() as u64, "files");
        let inspect =
            |&index: &u64| slot(index).inspect(!self.quick).inspect(|_| progress.advance(1));
        let conditions: Vec<_> = candidates.par_iter().map(inspect).collect::<Result<_>>()?;
        let (mut done, mut roots, mut damaged, mut there) = (0, 0, Vec::new(), Vec::new());
        for (&index, condition) in candidates.iter().zip(conditions) {
            match condition {
                Condition::Missing => continue,
                Condition::Damaged(cause) => damaged.push(Damage { index, cause }),
                Condition::Sound(pair) => (done, roots) = (done + 1, roots + pair.roots()),
            }
            there.push(index);
        }
        let starts = std::iter::once(0).chain(there.iter().map(|index| index + 1));
        let gaps =
            starts.zip(there.iter().copied().chain([total])).filter(|(start, end)| start < end);
        let missing_ranges = gaps.map(|(start, end)| [start, end - 1]).collect();
        Ok(Files {
            folder,
            total,
            done,
            missing: total - there.len() as u64,
            missing_ranges,
            damaged,
            roots,
        })
    }
}

fn sets_with_folders(out: &Path) -> impl Iterator<Item = Set> {
    let supported = sets().filter_map(|set| crate::limits::supported(set).ok());
    supported.filter(move |&set| out.join(names::folder(set)).is_dir())
}

impl Display for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [done, total, missing] = [self.done, self.total, self.missing].map(grouped);
        write!(
            f,
            "{done} of {total} done, {missing} missing, {} damaged: {}",
            self.damaged.len(),
            self.folder
        )?;
        let run = |&[first, last]: &[u64; 2]| {
            if first == last { first.to_string() } else { format!("{first}-{last}") }
        };
        let runs: Vec<_> = self.missing_ranges.iter().take(SHOWN).map(run).collect();
        if self.missing > 0 && self.missing < self.total {
            let more = if self.missing_ranges.len() > SHOWN { ", ..." } else { "" };
            write!(f, "\n    missing: {}{more}", runs.join(", "))?;
        }
        self.damaged.iter().take(SHOWN).try_for_each(|damage| write!(f, "\n    {}", damage.cause))
    }
}

impl Display for SetStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.complete { "all roots found" } else { "unfinished" };
        write!(f, "{}: {state}", self.set)?;
        for Jobs { files, core_seconds_left } in &self.jobs {
            write!(f, "\n  jobs       {files}")?;
            let left =
                core_seconds_left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
            if let Some(left) = left.filter(|_| files.done < files.total) {
                write!(f, "\n  time left  about {} on one core, then the merge", duration(left))?;
            }
        }
        write!(f, "\n  shards     {}", self.shards)?;
        if !self.complete && self.shards.done == self.shards.total {
            write!(f, "\n  roots      {} of {}", self.roots_in_shards, self.roots_expected)?;
        }
        Ok(())
    }
}
