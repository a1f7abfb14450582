//! The start of each program: its version, its arguments, its man pages and completions.

use clap::{Command, Parser};
use clap_complete::Shell;
use mandelcert_kernel::{gmp_version, mpfr_version};
use std::path::Path;
use std::sync::LazyLock;
use std::{env, io, process};

/// The commit that this program was built from, where that is known.
pub fn commit() -> Option<&'static str> {
    option_env!("MANDELCERT_COMMIT")
}

/// `0.1.0 (commit 1a2b3c4d5e6f, GMP 6.3.0, MPFR 4.2.2)`.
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
    let mut command = Args::command().version(version());
    if let [_, flag, folder] = &env::args_os().collect::<Vec<_>>()[..]
        && flag == "--write-manuals"
    {
        let folder = Path::new(folder);
        if let Err(cause) = write_manuals(command.clone(), folder) {
            crate::note(format_args!("{}: {}: {cause}", command.get_name(), folder.display()));
            process::exit(2);
        }
        process::exit(0);
    }
    let parsed = Args::from_arg_matches(&command.get_matches_mut());
    parsed.unwrap_or_else(|error| error.format(&mut command).exit())
}

fn write_manuals(mut command: Command, folder: &Path) -> io::Result<()> {
    let (pages, completions) = (folder.join("man/man1"), folder.join("completions"));
    std::fs::create_dir_all(&pages)?;
    std::fs::create_dir_all(&completions)?;
    clap_mangen::generate_to(command.clone(), pages)?;
    let name = command.get_name().to_owned();
    for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
        clap_complete::generate_to(shell, &mut command, &name, &completions)?;
    }
    Ok(())
}
