//! One input file, as a stream of points.

use super::Format;
use crate::facts::warn;
use crate::number::{Complex, Real};
use crate::{csv, mpv};
use anyhow::{Context, Result, bail};
use mandelcert_certificates::{Error, cert, names, nset, open_regular};
use mandelcert_cli::{Progress, set_of};
use mandelcert_kernel::{Point, Set};
use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::iter::from_fn;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A point, and where it stands: its line in CSV, from 1; else its index, from 0.
pub struct Item {
    pub point: Complex,
    pub place: u64,
}

pub type Items<'a> = Box<dyn Iterator<Item = Result<Item>> + 'a>;

/// A regular file and its length, with a hint for those who give a pipe.
pub fn open(path: &Path) -> Result<(File, u64)> {
    if path.exists() && !path.is_file() {
        bail!("{}: is not a regular file (- reads CSV from standard input)", path.display());
    }
    Ok(open_regular(path)?)
}

/// What an `.nset` file shows without being read through.
#[derive(Clone, Copy)]
pub struct Outline {
    pub header: nset::Header,
    /// The first and the last point.
    pub range: Option<(Point, Point)>,
}

impl Outline {
    fn read(file: &File, size: u64, path: &Path) -> Result<Outline> {
        let header = *nset::Reader::new(file, size, path)?.header();
        Ok(Outline { header, range: nset::ends(file, path, header.points)? })
    }
}

pub struct Source {
    pub path: PathBuf,
    pub format: Format,
    pub outline: Option<Outline>,
    size: u64,
    /// A copy of standard input, so that it can be read more than once.
    copy: Option<File>,
    /// Whether the user has been told of its headings.
    noted: Cell<bool>,
}

impl Source {
    pub fn new(path: &Path) -> Result<Source> {
        let format = Format::of_input(path);
        let (mut path, mut outline, mut copy) = (path.to_owned(), None, None);
        let size = if Format::is_stream(&path) {
            path = "standard input".into();
            let file = tempfile::tempfile().context("cannot make a temporary file (see TMPDIR)")?;
            io::copy(&mut io::stdin(), copy.insert(file)).map_err(Error::io(&path))?
        } else {
            let (file, size) = open(&path)?;
            match format {
                Format::Cert | Format::Npy => {
                    bail!("{}: points are read from .nset, .mpv and CSV files", path.display())
                }
                Format::Nset => outline = Some(Outline::read(&file, size, &path)?),
                Format::Mpv | Format::Csv => {}
            }
            size
        };
        Ok(Source { path, format, outline, size, copy, noted: Cell::new(false) })
    }

    /// The bytes read in one pass.
    pub fn work(&self) -> u64 {
        if self.format == Format::Mpv { 2 * self.size } else { self.size }
    }

    /// What the certificate beside an `.nset` file says of it, unchecked.
    pub fn part(&self) -> Option<cert::Part> {
        self.outline?;
        Some(cert::Reader::open(&cert::path_beside(&self.path)).ok()?.header().part)
    }

    /// The set that the certificate names, else the file's name, else the first point.
    pub fn set(&self) -> Option<Set> {
        let first = || match self.outline {
            Some(outline) => Some(outline.range?.0),
            None => {
                let progress = Rc::new(Progress::new("reading", self.work(), "bytes"));
                Some(self.items(&progress).ok()?.next()?.ok()?.point.folded().0)
            }
        };
        let named = || names::parse(&self.path)?.set.ok();
        self.part().map(|part| part.set).or_else(named).or_else(|| set_of(first()?))
    }

    /// How far, at least, the real parts of the points are from an interval.
    pub fn gap(&self, low: &Real, high: &Real) -> f64 {
        match self.outline.map(|outline| outline.range) {
            None => 0.0,
            Some(None) => f64::INFINITY,
            Some(Some((first, last))) => {
                let (first, last) = (Complex::from(first).re, Complex::from(last).re);
                first.minus(high).max(low.minus(&last)).max(0.0)
            }
        }
    }

