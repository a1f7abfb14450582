//! One command for all of mandelcert. It only adds a default to a command line, and hands that to
//! `search`, `checker` or `nset`. So a verdict still comes from a program that links no search.

mod grammar;
mod program;

use anyhow::{Context, Result};
use clap::ArgMatches;
use mandelcert_cli::note;
use program::Program;
use std::convert::Infallible;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

/// The verdicts on this many sets fill a screen.
const MOST_SETS_IN_FULL: usize = 4;

/// Runs the `mandelcert` program. It returns only if it could not hand over.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let matches = mandelcert_cli::matches(grammar::grammar());
    let (name, given) = matches.subcommand().expect("a command is required");
    let Err(cause) = hand_over(name, given);
    note(format_args!("mandelcert: {cause:#}"));
    ExitCode::from(2)
}

fn hand_over(name: &str, given: &ArgMatches) -> Result<Infallible> {
    let program = grammar::program_of(name);
    let path = program.locate()?;
    if program == Program::Search {
        // Else the search would look for one on the PATH.
        Program::Checker.locate()?;
    }
    let lacks_limit = grammar::can_be_brief(name) && !given.contains_id("brief_over");
    let brief = lacks_limit.then(|| format!("--brief-over={MOST_SETS_IN_FULL}"));
    let words = std::env::args_os().skip(2);
    let failure = Command::new(&path).arg(name).args(brief).args(words).exec();
    Err(failure).with_context(|| path.display().to_string())
}
