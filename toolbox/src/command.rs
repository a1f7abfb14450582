//! Reads the command line, runs one command, and turns its outcome into an exit status.

use crate::facts::report;
use crate::{compare, convert, extract, info, refine, render, stats};
use clap::Parser;
use std::process::ExitCode;

/// Inspects, converts, refines, measures and draws lists of roots of the Mandelbrot polynomials
///
/// A list is an .nset, .mpv or CSV file, a folder of .nset files, or - for CSV on standard input.
/// Nothing here is a proof: `checker verify` gives that.
#[derive(Parser)]
#[command(
    name = "nset",
    after_help = "Example:\n  nset convert hyp10.nset hyp10.csv --digits 26\n\n\
        Exit status: 0 done; 1 a damaged file, or a check that failed; 2 could not run."
)]
enum Args {
    Info(info::Args),
    Convert(convert::Args),
    Compare(compare::Args),
    Extract(extract::Args),
    Refine(refine::Args),
    Stats(stats::Args),
    Render(render::Args),
}

pub fn main() -> ExitCode {
    let outcome = match mandelcert_cli::parse::<Args>() {
        Args::Info(args) => info::run(&args),
        Args::Convert(args) => convert::run(&args),
        Args::Compare(args) => compare::run(&args),
        Args::Extract(args) => extract::run(&args),
        Args::Refine(args) => refine::run(&args),
        Args::Stats(args) => stats::run(&args),
        Args::Render(args) => render::run(&args),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| report(&error)))
}
