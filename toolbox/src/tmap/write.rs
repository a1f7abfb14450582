//! Writing a `.tmap` file from cells in order, in bounded memory.

use super::{Cell, FIELD_BYTES, HEADER_BYTES, MAGIC, ROOT_LEVEL};
use md5::{Digest, Md5};
use std::io::{self, Read, Seek, SeekFrom, Write};

/// As in all the authors' files: a node has four columns and four rows.
const STEP: u32 = 2;
const BUFFER_BYTES: usize = 1 << 20;

/// A node's bits come before its children, so they are filled in once those are written.
pub struct Writer<W> {
    out: W,
    level: u32,
    /// The bytes in `out`, which `buffer` follows.
    written: u64,
    buffer: Vec<u8>,
    /// The offset and the bits of each open node, from the root.
    nodes: Vec<(u64, u16)>,
    last: Option<u128>,
    points: u64,
    /// The least and the greatest x and y.
    bounds: [(u64, u64); 2],
}

/// The path from the root to a cell, four bits a level. Cells are written in this order.
impl Cell {
    pub fn path(&self) -> u128 {
        let digit = |at: u32| (self.x >> at & 3) << STEP | self.y >> at & 3;
        (0..u64::BITS / STEP).rev().fold(0, |path, at| path << 4 | u128::from(digit(STEP * at)))
    }
}

impl<W: Read + Write + Seek> Writer<W> {
    /// For cells of an even `level`, up to [`super::MAX_LEVEL`].
    pub fn new(out: W, level: u32) -> Writer<W> {
        let (buffer, nodes, bounds) = (vec![0; HEADER_BYTES], Vec::new(), [(u64::MAX, 0); 2]);
        Writer { out, level, written: 0, buffer, nodes, last: None, points: 0, bounds }
    }

    /// Takes the cells by increasing [`Cell::path`], each once.
    pub fn write(&mut self, cell: Cell) -> io::Result<()> {
        let (path, depth) = (cell.path(), (self.level / STEP + 1) as usize);
        assert!(self.last < Some(path) && cell.count > 0, "cells come in order, and hold points");
        let differ = |last: u128| (last ^ path).ilog2() as usize / 4;
        let kept = self.last.replace(path).map_or(0, |last| depth - differ(last));
        self.close_nodes(kept)?;
        for at in kept.saturating_sub(1)..depth {
            if at == self.nodes.len() {
                self.nodes.push((self.written + self.buffer.len() as u64, 0));
                self.buffer.extend([0; 2]);
            }
            self.nodes[at].1 |= 1 << (path >> (4 * (depth - 1 - at)) & 15);
        }
        let (length, mark) = match cell.count.ilog2() {
            ..7 => (1, 1 << 7),
            7..14 => (2, 1 << 14),
            14..29 => (4, 1 << 29),
            29..61 => (8, 0),
            _ => return Err(io::Error::other("a cell holds 2^61 points or more")),
        };
        self.buffer.extend(&(cell.count | mark).to_be_bytes()[8 - length..]);
        self.points += cell.count;
        for ((least, greatest), at) in self.bounds.iter_mut().zip([cell.x, cell.y]) {
            (*least, *greatest) = (at.min(*least), at.max(*greatest));
        }
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    fn close_nodes(&mut self, kept: usize) -> io::Result<()> {
        for (offset, bits) in self.nodes.split_off(kept) {
            match offset.checked_sub(self.written) {
                Some(at) => self.buffer[at as usize..][..2].copy_from_slice(&bits.to_le_bytes()),
                None => self.write_at(offset, &bits.to_le_bytes())?,
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let buffer = std::mem::take(&mut self.buffer);
        self.write_at(self.written, &buffer)?;
        self.written += buffer.len() as u64;
        Ok(())
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.out.seek(SeekFrom::Start(offset))?;
        self.out.write_all(bytes)
    }

    pub fn finish(mut self) -> io::Result<W> {
        if self.last.is_none() {
            return Err(io::Error::other("a .tmap file cannot be empty, and there is no point"));
        }
        self.close_nodes(0)?;
        self.flush()?;
        // The sides of the bounds have 32 bits, so they are given in squares of at least 2^-29.
        let level = self.level.min(29);
        let [(left, right), (bottom, top)] = self
            .bounds
            .map(|(low, high)| (low >> (self.level - level), high >> (self.level - level)));
        let last_level = self.level as i8 - STEP as i8;
        let header = [
            &MAGIC[..],
            &self.written.to_le_bytes(),
            &(HEADER_BYTES as u32).to_le_bytes(),
            &self.points.to_le_bytes(),
            &[ROOT_LEVEL, last_level, STEP as i8, ROOT_LEVEL].map(|level| level as u8),
            &[0; 8],
            &(left as i64 - (2 << level)).to_le_bytes(),
            &bottom.to_le_bytes(),
            [right - left + 1, top - bottom + 1, level.into()]
                .map(|x| (x as u32).to_le_bytes())
                .as_flattened(),
        ]
        .concat();
        let mut md5 = Md5::new_with_prefix(&header);
        self.out.seek(SeekFrom::Start(HEADER_BYTES as u64))?;
        mandelcert_certificates::each_piece(&mut self.out, |piece| md5.update(piece))?;
        self.write_at(0, &header)?;
        self.write_at(FIELD_BYTES as u64, &md5.finalize())?;
        Ok(self.out)
    }
}
