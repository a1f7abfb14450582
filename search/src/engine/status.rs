//! What is done, missing and damaged under a folder. No signature is checked.

use super::forecast::Costs;
use super::goal::{Shard, as_begun};
use super::machine::Engine;
use super::reports::discard_mark;
use super::standing::{Want, add_up, roots, survey};
use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::work::{Condition, Plan, list};
use mandelcert_certificates::names;
use mandelcert_cli::Sets;
use mandelcert_kernel::Set;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The jobs of one plan, or the shards of one set.
#[derive(Debug, Serialize)]
pub struct Files {
    pub folder: String,
    pub total: u64,
    pub done: u64,
    pub missing: u64,
    /// The first and the last index of each run of missing files.
    pub missing_ranges: Vec<[u64; 2]>,
    pub damaged: Vec<Damage>,
}

#[derive(Debug, Serialize)]
pub struct Damage {
    pub index: u64,
    pub cause: String,
}

#[derive(Debug, Serialize)]
pub struct JobsStatus {
    #[serde(flatten)]
    pub files: Files,
    /// To compute the jobs that are left, on one core, going by those that are done.
    pub core_seconds_left: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct SetStatus {
    pub set: String,
    pub complete: bool,
    /// Decimal strings, as in reports.
    pub roots_expected: String,
    pub roots_in_shards: String,
    pub jobs: Vec<JobsStatus>,
    /// A shard that was discarded is done.
    pub shards: Files,
    /// The shards that have a signed report that passes, and those of them that were discarded.
    pub reported: u64,
    pub discarded: u64,
    /// To make the shards that are left, on one core.
    pub core_seconds_left: Option<f64>,
    /// Files in the shards' folder that are no shards.
    pub passed_over: Vec<String>,
    /// What is wrong, beyond being unfinished.
    pub fault: Option<&'static str>,
}

impl Engine<'_> {
    /// Of the sets that are `asked` for, or else of all that were begun. With `quick`, only the
    /// headers of files are read.
    pub fn status(&self, out: &Path, asked: Option<&Sets>, quick: bool) -> Result<Vec<SetStatus>> {
        std::fs::read_dir(out).at(out)?;
        let (plans, mut sets) = (Plan::found_in(out)?, sets_with_folders(&self.context, out)?);
        sets.extend(plans.iter().map(|plan| plan.set));
        if let Some(asked) = asked {
            sets = asked.iter().map(supported).collect::<std::result::Result<_, _>>()?;
        } else if sets.is_empty() {
            return Err(Error::Refused(format!("{}: no search has written there", out.display())));
        }
        let of_set = |set| self.within(|context| of_set(context, out, set, &plans, quick));
        sets.into_iter().map(of_set).collect()
    }
}

fn of_set(
    context: &Context,
    out: &Path,
    set: Set,
    plans: &[Plan],
    quick: bool,
) -> Result<SetStatus> {
    let plans = plans.iter().filter(|plan| plan.set == set);
    let jobs = plans.map(|plan| of_plan(context, plan, quick)).collect::<Result<Vec<_>>>()?;
    let split = &as_begun(out, set, None)?;
    // Where some shards have a file and none was discarded, one that has only a report was lost.
    let file = !discard_mark(split).exists() && !split.present()?.is_empty();
    let want = Want { file, report: false, recheck: !quick };
    let standings = survey(context, Shard::all(split), want, None)?;
    let there = standings.iter().filter(|it| it.task.is_none() || it.file.damage().is_some());
    let discarded = there.clone().filter(|it| matches!(it.file, Condition::Missing)).count() as u64;
    let shards = Files::new(&split.folder, split.count, there.map(|it| (it.shard.index, &it.file)));
    let (is_whole, complete) = (shards.done == shards.total, add_up(&standings));
    let faults = [
        (!shards.damaged.is_empty(), "has damaged shards"),
        (jobs.iter().any(|jobs| !jobs.files.damaged.is_empty()), "has damaged jobs"),
        (split.refuse_others().is_err(), "is split in two ways"),
        (is_whole && !complete, "has the wrong number of roots"),
        (!is_whole && jobs.is_empty() && !split.is_under_way()?, "lacks shards"),
    ];
    let each = Costs::of(split, context.instructions).making().as_secs_f64();
    Ok(SetStatus {
        set: set.to_string(),
        complete,
        roots_expected: set.count().to_string(),
        roots_in_shards: roots(&standings).to_string(),
        reported: standings.iter().filter(|it| it.report.is_some()).count() as u64,
        discarded,
        core_seconds_left: jobs.is_empty().then(|| each * (shards.total - shards.done) as f64),
        passed_over: split.strangers()?.iter().map(|path| path.display().to_string()).collect(),
        fault: faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault)),
        jobs,
        shards,
    })
}

fn of_plan(context: &Context, plan: &Plan, quick: bool) -> Result<JobsStatus> {
    let there = plan.inspect(context, |_| !quick)?;
    let files = Files::new(&plan.folder(), plan.jobs, there.iter().map(|(job, file)| (*job, file)));
    let seconds: Vec<_> = there.keys().filter_map(|&job| Some(plan.note(job)?.seconds)).collect();
    let mean = (!seconds.is_empty()).then(|| seconds.iter().sum::<f64>() / seconds.len() as f64);
    let core_seconds_left = mean.map(|mean| mean * (files.total - files.done) as f64);
    Ok(JobsStatus { files, core_seconds_left })
}

impl Files {
    /// `there` has those that are done or damaged, by increasing index.
    fn new<'a>(
        folder: &Path,
        total: u64,
        there: impl Iterator<Item = (u64, &'a Condition)> + Clone,
    ) -> Files {
        let indices = there.clone().map(|(index, _)| index);
        let count = indices.clone().count() as u64;
        let starts = std::iter::once(0).chain(indices.clone().map(|index| index + 1));
        let gaps = starts.zip(indices.chain([total])).filter(|(start, end)| start < end);
        let missing_ranges = gaps.map(|(start, end)| [start, end - 1]).collect();
        let damage =
            |(index, file): (_, &Condition)| Some(Damage { index, cause: file.damage()?.into() });
        let damaged: Vec<_> = there.filter_map(damage).collect();
        let (folder, done) = (folder.display().to_string(), count - damaged.len() as u64);
        Files { folder, total, done, missing: total - count, missing_ranges, damaged }
    }
}

/// The sets for which `out` has a folder of shards or of reports, or anything else of that name.
/// The observer is told of other names in `hyp` and `mis`.
fn sets_with_folders(context: &Context, out: &Path) -> Result<BTreeSet<Set>> {
    let sets = || mandelcert_cli::sets().filter_map(|set| supported(set).ok());
    let by_folder: BTreeMap<_, _> = sets().map(|set| (names::folder(set), set)).collect();
    let reports = list(&out.join("reports"))?;
    let mut found: BTreeSet<_> =
        sets().filter(|&set| reports.contains(&names::stem(set).into())).collect();
    for family in ["hyp", "mis"].map(Path::new) {
        let folder = out.join(family);
        // `list` would take a link to nothing for an empty folder.
        if folder.is_symlink() {
            folder.metadata().at(&folder)?;
        }
        for name in list(&folder)? {
            match by_folder.get(&family.join(&name)) {
                Some(&set) => drop(found.insert(set)),
                None => context.note(format_args!(
                    "{}: passed over, as it is no set's folder",
                    folder.join(name).display()
                )),
            }
        }
    }
    Ok(found)
}
