//! Reading a `.tmap` file in one pass, with one node of each level in memory.

use super::{Cell, FIELD_BYTES, HEADER_BYTES, MAGIC, ROOT_LEVEL};
use mandelcert_certificates::Error;
use md5::{Digest, Md5};
use std::io::{BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

const MAX_HEADER_BYTES: u64 = 4096;

struct Node {
    x: u64,
    y: u64,
    /// The children that are still to come, the next one last.
    children: Vec<u16>,
}

/// Gives the cells that hold points. A checksum or a total that fails is an error in place of the
/// end.
pub struct Reader<R> {
    source: BufReader<R>,
    path: PathBuf,
    size: u64,
    offset: u64,
    md5: Md5,
    nodes: Vec<Node>,
    /// Points that the header states and no cell has yet shown.
    left: u64,
    pub points: u64,
    /// The cells have the side 2^-`level`.
    pub level: i32,
    /// A node has 2^`step` columns and as many rows.
    pub step: u32,
    /// The oldest files have none.
    pub checksum: Option<[u8; 16]>,
}

impl<R: Read> Reader<R> {
    /// A source of `size` bytes. `path` is its name in errors.
    pub fn new(source: R, size: u64, path: &Path) -> Result<Reader<R>, Error> {
        let mut reader = Reader {
            source: BufReader::new(source),
            path: path.to_owned(),
            size,
            offset: 0,
            md5: Md5::new(),
            nodes: Vec::new(),
            left: 0,
            points: 0,
            level: 0,
            step: 0,
            checksum: None,
        };
        reader.header()?;
        reader.open_node(0, 0)?;
        Ok(reader)
    }

    fn header(&mut self) -> Result<(), Error> {
        let mut bytes = [0; FIELD_BYTES];
        self.fill(&mut bytes)?;
        let number = |offset: usize, length: usize| {
            bytes[offset..][..length].iter().rfold(0, |high, &byte| high << 8 | u64::from(byte))
        };
        let (size, length) = (number(8, 8), number(16, 4));
        let [root, last, step, least] = [28, 29, 30, 31].map(|offset| bytes[offset] as i8);
        let has_checksum = (HEADER_BYTES as u64..=MAX_HEADER_BYTES).contains(&length);
        let fault = if !bytes.starts_with(MAGIC) {
            Some((0, "it does not start with \"tmap v01\"".into()))
        } else if size != self.size {
            Some((8, format!("the header gives {size} bytes, but the file has {}", self.size)))
        } else if !has_checksum && length != FIELD_BYTES as u64 {
            Some((16, format!("the header's length is given as {length}, not 84")))
        } else if (root, least, number(32, 8)) != (ROOT_LEVEL, ROOT_LEVEL, 0) {
            Some((28, "the root is not the square of side 4 at Re = -2".into()))
        } else if !(ROOT_LEVEL..=30).contains(&last) || !(1..=6).contains(&step) {
            Some((29, format!("no tree has the last level {last} and the step {step}")))
        } else {
            None
        };
        if let Some((offset, cause)) = fault {
            return Err(self.damaged(offset, cause));
        }
        (self.points, self.left, self.step) = (number(20, 8), number(20, 8), step as u32);
        self.level = i32::from(ROOT_LEVEL + ((last - ROOT_LEVEL) / step + 1) * step);
        if has_checksum {
            self.fill(&mut vec![0; length as usize - HEADER_BYTES])?;
            let (before, mut checksum) = (self.md5.clone(), [0; 16]);
            self.fill(&mut checksum)?;
            (self.md5, self.checksum) = (before, Some(checksum));
        }
        Ok(())
    }

    fn open_node(&mut self, x: u64, y: u64) -> Result<(), Error> {
        let (start, places) = (self.offset, 1u16 << (2 * self.step));
        let mut bits = vec![0; usize::from(places.div_ceil(8))];
        self.fill(&mut bits)?;
        let is_set = |&at: &u16| bits[usize::from(at / 8)] >> (at % 8) & 1 == 1;
        let children: Vec<_> = (0..8 * bits.len() as u16).rev().filter(is_set).collect();
        match children.first() {
            Some(&last) if last >= places => Err(self.damaged(start, "a node has a bit too many")),
            None => Err(self.damaged(start, "a node is empty")),
            Some(_) => {
                self.nodes.push(Node { x, y, children });
                Ok(())
            }
        }
    }

    /// Big-endian, in 1, 2, 4 or 8 bytes, as the first of the three top bits that is set says.
    fn count(&mut self) -> Result<u64, Error> {
        let (start, mut bytes) = (self.offset, [0; 8]);
        self.fill(&mut bytes[..1])?;
        let zeros = bytes[0].leading_zeros().min(3);
        bytes[0] &= 0x7f >> zeros.min(2);
        self.fill(&mut bytes[1..1 << zeros])?;
        match u64::from_be_bytes(bytes) >> (64 - (8 << zeros)) {
            0 => Err(self.damaged(start, "a count is zero")),
            count if count > self.left => {
                Err(self.damaged(start, "the counts add up to more than the header gives"))
            }
            count => {
                self.left -= count;
                Ok(count)
            }
        }
    }

    /// The next cell, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Cell>, Error> {
        while let Some(node) = self.nodes.last_mut() {
            let Some(child) = node.children.pop().map(u64::from) else {
                self.nodes.pop();
                continue;
            };
            let x = node.x << self.step | child >> self.step;
            let y = node.y << self.step | child & ((1 << self.step) - 1);
            if i32::from(ROOT_LEVEL) + (self.nodes.len() as u32 * self.step) as i32 == self.level {
                return Ok(Some(Cell { level: self.level, x, y, count: self.count()? }));
            }
            self.open_node(x, y)?;
        }
        if self.offset < self.size {
            Err(self.damaged(self.offset, "bytes follow the tree"))
        } else if self.left > 0 {
            Err(self.damaged(20, "the counts add up to less than the header gives"))
        } else if self.checksum.is_some_and(|sum| sum[..] != self.md5.clone().finalize()[..]) {
            Err(self.damaged(FIELD_BYTES as u64, "the MD5 does not match the content"))
        } else {
            Ok(None)
        }
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        self.source.read_exact(buffer).map_err(|cause| match cause.kind() {
            ErrorKind::UnexpectedEof => self.damaged(self.offset, "the file ends too soon"),
            _ => Error::io(&self.path)(cause),
        })?;
        self.md5.update(&*buffer);
        self.offset += buffer.len() as u64;
        Ok(())
    }

    fn damaged(&self, offset: u64, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, format!("byte {offset}: {cause}"))
    }
}
