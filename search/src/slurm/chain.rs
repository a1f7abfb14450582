//! The stages from nothing to the combined report, and what each has left to do.

use super::request::{Request, parse_variable};
use super::signer::Signer;
use super::stage::{Stage, StageName, quote};
use crate::context::Context;
use crate::engine::{Checker, Costs, Discard, Engine, Goal, MemoryFile, Shard, Want};
use crate::engine::{add_up, in_order, survey, tasks};
use crate::error::{At, Error, Result};
use crate::roots::Form;
use crate::work::{Plan, Shards};
use mandelcert_certificates::names;
use mandelcert_certificates::report::Step;
use mandelcert_cli::SetArgs;
use mandelcert_kernel::Set;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Every part of a merge reads the header of every job, so many parts would flood a shared disk.
const MOST_PARTS: u64 = 64;
/// After its parts, the last merge still reads every shard, in this fraction of the search's time.
const MERGE_SHARE: u64 = 4;
/// For the last stage to read and judge one shard's report, on a shared disk.
const TIME_PER_REPORT: Duration = Duration::from_millis(10);

#[derive(Clone, Debug)]
pub struct Submitting {
    pub goal: Goal,
    /// If the claim was given as one set, which then names its folder and its report.
    pub set: Option<Set>,
    /// If that set is to be found in so many jobs of `search job`.
    pub jobs: Option<u64>,
    /// The variable that names a folder for discarded shards on each node.
    pub scratch_variable: Option<String>,
    /// By default, one is made.
    pub key: Option<PathBuf>,
    pub request: Request,
}

pub struct Chain<'a> {
    /// The nodes are taken to have the instructions of this machine.
    pub context: &'a Context<'a>,
    /// Its folder is absolute.
    goal: Goal,
    options: &'a Submitting,
    splits: Vec<Shards>,
    /// If the set is found in jobs of `search job`.
    plan: Option<Plan>,
    checker: Checker<'a>,
    signer: Signer,
    /// This program.
    search: PathBuf,
    /// `hyp22`, or `sets`.
    pub name: String,
    /// For scripts, logs and the record of the queue.
    pub folder: PathBuf,
}

/// The shards of each set, and any plan of jobs, by the options and by what the folder has now.
fn look(goal: &Goal, options: &Submitting) -> Result<(Vec<Shards>, Option<Plan>)> {
    let (splits, Goal { out, form, .. }) = (goal.splits(|_| true)?, goal);
    let Some(set) = options.set.filter(|_| goal.discard.is_none()) else {
        return Ok((splits, None));
    };
    let new = |jobs| Plan::new(out, set, form.unwrap_or(Form::Simple), jobs);
    Ok((splits, Plan::find(out, set, *form, options.jobs)?.or(options.jobs.map(new))))
}

impl Engine<'_> {
    /// What is left of one stage or of all, as shell commands for one core, for another scheduler.
    pub fn commands(
        &self,
        submitting: &Submitting,
        only: Option<StageName>,
    ) -> Result<Vec<String>> {
        self.within(|context| Chain::new(context, submitting)?.commands(only))
    }
}

impl<'a> Chain<'a> {
    pub fn new(context: &'a Context<'a>, options: &'a Submitting) -> Result<Self> {
        let variable = options.scratch_variable.as_deref().map(parse_variable).transpose();
        variable.and_then(|_| options.request.check()).map_err(Error::Refused)?;
        let out = std::path::absolute(&options.goal.out).at(&options.goal.out)?;
        let goal = Goal { out, ..options.goal.clone() };
        let ((splits, plan), out) = (look(&goal, options)?, &goal.out);
        let search = std::env::current_exe().at(Path::new("search"))?;
        // Paths that no script can hold are refused before anything is written.
        quote(out).and(quote(&search))?;
        let name = options.set.map_or("sets".into(), names::stem);
        let (folder, checker) = (out.join("slurm").join(&name), Checker::find(context)?);
        std::fs::create_dir_all(folder.join("logs")).at(&folder)?;
        let signer = Signer::prepare(&checker, options.key.as_deref(), &folder)?;
        Ok(Chain { context, goal, options, splits, plan, checker, signer, search, name, folder })
    }

    /// For after a wait, during which others may have begun a set in their own way.
    pub fn look_again(&mut self) -> Result<()> {
        (self.splits, self.plan) = look(&self.goal, self.options)?;
        Ok(())
    }

