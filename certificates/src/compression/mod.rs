//! Files as archives keep them: compressed with gzip, zstd or xz (`specs/nset.md`).
//!
//! A file's first bytes say how it is read. Its name serves only to find it.

mod member;

use crate::error::damage;
use crate::{Error, open_regular};
use member::{Member, Stored};
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Roots hardly compress, so a file may unpack to no more than this many times its length,
const GREATEST_RATIO: u64 = 1024;
/// and this much more: 2^26 records, which may all be alike.
const ALLOWANCE: u64 = 1 << 28;

/// A format of compression that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Gzip,
    Zstd,
    Xz,
}

impl Format {
    pub const ALL: [Format; 3] = [Format::Gzip, Format::Zstd, Format::Xz];

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        ["gz", "zst", "xz"][self as usize]
    }

    /// The format of a file that starts with these six bytes or more.
    pub fn of(start: &[u8]) -> Option<Format> {
        match start {
            [0x1f, 0x8b, 8, ..] => Some(Format::Gzip),
            // The second is a skippable frame, with which `pzstd` starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Format::Zstd)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Format::Xz),
            _ => None,
        }
    }
}

/// The name of its program.
impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(["gzip", "zstd", "xz"][*self as usize])
    }
}

/// `path` without a final `.gz`, `.zst` or `.xz`.
pub fn plain(path: &Path) -> PathBuf {
    let ends_in = |format: Format| path.extension().is_some_and(|end| end == format.extension());
    if Format::ALL.into_iter().any(ends_in) { path.with_extension("") } else { path.to_owned() }
}

/// The names under which the content of `path` may be kept, the plain one first.
pub fn forms(path: &Path) -> [PathBuf; 4] {
    let plain = plain(path);
    let [gzip, zstd, xz] = Format::ALL.map(|format| {
        let mut name = plain.clone().into_os_string();
        name.extend([".".as_ref(), std::ffi::OsStr::new(format.extension())]);
        name.into()
    });
    [plain, gzip, zstd, xz]
}

/// The form that is read: the first that is there, be it a link that leads nowhere.
pub fn first_form(path: &Path) -> Result<Option<PathBuf>, Error> {
    for form in forms(path) {
        match form.symlink_metadata() {
            Ok(_) => return Ok(Some(form)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => return Err(Error::io(&form)(cause)),
        }
    }
    Ok(None)
}

/// What is known of the length of a file's content before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Exactly(u64),
    AtMost(u64),
}

impl Length {
    /// Whether the content may have this many bytes.
    pub fn allows(self, bytes: u128) -> bool {
        match self {
            Length::Exactly(length) => bytes == u128::from(length),
            Length::AtMost(limit) => bytes <= u128::from(limit),
        }
    }
}

/// Ends a sentence on a length that it does not allow.
impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Length::Exactly(length) => write!(out, "the file has {length} bytes"),
            Length::AtMost(limit) => write!(
                out,
                "a compressed file of this size may hold at most {limit} bytes: \
                 it is cut short, or is no list of roots"
            ),
        }
    }
}

/// The uncompressed bytes of a file, compressed or not, in one pass and bounded memory.
///
/// [`Error::io`] tells its errors apart: faults of the compressed data become [`Error::Damaged`].
pub struct Content<R: Read = File> {
    /// `None` after an error.
    member: Option<Member<R>>,
    format: Option<Format>,
    length: Length,
    given: u64,
}

impl Content {
    /// Opens a regular file.
    pub fn open(path: &Path) -> Result<Content, Error> {
        let (file, size) = open_regular(path)?;
        Content::new(file, size, path)
    }
}

impl<R: Read> Content<R> {
    /// The same for any source of `size` bytes as stored. `path` is its name in errors.
    pub fn new(mut source: R, size: u64, path: &Path) -> Result<Self, Error> {
        let mut start = Vec::new();
        source.by_ref().take(6).read_to_end(&mut start).map_err(Error::io(path))?;
        if let Some(name) = unread_format(&start) {
            let cause = format!("it is packed with {name}; only gzip, zstd and xz are read");
            return Err(Error::io(path)(io::Error::other(cause)));
        }
        let (format, stored) = (Format::of(&start), Stored::new(start, source));
        let limit = size.saturating_mul(GREATEST_RATIO).saturating_add(ALLOWANCE);
        let (member, length) = match format {
            Some(format) => (Member::Between(stored, format), Length::AtMost(limit)),
            None => (Member::Plain(stored), Length::Exactly(size)),
        };
        Ok(Content { member: Some(member), format, length, given: 0 })
    }

    /// `None` if the file is not compressed.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    pub fn length(&self) -> Length {
        self.length
    }
}

fn unread_format(start: &[u8]) -> Option<&'static str> {
    match start {
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A'] => Some("bzip2"),
        [b'P', b'K', 3, 4, ..] => Some("zip"),
        [4, 0x22, 0x4d, 0x18, ..] => Some("lz4"),
        [b'L', b'Z', b'I', b'P', 1, ..] => Some("lzip"),
        [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c] => Some("7-Zip"),
        _ => None,
    }
}

impl<R: Read> Read for Content<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A decoder's 0 must mean that its member has ended.
        if buffer.is_empty() {
            return Ok(0);
        }
        let member =
            self.member.take().ok_or_else(|| io::Error::other("an earlier read failed"))?;
        let (member, count) = member.read(buffer)?;
        self.given += count as u64;
        if let Length::AtMost(limit) = self.length
            && self.given > limit
        {
            let cause = format!("it unpacks to over {limit} bytes, the most for its size");
            return Err(damage(cause));
        }
        self.member = Some(member);
        Ok(count)
    }
}

impl<R: Read> fmt::Debug for Content<R> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Content").field("format", &self.format).finish_non_exhaustive()
    }
}
