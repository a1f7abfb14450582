//! Makes the files of one set, and has nothing proved.

use super::drive::{Task, Work};
use super::goal::{Layout, Shard};
use super::machine::Engine;
use super::standing::{Content, Need, Want, add_up, at_fault, survey};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::limits::supported;
use crate::roots::{Form, Statistics};
use crate::work::{Condition, Cuts, Jobs, Plan, Presence, Recipe, Shards, Split, Stored};
use crate::work::{queue, require_space, sweep};
use mandelcert_certificates::nset;
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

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
pub enum Wanted {
    /// The jobs are then removed.
    All,
    /// It is made from nothing.
    Shard(u64),
    /// One of so many equal parts.
    Part(u64, u64),
}

/// Sound files.
#[derive(Default)]
pub struct Found {
    pub folder: PathBuf,
    pub files: Vec<Stored>,
    /// The points of those that were made now, and what that took.
    pub made: Option<(u64, Statistics)>,
}

fn within(what: &str, index: u64, of: u64) -> Result<()> {
    let last = of.saturating_sub(1);
    let cause = format!("there is no {what} {index} of {of}: they count from 0 to {last}");
    if index < of { Ok(()) } else { Err(Error::Refused(cause)) }
}

impl Engine<'_> {
    /// Makes those of the shards that are missing, damaged or at fault.
    pub fn find(&self, finding: &Finding, wanted: Wanted) -> Result<Found> {
        self.within(|context| finding.run(context, wanted))
    }

    /// Computes one job of `of`, unless it is there. Gives no file if its set is complete already.
    pub fn job(&self, (out, set, form): (&Path, Set, Form), index: u64, of: u64) -> Result<Found> {
        within("job", index, of)?;
        let (plan, context) = (Plan::new(out, supported(set)?, form, of), &self.context);
        let (shards, slot, folder) =
            (Shards::new(out, set, None)?, plan.slot(index), plan.folder());
        // A late twin of this job must not leave a stray file beside the finished set.
        if !folder.exists() && shards.look_complete()? {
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
        require_space(context, out, shards.bytes() * shards.count / of, "this job")?;
        let _presence = Presence::announce(&folder, Some(&slot.name()), "job")?;
        let stored = self.within(|context| plan.compute(index, context))?;
        Ok(Found {
            folder,
            made: Some((stored.points, Statistics::default())),
            files: vec![stored],
        })
    }
}

impl Finding {
    /// What the folder says now. It writes nothing but to clear away litter.
    fn look(
        &self,
        context: &Context,
        wanted: Wanted,
    ) -> Result<(Layout, Option<Plan>, Range<u64>)> {
        let shards = Shards::new(&self.out, supported(self.set)?, self.split)?;
        shards.refuse_others()?;
        let (plan, indices) = match wanted {
            Wanted::Shard(index) => {
                (None, within("shard", index, shards.count).map(|()| index..index + 1)?)
            }
            Wanted::Part(part, parts) => {
                within("part", part, parts)?;
                (Plan::find(&self.out, self.set, self.form, self.jobs)?, shards.part(part, parts))
            }
            Wanted::All => {
                (Plan::find(&self.out, self.set, self.form, self.jobs)?, 0..shards.count)
            }
        };
        let absent = indices.clone().filter(|&index| shards.slot(index).file().is_none()).count();
        if self.is_merge && plan.is_none() && absent > 0 {
            return Err(Error::Refused(format!(
                "{}: no such jobs of {} are there: `search job` computes them, and `search run` needs none",
                self.out.join("jobs").display(),
                self.set,
            )));
        }
        sweep(&shards.folder)?;
        plan.as_ref().map(|plan| sweep(&plan.folder())).transpose()?;
        require_space(context, &shards.folder, absent as u64 * shards.bytes(), "the shards")?;
        Ok((Layout { shards, reports: PathBuf::new() }, plan, indices))
    }

