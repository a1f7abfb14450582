//! Submits what is left of a chain, whole or not at all, and waits for it.

use super::chain::{Chain, Submitting};
use super::client::{BRIEFLY, Cause, Client, Job, Prospect};
use super::offer::Offer;
use super::queue::{PATIENCE, Queue};
use super::request::Request;
use super::stage::{Stage, StageName, quote};
use crate::context::Context;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::work::lock;
use mandelcert_cli::counted;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How a chain stands.
#[derive(Clone, Debug)]
pub enum Submitted {
    /// With a line on each job, or in a dry run the command that would submit it.
    Sent(Vec<String>),
    /// An earlier chain is at work, so nothing was sent.
    Busy,
    /// The checker has just audited the report on this claim, and perhaps its shards.
    Proved { claim: String, report: PathBuf, with_shards: bool },
}

struct Submission<'a> {
    chain: Chain<'a>,
    request: &'a Request,
    queue: Queue<'a>,
}

impl Engine<'_> {
    /// Submits what is left to do. If the request is to wait, an earlier chain is waited for first.
    pub fn submit(&self, submitting: &Submitting) -> Result<Submitted> {
        self.within(|context| Submission::run(context, submitting, false))
    }

    /// Waits for the chain that was sent, and fails unless it has proved the claim.
    pub fn await_chain(&self, submitting: &Submitting) -> Result<Submitted> {
        self.within(|context| Submission::run(context, submitting, true))
    }
}

