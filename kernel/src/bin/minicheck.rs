//! Verifies one `.nset` file with the kernel and nothing else, every number in MPFR.
//!
//! It proves the default radii of the points that it reads. It ignores the MD5 and the header's
//! count of real points, on which no proof depends.

#![forbid(unsafe_code)]

use mandelcert_kernel::{Arithmetic, Point, Prover, Set, Shard, Tally};
use std::error::Error;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::process::ExitCode;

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

/// The next little-endian integer of `bytes` bytes.
fn integer(file: &mut impl Read, bytes: usize) -> Outcome<u128> {
    let mut buffer = [0; 16];
    file.read_exact(&mut buffer[..bytes]).map_err(|e| format!("the file is cut short: {e}"))?;
    Ok(u128::from_le_bytes(buffer))
}

fn prove(file: &mut impl Read, set: Set) -> Outcome<Shard> {
    let (magic, length, header) = (integer(file, 8)?, integer(file, 8)?, integer(file, 4)?);
    let (points, _real, separation) = (integer(file, 8)?, integer(file, 8)?, integer(file, 8)?);
    let _md5 = integer(file, 16)?;
    if magic.to_le_bytes()[..8] != *b"nset v01" || header != 60 || length != 60 + 32 * points {
        return Err("the header is not that of an .nset file".into());
    }
    let (mut prover, mut tally) = (Prover::new(Arithmetic::Mpfr), Tally::new(set, separation));
    for index in 0..points {
        let point = Point { re: integer(file, 16)?, im: integer(file, 16)? };
        let root = prover.prove(set, point, set.default_radii(), 0);
        root.and_then(|root| tally.push(&root)).map_err(|e| format!("point {index}: {e}"))?;
    }
    match file.read(&mut [0])? {
        0 => Ok(tally.finish()),
        _ => Err("bytes follow the last point".into()),
    }
}

fn verdict(file: File, set: Set, whole: bool) -> Outcome<String> {
    let shard = prove(&mut BufReader::new(file), set)?;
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
    let file = File::open(path).map_err(|cause| format!("{name}: {cause}"))?;
    Ok(match verdict(file, set, whole) {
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
