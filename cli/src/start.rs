//! The start of each program: its version, its arguments, its man pages and completions.

use crate::manuals::{self, Pages};
use crate::{note, plain};
use clap::builder::Styles;
use clap::error::ContextValue;
use clap::{ArgMatches, Command, Parser};
use mandelcert_kernel::{gmp_version, mpfr_version};
use std::error::Error;
use std::path::Path;
use std::sync::LazyLock;
use std::{env, process};

/// The commit that this program was built from, where that is known.
pub fn commit() -> Option<&'static str> {
    option_env!("MANDELCERT_COMMIT")
}

/// `0.2.1 (commit 1a2b3c4d5e6f, GMP 6.3.0, MPFR 4.2.2)`.
pub fn version() -> &'static str {
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        let commit = commit().map(|commit| format!("commit {commit}, ")).unwrap_or_default();
        let (gmp, mpfr) = (gmp_version(), mpfr_version());
        format!("{} ({commit}GMP {gmp}, MPFR {mpfr})", env!("CARGO_PKG_VERSION"))
    });
    &VERSION
}

/// Parses the command line, or exits with status 2.
///
/// `PROGRAM --write-manuals DIR`, which packaging uses, writes man pages to `DIR/man/man1` and
/// shell completions to `DIR/completions` instead.
pub fn parse<Args: Parser>() -> Args {
    start(Args::command(), Pages::ForEachCommand, Args::from_arg_matches)
}

/// The same for a command that is put together at run time. Its manual is one page.
pub fn matches(command: Command) -> ArgMatches {
    start(command, Pages::One, |matches| Ok(matches.clone()))
}

fn start<T>(
    command: Command,
    pages: Pages,
    read: impl FnOnce(&ArgMatches) -> Result<T, clap::Error>,
) -> T {
    let mut command = command.version(version());
    let mut words: Vec<_> = env::args_os().collect();
    if let [_, flag, folder] = &words[..]
        && flag == "--write-manuals"
    {
        let folder = Path::new(folder);
        if let Err(cause) = manuals::write(command.clone(), pages, folder) {
            note(format_args!("{}: {}: {cause}", command.get_name(), folder.display()));
            process::exit(2);
        }
        process::exit(0);
    }
    let is_plain = words.iter().all(|word| plain(word.display()) == word.to_string_lossy());
    if !is_plain {
        // Without colours, every control code in a message is the user's.
        command = command.styles(Styles::plain());
        words[0] = plain(words[0].display()).into();
    }
    let parsed = command
        .try_get_matches_from_mut(words)
        .and_then(|matches| read(&matches).map_err(|error| error.format(&mut command)));
    parsed.unwrap_or_else(|error| match is_plain || !error.use_stderr() {
        true => error.exit(),
        false => exit_plainly(error),
    })
}

/// Escapes what a usage error quotes, line feeds too, and keeps its own lines.
fn exit_plainly(mut error: clap::Error) -> ! {
    let escape = |(kind, value): (_, &ContextValue)| match value {
        ContextValue::String(text) => Some((kind, ContextValue::String(plain(text)))),
        ContextValue::StyledStrs(tips) => {
            let tips = tips.iter().map(|tip| plain(tip.ansi()).into());
            Some((kind, ContextValue::StyledStrs(tips.collect())))
        }
        _ => None,
    };
    for (kind, value) in Vec::from_iter(error.context().filter_map(escape)) {
        error.insert(kind, value);
    }
    let mut text = error.render().ansi().to_string();
    if let Some(cause) = error.source() {
        text = text.replacen(&cause.to_string(), &plain(cause), 1);
    }
    text.split_terminator('\n').for_each(note);
    process::exit(error.exit_code())
}
