//! The `search` program.

mod args;
mod deposit;
mod find;
mod prove;
mod slurm;
mod spot;
mod status;
mod summary;
mod terminal;

use clap::{CommandFactory, Parser, Subcommand};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::process::ExitCode;

/// Finds every root of a Mandelbrot polynomial, with a certificate for each.
///
/// Nothing that it writes is trusted: `checker verify` proves it. It takes periods 1 to 47 for Hyp,
/// and orders (preperiod plus period) up to 40 for Mis.
#[derive(Parser)]
#[command(
    name = "search",
    after_help = "Example:
  search prove --hyp 20 --out roots --sign ~/.ssh/id_ed25519

Exit status: 0 done, 1 roots, shards or jobs are missing or damaged, 2 could not run"
)]
struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make every shard of some sets, and have the checker prove them and sign one report; run again, it resumes
    #[command(after_help = "Example:
  search prove --sets hyp:1..24,mis:3..20 --discard --out roots --sign ~/.ssh/id_ed25519

Exit status: 0 the checker has proved it all, 1 it has not, 2 could not run")]
    Prove(prove::Prove),
    /// Make random shards of a report again, have the checker prove them, and compare
    #[command(after_help = "Example:
  search spot-check roots/report.json --allowed-signers signers --seed 2718

Exit status: 0 all that were drawn are as reported, 1 they are not, 2 could not run")]
    SpotCheck(spot::SpotCheck),
    /// Find whole sets on this machine; run again, it resumes
    #[command(after_help = "Example:\n  search run --mis 3,16 --out roots")]
    Run(find::Run),
    /// Make one shard of a set from nothing, or replace one that is lost
    #[command(
        after_help = "Example:\n  search shard --hyp 41 --index 5000 --shards 16384 --out roots"
    )]
    Shard(find::OneShard),
    /// Find the roots of one arc of the level line
    #[command(after_help = "Example:\n  search job --hyp 41 --index 0 --jobs 16777216 --out roots")]
    Job(find::OneJob),
    /// Turn the jobs' files into shards, and find what they lack
    #[command(after_help = "Example:\n  search merge --hyp 28 --out roots")]
    Merge(find::Merge),
    /// Show what is done, missing and damaged, and the time left
    #[command(after_help = "Example:\n  search status roots --json")]
    Status(status::Status),
    /// Do as `prove` does on a Slurm cluster; run again, it submits what is left
    #[command(after_help = "Example:
  search slurm --sets paper --discard --out roots --sign key --sbatch=--qos=long")]
    Slurm(slurm::Slurm),
    /// Audit a proved claim, and pack it for an archive: a few signed files, with a web page
    #[command(after_help = "Example:
  search deposit roots --allowed-signers signers --sign key --out deposit --license CC-BY-4.0

Exit status: 0 it is written, 1 the claim is not proved or its audit fails, 2 could not run")]
    Deposit(deposit::Deposit),
}

/// The commands and their flags, for the `mandelcert` program.
pub fn grammar() -> clap::Command {
    Args::command()
}

/// Runs the `search` program.
pub fn main() -> ExitCode {
    // Each shard in hand holds files open. If the limit cannot be raised, fewer are begun at once.
    let maximum = getrlimit(Resource::Nofile).maximum;
    let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    let terminal = &terminal::Terminal::default();
    let outcome = match mandelcert_cli::parse::<Args>().command {
        Command::Prove(command) => command.run(terminal),
        Command::SpotCheck(command) => command.run(terminal),
        Command::Run(command) => command.run(terminal),
        Command::Shard(command) => command.run(terminal),
        Command::Job(command) => command.run(terminal),
        Command::Merge(command) => command.run(terminal),
        Command::Status(command) => command.run(terminal),
        Command::Slurm(command) => command.run(terminal),
        Command::Deposit(command) => command.run(terminal),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            mandelcert_cli::note(format_args!("search: {error}"));
            terminal.honour_signal();
            ExitCode::from(error.exit_status())
        }
    }
}