impl Submission<'_> {
    fn run(context: &Context, submitting: &Submitting, is_sent: bool) -> Result<Submitted> {
        let (chain, request) = (Chain::new(context, submitting)?, &submitting.request);
        let (cluster, title) = (request.cluster(), chain.title());
        let patience = if request.dry_run { Duration::ZERO } else { BRIEFLY };
        let client = Client { cluster: cluster.as_deref(), patience, context: *context };
        let queue = Queue { record: chain.folder.join("submitted.txt"), client };
        let (mut this, is_waiting) =
            (Submission { chain, request, queue }, is_sent || request.wait);
        loop {
            // Two who start together must not both find the queue empty.
            let lock = lock(context, &this.chain.folder)?;
            let front = this.queue.front(if is_waiting { PATIENCE } else { BRIEFLY })?;
            match front.map(|front| (front.prospect, front)) {
                Some((Prospect::Working, _)) if is_sent => {}
                Some((Prospect::Working, _)) => {
                    context.note(format!("{title}: an earlier submission is still in the queue"));
                    if !is_waiting {
                        return Ok(Submitted::Busy);
                    }
                }
                Some((Prospect::Held, front)) => {
                    return Err(Error::Refused(format!("{title}: {front}")));
                }
                Some((Prospect::Stuck, front)) if is_sent => {
                    let advice = "run this again with other options, and the chain is replaced";
                    return Err(Error::Refused(format!("{title}: {front}: {advice}")));
                }
                Some((Prospect::Stuck, front)) => {
                    context.note(format_args!("{front}, so its chain is replaced"));
                    return this.go_on(is_sent);
                }
                None => return this.go_on(is_sent),
            }
            drop(lock);
            this.queue.wait()?;
        }
    }

    /// For when no chain is at work.
    fn go_on(&mut self, is_sent: bool) -> Result<Submitted> {
        self.chain.look_again()?;
        let stages = self.chain.unfinished((self.request.max_queued / 4).max(1))?;
        match stages.first() {
            Some(stage) if is_sent => return Err(self.unfinished(stage.name)),
            Some(_) => return self.submit(&stages).map(Submitted::Sent),
            None if self.request.dry_run => {}
            None => self.queue.clear()?,
        }
        let (claim, report) = (self.chain.title(), self.chain.report());
        Ok(Submitted::Proved { claim, report, with_shards: self.chain.has_data() })
    }

    fn unfinished(&self, stage: StageName) -> Error {
        Error::Incomplete(format!(
            "{}: the {stage} stage did not finish: see {}, then run this again to submit what is left",
            self.chain.title(),
            self.chain.folder.join("logs").display(),
        ))
    }

    /// Gives a line for each job. Sites set limits in ways that no command is sure to show, so a
    /// chain that Slurm refuses is taken back and offered again, for as long as the offer gives way.
    fn submit(&self, stages: &[Stage]) -> Result<Vec<String>> {
        let Submission { chain: Chain { context, .. }, request, queue } = self;
        let ignored = &request.ignored_variables(context);
        let mut offer = Offer::new(stages, request, queue.client)?;
        if request.dry_run {
            return self.send(&offer, ignored);
        }
        queue.clear()?;
        loop {
            match self.send(&offer, ignored) {
                Ok(lines) => {
                    // Slurm also queues jobs that it will never start.
                    let front = queue.front(Duration::ZERO).ok().flatten();
                    let Some(front) = front.filter(|it| it.prospect == Prospect::Stuck) else {
                        return Ok(lines);
                    };
                    let Some(remedy) = offer.give_way(Cause::of(&front.reason)) else {
                        if !request.wait {
                            context.note(format!("{front}; run this again with other options"));
                        }
                        return Ok(lines);
                    };
                    context.note(format_args!("{front}; {remedy}"));
                    queue.clear()?;
                }
                Err(error) => {
                    let failure = |rest: String| Error::Refused(format!("{error}; {rest}"));
                    queue
                        .clear()
                        .map_err(|it| failure(format!("some jobs may be left, as {it}")))?;
                    context.go_on()?;
                    let remedy = offer.give_way(Cause::of(&error));
                    let remedy = remedy.ok_or(failure("no job is left in the queue".into()))?;
                    context.note(format_args!("{error}; {remedy}"));
                }
            }
        }
    }

    /// Submits each stage, and gives a line on its job. In a dry run, that line is the command. A
    /// stage starts once the one before has succeeded, and leaves the queue if that fails.
    fn send(&self, offer: &Offer, ignored: &[String]) -> Result<Vec<String>> {
        let (mut lines, mut after) = (Vec::new(), Vec::new());
        for (stage, tasks) in offer.stages.iter().zip(offer.tasks()) {
            let arguments = self.arguments(offer, stage, tasks, std::mem::take(&mut after))?;
            if self.request.dry_run {
                let unset: String = ignored.iter().map(|name| format!("env -u {name} ")).collect();
                let words = arguments.iter().map(quote).collect::<Result<Vec<_>>>()?;
                lines.push(format!("{unset}sbatch {}", words.join(" ")));
                after.push(format!("--dependency=afterok:ID-OF-{}", stage.name));
            } else {
                let Job { id, cluster } = self.queue.submit(&arguments, ignored)?;
                let noun = if stage.name == StageName::Prove { "shard" } else { "command" };
                let (items, tasks) = (counted(stage.items.len(), noun), counted(tasks, "task"));
                lines.push(format!("{}: job {id}, {items} in {tasks}", stage.name));
                after.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
                after.push(format!("--dependency=afterok:{id}"));
            }
            after.push("--kill-on-invalid-dep=yes".into());
        }
        Ok(lines)
    }

    /// Writes a stage's script, and returns the arguments of `sbatch`, where the later overrules.
    /// `after` has those that tie it to the stage before.
    fn arguments(
        &self,
        offer: &Offer,
        stage: &Stage,
        tasks: usize,
        after: Vec<String>,
    ) -> Result<Vec<String>> {
        let Chain { context, name, folder, .. } = &self.chain;
        let array = stage.name.flag().map(|_| tasks);
        let mut arguments = self.request.options(&format!("{name}-{}", stage.name), array);
        arguments.extend(offer.options(context, stage, tasks));
        let script = stage.write_script(folder, tasks, &arguments, &self.chain.path()?)?;
        arguments.push(format!("--output={}", log(&folder.join("logs"), stage.name)));
        arguments.extend(self.request.sbatch.iter().cloned());
        arguments.extend(["--open-mode=append".into(), "--parsable".into()]);
        Ok([arguments, after, vec![script.display().to_string()]].concat())
    }
}

/// In the name of a log, % starts a pattern. A backslash turns all patterns off, and escapes.
fn log(logs: &Path, stage: StageName) -> String {
    let logs = logs.display().to_string();
    match logs.contains('\\') {
        false => format!("{}/{stage}-%j.log", logs.replace('%', "%%")),
        true => format!("{}/{stage}.log", logs.replace('\\', "\\\\")),
    }
}
