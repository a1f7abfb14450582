//! Submits what is left of a chain, whole or not at all, and waits for it.

use super::chain::Chain;
use super::client::{self, BRIEFLY, Cause, Job, Outlook};
use super::queue::{Front, PATIENCE, Queue};
use super::ration::Rations;
use super::request::Request;
use super::script;
use super::stage::{Stage, StageName, quote};
use crate::error::{Error, Result};
use crate::text::say;
use crate::work;
use mandelcert_cli::counted;
use std::path::Path;
use std::time::Duration;

/// A task that has a whole node gets at least this many shards, to keep its cores busy.
const SHARDS_PER_NODE: u64 = 32;
/// How often a chain is sent to a controller that does not answer `sbatch`.
const ATTEMPTS: u32 = 3;

pub struct Submission<'a> {
    pub chain: Chain<'a>,
    pub request: Request,
    pub max_queued: u64,
    pub wait: bool,
    pub dry_run: bool,
}

/// Why a chain does not get on, and what to do.
fn obstacle(Front { job, outlook, reason }: &Front) -> String {
    match outlook {
        Outlook::Held => {
            format!("job {0} is held ({reason}): `scontrol release {0}` frees it", job.id)
        }
        // Until its scheduler has looked at a job, Slurm gives this reason for any such limit.
        _ if reason == "PartitionConfig" => format!(
            "job {} can never start ({reason}: more time, cores or memory than the partition allows)",
            job.id
        ),
        _ => format!("job {} can never start ({reason})", job.id),
    }
}

