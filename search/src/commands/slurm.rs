//! `search slurm`.

use super::prove::GoalArgs;
use super::terminal::Terminal;
use crate::engine::{Engine, Machine};
use crate::error::Result;
use crate::slurm::{Chain, Options, Request, StageName, submit};
use crate::work::MAX_JOBS;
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
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Slurm { goal, scratch_variable, jobs, sign: key, request, commands } = self;
        let options = Options { set: goal.set.get(), jobs, scratch_variable, key };
        Engine::new(&Machine::default(), terminal)?.within(|context| {
            let chain = Chain::new(context, goal.get(), options)?;
            match commands {
                Some(only) => chain.print(only, request.memory),
                None => submit(chain, &request),
            }
        })
    }
}
