//! The `search` program.

mod args;
mod status;
mod steps;
mod summary;

use crate::error::{At, Result};
use crate::slurm;
use clap::{Parser, Subcommand};
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

pub use args::{Split, Target, parse_memory};

/// Finds every root of a Mandelbrot polynomial, with a certificate for each.
///
/// Nothing that it writes is trusted: `checker verify` proves it. It takes periods 1 to 47 for Hyp,
/// and orders (preperiod plus period) up to 40 for Mis.
#[derive(Parser)]
#[command(
    name = "search",
    after_help = "Example:
  search run --hyp 20 --out roots && checker verify roots

Exit status: 0 done, 1 roots, shards or jobs are missing or damaged, 2 could not run"
)]
struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find a whole set on this machine; run again, it resumes
    #[command(after_help = "Example:\n  search run --mis 3,16 --out roots")]
    Run(steps::Run),
    /// Make one shard of a set from nothing, or replace one that is lost
    #[command(after_help = "Example:\n  search shard --hyp 41 --index 5000 --of 16384 --out roots")]
    Shard(steps::Shard),
    /// Find the roots of one arc of the level line
    #[command(after_help = "Example:\n  search job --hyp 41 --index 0 --of 16777216 --out roots")]
    Job(steps::Job),
    /// Turn the jobs' files into shards, and repair what is missing
    #[command(after_help = "Example:\n  search merge --hyp 28 --out roots")]
    Merge(steps::Merge),
    /// Show what is done, missing and damaged, and the time left
    #[command(after_help = "Example:\n  search status roots --json")]
    Status(status::Status),
    /// Search, merge, verify and combine on a Slurm cluster; run again, it submits what is left
    #[command(
        after_help = "Example:\n  search slurm --hyp 34 --out roots --sign key --time 4:00:00"
    )]
    Slurm(slurm::Slurm),
}

/// Lines on standard output.
pub fn say(text: impl Display) -> Result<()> {
    let print = |line| mandelcert_cli::print(mandelcert_cli::plain(line));
    text.to_string().lines().try_for_each(print).at(Path::new("standard output"))
}

/// Runs the `search` program.
pub fn main() -> ExitCode {
    let outcome = match mandelcert_cli::parse::<Args>().command {
        Command::Run(command) => command.run(),
        Command::Shard(command) => command.run(),
        Command::Job(command) => command.run(),
        Command::Merge(command) => command.run(),
        Command::Status(command) => command.run(),
        Command::Slurm(command) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            mandelcert_cli::note(format_args!("search: {error}"));
            ExitCode::from(error.exit_status())
        }
    }
}
