//! `.claims`: single roots of any order, each with what the kernel needs to prove it
//! (`specs/claims.md`). The file does not say that they are all the roots of a set, or distinct.

use crate::compression::Content;
use crate::{AtomicFile, Error};
use mandelcert_kernel::Claim;
use rug::Integer;
use sha2::{Digest, Sha256};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// How every version of the format starts.
pub const MAGIC: &str = "claims v";
/// The greatest preperiod plus period.
pub const MAX_ORDER: u32 = 10_000_000;
/// The most bits of the grid and of the orbit.
pub const MAX_BITS: u32 = 1 << 19;
/// The greatest product of the order and the orbit's bits.
pub const MAX_WORK: u64 = 100_000_000_000;

const VERSION: &str = "01";
const COLUMNS: &str = "# preperiod period bits grid re im location basin";
const MAX_LINE_BYTES: u64 = 1 << 20;

/// Fails, with the cause, for a proof that is beyond the format's limits.
pub fn within_limits(order: u64, bits: u64) -> Result<(), String> {
    if order > u64::from(MAX_ORDER) {
        Err(format!("the order, {order}, is beyond the limit of 10,000,000"))
    } else if bits > u64::from(MAX_BITS) {
        Err(format!("the precision, {bits} bits, is beyond the limit of {MAX_BITS}"))
    } else if order * bits > MAX_WORK {
        Err(format!(
            "the order times the precision, {order} x {bits} bits, is beyond the limit of 10^11"
        ))
    } else {
        Ok(())
    }
}

/// One line of claims.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The line, from 1.
    pub line: u64,
    /// What is claimed.
    pub claim: Claim,
    /// The precision in which to follow the orbit.
    pub bits: u32,
}

/// Reads the claims one by one, in bounded memory.
pub struct Reader<R> {
    source: BufReader<R>,
    path: PathBuf,
    sha256: Sha256,
    size: u64,
    line: u64,
    claims: u64,
    has_ended: bool,
}

impl Reader<Content> {
    /// Opens a file, which may be compressed.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Reader::new(Content::open(path)?, path)
    }
}

impl<R: Read> Reader<R> {
    /// Checks the first line of a source. `path` is its name in errors.
    pub fn new(source: R, path: &Path) -> Result<Self, Error> {
        let (source, path, sha256) = (BufReader::new(source), path.to_owned(), Sha256::new());
        let mut reader =
            Reader { source, path, sha256, size: 0, line: 0, claims: 0, has_ended: false };
        match reader.next_line()?.unwrap_or_default().strip_prefix(MAGIC) {
            Some(VERSION) => Ok(reader),
            Some(_) => Err(reader.damaged("this release reads only \"claims v01\"")),
            None => Err(reader.damaged("it does not start with \"claims v01\"")),
        }
    }

    fn next_line(&mut self) -> Result<Option<String>, Error> {
        let mut bytes = Vec::new();
        let read = self.source.by_ref().take(MAX_LINE_BYTES + 1).read_until(b'\n', &mut bytes);
        let length = read.map_err(Error::io(&self.path))? as u64;
        self.sha256.update(&bytes);
        (self.size, self.line) = (self.size + length, self.line + 1);
        if length > MAX_LINE_BYTES {
            return Err(self.damaged("the line is longer than 1 MiB"));
        }
        // On a terminal, a comment with one of these could show as a claim.
        let text = bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n")).unwrap_or(&bytes);
        if let Some(byte) = text.iter().find(|byte| !matches!(byte, b' '..=b'~' | b'\t')) {
            return Err(self.damaged(format!("the byte {byte:#04x} is not printable ASCII")));
        }
        Ok((length > 0).then(|| String::from_utf8_lossy(bytes.trim_ascii()).into_owned()))
    }

    /// The next claim, or `None` once the file has been read to its end.
    pub fn read(&mut self) -> Result<Option<Entry>, Error> {
        while let Some(text) = self.next_line()? {
            match text.split_ascii_whitespace().take(9).collect::<Vec<_>>()[..] {
                [] => {}
                [first, ..] if first.starts_with('#') => {}
                _ if self.has_ended => return Err(self.damaged("it follows the line \"end\"")),
                ["end", count] if count == self.claims.to_string() => self.has_ended = true,
                ["end", ..] => {
                    return Err(self.damaged(format!("it should be \"end {}\"", self.claims)));
                }
                ref fields => {
                    self.claims += 1;
                    return entry(fields, self.line).map(Some).map_err(|cause| self.damaged(cause));
                }
            }
        }
        match self.has_ended {
            true => Ok(None),
            false => Err(self.damaged("the file is cut short: it has no line \"end\"")),
        }
    }

    /// The size and the SHA-256 of what has been read.
    pub fn digest(self) -> (u64, [u8; 32]) {
        (self.size, self.sha256.finalize().into())
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, format!("line {}: {cause}", self.line))
    }
}

fn entry(fields: &[&str], line: u64) -> Result<Entry, String> {
    let [preperiod, period, bits, grid, re, im, location, basin] = *fields else {
        return Err("a claim has eight fields".into());
    };
    let number = |text: &str, name: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let number = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok());
        number.flatten().ok_or(format!("{name} is not a whole number"))
    };
    let small = |text, name| {
        let number: Integer = number(text, name)?;
        number.to_u32().ok_or(format!("{name} is negative, or beyond the limits"))
    };
    let (preperiod, period) = (small(preperiod, "the preperiod")?, small(period, "the period")?);
    let (bits, grid_bits) = (small(bits, "the precision")?, small(grid, "the grid")?);
    within_limits(u64::from(preperiod) + u64::from(period), bits.max(grid_bits).into())?;
    if preperiod == 1 || period == 0 {
        return Err("no root has the preperiod 1 or the period 0".into());
    }
    let (re, im) = (number(re, "Re")?, number(im, "Im")?);
    let (location, basin) = (number(location, "the location")?, number(basin, "the basin")?);
    Ok(Entry { line, bits, claim: Claim { preperiod, period, grid_bits, re, im, location, basin } })
}

/// The line of a claim, without its end.
pub fn line(claim: &Claim, bits: u32) -> String {
    let Claim { preperiod, period, grid_bits, re, im, location, basin } = claim;
    format!("{preperiod} {period} {bits} {grid_bits} {re} {im} {location} {basin}")
}

/// Writes a file that appears whole or not at all.
pub struct Writer {
    out: BufWriter<AtomicFile>,
    path: PathBuf,
    claims: u64,
}

impl Writer {
    /// Starts the file.
    pub fn new(file: AtomicFile) -> Result<Writer, Error> {
        let (path, mut out) = (file.path().to_owned(), BufWriter::new(file));
        writeln!(out, "{MAGIC}{VERSION}\n{COLUMNS}").map_err(Error::io(&path))?;
        Ok(Writer { out, path, claims: 0 })
    }

    /// Adds a claim, to be proved with `bits` of precision.
    pub fn write(&mut self, claim: &Claim, bits: u32) -> Result<(), Error> {
        self.claims += 1;
        writeln!(self.out, "{}", line(claim, bits)).map_err(Error::io(&self.path))
    }

    /// Ends the file, and gives it its name.
    pub fn commit(mut self) -> Result<(), Error> {
        let ended = writeln!(self.out, "end {}", self.claims);
        let file = ended.and_then(|()| self.out.into_inner().map_err(io::Error::from));
        file.map_err(Error::io(&self.path))?.commit()
    }
}
