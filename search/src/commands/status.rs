//! `search status`: what is done, missing and damaged under a folder.

use super::say;
use crate::error::{At, Error, Result};
use crate::work::{Condition, Plan, Shards, Slot, list};
use mandelcert_certificates::names;
use mandelcert_cli::{Progress, duration, grouped, note, sets};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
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
    /// To make the shards that are left, on one core, going by the ledgers.
    core_seconds_left: Option<f64>,
    /// Files in the shards' folder that are no shards.
    passed_over: Vec<String>,
    /// What is wrong, beyond being unfinished.
    fault: Option<&'static str>,
}

impl Status {
    pub fn run(self) -> Result<()> {
        std::fs::read_dir(&self.out).at(&self.out)?;
        let plans = Plan::found_in(&self.out)?;
        let mut sets: BTreeSet<_> = plans.iter().map(|plan| plan.set).collect();
        sets.extend(sets_with_folders(&self.out)?);
        if sets.is_empty() {
            return Err(Error::Refused(format!(
                "{}: no search has written there",
                self.out.display()
            )));
        }
        let statuses =
            sets.into_iter().map(|set| self.of_set(set, &plans)).collect::<Result<Vec<_>>>()?;
        if self.json {
            say(format_args!("{:#}", serde_json::json!({ "sets": statuses })))?;
        } else {
            statuses.iter().try_for_each(say)?;
        }
        if self.quick {
            note("only headers were read, so damage within a file would not show");
        }
        let fault = |status: &SetStatus| Some(format!("{} {}", status.set, status.fault?));
        match statuses.iter().filter_map(fault).collect::<Vec<_>>() {
            faults if faults.is_empty() => Ok(()),
            faults => Err(Error::Incomplete(faults.join("; "))),
        }
    }

    fn of_set(&self, set: Set, plans: &[Plan]) -> Result<SetStatus> {
        let layout = Shards::new(&self.out, set, None)?;
        let all: Vec<_> = (0..layout.count).collect();
        let shards = self.survey(&layout.folder, layout.count, &all, |index| layout.slot(index))?;
        let jobs = plans.iter().filter(|plan| plan.set == set).map(|plan| self.of_plan(plan));
        let jobs: Vec<_> = jobs.collect::<Result<_>>()?;
        let is_whole = shards.done == shards.total;
        let is_damaged = |files: &Files| !files.damaged.is_empty();
        let faults = [
            (is_damaged(&shards), "has damaged shards"),
            (jobs.iter().any(|jobs| is_damaged(&jobs.files)), "has damaged jobs"),
            (layout.refuse_others().is_err(), "is split in two ways"),
            (is_whole && shards.roots != set.count(), "has the wrong number of roots"),
            (!is_whole && jobs.is_empty() && !layout.is_under_way()?, "lacks shards"),
        ];
        let seconds = all.par_iter().filter_map(|&shard| Some(layout.ledger(shard)?.seconds));
        let seconds = seconds.filter(|_| jobs.is_empty()).collect();
        let passed_over = layout.strangers()?;
        Ok(SetStatus {
            set: set.to_string(),
            complete: is_whole && shards.roots == set.count(),
            core_seconds_left: shards.seconds_left(seconds),
            passed_over: passed_over.iter().map(|path| path.display().to_string()).collect(),
            fault: faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault)),
            roots_expected: set.count().to_string(),
            roots_in_shards: shards.roots.to_string(),
            jobs,
            shards,
        })
    }

    fn of_plan(&self, plan: &Plan) -> Result<Jobs> {
        let present = plan.present()?;
        let files = self.survey(&plan.folder(), plan.jobs, &present, |job| plan.slot(job))?;
        let seconds = present.iter().filter_map(|&job| Some(plan.note(job)?.seconds)).collect();
        Ok(Jobs { core_seconds_left: files.seconds_left(seconds), files })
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

/// The sets that have a folder under `out`, or something in its place. What else is beside those
/// folders is named.
fn sets_with_folders(out: &Path) -> Result<Vec<Set>> {
    let supported = sets().filter_map(|set| crate::limits::supported(set).ok());
    let by_folder: BTreeMap<_, _> = supported.map(|set| (names::folder(set), set)).collect();
    let mut found = Vec::new();
    for family in ["hyp", "mis"].map(Path::new) {
        let folder = out.join(family);
        if folder.is_symlink() {
            folder.metadata().at(&folder)?;
        }
        for name in list(&folder)? {
            match by_folder.get(&family.join(&name)) {
                Some(&set) => found.push(set),
                None => note(format_args!(
                    "{}: passed over, as it is no set's folder",
                    folder.join(name).display()
                )),
            }
        }
    }
    Ok(found)
}

impl Files {
    /// Given the seconds that some of them took.
    fn seconds_left(&self, seconds: Vec<f64>) -> Option<f64> {
        let mean = seconds.iter().sum::<f64>() / seconds.len() as f64;
        (!seconds.is_empty()).then_some(mean * (self.total - self.done) as f64)
    }
}

fn time_left(f: &mut fmt::Formatter<'_>, seconds: Option<f64>, then: &str) -> fmt::Result {
    let left = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match left.filter(|left| !left.is_zero()) {
        Some(left) => write!(f, "\n  time left  about {} on one core{then}", duration(left)),
        None => Ok(()),
    }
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
        let state = if self.complete { "all roots found, not proved" } else { "unfinished" };
        let state = self.fault.unwrap_or(state);
        write!(f, "{}: {state}", self.set)?;
        for Jobs { files, core_seconds_left } in &self.jobs {
            write!(f, "\n  jobs       {files}")?;
            time_left(f, *core_seconds_left, ", then the merge")?;
        }
        write!(f, "\n  shards     {}", self.shards)?;
        time_left(f, self.core_seconds_left, "")?;
        if !self.complete && self.shards.done == self.shards.total {
            write!(f, "\n  roots      {} of {}", self.roots_in_shards, self.roots_expected)?;
        }
        self.passed_over
            .iter()
            .try_for_each(|path| write!(f, "\n  passed over, as it is no shard: {path}"))
    }
}
