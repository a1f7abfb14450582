//! `.nset`: a list of grid points, in the format of the paper's authors (`specs/nset.md`).

use crate::compression::{Content, Length};
use crate::input::{self, Source, field};
use crate::{AtomicFile, Error, atomic};
use mandelcert_kernel::{Point, Set, decode_point};
use md5::{Digest as _, Md5};
use sha2::{Digest as _, Sha256};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Bytes before the first point.
pub const HEADER_BYTES: u64 = 60;
/// Bytes of one point.
pub const POINT_BYTES: u64 = 32;

const MAGIC: &[u8; 8] = b"nset v01";
/// The header's bytes before the MD5, which covers them.
const HASHED_BYTES: usize = 44;
const BUFFER_BYTES: usize = 1 << 18;

/// The separation that the authors' files state for a set, in grid steps.
pub fn separation(set: Set) -> u64 {
    if set.preperiod() == 0 { 1 << 38 } else { 1 << 16 }
}

/// The point that these bytes of a file's body store, as the kernel decodes it.
#[inline]
pub fn decode(bytes: &[u8; POINT_BYTES as usize]) -> Point {
    decode_point(bytes)
}

/// The point at `index` of an open, uncompressed file, unchecked. `path` is its name in errors.
#[doc(hidden)]
pub fn point_at(mut file: &File, path: &Path, index: u64) -> Result<Point, Error> {
    let mut bytes = [0; POINT_BYTES as usize];
    file.seek(SeekFrom::Start(HEADER_BYTES + index * POINT_BYTES)).map_err(Error::io(path))?;
    file.read_exact(&mut bytes).map_err(Error::io(path))?;
    Ok(decode(&bytes))
}

/// The first and the last of an open file's `points`, unchecked, unless there is none.
#[doc(hidden)]
pub fn ends(file: &File, path: &Path, points: u64) -> Result<Option<(Point, Point)>, Error> {
    let Some(last) = points.checked_sub(1) else { return Ok(None) };
    Ok(Some((point_at(file, path, 0)?, point_at(file, path, last)?)))
}

/// What a file says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Points stored.
    pub points: u64,
    /// Points whose Im is at most half the separation.
    pub real: u64,
    /// The least distance claimed between points, in grid steps.
    pub separation: u64,
    /// The MD5 of the header's other fields, followed by the body.
    pub checksum: [u8; 16],
}

impl Header {
    /// Whether a point is one of those that `real` counts.
    #[doc(hidden)]
    pub fn counts_as_real(&self, point: &Point) -> bool {
        point.im <= u128::from(self.separation / 2)
    }

    fn size(&self) -> u64 {
        HEADER_BYTES + POINT_BYTES * self.points
    }

    fn encode(&self) -> Vec<u8> {
        let fields: [&[u8]; 7] = [
            MAGIC,
            &self.size().to_le_bytes(),
            &(HEADER_BYTES as u32).to_le_bytes(),
            &self.points.to_le_bytes(),
            &self.real.to_le_bytes(),
            &self.separation.to_le_bytes(),
            &self.checksum,
        ];
        fields.concat()
    }

    fn decode(bytes: &[u8; HEADER_BYTES as usize], length: Length) -> Result<Header, String> {
        let number = |offset| u64::from_le_bytes(field(bytes, offset));
        let (stated, points, real) = (number(8), number(20), number(28));
        let header_bytes = u32::from_le_bytes(field(bytes, 16));
        let needed = u128::from(HEADER_BYTES) + u128::from(POINT_BYTES) * u128::from(points);
        if !bytes.starts_with(MAGIC) {
            Err("byte 0: it does not start with \"nset v01\"".into())
        } else if u64::from(header_bytes) != HEADER_BYTES {
            Err(format!("byte 16: the header's length is given as {header_bytes}, not 60"))
        } else if !length.allows(stated.into()) {
            Err(format!("byte 8: the header gives a length of {stated}, but {length}"))
        } else if needed != u128::from(stated) {
            Err(format!("byte 20: {points} points take {needed} bytes, but the file has {stated}"))
        } else if real > points {
            Err(format!("byte 28: the header counts {real} real points among {points}"))
        } else {
            Ok(Header {
                points,
                real,
                separation: number(36),
                checksum: field(bytes, HASHED_BYTES),
            })
        }
    }
}