impl Submission<'_> {
    pub fn run(&self) -> Result<()> {
        let (chain, title) = (&self.chain, self.chain.title());
        let queue = Queue::new(&chain.folder, chain.observer);
        let mut submitted = false;
        loop {
            // Two who start together must not both find the queue empty.
            let turn = work::queue(chain.observer, &chain.folder)?;
            match queue.front(if self.wait { PATIENCE } else { BRIEFLY })? {
                Some(front) if front.outlook == Outlook::Held || submitted => {
                    if front.outlook != Outlook::Working {
                        return Err(self.halted(&front));
                    }
                }
                Some(front) if front.outlook == Outlook::Working => {
                    self.note(format_args!("{title}: an earlier submission is still in the queue"));
                    if !self.wait {
                        return say("Nothing was submitted. Run this again when it has ended.");
                    }
                }
                front => {
                    if let Some(front) = front {
                        self.note(format_args!("{}, so its chain is replaced", obstacle(&front)));
                    }
                    let stages = chain.unfinished((self.max_queued / 4).max(1))?;
                    let Some(first) = stages.first() else { return self.conclude(&queue) };
                    if submitted {
                        return Err(self.unfinished(first.name));
                    }
                    self.submit(&stages, &queue)?;
                    if !self.wait {
                        return Ok(());
                    }
                    submitted = true;
                }
            }
            drop(turn);
            queue.wait()?;
        }
    }

    fn note(&self, text: impl std::fmt::Display) {
        self.chain.observer.note(&text.to_string());
    }

    /// The checker has just audited the report.
    fn conclude(&self, queue: &Queue) -> Result<()> {
        if !self.dry_run {
            queue.clear(self.request.cluster().as_deref())?;
        }
        let (title, report) = (self.chain.title(), self.chain.report.display());
        let what = if self.chain.has_data() { "report and the shards" } else { "reports alone" };
        say(format_args!(
            "{title} is proved complete, by the checker's audit of the {what}: {report}"
        ))
    }

    fn halted(&self, front: &Front) -> Error {
        let advice = match front.outlook {
            Outlook::Held => "",
            _ => ": run this again with other options, and the chain is replaced",
        };
        Error::Refused(format!("{}: {}{advice}", self.chain.title(), obstacle(front)))
    }

    fn unfinished(&self, stage: StageName) -> Error {
        Error::Incomplete(format!(
            "{}: the {stage} stage did not finish: see {}, then run this again to submit what is left",
            self.chain.title(),
            self.chain.folder.join("logs").display(),
        ))
    }

    /// A chain that Slurm refuses halfway is taken back. Sites set limits in ways that no command is
    /// sure to show, so it is then offered with half the tasks, or without our own time or memory.
    fn submit(&self, stages: &[Stage], queue: &Queue) -> Result<()> {
        let (request, observer) = (&self.request, self.chain.observer);
        let (ignored, cluster) = (request.ignored_variables(observer), request.cluster());
        let cluster = cluster.as_deref();
        let patience = (if self.dry_run { Duration::ZERO } else { BRIEFLY }, observer);
        let most_tasks = match client::max_array_size(cluster, patience) {
            Err(_) if self.dry_run => client::DEFAULT_ARRAY_SIZE,
            size => size?,
        };
        let partition = client::partition(cluster, request.partition().as_deref(), patience);
        let mut rations = Rations::new(request, partition);
        let (mut cap, mut attempts) = (self.max_queued.max(stages.len() as u64), 1);
        if self.dry_run {
            return self.print(
                stages,
                &self.share_tasks(stages, cap, most_tasks),
                &rations,
                &ignored,
            );
        }
        queue.clear(cluster)?;
        loop {
            let tasks = self.share_tasks(stages, cap, most_tasks);
            let error = match self.send(stages, &tasks, &rations, &ignored, queue) {
                Ok(lines) => {
                    // Slurm also queues jobs that it will never start.
                    let front = queue.front(Duration::ZERO).ok().flatten();
                    let stuck = front.filter(|front| front.outlook == Outlook::Stuck);
                    let remedy =
                        stuck.as_ref().and_then(|it| rations.give_way(Cause::of(&it.reason)));
                    if let Some(front) = stuck.filter(|_| remedy.is_some() || !self.wait) {
                        let remedy = remedy.unwrap_or("run this again with other options");
                        self.note(format_args!("{}; {remedy}", obstacle(&front)));
                    }
                    if remedy.is_none() {
                        return lines.lines().try_for_each(say);
                    }
                    queue.clear(cluster)?;
                    continue;
                }
                Err(error) => error,
            };
            if let Err(cause) = queue.clear(cluster) {
                return Err(Error::Refused(format!("{error}; some jobs may be left, as {cause}")));
            }
            let (total, fewest) = (tasks.iter().sum::<u64>(), stages.len() as u64);
            let cause = Cause::of(&error);
            if cause == Cause::Tasks && total > fewest {
                cap = (total / 2).max(fewest);
                let time = if request.has_time() { ", in the time that was given" } else { "" };
                let tasks = counted(cap as usize, "task");
                self.note(format_args!(
                    "{error}; trying with {tasks} in all, which each do more{time}"
                ));
            } else if cause == Cause::Silence && attempts < ATTEMPTS {
                attempts += 1;
                self.note(format_args!("{error}; trying again"));
            } else if let Some(remedy) = rations.give_way(cause) {
                self.note(format_args!("{error}; {remedy}"));
            } else {
                return Err(Error::Refused(format!("{error}; no job is left in the queue")));
            }
        }
    }

    /// Returns a line for each job.
    fn send(
        &self,
        stages: &[Stage],
        tasks: &[u64],
        rations: &Rations,
        ignored: &[String],
        queue: &Queue,
    ) -> Result<String> {
        let (mut lines, mut previous) = (String::new(), None::<Job>);
        for (stage, &tasks) in stages.iter().zip(tasks) {
            let after = previous.as_ref().map(|job| job.id.to_string());
            let cluster = previous.as_ref().and_then(|job| job.cluster.as_deref());
            let job =
                queue.submit(&self.arguments((stage, tasks), rations, after, cluster)?, ignored)?;
            let noun = if stage.name == StageName::Prove { "shard" } else { "command" };
            let (items, tasks) =
                (counted(stage.items.len(), noun), counted(tasks as usize, "task"));
            lines += &format!("{}: job {}, {items} in {tasks}\n", stage.name, job.id);
            previous = Some(job);
        }
        Ok(lines)
    }

    fn print(
        &self,
        stages: &[Stage],
        tasks: &[u64],
        rations: &Rations,
        ignored: &[String],
    ) -> Result<()> {
        let unset: String = ignored.iter().map(|name| format!("env -u {name} ")).collect();
        let mut after = None;
        for (stage, &tasks) in stages.iter().zip(tasks) {
            let words: Result<Vec<_>> =
                self.arguments((stage, tasks), rations, after, None)?.iter().map(quote).collect();
            say(format_args!("{unset}sbatch {}", words?.join(" ")))?;
            after = Some(format!("ID-OF-{}", stage.name));
        }
        Ok(())
    }

    /// Writes a stage's script, and returns the arguments of `sbatch`, where the later overrules. A
    /// stage starts once the one before has succeeded, and leaves the queue if that fails.
    fn arguments(
        &self,
        (stage, tasks): (&Stage, u64),
        rations: &Rations,
        after: Option<String>,
        cluster: Option<&str>,
    ) -> Result<Vec<String>> {
        let (folder, name) = (&self.chain.folder, format!("{}-{}", self.chain.name, stage.name));
        let mut arguments = self.request.options(&name, stage.flag.map(|_| tasks));
        let ration = rations.of(stage, tasks);
        ration.notes.iter().for_each(|note| self.note(note));
        arguments.extend(ration.options);
        let script = script::write(stage, tasks, &arguments, &self.chain)?;
        arguments.push(format!("--output={}", log(&folder.join("logs"), stage.name)));
        arguments.extend(self.request.sbatch.iter().cloned());
        arguments.extend(["--open-mode=append".into(), "--parsable".into()]);
        arguments.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
        if let Some(id) = after {
            arguments.push(format!("--dependency=afterok:{id}"));
            arguments.push("--kill-on-invalid-dep=yes".into());
        }
        arguments.push(script.display().to_string());
        Ok(arguments)
    }

    /// How many tasks each stage gets: at most `cap` in all. The stages with least to do take theirs
    /// first, and the others share what is left.
    fn share_tasks(&self, stages: &[Stage], cap: u64, most: u64) -> Vec<u64> {
        let mut order: Vec<_> = (0..stages.len()).collect();
        order.sort_by_key(|&stage| stages[stage].items.len());
        let (mut tasks, mut left) = (vec![0; stages.len()], cap);
        let each = if self.request.whole_node { SHARDS_PER_NODE } else { 1 };
        for (served, stage) in order.into_iter().enumerate() {
            let fair = left / (stages.len() - served) as u64;
            tasks[stage] = (stages[stage].items.len() as u64).div_ceil(each).min(most).min(fair);
            left -= tasks[stage];
        }
        tasks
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
