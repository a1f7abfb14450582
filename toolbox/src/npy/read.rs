//! Reading a vector of real or complex numbers, or a table whose rows are points.

use super::MAGIC;
use super::float::Float;
use crate::columns::{self, Columns, MAX_COLUMNS, Place};
use crate::number::{Complex, Real};
use crate::row::{Kind, Line, Row, Tolerance};
use mandelcert_certificates::Error;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_HEADER_BYTES: usize = 1 << 16;
/// The reals that are read at once, or a few less.
const CHUNK_REALS: usize = 1 << 14;

/// What the header's dictionary says.
#[derive(Clone, Copy)]
struct Layout {
    /// The bytes of one real: 4, 8, or 16 for a `longdouble`.
    width: usize,
    big_endian: bool,
    rows: u64,
    /// The reals of a row.
    columns: usize,
    /// Whether the file has each column whole before the next.
    by_column: bool,
}

impl Layout {
    /// `is_table`: whether the user has named the columns, so that there may be any number of them.
    fn parse(text: &str, is_table: bool) -> Result<Layout, String> {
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
            Some("f16") => (16, 1),
            Some("c32") => (16, 2),
            _ => return Err("the array is not of real or complex floating-point numbers".into()),
        };
        let shape = value("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default();
        let sides = shape.split(',').map(|side| side.trim().trim_end_matches('L'));
        let sides: Result<Vec<u64>, _> = sides.filter(|s| !s.is_empty()).map(str::parse).collect();
        let by_column = value("fortran_order")?.starts_with("True");
        let (rows, columns, by_column) =
            match (sides.as_deref(), parts) {
                (Ok([]), _) => (1, parts, false),
                (Ok(&[rows] | &[rows, 1] | &[1, rows]), 2) => (rows, 2, false),
                (Ok(&[rows] | &[rows, 1]), _) => (rows, 1, false),
                (Ok(&[rows, columns @ 2..=4]), 1) => (rows, columns as usize, by_column),
                (Ok(&[rows, columns]), 1)
                    if is_table && (1..=MAX_COLUMNS as u64).contains(&columns) =>
                {
                    (rows, columns as usize, by_column)
                }
                (Ok(&[2, rows]), 1) => (rows, 2, !by_column),
                _ => return Err(
                    "the array is no vector, and no table with a point in each row (see --columns)"
                        .into(),
                ),
            };
        Ok(Layout { width, big_endian: kind.starts_with('>'), rows, columns, by_column })
    }

    /// Re; Re and Im; or those with a period, or a preperiod and a period, before them.
    fn usual_columns(&self) -> Columns {
        let back = |places| self.columns.checked_sub(places);
        let point = back(2).map_or(Place::One(0), |re| Place::Parts(re, re + 1));
        Columns { period: back(3), preperiod: back(4), ..Columns::of(point) }
    }

    fn word(&self, bytes: &[u8]) -> u128 {
        let push = |high: u128, &byte: &u8| high << 8 | u128::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }
}

/// The row whose numbers `real` gives.
fn row(columns: &Columns, real: impl Fn(usize) -> Result<Real, String>) -> Result<Row, String> {
    let whole = |at: usize| {
        let number = real(at)?.to_f64();
        let is_whole = number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(&number);
        let cause = || format!("{} is no label (see --columns)", columns::numbered(at));
        is_whole.then_some(number as u32).ok_or_else(cause)
    };
    let positive = |at| match real(at)? {
        number if number.sign().is_gt() => Ok(number),
        _ => Err(format!("{} is not positive", columns::numbered(at))),
    };
    let mut row = Row::from(match columns.point {
        Place::Parts(re, im) => Complex { re: real(re)?, im: real(im)? },
        Place::One(at) => Complex { re: real(at)?, im: Real::ZERO },
    });
    let preperiod = columns.preperiod.map_or(Ok(0), whole)?;
    let period = columns.period.map_or(Ok(0), whole)?;
    row.label = (period > 0).then_some(Kind { preperiod, period });
    if let Some(at) = columns.radius {
        row.tolerance = Tolerance::radius(positive(at)?);
    } else if let Some(at) = columns.zoom {
        row.tolerance = Tolerance::Zoom(Box::new(positive(at)?));
    }
    Ok(row)
}

pub struct Reader<R> {
    source: R,
    path: PathBuf,
    layout: Layout,
    columns: Columns,
    label_from: Option<Arc<str>>,
    float: Float,
    notes: Vec<String>,
    start: u64,
    next: u64,
    /// Some rows, laid out as in the file.
    chunk: Vec<u8>,
}

impl<R: Read + Seek> Reader<R> {
    /// A source of `size` bytes. `path` is its name in errors.
    pub fn new(source: R, size: u64, path: &Path) -> Result<Reader<R>, Error> {
        Reader::with_columns(source, size, path, None)
    }

    /// `given` says what the columns of a table of reals hold.
    pub fn with_columns(
        mut source: R,
        size: u64,
        path: &Path,
        given: Option<Columns>,
    ) -> Result<Reader<R>, Error> {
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
        let layout = Layout::parse(&String::from_utf8_lossy(&take(text_bytes)?), given.is_some());
        let layout = layout.map_err(|cause| damaged(&cause))?;
        let start = (8 + length.len() + text_bytes) as u64;
        let body = u128::from(layout.rows) * (layout.columns * layout.width) as u128;
        if u128::from(start) + body != u128::from(size) {
            return Err(damaged(&format!("its {} rows do not take its {size} bytes", layout.rows)));
        }
        let columns = given.unwrap_or_else(|| layout.usual_columns());
        if let Some(last) = columns.used().max().filter(|&last| last >= layout.columns) {
            return Err(damaged(&format!("the array has no {}", columns::numbered(last))));
        }
        let is_guessed = given.is_none() && columns.period.is_some();
        let note = is_guessed.then(|| columns.describe(columns::numbered) + " (see --columns)");
        Ok(Reader {
            source,
            path: path.to_owned(),
            layout,
            columns,
            label_from: columns.label_from(columns::numbered).map(Arc::from),
            float: Float::of_width(layout.width),
            notes: note.into_iter().collect(),
            start,
            next: 0,
            chunk: Vec::new(),
        })
    }

    /// What has been assumed since the last call.
    pub fn notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// The next row, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Line>, Error> {
        let Layout { width, rows, columns, by_column, .. } = self.layout;
        let chunk_rows = (CHUNK_REALS / columns) as u64;
        let (line, within) = (self.next, self.next % chunk_rows);
        if line == rows {
            return Ok(None);
        }
        let count = chunk_rows.min(rows - (line - within)) as usize;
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
            if self.float == Float::Long {
                self.float = Float::of_long(self.chunk.chunks(width).map(|x| self.layout.word(x)));
                self.notes.extend(
                    self.float.name().map(|name| format!("its longdouble is read as {name}")),
                );
            }
        }
        self.next += 1;
        let real = |column: usize| {
            let row = within as usize;
            let at = if by_column { column * count + row } else { row * columns + column };
            self.float.real(self.layout.word(&self.chunk[at * width..][..width]))
        };
        let row =
            row(&self.columns, real).map(|row| Row { label_from: self.label_from.clone(), ..row });
        Ok(Some(Line { line, row }))
    }
}