    fn run(&self, context: &Context, wanted: Wanted) -> Result<Found> {
        // Nothing is written before the first look. The second sees what was done during the wait.
        let folder = self.look(&context.unobserved(), wanted)?.0.shards.folder;
        let _turn =
            (wanted == Wanted::All).then(|| queue(context.observer, &folder)).transpose()?;
        let (layout, plan, indices) = self.look(context, wanted)?;
        if plan.is_none() && self.jobs.is_some() && !self.is_merge {
            context.note("--jobs has no effect: no such jobs are there, and shards need none");
        }
        let (shards, plan) = (&layout.shards, plan.as_ref());
        let all: Vec<_> = indices.map(|index| Shard { layout: &layout, index }).collect();
        let want = Want { file: true, report: false, recheck: true };
        let (mut files, mut left, mut made) = (BTreeMap::new(), Vec::new(), None);
        for (shard, standing) in all.iter().zip(survey(context, &all, want, None)?) {
            left.extend((standing.need(want) == Need::Making).then_some(shard.index));
            match standing.file {
                Condition::Sound(stored) => drop(files.insert(shard.index, stored)),
                Condition::Damaged(cause) => context.note(cause),
                Condition::Missing => {}
            }
        }
        if !files.is_empty() && !left.is_empty() {
            let [done, all] = [files.len(), all.len()].map(|count| grouped(count as u64));
            context.note(format_args!("{}: {done} of {all} shards are already done", self.set));
        }
        let contents = |files: &BTreeMap<u64, Stored>| -> Vec<(u64, Content)> {
            files.iter().map(|(&index, stored)| (index, stored.into())).collect()
        };
        let earlier = contents(&files);
        self.make(context, shards, plan, &left, (&mut files, &mut made))?;
        if !add_up(shards, &contents(&files)) {
            let faulty = at_fault(context, shards, &earlier)?;
            self.make(context, shards, plan, &faulty, (&mut files, &mut made))?;
        }
        let files = files.into_values().collect::<Vec<_>>();
        if wanted == Wanted::All {
            check_seams(self.set, &files)?;
            self.tidy(context, shards, plan)?;
        }
        Ok(Found { folder, files, made })
    }

    fn make(
        &self,
        context: &Context,
        shards: &Shards,
        plan: Option<&Plan>,
        indices: &[u64],
        (files, made): (&mut BTreeMap<u64, Stored>, &mut Option<(u64, Statistics)>),
    ) -> Result<()> {
        if indices.is_empty() {
            return Ok(());
        }
        let gather = |plan: &Plan| {
            let cuts = Cuts::of(shards, context)?;
            self.admit(context, plan.gather(context, |job| cuts.touches(job, indices))?)
        };
        let (jobs, (points, statistics)) =
            (plan.map(gather).transpose()?, made.get_or_insert_default());
        jobs.iter().for_each(|jobs| statistics.add(&jobs.statistics));
        let form = plan.map(|plan| plan.form).or(self.form).unwrap_or(Form::Simple);
        let recipe = Recipe { shards, form, jobs: jobs.as_ref() };
        let task = |&index| Task { recipe, index, is_there: false, is_kept: true };
        let (tasks, place) = (&Vec::from_iter(indices.iter().map(task))[..], &*shards.folder);
        let work =
            Work { context, tasks, is_proved: false, place, is_disk_offered: true, disk: None };
        let label =
            format!("{}: {}", self.set, if self.is_merge { "merging" } else { "searching" });
        let mut causes = Vec::new();
        for (&index, outcome) in indices.iter().zip(work.run(&label, None)?) {
            for new in outcome.map_err(|cause| causes.push(cause)).into_iter().flatten() {
                *points += new.stored.points;
                statistics.add(&new.statistics);
                files.insert(index, new.stored);
            }
        }
        let Some(last) = causes.pop() else { return Ok(()) };
        causes.iter().for_each(|cause| context.note(cause));
        Err(Error::Incomplete(last))
    }

    /// Says how many jobs there are, and stops a merge that lacks too many.
    fn admit(&self, context: &Context, jobs: Jobs) -> Result<Jobs> {
        let Jobs { plan, count, first_lost, .. } = &jobs;
        let (lost, all, set) = (plan.jobs - count, grouped(plan.jobs), plan.set);
        let problem = format!(
            "{}: {} of {all} jobs are missing or damaged, from job {first_lost} on",
            plan.folder().display(),
            grouped(lost),
        );
        match lost {
            _ if !self.is_merge => context
                .note(format_args!("{set}: {} of {all} jobs are already done", grouped(*count))),
            0 => {}
            1..=MOST_LOST => context.note(format_args!("{problem}: searching their rays")),
            _ => {
                return Err(Error::Incomplete(format!(
                    "{problem}: `search status` lists them, and `search run` does without them"
                )));
            }
        }
        Ok(jobs)
    }

    /// Removes what the complete set no longer needs, and names what is left beside it.
    fn tidy(&self, context: &Context, shards: &Shards, used: Option<&Plan>) -> Result<()> {
        for plan in Plan::found_in(&self.out)?.iter().filter(|plan| plan.set == self.set) {
            let fate = match Some(plan) == used {
                true => {
                    plan.remove().map(|()| "removed the jobs, as the shards hold their roots")?
                }
                false => "kept these jobs of another plan, which the set does not need",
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
