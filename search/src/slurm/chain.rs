//! The stages from nothing to the combined report, and what each has left to do.

use super::signer::{self, Signer};
use super::stage::{Stage, StageName, quote};
use crate::engine::{
    Checker, Costs, Discard, Engine, Goal, Instructions, Layout, Lent, Need, Observer, Shard, Want,
    failures, in_order, survey,
};
use crate::error::{At, Result};
use crate::roots::Form;
use crate::text::say;
use crate::work::Plan;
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

/// What the user said beyond the goal.
pub struct Options {
    /// If the claim was given as one set, which then names its folder and its report.
    pub set: Option<Set>,
    /// If that set is found in jobs.
    pub plan: Option<Plan>,
    pub scratch_variable: Option<String>,
}

pub struct Chain<'a> {
    engine: &'a Engine<'a>,
    pub observer: &'a dyn Observer,
    /// Those of this machine, which the nodes are taken to have.
    instructions: Instructions,
    /// Its folder is absolute.
    goal: Goal,
    layouts: Vec<Layout>,
    options: Options,
    checker: Checker<'a>,
    signer: Signer,
    /// This program, quoted.
    search: String,
    /// Goes before a command, so that it finds the same checker whatever `PATH` it is given.
    pub path: String,
    /// `hyp22`, or `sets`.
    pub name: String,
    /// For scripts, logs and the record of the queue.
    pub folder: PathBuf,
    /// The combined one.
    pub report: PathBuf,
}

impl<'a> Chain<'a> {
    pub fn new(
        engine: &'a Engine<'a>,
        mut goal: Goal,
        options: Options,
        key: Option<&Path>,
    ) -> Result<Self> {
        goal.out = std::path::absolute(&goal.out).at(&goal.out)?;
        let layouts = goal.layouts(|_| true)?;
        quote(&goal.out)?;
        let program = std::env::current_exe().at(Path::new("search"))?;
        let search = quote(&program)?;
        let name = options.set.map_or("sets".into(), names::stem);
        let folder = goal.out.join("slurm").join(&name);
        let report = match options.set {
            Some(_) => goal.out.join("reports").join(format!("{name}.json")),
            None => goal.out.join("report.json"),
        };
        std::fs::create_dir_all(folder.join("logs")).at(&folder)?;
        let (observer, instructions) = engine.within(|it| (it.observer, it.instructions));
        let checker = Checker::find(instructions, observer)?;
        let path = match checker.program.parent().filter(|&its| Some(its) != program.parent()) {
            Some(its) => format!("PATH={}:\"$PATH\" ", quote(its)?),
            None => String::new(),
        };
        let signer = signer::prepare(&checker, key, &folder, observer)?;
        Ok(Chain {
            engine,
            observer,
            instructions,
            goal,
            layouts,
            options,
            checker,
            signer,
            search,
            path,
            name,
            folder,
            report,
        })
    }

    /// `Hyp(22)`, or the list of sets.
    pub fn title(&self) -> String {
        self.options.set.map_or_else(|| self.goal.sets.to_string(), |set| set.to_string())
    }

    /// Whether an audit covers the shards too.
    pub fn has_data(&self) -> bool {
        self.goal.discard.is_none() || self.shards().all(|shard| shard.slot().file().is_some())
    }

