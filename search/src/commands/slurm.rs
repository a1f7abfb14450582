//! `search slurm`.

use super::args::parse_memory;
use super::prove::GoalArgs;
use super::terminal::Terminal;
use crate::engine::{Engine, Machine};
use crate::error::Result;
use crate::slurm::{Chain, Request, StageName, Submission};
use crate::work::{MAX_JOBS, Plan};
use clap::value_parser;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Slurm {
    #[command(flatten)]
    goal: GoalArgs,
    /// As --scratch, with the folder that this variable names on each node, such as TMPDIR
    #[arg(long, value_name = "NAME", requires = "discard", conflicts_with = "scratch", value_parser = parse_variable)]
    scratch_variable: Option<String>,
    /// Find the roots in J jobs of `search job` first, which takes twice the disk [default: only if such jobs are there]
    #[arg(long, value_name = "J", conflicts_with_all = ["sets", "discard"], value_parser = value_parser!(u64).range(1..=MAX_JOBS))]
    jobs: Option<u64>,
    /// An OpenSSH key without a passphrase, for the reports [default: a new key in DIR/slurm]
    #[arg(long, value_name = "KEY")]
    sign: Option<PathBuf>,
    #[command(flatten)]
    request: Request,
    /// The memory of each task, such as 2GiB [default: enough for a shard; with --whole-node, all]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Queue at most N tasks in all; each then works through several shards
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(2..))]
    max_queued: u64,
    /// Wait for the chain to end, and exit with 0 only if the checker's audit then passes
    #[arg(long)]
    wait: bool,
    /// Write the scripts and print the sbatch commands, but submit nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
    /// Print plain commands instead, for another scheduler: those of one stage can run side by side
    #[arg(long, value_name = "STAGE", num_args = 0..=1, conflicts_with_all = ["wait", "dry_run"])]
    commands: Option<Option<StageName>>,
}

fn parse_variable(text: &str) -> std::result::Result<String, &'static str> {
    let is_name = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match is_name && text.starts_with(|c: char| !c.is_ascii_digit()) {
        true => Ok(text.into()),
        false => Err("write the variable's name alone, such as TMPDIR"),
    }
}

impl Slurm {
    pub fn run(mut self, terminal: &Terminal) -> Result<()> {
        let (goal, set) = (self.goal.get(), self.goal.set.get());
        let plan = match set.filter(|_| goal.discard.is_none()) {
            Some(set) if self.jobs.is_some() => {
                Some(Plan::find_or_new(&goal.out, set, goal.form, self.jobs)?)
            }
            Some(set) => Plan::find(&goal.out, set, goal.form, None)?,
            None => None,
        };
        let options = crate::slurm::Options { set, plan, scratch_variable: self.scratch_variable };
        let engine = Engine::new(&Machine::default(), terminal)?;
        let chain = Chain::new(&engine, goal, options, self.sign.as_deref())?;
        if let Some(only) = self.commands {
            return chain.print(only, self.memory);
        }
        self.request.memory = self.memory;
        let Slurm { request, max_queued, wait, dry_run, .. } = self;
        Submission { chain, request, max_queued, wait, dry_run }.run()
    }
}