    /// Whether the file lists conjugates, rather than one point for both. Rough real roots stray a
    /// little to either side of the axis, so the two sides must reach comparably far.
    pub fn lists_conjugates(&self) -> Result<bool> {
        const CLEARLY_NOT_REAL: f64 = 1e-2;
        if self.outline.is_some() {
            return Ok(false);
        }
        let (mut above, mut below) = (0.0f64, 0.0f64);
        for item in self.items(&Rc::new(Progress::new("scanning", self.work(), "bytes")))? {
            let im = item?.point.im.minus(&Real::ZERO);
            (above, below) = (above.max(im), below.max(-im));
            if above.min(below) > CLEARLY_NOT_REAL {
                return Ok(true);
            }
        }
        Ok(above.min(below) > above.max(below) / 2.0)
    }

    /// The points in the file's order. A checksum that fails gives an error, at the latest in place
    /// of the end.
    pub fn items(&self, progress: &Rc<Progress>) -> Result<Items<'_>> {
        let file = match self.copy.as_ref() {
            Some(mut copy) => copy.rewind().and(copy.try_clone()).map_err(Error::io(&self.path))?,
            None => open(&self.path)?.0,
        };
        let file = Watched { file, progress: progress.clone() };
        let numbered =
            |(point, place): (Result<Complex, Error>, u64)| Ok(Item { point: point?, place });
        Ok(match self.format {
            Format::Nset => {
                let points = grid_points(nset::Reader::new(file, self.size, &self.path)?);
                Box::new(points.map(|point| point.map(Complex::from)).zip(0..).map(numbered))
            }
            Format::Mpv => {
                let mut reader = mpv::Reader::new(file, self.size, &self.path);
                Box::new(from_fn(move || reader.read().transpose()).zip(0..).map(numbered))
            }
            _ => self.lines(csv::Reader::new(file, &self.path)?, progress.clone()),
        })
    }

    /// Calls `visit` on each point and, with `both_halves`, on each conjugate that the file leaves
    /// out.
    pub fn visit(
        &self,
        progress: &Rc<Progress>,
        both_halves: bool,
        mut visit: impl FnMut(&Item) -> Result<()>,
    ) -> Result<()> {
        let mirror = both_halves && !progress.suspend(|| self.lists_conjugates())?;
        for item in self.items(progress)? {
            let item = item?;
            visit(&item)?;
            if mirror && item.point.im.sign().is_ne() {
                visit(&Item { point: item.point.conjugate(), ..item })?;
            }
        }
        Ok(())
    }

    fn lines(&self, mut reader: csv::Reader<Watched>, progress: Rc<Progress>) -> Items<'_> {
        Box::new(from_fn(move || {
            let point = reader.read().transpose();
            if !matches!(point, Some(Err(_))) && !self.noted.replace(true) {
                let warn = |text: &str| progress.suspend(|| warn(&self.path, text));
                for (line, text) in reader.headings() {
                    warn(&format!("line {line} is a heading: {text}"));
                }
                if point.is_none() {
                    warn("it holds no point");
                }
            }
            Some(point?.map(|point| Item { point, place: reader.line() }).map_err(Into::into))
        }))
    }
}

fn grid_points(reader: nset::Reader<Watched>) -> impl Iterator<Item = Result<Point, Error>> {
    let (mut reader, mut points, mut next) = (Some(reader), Vec::new(), 0);
    from_fn(move || {
        if next == points.len() {
            next = 0;
            match reader.as_mut()?.read(&mut points, 4096) {
                Ok(0) => return reader.take()?.finish().err().map(Err),
                Ok(_) => {}
                Err(error) => return Some(Err(error)),
            }
        }
        next += 1;
        Some(Ok(points[next - 1]))
    })
}

/// A file that reports the bytes read from it.
struct Watched {
    file: File,
    progress: Rc<Progress>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&count| self.progress.advance(count as u64))
    }
}

impl Seek for Watched {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