/// The identity of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digests {
    /// Its length in bytes.
    pub size: u64,
    /// The SHA-256 of the whole file.
    pub sha256: [u8; 32],
    /// The MD5 in its header, found to be right. It is not what `md5sum` prints.
    pub md5: [u8; 16],
}

/// Reads a file once, in bounded memory, hashing the very bytes that it hands out.
#[derive(Debug)]
pub struct Reader<R = File> {
    source: Source<R>,
    path: PathBuf,
    header: Header,
    left: u64,
    real: u64,
    md5: Md5,
    sha256: Sha256,
    buffer: Vec<u8>,
}

impl Reader {
    /// Opens a file, and checks its header against its length. The file may be compressed with
    /// gzip, zstd or xz: sizes and hashes are then those of the uncompressed bytes.
    pub fn open(path: &Path) -> Result<Reader, Error> {
        let content = Content::open(path)?;
        Reader::start(content.length(), Source::Opened(content.into()), path)
    }
}

impl<R: Read> Reader<Content<R>> {
    /// The same for any source of `size` bytes as stored, compressed or not.
    #[doc(hidden)]
    pub fn unpacking(source: R, size: u64, path: &Path) -> Result<Self, Error> {
        let content = Content::new(source, size, path)?;
        Reader::start(content.length(), Source::Given(content), path)
    }
}

impl<R: Read> Reader<R> {
    /// The same for any source of `size` uncompressed bytes. `path` is its name in errors.
    pub fn new(source: R, size: u64, path: &Path) -> Result<Self, Error> {
        Reader::start(Length::Exactly(size), Source::Given(source), path)
    }

    fn start(length: Length, mut source: Source<R>, path: &Path) -> Result<Self, Error> {
        let mut bytes = [0; HEADER_BYTES as usize];
        input::fill(&mut source, &mut bytes, path, "the 60-byte header")?;
        let header = Header::decode(&bytes, length).map_err(|cause| Error::damaged(path, cause))?;
        Ok(Reader {
            source,
            path: path.to_owned(),
            header,
            left: header.points,
            real: 0,
            md5: Md5::new_with_prefix(&bytes[..HASHED_BYTES]),
            sha256: Sha256::new_with_prefix(bytes),
            buffer: Vec::new(),
        })
    }

    /// The header. Only [`Reader::finish`] checks it against the body.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The points that are yet to be read.
    #[doc(hidden)]
    pub fn left(&self) -> u64 {
        self.left
    }

    /// Replaces the content of `points` with the next `most` points, or with all that are left,
    /// and returns their number: 0 at the end.
    pub fn read(&mut self, points: &mut Vec<Point>, most: usize) -> Result<usize, Error> {
        let count = self.left.min(most as u64) as usize;
        self.buffer.resize(count * POINT_BYTES as usize, 0);
        input::fill(&mut self.source, &mut self.buffer, &self.path, "its points")?;
        hash_both(&mut self.md5, &mut self.sha256, &self.buffer);
        points.clear();
        points.extend(self.buffer.as_chunks().0.iter().map(decode));
        self.real += points.iter().filter(|point| self.header.counts_as_real(point)).count() as u64;
        self.left -= count as u64;
        Ok(count)
    }

    /// Reads whatever is left, then checks the MD5 and the header's count of real points.
    pub fn finish(mut self) -> Result<Digests, Error> {
        let mut points = Vec::new();
        while self.read(&mut points, BUFFER_BYTES / POINT_BYTES as usize)? > 0 {}
        input::expect_end(&mut self.source, &self.path)?;
        let Header { real, checksum, .. } = self.header;
        if <[u8; 16]>::from(self.md5.finalize()) != checksum {
            return Err(Error::damaged(&self.path, "byte 44: the MD5 does not match the content"));
        }
        if self.real != real {
            let cause =
                format!("byte 28: the header counts {real} real points, but {} are", self.real);
            return Err(Error::damaged(&self.path, cause));
        }
        Ok(Digests {
            size: self.header.size(),
            sha256: self.sha256.finalize().into(),
            md5: checksum,
        })
    }
}

