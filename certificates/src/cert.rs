//! `.cert`: the radii claimed for each point of one `.nset` file (`specs/cert.md`).

use crate::compression::{self, Content, Length};
use crate::input::{self, Source, field};
use crate::{AtomicFile, Error};
use mandelcert_kernel::{GRID_BITS, Radii, Set};
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// Bytes before the first record.
pub const HEADER_BYTES: u64 = 104;
/// Bytes of one record.
pub const RECORD_BYTES: u64 = 4;

const MAGIC: &[u8; 8] = b"cert v01";
/// The header's bytes before the checksum, which covers them.
const HASHED_BYTES: usize = 72;

/// The certificate that goes with an `.nset` file, compressed or not. It is the plain name.
pub fn path_beside(nset: &Path) -> PathBuf {
    compression::plain(nset).with_extension("cert")
}

/// What the certificate beside a list says that it is, unchecked. `None` if that cannot be read.
#[doc(hidden)]
pub fn stated_part(nset: &Path) -> Option<Part> {
    let path = compression::first_form(&path_beside(nset)).ok()??;
    Some(Reader::open(&path).ok()?.header().part)
}

/// The claim made of one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Record {
    /// The location radius is 2^-`location`. At most 126.
    pub location: u8,
    /// The basin radius is 2^-`basin`. At most `location` - 2.
    pub basin: u8,
    /// Bits after the point that the proof's orbit is thought to need, or 0.
    pub precision: u16,
}

impl Record {
    /// The radii in grid steps. An exponent past the grid, which no reader lets through, gives 0.
    #[inline]
    pub fn radii(self) -> Radii {
        let steps = |exponent: u8| (1u128 << GRID_BITS).checked_shr(exponent.into()).unwrap_or(0);
        Radii { location: steps(self.location), basin: steps(self.basin) }
    }

    /// The record that these bytes of a file's body store, unchecked.
    #[inline]
    pub fn decode(bytes: &[u8; RECORD_BYTES as usize]) -> Record {
        let [location, basin, low, high] = *bytes;
        Record { location, basin, precision: u16::from_le_bytes([low, high]) }
    }

    fn encode(self) -> [u8; RECORD_BYTES as usize] {
        let [low, high] = self.precision.to_le_bytes();
        [self.location, self.basin, low, high]
    }

    fn is_well_formed(self) -> bool {
        u32::from(self.location) <= GRID_BITS
            && u32::from(self.basin) + 2 <= u32::from(self.location)
    }
}

/// What the `.nset` file is to its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One of the files that together hold each root once.
    Shard = 0,
    /// Some of the roots, such as one job of a search finds. It claims nothing of the others.
    Job = 1,
}

/// Which part of which set an `.nset` file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The set.
    pub set: Set,
    /// Shard or job.
    pub role: Role,
    /// Its position, from 0.
    pub index: u64,
    /// The number of shards or jobs.
    pub of: u64,
}

impl Part {
    /// Whether the file claims to be the whole set.
    pub fn is_whole(&self) -> bool {
        self.role == Role::Shard && self.of == 1
    }
}

/// What a certificate says of its `.nset` file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Its place in its set.
    pub part: Part,
    /// Its number of points, which is the number of records.
    pub records: u64,
    /// Its SHA-256.
    pub nset_sha256: [u8; 32],
}

impl Header {
    fn encode(&self) -> Vec<u8> {
        let Part { set, role, index, of } = self.part;
        let fields: [&[u8]; 8] = [
            MAGIC,
            &(set.preperiod() as u16).to_le_bytes(),
            &(set.period() as u16).to_le_bytes(),
            &(role as u32).to_le_bytes(),
            &index.to_le_bytes(),
            &of.to_le_bytes(),
            &self.records.to_le_bytes(),
            &self.nset_sha256,
        ];
        fields.concat()
    }

    fn decode(bytes: &[u8; HEADER_BYTES as usize], length: Length) -> Result<Header, String> {
        if !bytes.starts_with(MAGIC) {
            return Err(match bytes.starts_with(&MAGIC[..6]) {
                true => "byte 6: this release reads only version 01 of the .cert format".into(),
                false => "byte 0: it does not start with \"cert v01\"".into(),
            });
        }
        let short = |offset| u32::from(u16::from_le_bytes(field(bytes, offset)));
        let set = match short(8) {
            0 => Set::hyp(short(10)),
            preperiod => Set::mis(preperiod, short(10)),
        };
        let set = set.map_err(|cause| format!("byte 8: {cause}"))?;
        let role = match u32::from_le_bytes(field(bytes, 12)) {
            0 => Role::Shard,
            1 => Role::Job,
            other => return Err(format!("byte 12: {other} is no role")),
        };
        let number = |offset| u64::from_le_bytes(field(bytes, offset));
        let (index, of, records) = (number(16), number(24), number(32));
        if index >= of {
            return Err(format!("byte 16: there is no part {index} of {of}"));
        }
        let needed = u128::from(HEADER_BYTES) + u128::from(RECORD_BYTES) * u128::from(records);
        if !length.allows(needed) {
            return Err(format!("byte 32: {records} records take {needed} bytes, but {length}"));
        }
        Ok(Header { part: Part { set, role, index, of }, records, nset_sha256: field(bytes, 40) })
    }
}

