//! Makes the files of one set, and has nothing proved.

use super::drive::{Outcome, Task, Work};
use super::goal::Shard;
use super::machine::Engine;
use super::standing::{Want, add_up, complete, survey, tasks};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::limits::supported;
use crate::roots::{Form, Statistics};
use crate::work::{Condition, Cuts, Jobs, Plan, Presence, Shards, Split, Stored};
use crate::work::{lock, require_space, sweep};
use mandelcert_certificates::nset;
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use std::ops::Range;
use std::path::PathBuf;

/// A merge searches the rays of up to this many lost jobs itself. With more, it was started too early.
const MOST_LOST: u64 = 16;

#[derive(Clone, Debug)]
pub struct Finding {
    pub set: Set,
    pub out: PathBuf,
    /// By default, as the set was begun, or else by its order.
    pub split: Option<Split>,
    pub form: Option<Form>,
    /// Which plan of jobs to take roots from, if several are there.
    pub jobs: Option<u64>,
    /// Whether nearly all the jobs have to be there.
    pub is_merge: bool,
}

/// Which shards of the set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Once they are done, the jobs are removed.
    All,
    /// That of this index, which is made without jobs.
    Shard(u64),
    /// Those of one part, of so many equal parts.
    Part(u64, u64),
}

/// The sound files of the shards or the job that were asked for.
#[derive(Default)]
pub struct Found {
    pub folder: PathBuf,
    pub files: Vec<Stored>,
    /// The points of those that were made now, and what that took.
    pub made: Option<(u64, Statistics)>,
}

fn require_below(what: &str, index: u64, of: u64) -> Result<()> {
    let last = of.saturating_sub(1);
    let cause = format!("there is no {what} {index} of {of}: they count from 0 to {last}");
    if index < of { Ok(()) } else { Err(Error::Refused(cause)) }
}

impl Engine<'_> {
    /// Makes those of the shards that are missing, damaged or at fault.
    pub fn find(&self, finding: &Finding, scope: Scope) -> Result<Found> {
        self.within(|context| finding.shards(context, scope))
    }

    /// Computes one job of `of`, unless it is there. Gives no file if its set is complete already.
    pub fn job(&self, finding: &Finding, index: u64, of: u64) -> Result<Found> {
        self.within(|context| finding.job(context, index, of))
    }
}

impl Finding {
    fn job(&self, context: &Context, index: u64, of: u64) -> Result<Found> {
        require_below("job", index, of)?;
        let shards = Shards::new(&self.out, supported(self.set)?, None)?;
        let plan = Plan::new(&self.out, self.set, self.form.unwrap_or(Form::Simple), of);
        let (slot, folder) = (plan.slot(index), plan.folder());
        // A late twin of this job must not leave a stray file beside the finished set.
        if !folder.exists()
            && shards.present()?.len() as u64 == shards.count
            && add_up(&survey(context, Shard::all(&shards), Want::HEADERS, None)?)
        {
            return Ok(Found { folder: shards.folder, ..Found::default() });
        }
        match slot.inspect(true)? {
            Condition::Sound(stored) => {
                return Ok(Found { folder, files: vec![stored], made: None });
            }
            Condition::Damaged(cause) => context.note(cause),
            Condition::Missing => {}
        }
        sweep(&folder)?;
        require_space(context, &self.out, shards.bytes() * shards.count / of, "this job")?;
        let _presence = Presence::announce(&folder, Some(&slot.name()), "job")?;
        let stored = plan.compute(index, context)?;
        let made = Some((stored.points, Statistics::default()));
        Ok(Found { folder, files: vec![stored], made })
    }

    /// What the folder says now. It writes nothing but to clear away litter.
    fn look(&self, context: &Context, scope: Scope) -> Result<(Shards, Option<Plan>, Range<u64>)> {
        let shards = Shards::new(&self.out, supported(self.set)?, self.split)?;
        shards.refuse_others()?;
        let indices = match scope {
            Scope::All => 0..shards.count,
            Scope::Shard(at) => require_below("shard", at, shards.count).map(|()| at..at + 1)?,
            Scope::Part(at, of) => require_below("part", at, of).map(|()| shards.part(at, of))?,
        };
        let plan = match scope {
            Scope::Shard(_) => None,
            _ => Plan::find(&self.out, self.set, self.form, self.jobs)?,
        };
        let absent =
            indices.end - indices.start - shards.present()?.range(indices.clone()).count() as u64;
        if self.is_merge && plan.is_none() && absent > 0 {
            return Err(Error::Refused(format!(
                "{}: no such jobs of {} are there: `search job` computes them, and `search run` needs none",
                self.out.join("jobs").display(),
                self.set,
            )));
        }
        sweep(&shards.folder)?;
        plan.iter().try_for_each(|plan| sweep(&plan.folder()))?;
        require_space(context, &shards.folder, absent * shards.bytes(), "the shards")?;
        Ok((shards, plan, indices))
    }

