//! Reads the command line, runs one command, and turns its outcome into an exit status.

use crate::facts::report;
use crate::{compare, convert, extract, identify, info, refine, render, stats, window};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// Identifies, converts, refines, measures and draws lists of roots of the Mandelbrot polynomials
///
/// A list is an .nset, .mpv, .npy or text file, a folder of .nset files, or - for standard input.
/// `identify` has the kernel prove single roots, and `window` all the roots in a box. That a given
/// list is complete, only `checker verify` proves.
#[derive(Parser)]
#[command(
    name = "nset",
    after_help = "Examples:\n  nset identify -1.256367930068+0.380320963473i\n  nset convert hyp10.nset hyp10.csv --digits 26\n\n\
        Exit status: 0 done; 1 a damaged file, or a check that failed; 2 could not run."
)]
enum Args {
    Identify(identify::Args),
    Window(window::Args),
    Info(info::Args),
    Convert(convert::Args),
    Compare(compare::Args),
    Extract(extract::Args),
    Refine(refine::Args),
    Stats(stats::Args),
    Render(render::Args),
}

/// The commands and their flags, for the `mandelcert` program.
pub fn grammar() -> clap::Command {
    Args::command()
}

pub fn main() -> ExitCode {
    let outcome = match mandelcert_cli::parse::<Args>() {
        Args::Identify(args) => identify::run(&args),
        Args::Window(args) => window::run(&args),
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