    fn shards(&self) -> impl Iterator<Item = Shard<'_>> {
        self.layouts.iter().flat_map(Layout::all)
    }

    fn costs(&self, layout: &Layout) -> Costs {
        Costs::of(&layout.shards, self.instructions)
    }

    /// The stages that have work left, in order. There is none only if the checker has just audited
    /// the report, with the shards unless they are discarded.
    pub fn unfinished(&self, most_parts: u64) -> Result<Vec<Stage>> {
        let mut stages = self.job_stages(most_parts)?;
        let (mut left, signers) =
            (Vec::from_iter(self.shards()), Lent::read(&self.signer.allowed_signers)?);
        if stages.is_empty() {
            let want = Want { file: self.goal.discard.is_none(), report: true, recheck: false };
            let judge = Some((&self.checker, &signers));
            let standings = self.engine.within(|context| survey(context, &left, want, judge))?;
            let mut needs = standings.iter().map(|standing| standing.need(want));
            left.retain(|_| needs.next() != Some(Need::Nothing));
        }
        if left.is_empty() && self.report.exists() {
            match self.audit(&signers)? {
                Some(at_fault) => left = at_fault,
                None => return Ok(Vec::new()),
            }
        }
        in_order(&mut left);
        let whole = |layout| self.costs(layout).making() + self.costs(layout).proving();
        let (command, items) =
            (self.prove()?, left.iter().map(|shard| shard.slot().name()).collect());
        let work = left.iter().map(|shard| whole(shard.layout)).collect();
        let bytes = left.first().map_or(0, |shard| shard.layout.shards.most_bytes());
        let combine = format!("{command} --no-recheck --report {}", quote(&self.report)?);
        stages.push(Stage {
            name: StageName::Prove,
            command,
            flag: Some("--only"),
            items,
            work,
            bytes,
        });
        // The last stage may have to make a shard again.
        let work = self.layouts.iter().map(whole).max().unwrap_or_default()
            + TIME_PER_REPORT * self.shards().count() as u32;
        let bytes = self.layouts.iter().map(|layout| layout.shards.most_bytes()).max();
        stages.push(Stage::new(StageName::Combine, combine, work, bytes.unwrap_or(0)));
        stages.retain(|stage| !stage.items.is_empty());
        Ok(stages)
    }

    /// Unless the audit passes, the shards whose files it finds at fault. Reports that are at fault
    /// are for the last stage to mend.
    fn audit(&self, signers: &Lent) -> Result<Option<Vec<Shard<'_>>>> {
        let Goal { out, sets, .. } = &self.goal;
        let data = self.has_data().then_some(out.as_path());
        let answer = self.checker.audit(&self.report, signers, Some(sets), data)?;
        if answer.passed {
            return Ok(None);
        }
        let files = failures(answer.report()?).filter(|failure| failure.step == Step::Data);
        Ok(Some(
            files
                .filter_map(|failure| Shard::named(&self.layouts, Path::new(&failure.file?)))
                .collect(),
        ))
    }

    /// The start of a command for one set, or for the claim.
    fn command(&self, name: &str, set: Option<Set>, form: Option<Form>) -> Result<String> {
        let claim = set.map_or(["--sets".into(), self.goal.sets.to_string()], SetArgs::words);
        let form = match form {
            Some(Form::Full) => " --polynomial full",
            Some(Form::Simple) => " --polynomial simple",
            None => "",
        };
        let (search, out) = (&self.search, quote(&self.goal.out)?);
        Ok(format!("{search} {name} {} --out {out}{form}", claim.join(" ")))
    }

    fn prove(&self) -> Result<String> {
        let (Options { set, scratch_variable, .. }, Goal { split, form, discard, .. }) =
            (&self.options, &self.goal);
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
        let Some(plan) = &self.options.plan else { return Ok(Vec::new()) };
        let (shards, jobs) = (&self.layouts[0].shards, plan.jobs);
        let is_complete = shards.look_complete()?;
        if is_complete && !plan.folder().exists() {
            return Ok(Vec::new());
        }
        let (mut lost, present) = (Vec::new(), plan.present()?);
        for job in (0..jobs).filter(|_| !is_complete) {
            if present.binary_search(&job).is_err()
                || plan.slot(job).inspect(false)?.sound().is_none()
            {
                lost.push(job);
            }
        }
        let parts = shards.count.min(most_parts).min(MOST_PARTS);
        let unmerged =
            |part: &u64| shards.part(*part, parts).any(|shard| shards.slot(shard).file().is_none());
        // A single part would only do what the last merge does.
        let unmerged = (0..parts).filter(|_| parts > 1).filter(unmerged);
        let command = |name| self.command(name, Some(plan.set), Some(plan.form));
        let merge = format!("{} --jobs {jobs} --shards {}", command("merge")?, shards.split());
        // The shards' costs stand in for those of jobs: a merge searches the rays of lost ones.
        let all = self.costs(&self.layouts[0]).making().mul_f64(shards.count as f64);
        let stage = |name, command, among: u64| {
            Stage::new(name, command, all.div_f64(among as f64), shards.most_bytes())
        };
        Ok(vec![
            stage(StageName::Search, format!("{} --of {jobs}", command("job")?), jobs)
                .for_each("--index", lost),
            stage(StageName::Parts, format!("{merge} --parts {parts}"), parts)
                .for_each("--part", unmerged),
            stage(StageName::Merge, merge, parts.min(MERGE_SHARE)),
        ])
    }

    /// The stage `search` on its own: the shards that are to be kept, and have no file.
    fn shard_stages(&self) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        for layout in self.layouts.iter().filter(|_| self.goal.discard.is_none()) {
            let shards = &layout.shards;
            let command = self.command("shard", Some(shards.set), self.goal.form)?;
            let command = format!("{command} --of {}", shards.split());
            let absent = (0..shards.count).filter(|&index| shards.slot(index).file().is_none());
            let (work, bytes) = (self.costs(layout).making(), shards.most_bytes());
            stages.push(
                Stage::new(StageName::Search, command, work, bytes).for_each("--index", absent),
            );
        }
        Ok(stages)
    }

    /// Prints what is left of one stage or of all, as commands for one core.
    pub fn print(&self, only: Option<StageName>, memory: Option<u64>) -> Result<()> {
        let stages = match only {
            Some(StageName::Search) if self.options.plan.is_none() => self.shard_stages()?,
            Some(StageName::Search | StageName::Parts | StageName::Merge) => {
                self.job_stages(u64::MAX)?
            }
            _ => self.unfinished(u64::MAX)?,
        };
        // A quarter is left for the checker and for the system's buffers.
        let memory = memory.map(|bytes| format!(" --memory {}M", ((bytes / 4 * 3) >> 20).max(16)));
        let machine = format!("--threads 1{}", memory.unwrap_or_default());
        for stage in stages.iter().filter(|stage| only.is_none_or(|name| name == stage.name)) {
            if only.is_none() {
                say(format_args!("# {}: {}", stage.name, stage.name.purpose()))?;
            }
            stage
                .items
                .iter()
                .try_for_each(|item| say(self.path.clone() + &stage.line(&machine, item)))?;
        }
        Ok(())
    }
}