    fn shards(&self, context: &Context, scope: Scope) -> Result<Found> {
        // The lock makes the folder, so a first look refuses what cannot be done before that.
        let lock = || lock(context, &self.look(&context.unobserved(), scope)?.0.folder);
        let _lock = (scope == Scope::All).then(lock).transpose()?;
        let (shards, plan, indices) = self.look(context, scope)?;
        if plan.is_none() && self.jobs.is_some() && !self.is_merge {
            context.note("--jobs has no effect: no such jobs are there, and shards need none");
        }
        let want = Want { recheck: true, ..Want::HEADERS };
        let all = indices.map(|index| Shard { shards: &shards, index });
        let mut standings = survey(context, all, want, None)?;
        standings.iter().filter_map(|it| it.file.damage()).for_each(|cause| context.note(cause));
        let (all, left) = (standings.len(), tasks(&standings).len());
        if 0 < left && left < all {
            let [done, all] = [all - left, all].map(|count| grouped(count as u64));
            context.note(format_args!("{}: {done} of {all} shards are already done", self.set));
        }
        let mut made = None;
        let make = |tasks: &[Task]| self.make(context, tasks, &plan, made.get_or_insert_default());
        if let Some((last, others)) = complete(context, &mut standings, want, make)?.split_last() {
            others.iter().for_each(|cause| context.note(cause));
            return Err(Error::Incomplete(last.clone()));
        }
        let files = Vec::from_iter(standings.into_iter().filter_map(|it| it.file.sound()));
        if scope == Scope::All {
            check_seams(self.set, &files)?;
            self.tidy(context, &shards, plan.as_ref())?;
        }
        Ok(Found { folder: shards.folder, files, made })
    }

    /// Does the tasks, and adds their points and their statistics to the totals.
    fn make(
        &self,
        context: &Context,
        tasks: &[Task],
        plan: &Option<Plan>,
        (points, statistics): &mut (u64, Statistics),
    ) -> Result<Vec<Outcome>> {
        let jobs = plan.as_ref().map(|plan| self.gather(context, plan, tasks)).transpose()?;
        let (form, jobs) = (plan.as_ref().map(|plan| plan.form).or(self.form), jobs.as_ref());
        jobs.iter().for_each(|jobs| statistics.add(&jobs.statistics));
        let verb = if self.is_merge { "merging" } else { "searching" };
        let out = &tasks[0].shard.shards.folder;
        let work = Work { context, tasks, form, jobs, out, discard: None };
        let outcomes = work.run(&format!("{}: {verb}", self.set), None)?;
        for made in outcomes.iter().flatten().flat_map(|done| &done.made) {
            *points += made.stored.points;
            statistics.add(&made.statistics);
        }
        Ok(outcomes)
    }

    /// The jobs for these tasks. Says how many there are, and stops a merge that lacks too many.
    fn gather(&self, context: &Context, plan: &Plan, tasks: &[Task]) -> Result<Jobs> {
        let cuts = Cuts::of(tasks[0].shard.shards, context)?;
        let indices = Vec::from_iter(tasks.iter().map(|task| task.shard.index));
        let jobs = plan.gather(context, |job| cuts.touches(job, &indices))?;
        let (lost, done, all) = (plan.jobs - jobs.count, grouped(jobs.count), grouped(plan.jobs));
        let problem = format!(
            "{}: {} of {all} jobs are missing or damaged, from job {} on",
            plan.folder().display(),
            grouped(lost),
            jobs.first_lost,
        );
        if !self.is_merge {
            context.note(format_args!("{}: {done} of {all} jobs are already done", self.set));
        } else if lost > MOST_LOST {
            return Err(Error::Incomplete(format!(
                "{problem}: `search status` lists them, and `search run` does without them"
            )));
        } else if lost > 0 {
            context.note(format_args!("{problem}: searching their rays"));
        }
        Ok(jobs)
    }

    /// Removes what the complete set no longer needs, and names what is left beside it.
    fn tidy(&self, context: &Context, shards: &Shards, used: Option<&Plan>) -> Result<()> {
        for plan in Plan::found_in(&self.out)?.iter().filter(|plan| plan.set == self.set) {
            let fate = if Some(plan) == used {
                plan.remove()?;
                "removed the jobs, as the shards hold their roots"
            } else {
                "kept these jobs of another plan, which the set does not need"
            };
            context.note(format_args!("{}: {fate}", plan.folder().display()));
        }
        shards.tidy()?;
        for path in shards.strangers()? {
            context.note(format_args!("{}: passed over, as it is no shard", path.display()));
        }
        Ok(())
    }
}

/// The checker wants a gap in Re between shards. Two roots that close to a cut are all but
/// impossible, but must not go unnoticed.
fn check_seams(set: Set, files: &[Stored]) -> Result<()> {
    let gap = u128::from(nset::separation(set));
    let mut spans: Vec<_> =
        files.iter().filter_map(|file| Some((file.span?, &file.path))).collect();
    spans.sort_unstable();
    match spans.windows(2).find(|two| two[1].0.0.saturating_sub(two[0].0.1) < gap) {
        None => Ok(()),
        Some(two) => Err(Error::Incomplete(format!(
            "{}: starts too near the end of {}: move the shards away, and give another --shards",
            two[1].1.display(),
            two[0].1.display(),
        ))),
    }
}
