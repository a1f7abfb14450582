//! Reading a vector of real or complex numbers, or a table whose rows are points.

use super::MAGIC;
use crate::number::{Complex, Real};
use crate::row::{Kind, Line, Row};
use mandelcert_certificates::Error;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

const MAX_HEADER_BYTES: usize = 1 << 16;
const CHUNK_ROWS: u64 = 1 << 12;

/// What the header's dictionary says.
#[derive(Clone, Copy)]
struct Layout {
    /// The bytes of one real: 4, 8, or 16 for x86's extended precision.
    width: usize,
    big_endian: bool,
    rows: u64,
    /// The reals of a row: Re; Re and Im; or those with a period and a preperiod before them.
    columns: usize,
    /// Whether the file has each column whole before the next.
    by_column: bool,
}

impl Layout {
    fn parse(text: &str) -> Result<Layout, String> {
        let value = |key: &str| {
            let rest = text.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
            rest.map(|(_, rest)| rest.trim_start()).ok_or(format!("the header has no {key}"))
        };
        let kind = value("descr")?.split(['\'', '"']).nth(1).unwrap_or_default();
        let (width, parts) = match kind.strip_prefix(['<', '>']) {
            Some("f4") => (4, 1),
            Some("f8") => (8, 1),
            Some("c8") => (4, 2),
            Some("c16") => (8, 2),
            Some("f16") if kind.starts_with('<') => (16, 1),
            Some("c32") if kind.starts_with('<') => (16, 2),
            _ => return Err("the array is not of real or complex floating-point numbers".into()),
        };
        let shape = value("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default();
        let sides = shape.split(',').map(|side| side.trim().trim_end_matches('L'));
        let sides: Result<Vec<u64>, _> = sides.filter(|s| !s.is_empty()).map(str::parse).collect();
        let by_column = value("fortran_order")?.starts_with("True");
        let (rows, columns, by_column) = match (sides.as_deref(), parts) {
            (Ok([]), _) => (1, parts, false),
            (Ok(&[rows] | &[rows, 1] | &[1, rows]), 2) => (rows, 2, false),
            (Ok(&[rows] | &[rows, 1]), _) => (rows, 1, false),
            (Ok(&[rows, columns @ 2..=4]), 1) => (rows, columns as usize, by_column),
            (Ok(&[2, rows]), 1) => (rows, 2, !by_column),
            _ => return Err("the array is no vector, and no table with a point in each row".into()),
        };
        Ok(Layout { width, big_endian: kind.starts_with('>'), rows, columns, by_column })
    }

    /// The number exactly, with the place of its last bit.
    fn real(&self, bytes: &[u8]) -> Result<Real, String> {
        let push = |high: u128, &byte: &u8| high << 8 | u128::from(byte);
        let word =
            if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) };
        // The stored bits of the significand and of the exponent, and the bits after the point.
        let (stored, exponent_bits, places) = match self.width {
            4 => (23, 8, 23),
            8 => (52, 11, 52),
            _ => (64, 15, 63),
        };
        let (highest, fraction) = ((1 << exponent_bits) - 1, word & ((1 << stored) - 1));
        let exponent = (word >> stored) as i32 & highest;
        let size = fraction | u128::from(exponent > 0) << places;
        if exponent == highest {
            return Err("a number is infinite or NaN".into());
        } else if exponent > 0 && stored > places && size != fraction {
            return Err("a number is not in x86's extended precision".into());
        }
        let size = Real::Binary(size.into(), exponent.max(1) - highest / 2 - places);
        Ok(match word >> (stored + exponent_bits) & 1 {
            _ if size.sign().is_eq() => Real::ZERO,
            0 => size,
            _ => size.negated(),
        })
    }

    fn row(&self, reals: Vec<Real>) -> Result<Row, String> {
        let whole = |real: &Real| {
            let number = real.to_f64();
            let is_whole = number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(&number);
            is_whole.then_some(number as u32).ok_or("the columns before Re and Im are no label")
        };
        let (label, re, im) = match &reals[..] {
            [re] => (None, re, &Real::ZERO),
            [re, im] => (None, re, im),
            [period, re, im] => (Some(Kind::centre(whole(period)?)), re, im),
            [.., preperiod, period, re, im] => {
                (Some(Kind { preperiod: whole(preperiod)?, period: whole(period)? }), re, im)
            }
            [] => unreachable!("a row has a column"),
        };
        let label = label.filter(|label| label.period > 0);
        Ok(Row { label, ..Complex { re: re.clone(), im: im.clone() }.into() })
    }
}

pub struct Reader<R> {
    source: R,
    path: PathBuf,
    layout: Layout,
    start: u64,
    next: u64,
    /// The rows from the last multiple of [`CHUNK_ROWS`], laid out as in the file.
    chunk: Vec<u8>,
}

impl<R: Read + Seek> Reader<R> {
    /// A source of `size` bytes. `path` is its name in errors.
    pub fn new(mut source: R, size: u64, path: &Path) -> Result<Reader<R>, Error> {
        let damaged = |cause: &str| Error::damaged(path, cause);
        let mut take = |length: usize| {
            let mut bytes = vec![0; length];
            source.read_exact(&mut bytes).map(|()| bytes).map_err(|cause| match cause.kind() {
                ErrorKind::UnexpectedEof => damaged("it ends within its header"),
                _ => Error::io(path)(cause),
            })
        };
        let length = match take(8)?.strip_prefix(MAGIC) {
            Some([1, 0]) => take(2)?,
            Some([2 | 3, 0]) => take(4)?,
            _ => return Err(damaged("it does not start as an .npy file of version 1 to 3 does")),
        };
        let text_bytes = length.iter().rfold(0, |high, &byte| high << 8 | usize::from(byte));
        if text_bytes > MAX_HEADER_BYTES {
            return Err(damaged("byte 8: the header is longer than 64 KiB"));
        }
        let layout = Layout::parse(&String::from_utf8_lossy(&take(text_bytes)?));
        let layout = layout.map_err(|cause| damaged(&cause))?;
        let start = (8 + length.len() + text_bytes) as u64;
        let body = u128::from(layout.rows) * (layout.columns * layout.width) as u128;
        if u128::from(start) + body != u128::from(size) {
            return Err(damaged(&format!("its {} rows do not take its {size} bytes", layout.rows)));
        }
        Ok(Reader { source, path: path.to_owned(), layout, start, next: 0, chunk: Vec::new() })
    }

    /// The next row, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Line>, Error> {
        let Layout { width, rows, columns, by_column, .. } = self.layout;
        let (line, within) = (self.next, self.next % CHUNK_ROWS);
        if line == rows {
            return Ok(None);
        }
        let count = CHUNK_ROWS.min(rows - (line - within)) as usize;
        if within == 0 {
            self.chunk.resize(count * columns * width, 0);
            let length = if by_column { count * width } else { self.chunk.len() };
            for (column, piece) in (0..).zip(self.chunk.chunks_mut(length)) {
                let reals = if by_column { column * rows + line } else { line * columns as u64 };
                let sought = self.source.seek(SeekFrom::Start(self.start + reals * width as u64));
                sought
                    .and_then(|_| self.source.read_exact(piece))
                    .map_err(Error::io(&self.path))?;
            }
        }
        self.next += 1;
        let real = |column: usize| {
            let row = within as usize;
            let at = if by_column { column * count + row } else { row * columns + column };
            self.layout.real(&self.chunk[at * width..][..width])
        };
        let reals: Result<_, _> = (0..columns).map(real).collect();
        Ok(Some(Line { line, row: reals.and_then(|reals| self.layout.row(reals)) }))
    }
}