/// Each hash waits on its own last result, so the processor overlaps them if they take turns, block
/// by block. The cuts fall on their blocks' ends after an even number of points.
fn hash_both(md5: &mut Md5, sha256: &mut Sha256, body: &[u8]) {
    let blocks = |before: usize| {
        let (start, rest) = body.split_at((64 - before).min(body.len()));
        std::iter::once(start).chain(rest.chunks(64)).chain([&[][..]])
    };
    // The MD5 has no more pieces than the SHA-256, and at most one fewer.
    for (for_sha256, for_md5) in blocks(HEADER_BYTES as usize).zip(blocks(HASHED_BYTES)) {
        md5.update(for_md5);
        sha256.update(for_sha256);
    }
}

/// Writes points as they come, in bounded memory. It neither sorts nor checks them.
#[derive(Debug)]
pub struct Writer {
    out: BufWriter<AtomicFile>,
    header: Header,
}

impl Writer {
    /// Starts a file whose header will claim `separation`.
    pub fn create(path: &Path, separation: u64) -> Result<Writer, Error> {
        let header = Header { points: 0, real: 0, separation, checksum: [0; 16] };
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, AtomicFile::create(path)?);
        out.write_all(&header.encode()).map_err(Error::io(path))?;
        Ok(Writer { out, header })
    }

    /// Appends points.
    pub fn write(&mut self, points: &[Point]) -> Result<(), Error> {
        for point in points {
            let bytes = [point.re.to_le_bytes(), point.im.to_le_bytes()];
            let written = self.out.write_all(bytes.as_flattened());
            written.map_err(Error::io(self.out.get_ref().path()))?;
            self.header.real += u64::from(self.header.counts_as_real(point));
        }
        self.header.points += points.len() as u64;
        Ok(())
    }

    /// Completes the header. The file appears when the caller commits it, which lets a
    /// certificate, which needs the digests, be put in place first.
    pub fn seal(self) -> Result<(AtomicFile, Digests), Error> {
        let path = self.out.get_ref().path().to_owned();
        let mut out = self.out.into_inner().map_err(|e| Error::io(&path)(e.into_error()))?;
        let digests = seal(out.file(), self.header, true).map_err(Error::io(&path))?;
        Ok((out, digests))
    }
}

/// Writes the header of a file that has its body, with the right checksum. If it `is_to_last`, the
/// body goes to the disk while it is hashed, which leaves the commit little to wait for.
#[doc(hidden)]
pub fn seal(file: &File, header: Header, is_to_last: bool) -> io::Result<Digests> {
    if !is_to_last {
        return complete_header(file, header);
    }
    std::thread::scope(|scope| {
        let syncing = std::thread::Builder::new().spawn_scoped(scope, || atomic::sync(file))?;
        let digests = complete_header(file, header);
        syncing.join().expect("syncing does not panic").and(digests)
    })
}

/// The MD5 covers the counts and the SHA-256 covers the MD5, so each takes a pass over the body.
fn complete_header(mut file: &File, mut header: Header) -> io::Result<Digests> {
    let mut md5 = Md5::new_with_prefix(&header.encode()[..HASHED_BYTES]);
    file.seek(SeekFrom::Start(HEADER_BYTES))?;
    input::each_piece(file, |piece| md5.update(piece))?;
    header.checksum = md5.finalize().into();

    file.rewind()?;
    file.write_all(&header.encode())?;
    let mut sha256 = Sha256::new_with_prefix(header.encode());
    input::each_piece(file, |piece| sha256.update(piece))?;
    Ok(Digests { size: header.size(), sha256: sha256.finalize().into(), md5: header.checksum })
}
