//! The commands of the three programs as one list, grouped by who uses them.

use crate::program::Program::{self, Checker, Nset, Search};
use clap::builder::{Resettable, StyledStr};
use clap::{Arg, Command};

/// A command, the program that has it, and its line in the help.
type Entry = (&'static str, Program, &'static str);

const GROUPS: [(&str, &[Entry]); 5] = [
    (
        "To find roots, with proof",
        &[
            ("prove", Search, "Find and prove whole sets, and sign a report"),
            ("window", Nset, "Find every root in a box or a view, at any period"),
            ("identify", Nset, "Prove the type of given points, tables or views"),
            ("count", Checker, "Count the roots of a set, or those in a box"),
        ],
    ),
    (
        "For referees",
        &[
            ("verify", Checker, "Prove lists of roots, whoever wrote them"),
            ("audit", Checker, "Check a signed report, and all that it relies on"),
            ("spot-check", Search, "Make random shards of a report again, and compare"),
            ("combine", Checker, "Prove sets complete from the reports on their shards"),
            ("signer", Checker, "Print a key's line for a list of allowed signers"),
        ],
    ),
    (
        "For operators",
        &[
            ("slurm", Search, "Do as prove does, on a Slurm cluster"),
            ("status", Search, "Show what is done, missing and damaged"),
            ("run", Search, "Find whole sets, without proving them"),
            ("shard", Search, "Make one shard of a set"),
            ("job", Search, "Find the roots of one arc of the level line"),
            ("merge", Search, "Turn jobs into shards"),
        ],
    ),
    (
        "For archives",
        &[
            ("deposit", Search, "Pack a proved claim as a few files, with a web page"),
            ("archive", Checker, "Audit a folder, and sign its SHA256SUMS"),
        ],
    ),
    (
        "To work with lists",
        &[
            ("info", Nset, "Describe a list"),
            ("convert", Nset, "Write a list in another format"),
            ("extract", Nset, "Take the points in a box, or near a point"),
            ("compare", Nset, "Match the points of two lists"),
            ("refine", Nset, "Turn rough roots into a list with a certificate"),
            ("stats", Nset, "Measure the distances between points"),
            ("render", Nset, "Draw a list"),
        ],
    ),
];

const CLOSING: &str = "Examples:
  mandelcert prove --hyp 20 --out roots
  mandelcert verify roots
  mandelcert identify -1.256367930068+0.380320963473i

`mandelcert COMMAND --help` describes a command, and `mandelcert --version` names the build.
Exit status: 0 all that was claimed is proved; 1 it is not; 2 could not run.";

fn entries() -> impl Iterator<Item = &'static Entry> {
    GROUPS.iter().flat_map(|(_, entries)| *entries)
}

/// For a command that [`grammar`] has.
pub fn program_of(name: &str) -> Program {
    entries().find(|entry| entry.0 == name).expect("it is a command").1
}

/// Whether the command prints verdicts on many sets.
pub fn can_be_brief(name: &str) -> bool {
    let grammar = program_of(name).grammar();
    let mut flags = grammar.find_subcommand(name).into_iter().flat_map(Command::get_arguments);
    flags.any(|flag| flag.get_id() == "brief_over")
}

/// A program's own help, with this one's name before each command.
fn reworded(text: Option<&StyledStr>) -> Resettable<StyledStr> {
    let reword = |text: String, (name, program, _): &Entry| {
        text.replace(&format!("{} {name}", program.name()), &format!("mandelcert {name}"))
    };
    text.map(|text| entries().fold(text.to_string(), reword).into()).into()
}

pub fn grammar() -> Command {
    let grammars = Program::ALL.map(Program::grammar);
    let command = |&(name, program, _): &Entry| {
        let own = grammars[program as usize].find_subcommand(name).expect("the program has it");
        let flag = |flag: Arg| {
            let (help, long) = (reworded(flag.get_help()), reworded(flag.get_long_help()));
            flag.help(help).long_help(long)
        };
        let command = own.clone().mut_args(flag).about(reworded(own.get_about()));
        command
            .long_about(reworded(own.get_long_about()))
            .after_help(reworded(own.get_after_help()))
    };
    let group = |(users, entries): &(&str, &[Entry])| {
        let lines = entries.iter().map(|(name, _, job)| format!("  {name:12}{job}\n"));
        format!("{users}:\n{}\n", String::from_iter(lines))
    };
    Command::new("mandelcert")
        .about("Finds and proves the roots of the Mandelbrot polynomials")
        .help_template("{about}\n\n{usage-heading} {usage}{after-help}")
        .after_help(String::from_iter(GROUPS.iter().map(group)) + CLOSING)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(entries().map(command))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_of_every_program_is_offered() {
        for program in Program::ALL {
            let grammar = program.grammar();
            for name in grammar.get_subcommands().map(Command::get_name) {
                assert_eq!(program_of(name), program, "{name}");
            }
        }
    }
}
