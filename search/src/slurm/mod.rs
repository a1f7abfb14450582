//! `search slurm`: the whole chain, from search to combined report, as Slurm job arrays.

mod chain;
mod client;
mod script;
mod signer;

use crate::commands::{Split, Target, parse_memory, say};
use crate::error::{At, Error, Result};
use crate::work::Plan;
use chain::{Chain, Stage, StageName};
use clap::value_parser;
use mandelcert_certificates::{AtomicFile, names};
use mandelcert_cli::{counted, note};
use script::Resources;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Slurm {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    split: Split,
    /// An OpenSSH Ed25519 key without a passphrase, for the reports [default: a new key in DIR/slurm]
    #[arg(long, value_name = "KEY")]
    sign: Option<PathBuf>,
    /// Slurm's partition
    #[arg(long, value_name = "NAME", value_parser = script::parse_word)]
    partition: Option<String>,
    /// Slurm's account
    #[arg(long, value_name = "NAME", value_parser = script::parse_word)]
    account: Option<String>,
    /// The time limit of each task, as Slurm writes it, such as 4:00:00
    #[arg(long, value_name = "TIME", value_parser = script::parse_word)]
    time: Option<String>,
    /// The memory of each task, such as 2GiB [default: the cluster's; the search then takes up to 2 GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Queue at most N tasks in all; each then works through several jobs or shards
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(5..))]
    max_queued: u64,
    /// Wait for the chain to end, and exit with 0 only if the set is then proved complete
    #[arg(long)]
    wait: bool,
    /// Write the scripts and print the sbatch commands, but submit nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
    /// Print plain commands instead, for another scheduler: those of one stage can run side by side
    #[arg(long, value_name = "STAGE", num_args = 0..=1, conflicts_with_all = ["wait", "dry_run"])]
    commands: Option<Option<StageName>>,
}

fn write_file(path: &Path, text: &str) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(text.as_bytes()).at(path)?;
    Ok(file.commit()?)
}

impl Slurm {
    pub fn run(self) -> Result<()> {
        let mut shards = self.split.shards(&self.target)?;
        let out = std::path::absolute(&self.target.out).at(&self.target.out)?;
        script::quote(&out)?;
        shards.folder = out.join(names::folder(shards.set));
        let plan = Plan::find_or_new(&out, shards.set, self.target.polynomial, self.split.jobs)?;
        let folder = out.join("slurm").join(names::stem(plan.set));
        std::fs::create_dir_all(folder.join("logs")).at(&folder)?;
        let signer = signer::prepare(self.sign.as_deref(), &folder)?;
        let chain = Chain { plan, shards, signer, memory: self.memory };
        if let Some(only) = self.commands {
            return print_commands(&chain.unfinished(u64::MAX)?, only);
        }

        let queue = client::Queue::new(&folder);
        if queue.is_working()? {
            note(format_args!("{}: an earlier submission is still in the queue", chain.plan.set));
            if !self.wait {
                return say("Nothing was submitted. Run this again when it has ended.");
            }
            queue.wait()?;
        }
        let most_tasks = match client::max_array_size() {
            Err(_) if self.dry_run => client::DEFAULT_ARRAY_SIZE,
            size => size?,
        };
        let stages = chain.unfinished(most_tasks.min(self.max_queued / 4))?;
        if !stages.is_empty() {
            self.submit(&chain, &stages, most_tasks, &folder, &queue)?;
            if !self.wait {
                return Ok(());
            }
            queue.wait()?;
        }
        let (set, report) = (chain.plan.set, chain.report());
        match chain.unfinished(1)?.first() {
            None => say(format_args!("{set} is proved complete: {}", report.display())),
            Some(stage) => Err(Error::Incomplete(format!(
                "{set}: the {} stage did not finish: see {}, then run this again to submit what is left",
                stage.name,
                folder.join("logs").display(),
            ))),
        }
    }

    fn submit(
        &self,
        chain: &Chain,
        stages: &[Stage],
        most_tasks: u64,
        folder: &Path,
        queue: &client::Queue,
    ) -> Result<()> {
        let resources = Resources {
            partition: &self.partition,
            account: &self.account,
            time: &self.time,
            memory: self.memory,
        };
        if !self.dry_run {
            queue.clear()?;
        }
        let mut previous = None;
        for (stage, tasks) in stages.iter().zip(share_tasks(stages, self.max_queued, most_tasks)) {
            let path = script::write(stage, tasks, chain.plan.set, &resources, folder)?;
            let arguments = client::sbatch_arguments(
                &path,
                &folder.join("logs"),
                stage.name,
                previous.as_deref(),
            );
            previous = Some(if self.dry_run {
                let words: Result<Vec<_>> = arguments.iter().map(script::quote).collect();
                say(format_args!("sbatch {}", words?.join(" ")))?;
                format!("ID-OF-{}", stage.name)
            } else {
                let id = queue.submit(&arguments)?;
                let (commands, tasks) =
                    (counted(stage.items.len(), "command"), counted(tasks as usize, "task"));
                say(format_args!("{}: job {id}, {commands} in {tasks}", stage.name))?;
                id
            });
        }
        Ok(())
    }
}

/// How many tasks each stage gets: at most `cap` in all. The stages with least to do take theirs
/// first, and the others share what is left.
fn share_tasks(stages: &[Stage], cap: u64, most: u64) -> Vec<u64> {
    let mut order: Vec<_> = (0..stages.len()).collect();
    order.sort_by_key(|&stage| stages[stage].items.len());
    let (mut tasks, mut left) = (vec![0; stages.len()], cap);
    for (served, stage) in order.into_iter().enumerate() {
        let fair = left / (stages.len() - served) as u64;
        tasks[stage] = (stages[stage].items.len() as u64).min(most).min(fair);
        left -= tasks[stage];
    }
    tasks
}

fn print_commands(stages: &[Stage], only: Option<StageName>) -> Result<()> {
    for stage in stages.iter().filter(|stage| only.is_none_or(|name| name == stage.name)) {
        if only.is_none() {
            say(format_args!("# {}: {}", stage.name, stage.name.purpose()))?;
        }
        for item in &stage.items {
            say(stage.command(item))?;
        }
    }
    Ok(())
}
