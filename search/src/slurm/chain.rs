//! The stages from nothing to the combined report, and what each has left to do.

use super::signer::{self, Signer};
use super::stage::{Stage, StageName, quote};
use crate::error::{At, Result};
use crate::prove::{Checker, Claim, Shard, failures, in_order};
use crate::roots::Form;
use crate::text::say;
use crate::work::{Count, Plan};
use mandelcert_certificates::names;
use mandelcert_certificates::report::Step;
use mandelcert_cli::SetArgs;
use mandelcert_kernel::Set;
use std::path::{Path, PathBuf};

/// Every part of a merge reads the header of every job, so many parts would flood a shared disk.
const MOST_PARTS: u64 = 64;

/// What the user said beyond the claim.
pub struct Options {
    /// If the claim was given as one set, which then names its folder and its report.
    pub set: Option<Set>,
    /// If that set is found in jobs.
    pub plan: Option<Plan>,
    pub shards: Option<Count>,
    pub form: Option<Form>,
    pub disk: Option<u64>,
    pub scratch: Option<PathBuf>,
    pub scratch_variable: Option<String>,
}

pub struct Chain {
    claim: Claim,
    options: Options,
    checker: Checker,
    signer: Signer,
    /// This program, quoted.
    search: String,
    /// `hyp22`, or `sets`.
    pub name: String,
    /// For scripts, logs and the record of the queue.
    pub folder: PathBuf,
    /// The combined one.
    pub report: PathBuf,
}

impl Chain {
    pub fn new(claim: Claim, options: Options, key: Option<&Path>) -> Result<Chain> {
        quote(&claim.out)?;
        let search = quote(std::env::current_exe().at(Path::new("search"))?)?;
        let name = options.set.map_or("sets".into(), names::stem);
        let folder = claim.out.join("slurm").join(&name);
        let report = match options.set {
            Some(_) => claim.out.join("reports").join(format!("{name}.json")),
            None => claim.out.join("report.json"),
        };
        std::fs::create_dir_all(folder.join("logs")).at(&folder)?;
        let checker = Checker::find()?;
        let signer = signer::prepare(&checker, key, &folder)?;
        Ok(Chain { claim, options, checker, signer, search, name, folder, report })
    }

    /// `Hyp(22)`, or the list of sets.
    pub fn title(&self) -> String {
        self.options.set.map_or_else(|| self.claim.sets.to_string(), |set| set.to_string())
    }

    /// Whether an audit covers the shards too.
    pub fn has_data(&self) -> bool {
        !self.claim.discard || self.claim.shards().all(|shard| shard.file().is_some())
    }

    /// The stages that have work left, in order. There is none only if the checker has just audited
    /// the report, with the shards unless they are discarded.
    pub fn unfinished(&self, most_parts: u64) -> Result<Vec<Stage>> {
        let mut stages = self.job_stages(most_parts)?;
        let all: Vec<_> = self.claim.shards().collect();
        let mut left = if stages.is_empty() { self.claim.left(all, false) } else { all };
        if left.is_empty() && self.report.exists() {
            match self.audit()? {
                Some(at_fault) => left = at_fault,
                None => return Ok(Vec::new()),
            }
        }
        in_order(&mut left);
        let (command, items) = (self.prove()?, left.iter().map(Shard::name).collect());
        let combine = format!("{command} --no-recheck --report {}", quote(&self.report)?);
        stages.push(Stage { name: StageName::Prove, command, flag: Some("--only"), items });
        stages.push(Stage::single(StageName::Combine, combine));
        stages.retain(|stage| !stage.items.is_empty());
        Ok(stages)
    }

    /// Unless the audit passes, the shards whose files it finds at fault. Reports that are at fault
    /// are for the last stage to mend.
    fn audit(&self) -> Result<Option<Vec<Shard<'_>>>> {
        let (Claim { out, sets, .. }, signers) = (&self.claim, &self.signer.allowed_signers);
        let data = self.has_data().then_some(out.as_path());
        let answer = self.checker.audit(&self.report, signers, Some(sets), data)?;
        if answer.passed {
            return Ok(None);
        }
        let files = failures(answer.report()?).filter(|failure| failure.step == Step::Data);
        Ok(Some(files.filter_map(|failure| self.claim.named(Path::new(&failure.file?))).collect()))
    }

    /// The start of a command for one set, or for the claim.
    fn command(&self, name: &str, set: Option<Set>, form: Option<Form>) -> Result<String> {
        let claim = set.map_or(["--sets".into(), self.claim.sets.to_string()], SetArgs::words);
        let form = match form {
            Some(Form::Full) => " --polynomial full",
            Some(Form::Simple) => " --polynomial simple",
            None => "",
        };
        let (search, out) = (&self.search, quote(&self.claim.out)?);
        Ok(format!("{search} {name} {} --out {out}{form}", claim.join(" ")))
    }

    fn prove(&self) -> Result<String> {
        let Options { set, shards, form, disk, scratch, scratch_variable, .. } = &self.options;
        let (key, signers) = (quote(&self.signer.key)?, quote(&self.signer.allowed_signers)?);
        let mut words = vec![self.command("prove", *set, *form)?];
        words.push(format!("--sign {key} --allowed-signers {signers}"));
        words.extend(shards.map(|count| format!("--shards {count}")));
        words.extend(self.claim.discard.then(|| "--discard".into()));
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
        let (shards, jobs) = (&self.claim.splits[0].shards, plan.jobs);
        let is_complete = shards.look_complete()?;
        if is_complete && !plan.folder().exists() {
            return Ok(Vec::new());
        }
        let (mut lost, present) = (Vec::new(), plan.present()?);
        for job in (0..jobs).filter(|_| !is_complete) {
            if present.binary_search(&job).is_err()
                || plan.slot(job).inspect(false)?.sound().is_none()
            {
                lost.push(job.to_string());
            }
        }
        let parts = shards.count.min(most_parts).min(MOST_PARTS);
        let unmerged =
            |part: &u64| shards.part(*part, parts).any(|shard| shards.slot(shard).file().is_none());
        // A single part would only do what the last merge does.
        let unmerged = (0..parts).filter(|_| parts > 1).filter(unmerged);
        let command = |name| self.command(name, Some(plan.set), Some(plan.form));
        let merge = format!("{} --jobs {jobs} --shards {}", command("merge")?, shards.as_count());
        Ok(vec![
            Stage {
                name: StageName::Search,
                command: format!("{} --of {jobs}", command("job")?),
                flag: Some("--index"),
                items: lost,
            },
            Stage {
                name: StageName::Parts,
                command: format!("{merge} --parts {parts}"),
                flag: Some("--part"),
                items: unmerged.map(|part| part.to_string()).collect(),
            },
            Stage::single(StageName::Merge, merge),
        ])
    }

    /// The stage `search` on its own: the shards that are to be kept, and have no file.
    fn shard_stages(&self) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        for split in self.claim.splits.iter().filter(|_| !self.claim.discard) {
            let (shards, flag) = (&split.shards, Some("--index"));
            let command = self.command("shard", Some(shards.set), self.options.form)?;
            let command = format!("{command} --of {}", shards.as_count());
            let absent = (0..shards.count).filter(|&index| split.shard(index).file().is_none());
            let items = absent.map(|index| index.to_string()).collect();
            stages.push(Stage { name: StageName::Search, command, flag, items });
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
            stage.items.iter().try_for_each(|item| say(stage.line(&machine, item)))?;
        }
        Ok(())
    }
}
