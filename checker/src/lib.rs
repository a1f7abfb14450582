//! Proves lists of roots of the Mandelbrot polynomials, and signs a report.
//!
//! Every mathematical decision is the kernel's. This crate brings it the data, and records what
//! it says:
//!
//! | folder | job | uses |
//! | --- | --- | --- |
//! | `proving` | from the bytes of data files to the verdict on a set | |
//! | `believing` | when a signed report may stand in for a proof | `proving`, `keys` |
//! | `commands` | each command's steps, ending in `output` | both |
//!
//! An `Err` of `anyhow` means that a command could not run. A rejection is no error: it is a
//! report with failures.

mod args;
mod believing;
mod commands;
mod common;
mod keys;
mod output;
mod proving;

pub use args::Args;
#[doc(hidden)]
pub use keys::signers::{AllowedSigners, Signer};

use anyhow::Result;
use args::Command;
use commands::{archive, audit, claims, combine, count, signer, verify};
use mandelcert_certificates::report::Verdict;
use mandelcert_cli::{ThreadArgs, note};
use std::process::ExitCode;

/// Runs a command. The status is 0 if all that was claimed is proved, 1 if something is rejected,
/// and 2 if the command could not run.
pub fn run(args: Args) -> ExitCode {
    let verdict = match &args.command {
        Command::Verify(args) if args.paths.iter().any(|path| common::files::is_claims(path)) => {
            on_threads(args.threads, || claims::run(args))
        }
        Command::Verify(args) => on_threads(args.threads, || verify::run(args)),
        Command::Combine(args) => on_threads(args.threads, || combine::run(args)),
        Command::Audit(args) => on_threads(args.threads, || audit::run(args)),
        Command::Archive(args) => on_threads(args.threads, || archive::run(args)),
        Command::Signer { key, name } => return status(signer::run(key, name).map(|()| true)),
        Command::Count(args) => {
            return status(on_threads(args.threads, || count::run(args)).map(|()| true));
        }
    };
    status(verdict.map(|verdict| verdict != Verdict::Rejected))
}

fn status(passed: Result<bool>) -> ExitCode {
    match passed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(cause) => {
            note(format_args!("checker: {cause:#}"));
            ExitCode::from(2)
        }
    }
}

fn on_threads<T: Send>(threads: ThreadArgs, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build()?.install(work)
}
