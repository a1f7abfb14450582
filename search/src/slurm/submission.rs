//! Submits what is left of a chain, whole or not at all, and waits for it.

use super::chain::Chain;
use super::client::{BRIEFLY, Cause, Client, Job, Prospect};
use super::offer::Offer;
use super::queue::{PATIENCE, Queue};
use super::request::Request;
use super::stage::{Stage, StageName, quote};
use crate::error::{Error, Result};
use crate::text::say;
use crate::work::lock;
use mandelcert_cli::counted;
use std::path::Path;
use std::time::Duration;

struct Submission<'a> {
    chain: Chain<'a>,
    request: &'a Request,
    queue: Queue<'a>,
}

pub fn submit(chain: Chain, request: &Request) -> Result<()> {
    let (cluster, observer) = (request.cluster(), chain.context.observer);
    let patience = if request.dry_run { Duration::ZERO } else { BRIEFLY };
    let client = Client { cluster: cluster.as_deref(), patience, observer };
    let queue = Queue { record: chain.folder.join("submitted.txt"), client };
    Submission { chain, request, queue }.run()
}

impl Submission<'_> {
    /// With `--wait`, it looks again whenever the chain in the queue has stopped.
    fn run(&mut self) -> Result<()> {
        let (context, title) = (self.chain.context, self.chain.title());
        let (request, mut has_submitted) = (self.request, false);
        loop {
            // Two who start together must not both find the queue empty.
            let lock = lock(context, &self.chain.folder)?;
            let front = self.queue.front(if request.wait { PATIENCE } else { BRIEFLY })?;
            match front.as_ref().map(|front| (front, front.prospect)) {
                Some((_, Prospect::Working)) if has_submitted => {}
                Some((_, Prospect::Working)) => {
                    context.note(format!("{title}: an earlier submission is still in the queue"));
                    if !request.wait {
                        return say("Nothing was submitted. Run this again when it has ended.");
                    }
                }
                Some((front, Prospect::Held)) => {
                    return Err(Error::Refused(format!("{title}: {front}")));
                }
                Some((front, Prospect::Stuck)) if has_submitted => {
                    let advice = "run this again with other options, and the chain is replaced";
                    return Err(Error::Refused(format!("{title}: {front}: {advice}")));
                }
                _ => {
                    if let Some(front) = front {
                        context.note(format_args!("{front}, so its chain is replaced"));
                    }
                    self.chain.look_again()?;
                    let stages = self.chain.unfinished((request.max_queued / 4).max(1))?;
                    match stages.first() {
                        None => return self.conclude(),
                        Some(stage) if has_submitted => return Err(self.unfinished(stage.name)),
                        Some(_) => self.submit(&stages)?.iter().try_for_each(say)?,
                    }
                    if !request.wait {
                        return Ok(());
                    }
                    has_submitted = true;
                }
            }
            drop(lock);
            self.queue.wait()?;
        }
    }

    /// The checker has just audited the report.
    fn conclude(&self) -> Result<()> {
        if !self.request.dry_run {
            self.queue.clear()?;
        }
        let what = if self.chain.has_data() { "report and the shards" } else { "reports alone" };
        say(format_args!(
            "{} is proved complete, by the checker's audit of the {what}: {}",
            self.chain.title(),
            self.chain.report().display(),
        ))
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
