//! How a set is split into jobs, and where their files are.

use super::disk::{list, remove};
use super::presence::sweep;
use super::stored::Slot;
use crate::error::{Error, Result};
use crate::limits::supported;
use crate::roots::{Form, Polynomial};
use mandelcert_certificates::cert::{Part, Role};
use mandelcert_certificates::{compression, names};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The most jobs in a merge, which keeps a few hundred bytes for each. Jobs that only sample a set
/// may be finer.
pub const MAX_JOBS: u64 = 1 << 24;

/// Each plan has a folder of its own, so the work of two is never mixed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plan {
    pub out: PathBuf,
    pub set: Set,
    pub form: Form,
    pub jobs: u64,
}

impl Plan {
    pub fn new(out: &Path, set: Set, form: Form, jobs: u64) -> Plan {
        let form = if set.preperiod() == 0 { Form::Simple } else { form };
        Plan { out: out.to_owned(), set, form, jobs }
    }

    /// The plans that have a folder under `out`.
    pub fn found_in(out: &Path) -> Result<Vec<Plan>> {
        let parse = |name: &OsString| {
            let set = supported(names::parse(Path::new(name))?.set.ok()?).ok()?;
            let (head, jobs) = name.to_str()?.rsplit_once("_of_")?;
            let form = if head.ends_with("_full") { Form::Full } else { Form::Simple };
            let plan = Plan::new(out, set, form, jobs.parse().ok().filter(|&jobs| jobs > 0)?);
            (plan.folder().file_name() == Some(name)).then_some(plan)
        };
        let mut plans: Vec<_> = list(&out.join("jobs"))?.iter().filter_map(parse).collect();
        plans.sort();
        Ok(plans)
    }

    /// The one plan under `out` that fits what the user said, if there is one.
    pub fn find(
        out: &Path,
        set: Set,
        form: Option<Form>,
        jobs: Option<u64>,
    ) -> Result<Option<Plan>> {
        let mut plans = Plan::found_in(out)?;
        plans.retain(|plan| {
            *plan == Plan::new(out, set, form.unwrap_or(plan.form), jobs.unwrap_or(plan.jobs))
        });
        plans.retain(|plan| plan.jobs <= MAX_JOBS);
        if plans.len() > 1 {
            // Among unfinished attempts, the only one that has all its jobs is the one meant.
            let mut whole = Vec::new();
            for plan in &plans {
                whole.extend((plan.present()?.len() as u64 == plan.jobs).then(|| plan.clone()));
            }
            if whole.len() == 1 {
                return Ok(whole.pop());
            }
            let folders: Vec<_> =
                plans.iter().map(|plan| plan.folder().display().to_string()).collect();
            let folders = folders.join(", ");
            return Err(Error::Refused(format!(
                "{set} was split in several ways ({folders}): choose one with --jobs or --polynomial"
            )));
        }
        Ok(plans.pop())
    }

    /// `jobs/hyp21_of_16`, or `jobs/mis03-16_full_of_4`.
    pub fn folder(&self) -> PathBuf {
        let full = if self.form == Form::Full { "_full" } else { "" };
        self.out.join("jobs").join(format!("{}{full}_of_{}", names::stem(self.set), self.jobs))
    }

    fn name(&self, job: u64) -> String {
        format!(
            "{}_job{job:0width$}.nset",
            names::stem(self.set),
            width = self.jobs.to_string().len()
        )
    }

    pub fn slot(&self, job: u64) -> Slot {
        let part = Part { set: self.set, role: Role::Job, index: job, of: self.jobs };
        Slot { path: self.folder().join(self.name(job)), part }
    }

    /// The jobs that have an `.nset` file, sound or not, compressed or not, in order.
    pub(super) fn present(&self) -> Result<Vec<u64>> {
        let parse = |name: &OsString| {
            let name = compression::plain(Path::new(name));
            let job = name.to_str()?.strip_suffix(".nset")?.rsplit_once("_job")?.1.parse().ok()?;
            (job < self.jobs && name == Path::new(&self.name(job))).then_some(job)
        };
        let mut jobs: Vec<_> = list(&self.folder())?.iter().filter_map(parse).collect();
        jobs.sort_unstable();
        jobs.dedup();
        Ok(jobs)
    }

    /// The rays of a job: equal arcs of the level line, from the right of the set to its tip.
    pub fn rays(&self, job: u64) -> Range<u64> {
        let rays = u128::from(Polynomial::new(self.set, self.form).rays());
        let start = |job: u64| (rays * u128::from(job) / u128::from(self.jobs)) as u64;
        start(job)..start(job + 1)
    }

    /// The empty file by which early builds of release 0.1 note that they have merged a shard.
    pub(super) fn marker(&self, shard: u64, of: u64) -> PathBuf {
        self.folder().join(format!("merged_{shard}_of_{of}"))
    }

    /// Removes the jobs, and their folder unless something else is in it.
    pub fn remove(&self) -> Result<()> {
        let (folder, start) = (self.folder(), format!("{}_job", names::stem(self.set)));
        let is_ours = |name: &&OsString| {
            let (name, ends) = (name.to_string_lossy(), [".nset", ".cert", ".json"]);
            name.starts_with("merged_")
                || name.starts_with(&start) && ends.iter().any(|end| name.ends_with(end))
        };
        sweep(&folder)?;
        list(&folder)?
            .par_iter()
            .filter(is_ours)
            .try_for_each(|name| remove(&folder.join(name)))?;
        let _ = std::fs::remove_dir(&folder);
        let _ = std::fs::remove_dir(self.out.join("jobs"));
        Ok(())
    }
}