    /// `Hyp(22)`, or the list of sets.
    pub fn title(&self) -> String {
        self.options.set.map_or_else(|| self.goal.sets.to_string(), |set| set.to_string())
    }

    /// The combined one.
    pub fn report(&self) -> PathBuf {
        match self.options.set {
            Some(_) => self.goal.out.join(format!("reports/{}.json", self.name)),
            None => self.goal.out.join("report.json"),
        }
    }

    /// Goes before a command, so that it finds the same checker whatever `PATH` it is given.
    pub fn path(&self) -> Result<String> {
        let apart = self.checker.program.parent().filter(|&its| Some(its) != self.search.parent());
        apart.map_or(Ok(String::new()), |its| Ok(format!("PATH={}:\"$PATH\" ", quote(its)?)))
    }

    /// Whether an audit covers the shards too.
    pub fn has_data(&self) -> bool {
        self.goal.discard.is_none() || self.shards().all(|shard| shard.slot().file().is_some())
    }

    fn shards(&self) -> impl Iterator<Item = Shard<'_>> {
        self.splits.iter().flat_map(Shard::all)
    }

    fn costs(&self, shards: &Shards) -> Costs {
        Costs::of(shards, self.context.instructions)
    }

    /// The stages that have work left, in order. There is none only if the checker has just audited
    /// the report, with the shards unless they are discarded.
    pub fn unfinished(&self, most_parts: u64) -> Result<Vec<Stage>> {
        let mut stages = self.job_stages(most_parts)?;
        let (signers, report) = (MemoryFile::read(&self.signer.allowed_signers)?, self.report());
        let want = Want { file: self.goal.discard.is_none(), report: true, recheck: false };
        let standings = survey(self.context, self.shards(), want, Some((&self.checker, &signers)))?;
        let mut left = in_order(tasks(&standings).iter().map(|task| task.shard));
        if stages.is_empty() && left.is_empty() && report.exists() {
            let data = self.has_data().then_some(self.goal.out.as_path());
            let answer = self.checker.audit(&report, &signers, Some(&self.goal.sets), data)?;
            if answer.passed {
                return Ok(Vec::new());
            }
            // Files that are at fault are done again. Reports are for the last stage to mend.
            let named = |(file, _): (String, _)| Shard::named(&self.splits, Path::new(&file));
            left = in_order(answer.failures(Step::Data)?.into_iter().filter_map(named));
        }
        let whole = |shards| self.costs(shards).making() + self.costs(shards).proving();
        let (name, command) = (StageName::Prove, self.prove()?);
        let combine = format!("{command} --no-recheck --report {}", quote(&report)?);
        let items = left.iter().map(|shard| (shard.slot().name(), whole(shard.shards))).collect();
        let bytes = left.first().map_or(0, |shard| shard.shards.most_bytes());
        stages.push(Stage { name, command, items, bytes });
        // The last stage may have to make a shard again.
        let time = self.splits.iter().map(whole).max().unwrap_or_default()
            + TIME_PER_REPORT * standings.len() as u32;
        let bytes = self.splits.iter().map(Shards::most_bytes).max().unwrap_or(0);
        stages.push(Stage::new(StageName::Combine, combine, [""], time, bytes));
        stages.retain(|stage| !stage.items.is_empty());
        Ok(stages)
    }

    /// The start of a command for one set, or for the claim.
    fn command(&self, name: &str, set: Option<Set>, form: Option<Form>) -> Result<String> {
        let claim = set.map_or(["--sets".into(), self.goal.sets.to_string()], SetArgs::words);
        let form = match form {
            Some(Form::Full) => " --polynomial full",
            Some(Form::Simple) => " --polynomial simple",
            None => "",
        };
        let (search, out) = (quote(&self.search)?, quote(&self.goal.out)?);
        Ok(format!("{search} {name} {} --out {out}{form}", claim.join(" ")))
    }

    fn prove(&self) -> Result<String> {
        let Submitting { set, scratch_variable, .. } = self.options;
        let Goal { split, form, discard, .. } = &self.goal;
        let Discard { scratch, disk } = &discard.clone().unwrap_or_default();
        let (key, signers) = (quote(&self.signer.key)?, quote(&self.signer.allowed_signers)?);
        let mut words = vec![self.command("prove", *set, *form)?];
        words.push(format!("--sign {key} --allowed-signers {signers}"));
        words.extend(split.map(|split| format!("--shards {split}")));
        words.extend(discard.as_ref().map(|_| "--discard".into()));
        words.extend(disk.map(|bytes| format!("--disk {bytes}")));
        words.extend(scratch_variable.iter().map(|name| format!("--scratch \"${{{name}:?}}\"")));
        if let Some(folder) = scratch {
            words.push(format!("--scratch {}", quote(std::path::absolute(folder).at(folder)?)?));
        }
        Ok(words.join(" "))
    }

    /// For a set that is found in jobs, until they are merged.
    fn job_stages(&self, most_parts: u64) -> Result<Vec<Stage>> {
        let (Some(plan), [shards]) = (&self.plan, &self.splits[..]) else { return Ok(Vec::new()) };
        let standings = survey(self.context, Shard::all(shards), Want::HEADERS, None)?;
        let (is_complete, jobs) = (add_up(&standings), plan.jobs);
        if is_complete && !plan.folder().exists() {
            return Ok(Vec::new());
        }
        let there = plan.inspect(self.context, |_| false)?;
        let is_lost = |job: &u64| there.get(job).is_none_or(|file| file.damage().is_some());
        let lost = (0..jobs).filter(|job| !is_complete && is_lost(job));
        let parts = shards.count.min(most_parts).min(MOST_PARTS);
        let is_left = |index| standings[index as usize].task.is_some();
        // A single part would only do what the last merge does.
        let unmerged =
            (0..parts).filter(|&part| parts > 1 && shards.part(part, parts).any(is_left));
        let command = |name| self.command(name, Some(plan.set), Some(plan.form));
        let search = format!("{} --of {jobs}", command("job")?);
        let merge = format!("{} --jobs {jobs} --shards {}", command("merge")?, shards.split());
        let part = format!("{merge} --parts {parts}");
        // The shards' costs stand in for those of jobs: a merge searches the rays of lost ones.
        let share = |among| self.costs(shards).making().mul_f64(shards.count as f64 / among as f64);
        let bytes = shards.most_bytes();
        Ok(vec![
            Stage::new(StageName::Search, search, lost, share(jobs), bytes),
            Stage::new(StageName::Parts, part, unmerged, share(parts), bytes),
            Stage::new(StageName::Merge, merge, [""], share(parts.min(MERGE_SHARE)), bytes),
        ])
    }

    /// The stage `search` on its own: the shards that are to be kept, and lack a sound file.
    fn shard_stages(&self) -> Result<Vec<Stage>> {
        let stage = |shards: &Shards| {
            let command = self.command("shard", Some(shards.set), self.goal.form)?;
            let command = format!("{command} --of {}", shards.split());
            let left = tasks(&survey(self.context, Shard::all(shards), Want::HEADERS, None)?);
            let (left, time) = (left.iter().map(|it| it.shard.index), self.costs(shards).making());
            Ok(Stage::new(StageName::Search, command, left, time, shards.most_bytes()))
        };
        self.splits.iter().filter(|_| self.goal.discard.is_none()).map(stage).collect()
    }

    fn commands(&self, only: Option<StageName>) -> Result<Vec<String>> {
        let (mut lines, memory) = (Vec::new(), self.options.request.memory);
        let stages = match only {
            Some(StageName::Search) if self.plan.is_none() => self.shard_stages()?,
            Some(StageName::Prove | StageName::Combine) | None => self.unfinished(u64::MAX)?,
            Some(_) => self.job_stages(u64::MAX)?,
        };
        // A quarter is left for the checker and for the system's buffers.
        let memory = memory.map(|bytes| format!(" --memory {}M", ((bytes / 4 * 3) >> 20).max(16)));
        let (machine, path) = (format!("--threads 1{}", memory.unwrap_or_default()), self.path()?);
        for stage in stages.iter().filter(|stage| only.is_none_or(|name| name == stage.name)) {
            lines.extend(
                only.is_none().then(|| format!("# {}: {}", stage.name, stage.name.purpose())),
            );
            let line = |(item, _): &(String, _)| format!("{path}{}", stage.line(&machine, item));
            lines.extend(stage.items.iter().map(line));
        }
        Ok(lines)
    }
}
