//! Verifies one `.nset` file with the kernel and nothing else, every number in MPFR.
//!
//! It only reads and prints: `prove_nset` takes the bytes, and proves the default radii.

#![forbid(unsafe_code)]

use mandelcert_kernel::{Set, prove_nset};
use std::io::{self, BufReader, Read, Write};
use std::{error::Error, fs::File, process::ExitCode};

const USAGE: &str = "usage: minicheck FILE (--hyp N | --mis L,N) [--complete]
example: minicheck hyp/10/hyp10.nset --hyp 10 --complete
exit status: 0 proved, 1 rejected, 2 could not run";

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The path, the set, and whether the file is claimed to be all of it.
fn parse<'a>(args: &[&'a str]) -> Outcome<(&'a str, Set, bool)> {
    let whole = args.strip_suffix(&["--complete"]);
    let (path, set) = match *whole.unwrap_or(args) {
        [path, "--hyp", n] => (path, Set::hyp(n.parse()?)?),
        [path, "--mis", pair] => {
            let (l, n) = pair.split_once(',').ok_or("--mis takes L,N")?;
            (path, Set::mis(l.parse()?, n.parse()?)?)
        }
        _ => return Err("expected a file and a set".into()),
    };
    Ok((path, set, whole.is_some()))
}

/// The line for bytes that pass, or the cause of their rejection.
fn verdict(bytes: impl Iterator<Item = u8>, set: Set, whole: bool) -> Outcome<String> {
    let shard = prove_nset(set, bytes).map_err(|(index, cause)| {
        index.map_or(cause.to_string(), |index| format!("point {index}: {cause}"))
    })?;
    Ok(match shard.complete() {
        Ok(all) => format!("COMPLETE {set}: all {} roots are proved", all.summary().roots()),
        Err(failure) if whole => return Err(failure.into()),
        Err(_) => format!("PARTIAL {set}: {} of {} roots", shard.summary().roots(), set.count()),
    })
}

/// The exit status, and the line to print.
fn run() -> Outcome<(u8, String)> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let args: Option<Vec<_>> = args.iter().map(|arg| arg.to_str()).collect();
    let args = args.ok_or("the arguments must be UTF-8")?;
    if args == ["--help"] {
        return Ok((0, USAGE.into()));
    }
    let (path, set, whole) = parse(&args).map_err(|cause| format!("{cause}\n{USAGE}"))?;
    let name = path.escape_debug();
    // Opening a pipe could wait for ever.
    if std::fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(format!("{name}: is not a regular file").into());
    }
    let named = |cause: io::Error| format!("{name}: {cause}");
    let (file, mut reading) = (BufReader::new(File::open(path).map_err(named)?), Ok(()));
    let bytes = file.bytes().map_while(|byte| byte.map_err(|cause| reading = Err(cause)).ok());
    // A read that fails is not the end of the file, so it leaves no verdict.
    let outcome = verdict(bytes, set, whole);
    Ok(match reading.map(|()| outcome).map_err(named)? {
        Ok(line) => (0, line),
        Err(cause) => (1, format!("REJECTED {name}: {cause}")),
    })
}

fn main() -> ExitCode {
    // The status is the verdict, even if nobody is left to read the line.
    let (status, _printed) = match run() {
        Ok((status, line)) => (status, writeln!(io::stdout(), "{line}")),
        Err(cause) => (2, writeln!(io::stderr(), "minicheck: {cause}")),
    };
    ExitCode::from(status)
}