/// Reads a certificate once, in bounded memory, hashing the very bytes that it hands out.
#[derive(Debug)]
pub struct Reader<R = File> {
    source: Source<R>,
    path: PathBuf,
    header: Header,
    stated_checksum: [u8; 32],
    done: u64,
    checksum: Sha256,
    whole: Sha256,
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
        input::fill(&mut source, &mut bytes, path, "the 104-byte header")?;
        Ok(Reader {
            source,
            path: path.to_owned(),
            header: Header::decode(&bytes, length).map_err(|cause| Error::damaged(path, cause))?,
            stated_checksum: field(&bytes, HASHED_BYTES),
            done: 0,
            checksum: Sha256::new(),
            whole: Sha256::new_with_prefix(bytes),
            buffer: Vec::new(),
        })
    }

    /// The header. Only [`Reader::finish`] checks it against the checksum.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Replaces the content of `records` with the next `most` records, or with all that are left,
    /// and returns their number: 0 at the end.
    pub fn read(&mut self, records: &mut Vec<Record>, most: usize) -> Result<usize, Error> {
        let count = (self.header.records - self.done).min(most as u64) as usize;
        self.buffer.resize(count * RECORD_BYTES as usize, 0);
        input::fill(&mut self.source, &mut self.buffer, &self.path, "its records")?;
        self.checksum.update(&self.buffer);
        self.whole.update(&self.buffer);
        records.clear();
        records.extend(self.buffer.as_chunks().0.iter().map(Record::decode));
        if let Some(bad) = records.iter().position(|record| !record.is_well_formed()) {
            let (index, Record { location, basin, .. }) = (self.done + bad as u64, records[bad]);
            let cause = format!("record {index}: 2^-{location} and 2^-{basin} cannot be its radii");
            return Err(Error::damaged(&self.path, cause));
        }
        self.done += count as u64;
        Ok(count)
    }

    /// Reads whatever is left and checks the checksum. Returns the file's length and SHA-256.
    pub fn finish(mut self) -> Result<(u64, [u8; 32]), Error> {
        let mut records = Vec::new();
        while self.read(&mut records, 1 << 16)? > 0 {}
        input::expect_end(&mut self.source, &self.path)?;
        self.checksum.update(self.header.encode());
        if <[u8; 32]>::from(self.checksum.finalize()) != self.stated_checksum {
            let cause = "byte 72: the checksum does not match the content";
            return Err(Error::damaged(&self.path, cause));
        }
        Ok((HEADER_BYTES + RECORD_BYTES * self.done, self.whole.finalize().into()))
    }
}

/// Writes records as they come, in bounded memory.
#[derive(Debug)]
pub struct Writer {
    out: BufWriter<AtomicFile>,
    part: Part,
    records: u64,
}

impl Writer {
    /// Starts the certificate of a part.
    pub fn create(path: &Path, part: Part) -> Result<Writer, Error> {
        let mut out = BufWriter::with_capacity(1 << 16, AtomicFile::create(path)?);
        out.write_all(&[0; HEADER_BYTES as usize]).map_err(Error::io(path))?;
        Ok(Writer { out, part, records: 0 })
    }

    /// Appends records.
    pub fn write(&mut self, records: &[Record]) -> Result<(), Error> {
        let bytes: Vec<_> = records.iter().map(|record| record.encode()).collect();
        self.records += records.len() as u64;
        let written = self.out.write_all(bytes.as_flattened());
        written.map_err(Error::io(self.out.get_ref().path()))
    }

    /// Binds the certificate to the `.nset` file of this SHA-256. It appears when committed.
    pub fn seal(self, nset_sha256: [u8; 32]) -> Result<AtomicFile, Error> {
        let path = self.out.get_ref().path().to_owned();
        let header = Header { part: self.part, records: self.records, nset_sha256 };
        let complete = || -> io::Result<AtomicFile> {
            let mut out = self.out.into_inner()?;
            seal(out.file(), header).map(|()| out)
        };
        complete().map_err(Error::io(&path))
    }
}

/// Writes the header of a certificate that has its records, with the right checksum.
#[doc(hidden)]
pub fn seal(mut file: &File, header: Header) -> io::Result<()> {
    let (mut header, mut checksum) = (header.encode(), Sha256::new());
    file.seek(io::SeekFrom::Start(HEADER_BYTES))?;
    input::each_piece(file, |piece| checksum.update(piece))?;
    header.extend(checksum.chain_update(&header).finalize());
    file.rewind()?;
    file.write_all(&header)
}
