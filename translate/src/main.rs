//! Writes the kernel as Coq files, and has the compiler confirm them. `make proofs` runs it.

use mandelcert_translate::Workspace;
use std::env;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage, from the top of the repository:
  mandelcert-translate KERNEL-SOURCES OUTPUT-FOLDER   writes the Coq files
  mandelcert-translate --confirm                      has the compiler confirm the translation
  mandelcert-translate --pin                          pins the exceptions and the interface anew";

fn run(args: &[&str]) -> Result<(), String> {
    let workspace = |sources| Workspace { top: Path::new("."), sources: Path::new(sources) };
    match *args {
        ["--pin"] => workspace("kernel/src").pin(),
        ["--confirm"] => workspace("kernel/src").confirm().map(|count| {
            println!(
                "ok: the compiler confirms the translation of {count} expressions, in any profile"
            );
        }),
        [sources, out] if !sources.starts_with('-') => workspace(sources).write(out.as_ref()),
        _ => Err(USAGE.into()),
    }
}

fn main() -> ExitCode {
    let args: Vec<_> = env::args().skip(1).collect();
    match run(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("{cause}");
            ExitCode::FAILURE
        }
    }
}
