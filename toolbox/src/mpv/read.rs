//! Reading `.mpv` files in bounded memory, however long a part is.

use super::{EXPONENT_BYTES, HASHED_BYTES, HEADER_BYTES, Header, ZERO_EXPONENT};
use crate::number::{Complex, MAX_BITS, Real};
use mandelcert_certificates::Error;
use md5::{Digest, Md5};
use rug::Integer;
use rug::integer::Order;
use std::collections::VecDeque;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

const CHUNK_BYTES: u64 = 1 << 16;
const INFINITE_EXPONENT: i32 = 1_000_000_001;
const NAN_EXPONENT: i32 = -1_000_000_002;

/// All the points of a file's bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Complex>, Error> {
    let mut reader = Reader::new(Cursor::new(bytes), bytes.len() as u64, Path::new("input"));
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

/// Checks each part against its MD5 before it hands out any of its numbers, so it reads the file
/// twice.
pub struct Reader<R> {
    source: R,
    size: u64,
    path: PathBuf,
    part: Header,
    /// Where the next part starts.
    end: u64,
    /// Reals of this part that are not yet in `ready`.
    left: u64,
    ready: VecDeque<Real>,
}

impl<R: Read + Seek> Reader<R> {
    /// A source of `size` bytes. `path` is its name in errors.
    pub fn new(source: R, size: u64, path: &Path) -> Reader<R> {
        let (path, part) = (path.to_owned(), Header::default());
        Reader { source, size, path, part, end: 0, left: 0, ready: VecDeque::new() }
    }

    /// Moves to the next part and checks it. `None` at the end of the file.
    pub fn next_part(&mut self) -> Result<Option<Header>, Error> {
        let (start, room) = (self.end, self.size - self.end);
        if room == 0 && start > 0 {
            return Ok(None);
        }
        if room < HEADER_BYTES {
            return Err(self.damaged(start, "the file ends within a 48-byte header"));
        }
        let mut bytes = [0; HEADER_BYTES as usize];
        self.fill(start, &mut bytes)?;
        let part = Header::decode(&bytes, room)
            .map_err(|(offset, cause)| self.damaged(start + offset, &cause))?;
        let mut md5 = Md5::new_with_prefix(&bytes[..HASHED_BYTES]);
        let body = self.source.by_ref().take(part.size() - HEADER_BYTES);
        mandelcert_certificates::each_piece(body, |piece| md5.update(piece))
            .map_err(Error::io(&self.path))?;
        if <[u8; 16]>::from(md5.finalize()) != part.checksum {
            let offset = start + HASHED_BYTES as u64;
            return Err(self.damaged(offset, "the MD5 does not match the content"));
        }
        (self.part, self.left, self.end) = (part, part.reals, start + part.size());
        Ok(Some(part))
    }

    /// The next two reals, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Complex>, Error> {
        let Some(re) = self.real()? else { return Ok(None) };
        let odd = "the number of reals is odd, so they are not complex numbers (--real reads them as real)";
        let im = self.real()?.ok_or_else(|| self.damaged(self.size, odd))?;
        Ok(Some(Complex { re, im }))
    }

    /// The next real, or `None` at the end.
    pub fn real(&mut self) -> Result<Option<Real>, Error> {
        while self.ready.is_empty() {
            if self.left > 0 {
                self.decode_chunk()?;
            } else if self.next_part()?.is_none() {
                break;
            }
        }
        Ok(self.ready.pop_front())
    }

    fn decode_chunk(&mut self) -> Result<(), Error> {
        let width = self.part.significand_bytes();
        let count = self.left.min(CHUNK_BYTES.div_ceil(width));
        let mut significands = vec![0; (count * width) as usize];
        let mut exponents = vec![0; (count * EXPONENT_BYTES) as usize];
        let significands_end = self.end - self.part.reals * EXPONENT_BYTES;
        let exponents_at = self.end - self.left * EXPONENT_BYTES;
        self.fill(significands_end - self.left * width, &mut significands)?;
        self.fill(exponents_at, &mut exponents)?;
        self.left -= count;
        let numbers = significands.chunks(width as usize).zip(exponents.as_chunks().0);
        for (index, (significand, exponent)) in (0..).zip(numbers) {
            let real = decode(significand, i32::from_le_bytes(*exponent), self.part.precision)
                .map_err(|cause| self.damaged(exponents_at + index * EXPONENT_BYTES, cause))?;
            self.ready.push_back(real);
        }
        Ok(())
    }

    fn fill(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        self.source.seek(SeekFrom::Start(offset)).map_err(Error::io(&self.path))?;
        self.source.read_exact(buffer).map_err(Error::io(&self.path))
    }

    fn damaged(&self, offset: u64, cause: &str) -> Error {
        Error::damaged(&self.path, format!("byte {offset}: {cause}"))
    }
}

fn decode(significand: &[u8], word: i32, precision: u32) -> Result<Real, &'static str> {
    match word >> 1 {
        ZERO_EXPONENT => Ok(Real::ZERO),
        INFINITE_EXPONENT => Err("the number is infinite"),
        NAN_EXPONENT => Err("the number is NaN"),
        exponent if exponent.unsigned_abs() > MAX_BITS => Err("the exponent is beyond 4,000,000"),
        exponent => {
            let unused = 8 * significand.len() as u32 - precision;
            let size = Integer::from_digits(significand, Order::Lsf) >> unused;
            if size.significant_bits() != precision {
                return Err("the significand does not start with a 1");
            }
            Ok(Real::Binary(if word & 1 == 1 { -size } else { size }, exponent - precision as i32))
        }
    }
}
