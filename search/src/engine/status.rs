//! What is done, missing and damaged under a folder. No signature is checked.

use super::forecast::Costs;
use super::goal::Layout;
use super::machine::Engine;
use super::standing::{Need, Want, add_up, survey};
use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::work::{Condition, Plan, list};
use mandelcert_certificates::names;
use mandelcert_kernel::Set;
use rayon::prelude::*;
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
    /// With `quick`, only the headers of files are read.
    pub fn status(&self, out: &Path, quick: bool) -> Result<Vec<SetStatus>> {
        std::fs::read_dir(out).at(out)?;
        self.within(|context| {
            let (plans, mut sets) = (Plan::found_in(out)?, sets_with_folders(context, out)?);
            sets.extend(plans.iter().map(|plan| plan.set));
            if sets.is_empty() {
                return Err(Error::Refused(format!(
                    "{}: no search has written there",
                    out.display()
                )));
            }
            let of_set = |set| {
                let plans = plans.iter().filter(|plan| plan.set == set);
                let jobs =
                    plans.map(|plan| of_plan(context, plan, quick)).collect::<Result<_>>()?;
                of_set(context, &Layout::new(out, set, None)?, jobs, quick)
            };
            sets.into_iter().map(of_set).collect()
        })
    }
}

fn of_set(
    context: &Context,
    layout: &Layout,
    jobs: Vec<JobsStatus>,
    quick: bool,
) -> Result<SetStatus> {
    let (split, all) = (&layout.shards, Vec::from_iter(layout.all()));
    let mut want = Want { file: false, report: false, recheck: !quick };
    let standings = survey(context, &all, want, None)?;
    // Beside other files, one that is gone was lost, unless the set is marked.
    let is_gone = |file: &Condition| matches!(file, Condition::Missing);
    want.file = !layout.discard_mark().exists() && !standings.iter().all(|it| is_gone(&it.file));
    let done = || (0..).zip(&standings).filter(|(_, it)| it.need(want) == Need::Nothing);
    let contents: Vec<_> = done().filter_map(|(index, it)| Some((index, it.content()?))).collect();
    let there = (0..).zip(&standings).filter_map(|(index, it)| match &it.file {
        Condition::Damaged(cause) => Some((index, Some(cause.clone()))),
        _ => (it.need(want) == Need::Nothing).then_some((index, None)),
    });
    let shards = Files::new(&split.folder, split.count, there.collect());
    let (is_whole, complete) = (shards.done == shards.total, add_up(split, &contents));
    let faults = [
        (!shards.damaged.is_empty(), "has damaged shards"),
        (jobs.iter().any(|jobs| !jobs.files.damaged.is_empty()), "has damaged jobs"),
        (split.refuse_others().is_err(), "is split in two ways"),
        (is_whole && !complete, "has the wrong number of roots"),
        (!is_whole && jobs.is_empty() && !split.is_under_way()?, "lacks shards"),
    ];
    let each = Costs::of(split, context.instructions).making().as_secs_f64();
    Ok(SetStatus {
        set: split.set.to_string(),
        complete,
        roots_expected: split.set.count().to_string(),
        roots_in_shards: contents
            .iter()
            .map(|(_, it)| u128::from(it.roots))
            .sum::<u128>()
            .to_string(),
        reported: standings.iter().filter(|it| it.report.is_some()).count() as u64,
        discarded: done().filter(|(_, it)| is_gone(&it.file)).count() as u64,
        core_seconds_left: jobs.is_empty().then(|| each * (shards.total - shards.done) as f64),
        passed_over: split.strangers()?.iter().map(|path| path.display().to_string()).collect(),
        fault: faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault)),
        jobs,
        shards,
    })
}

fn of_plan(context: &Context, plan: &Plan, quick: bool) -> Result<JobsStatus> {
    let (present, folder) = (plan.present()?, plan.folder());
    let phase = context.phase(folder.display(), present.len() as u64, "jobs");
    let inspect = |&job: &u64| {
        phase.advance(1)?;
        Ok(match plan.slot(job).inspect(!quick)? {
            Condition::Missing => None,
            Condition::Damaged(cause) => Some((job, Some(cause))),
            Condition::Sound(_) => Some((job, None)),
        })
    };
    let there = present.par_iter().map(inspect).filter_map(Result::transpose);
    let files = Files::new(&folder, plan.jobs, there.collect::<Result<_>>()?);
    let seconds: Vec<_> = present.iter().filter_map(|&job| Some(plan.note(job)?.seconds)).collect();
    let mean = (!seconds.is_empty()).then(|| seconds.iter().sum::<f64>() / seconds.len() as f64);
    Ok(JobsStatus {
        core_seconds_left: mean.map(|mean| mean * (files.total - files.done) as f64),
        files,
    })
}

impl Files {
    /// `there` has the indices that are not missing, in order, each with any damage.
    fn new(folder: &Path, total: u64, there: Vec<(u64, Option<String>)>) -> Files {
        let indices = || there.iter().map(|(index, _)| *index);
        let starts = std::iter::once(0).chain(indices().map(|index| index + 1));
        let gaps = starts.zip(indices().chain([total])).filter(|(start, end)| start < end);
        let missing_ranges = gaps.map(|(start, end)| [start, end - 1]).collect();
        let count = there.len() as u64;
        let damage = |(index, cause): (_, Option<_>)| Some(Damage { index, cause: cause? });
        let damaged: Vec<_> = there.into_iter().filter_map(damage).collect();
        let (folder, done) = (folder.display().to_string(), count - damaged.len() as u64);
        Files { folder, total, done, missing: total - count, missing_ranges, damaged }
    }
}

/// The sets that have a folder of shards or of reports under `out`, or something in its place. What
/// else is beside the folders of shards is named.
fn sets_with_folders(context: &Context, out: &Path) -> Result<BTreeSet<Set>> {
    let sets = || mandelcert_cli::sets().filter_map(|set| supported(set).ok());
    let by_folder: BTreeMap<_, _> = sets().map(|set| (names::folder(set), set)).collect();
    let reports = list(&out.join("reports"))?;
    let mut found: BTreeSet<_> =
        sets().filter(|&set| reports.contains(&names::stem(set).into())).collect();
    for family in ["hyp", "mis"].map(Path::new) {
        let folder = out.join(family);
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
