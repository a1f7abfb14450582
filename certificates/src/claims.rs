//! `.claims`: single roots of any order, each with what the kernel needs to prove it
//! (`specs/claims.md`). Version 1 does not say that they are all the roots of a set, or distinct.
//! Version 2 starts with a [`Window`], and says that they are all the roots there, each once.

use crate::compression::Content;
use crate::{AtomicFile, Error};
use mandelcert_kernel::{Claim, GRID_BITS, Rectangle};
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

/// The sides of a window are under 2^this in size, as those of any box are.
const SIDE_BITS: u32 = 21;
const WINDOW_COLUMNS: &str = "# window|lowest preperiod period grid left right low high";
const NO_WINDOW: &str =
    "expected \"window\" or \"lowest\", and seven numbers: only \"claims v01\" has no window";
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

/// A set and a closed rectangle. A file that has one claims to list each member that lies there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// l: 0 for centres, or at least 2.
    pub preperiod: u32,
    /// n.
    pub period: u32,
    /// Where the members lie.
    pub rectangle: Rectangle,
    /// Whether it also claims that no centre of a lower period lies there.
    pub lowest: bool,
}

impl Window {
    /// Fails, with the cause, for a window that the format cannot hold.
    pub fn check(&self) -> Result<(), String> {
        let Rectangle { grid_bits, re, im } = &self.rectangle;
        check_kind((self.preperiod, self.period), *grid_bits)?;
        let is_far = |side: &&Integer| side.significant_bits() > grid_bits + SIDE_BITS;
        if self.lowest && self.preperiod != 0 {
            Err("only a window of centres can be of the lowest period".into())
        } else if *grid_bits < GRID_BITS {
            Err(format!("the grid of a window has at least {GRID_BITS} bits"))
        } else if re.0 > re.1 || im.0 > im.1 {
            Err("the sides of the window are in the wrong order".into())
        } else if [&re.0, &re.1, &im.0, &im.1].iter().any(is_far) {
            Err(format!("a side of the window is beyond the limit of 2^{SIDE_BITS}"))
        } else {
            Ok(())
        }
    }

    /// Its line in a file, without the end.
    pub fn line(&self) -> String {
        let Window { preperiod, period, rectangle: Rectangle { grid_bits, re, im }, lowest } = self;
        let word = if *lowest { "lowest" } else { "window" };
        format!("{word} {preperiod} {period} {grid_bits} {} {} {} {}", re.0, re.1, im.0, im.1)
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
    window: Option<Window>,
}

impl Reader<Content> {
    /// Opens a file, which may be compressed.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Reader::new(Content::open(path)?, path)
    }
}

impl<R: Read> Reader<R> {
    /// Reads the first line of a source, and its window if it has one. `path` is its name in errors.
    pub fn new(source: R, path: &Path) -> Result<Self, Error> {
        let (source, path, sha256) = (BufReader::new(source), path.to_owned(), Sha256::new());
        let mut reader = Reader {
            source,
            path,
            sha256,
            size: 0,
            line: 0,
            claims: 0,
            has_ended: false,
            window: None,
        };
        match reader.next_line()?.unwrap_or_default().strip_prefix(MAGIC) {
            Some("01") => Ok(reader),
            Some("02") => {
                let text = reader.next_statement()?.unwrap_or_default();
                let window = window(&fields(&text)).map_err(|cause| reader.damaged(cause))?;
                Ok(Reader { window: Some(window), ..reader })
            }
            Some(_) => {
                Err(reader.damaged("this release reads only \"claims v01\" and \"claims v02\""))
            }
            None => Err(reader.damaged("it does not start with \"claims v01\" or \"claims v02\"")),
        }
    }

    /// The window of a file of version 2.
    pub fn window(&self) -> Option<&Window> {
        self.window.as_ref()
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

    /// The next line that is neither blank nor a comment.
    fn next_statement(&mut self) -> Result<Option<String>, Error> {
        loop {
            match self.next_line()? {
                Some(text) if text.is_empty() || text.starts_with('#') => {}
                other => return Ok(other),
            }
        }
    }

    /// The next claim, or `None` once the file has been read to its end.
    pub fn read(&mut self) -> Result<Option<Entry>, Error> {
        while let Some(text) = self.next_statement()? {
            match fields(&text)[..] {
                _ if self.has_ended => return Err(self.damaged("it follows the line \"end\"")),
                ["end", count] if count == self.claims.to_string() => self.has_ended = true,
                ["end", ..] => {
                    return Err(self.damaged(format!("it should be \"end {}\"", self.claims)));
                }
                ["window" | "lowest", ..] => {
                    return Err(self.damaged("a window stands only at the start of \"claims v02\""));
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

/// One more than any line may have, at most.
fn fields(text: &str) -> Vec<&str> {
    text.split_ascii_whitespace().take(9).collect()
}

fn number(text: &str, name: &str) -> Result<Integer, String> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let number = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok());
    number.flatten().ok_or(format!("{name} is not a whole number"))
}

fn small(text: &str, name: &str) -> Result<u32, String> {
    number(text, name)?.to_u32().ok_or(format!("{name} is negative, or beyond the limits"))
}

fn check_kind((preperiod, period): (u32, u32), bits: u32) -> Result<(), String> {
    within_limits(u64::from(preperiod) + u64::from(period), bits.into())?;
    match preperiod == 1 || period == 0 {
        true => Err("no root has the preperiod 1 or the period 0".into()),
        false => Ok(()),
    }
}

fn window(fields: &[&str]) -> Result<Window, String> {
    let [word @ ("window" | "lowest"), preperiod, period, grid, left, right, low, high] = *fields
    else {
        return Err(NO_WINDOW.into());
    };
    let (preperiod, period) = (small(preperiod, "the preperiod")?, small(period, "the period")?);
    let grid_bits = small(grid, "the grid")?;
    let [left, right, low, high] = [left, right, low, high].map(|side| number(side, "a side"));
    let rectangle = Rectangle { grid_bits, re: (left?, right?), im: (low?, high?) };
    let window = Window { preperiod, period, rectangle, lowest: word == "lowest" };
    window.check().map(|()| window)
}

fn entry(fields: &[&str], line: u64) -> Result<Entry, String> {
    let [preperiod, period, bits, grid, re, im, location, basin] = *fields else {
        return Err("a claim has eight fields".into());
    };
    let (preperiod, period) = (small(preperiod, "the preperiod")?, small(period, "the period")?);
    let (bits, grid_bits) = (small(bits, "the precision")?, small(grid, "the grid")?);
    check_kind((preperiod, period), bits.max(grid_bits))?;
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
    /// Starts a file of single roots, in version 1.
    pub fn new(file: AtomicFile) -> Result<Writer, Error> {
        Writer::start(file, "01")
    }

    /// Starts a file of all the roots in a window, in version 2.
    pub fn of_window(file: AtomicFile, window: &Window) -> Result<Writer, Error> {
        let refused = |cause| io::Error::new(io::ErrorKind::InvalidInput, cause);
        window.check().map_err(refused).map_err(Error::io(file.path()))?;
        Writer::start(file, &format!("02\n{WINDOW_COLUMNS}\n{}", window.line()))
    }

    /// `head` is all that stands between the magic and the names of the claims' columns.
    fn start(file: AtomicFile, head: &str) -> Result<Writer, Error> {
        let (path, mut out) = (file.path().to_owned(), BufWriter::new(file));
        writeln!(out, "{MAGIC}{head}\n{COLUMNS}").map_err(Error::io(&path))?;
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
