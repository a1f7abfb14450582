//! `search slurm`.

use super::prove::GoalArgs;
use super::terminal::Terminal;
use crate::engine::Machine;
use crate::error::Result;
use crate::slurm::{Request, StageName, Submitted, Submitting, parse_variable};
use crate::text::say;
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

impl Slurm {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Slurm { goal, scratch_variable, jobs, sign: key, request, commands } = self;
        let (set, goal, engine) =
            (goal.set.get(), goal.get(), terminal.start(&Machine::default())?);
        let submitting = &Submitting { goal, set, jobs, scratch_variable, key, request };
        if let Some(only) = commands {
            return engine.commands(submitting, only)?.iter().try_for_each(say);
        }
        match engine.submit(submitting)? {
            sent @ Submitted::Sent(_) if submitting.request.wait => {
                tell(sent).and_then(|()| tell(engine.await_chain(submitting)?))
            }
            other => tell(other),
        }
    }
}

fn tell(submitted: Submitted) -> Result<()> {
    match submitted {
        Submitted::Sent(lines) => lines.iter().try_for_each(say),
        Submitted::Busy => say("Nothing was submitted. Run this again when it has ended."),
        Submitted::Proved { claim, report, with_shards } => say(format_args!(
            "{claim} is proved complete, by the checker's audit of the {}: {}",
            if with_shards { "report and the shards" } else { "reports alone" },
            report.display(),
        )),
    }
}
