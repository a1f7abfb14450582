//! One input file, as a stream of points.

use super::{Format, Item};
use crate::columns::{self, Columns};
use crate::facts::warn;
use crate::number::{Complex, Real};
use crate::parameter::Parameter;
use crate::row::{Line, Purpose, Row, Tolerance};
use crate::{mpv, npy, precision, text, tmap};
use anyhow::{Context, Result, bail, ensure};
use mandelcert_certificates::compression::Content;
use mandelcert_certificates::{Error, cert, names, nset, open_regular};
use mandelcert_cli::{Progress, set_of};
use mandelcert_kernel::{Arithmetic, Point, Prover, Set};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::iter::from_fn;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The points that must all be of one set for a list to be taken as that set's.
const SET_SAMPLE: usize = 64;

/// An `.mpv` file does not say whether its numbers are real or complex.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct ReadArgs {
    /// Read each number of an .mpv file as a real point
    #[arg(long)]
    pub real: bool,
    /// Read an .mpv file as Re, Im, Re, Im, ... [the default, with a warning]
    #[arg(long, conflicts_with = "real")]
    complex: bool,
    /// What the columns of a table hold, in place of its header: in order, as in period,re,im,- or
    /// by number, as in re=2,im=3. The words are re, im, c (the whole point), period, preperiod,
    /// type, angle, radius, zoom, and - for a column that is not read
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<Columns>,
    /// What the numbers of lists are values of. An .nset file always holds c, and compare, info,
    /// render and stats measure and draw in c
    #[arg(long, value_name = "P", default_value = "c", ignore_case = true)]
    pub parameter: Parameter,
}

pub type Stream<'a, T> = Box<dyn Iterator<Item = Result<T>> + 'a>;

pub type Lines<'a> = Box<dyn Iterator<Item = Result<Line, Error>> + 'a>;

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
    /// The first and the last point. Of a compressed file the last is not known, and is the
    /// greatest that there can be.
    pub range: Option<(Point, Point)>,
}

impl Outline {
    fn read(mut file: &File, size: u64, path: &Path, is_packed: bool) -> Result<Outline> {
        file.rewind().map_err(Error::io(path))?;
        let mut reader = nset::Reader::unpacking(file, size, path)?;
        let (header, mut first) = (*reader.header(), Vec::new());
        if !is_packed {
            return Ok(Outline { header, range: nset::ends(file, path, header.points)? });
        }
        reader.read(&mut first, 1)?;
        let last = Point { re: u128::MAX, im: u128::MAX };
        Ok(Outline { header, range: first.first().map(|&first| (first, last)) })
    }
}

pub struct Source {
    pub path: PathBuf,
    pub format: Format,
    pub outline: Option<Outline>,
    size: u64,
    read: ReadArgs,
    /// A copy of standard input, so that it can be read more than once.
    copy: Option<File>,
    /// The notes that the user has been given.
    noted: RefCell<BTreeSet<String>>,
}

impl Source {
    pub fn new(path: &Path, read: ReadArgs) -> Result<Source> {
        if Format::is_stream(path) {
            return Source::copied(io::stdin(), "standard input", read);
        }
        let (file, size) = open(path)?;
        Source::of(&file, size, path, Format::of_input(path), read)
    }

    /// A source that is no file.
    pub fn copied(mut bytes: impl Read, name: &str, read: ReadArgs) -> Result<Source> {
        let path = Path::new(name);
        let mut file = tempfile::tempfile().context("cannot make a temporary file (see TMPDIR)")?;
        let size = io::copy(&mut bytes, &mut file).map_err(Error::io(path))?;
        file.rewind().map_err(Error::io(path))?;
        let format = Format::of_content(Content::new(&file, size, path)?);
        let source = Source::of(&file, size, path, format, read)?;
        Ok(Source { copy: Some(file), ..source })
    }

    fn of(
        mut file: &File,
        size: u64,
        path: &Path,
        format: Format,
        read: ReadArgs,
    ) -> Result<Source> {
        file.rewind().map_err(Error::io(path))?;
        let (is_packed, name) =
            (Content::new(file, size, path)?.format().is_some(), path.display());
        ensure!(
            format != Format::Cert,
            "{name}: a certificate holds no points: give its .nset file"
        );
        let may_be_packed = matches!(format, Format::Nset | Format::Csv);
        ensure!(
            may_be_packed || !is_packed,
            "{name}: unpack it: only .nset and text are read compressed"
        );
        let outline = (format == Format::Nset).then(|| Outline::read(file, size, path, is_packed));
        let (path, outline) = (path.to_owned(), outline.transpose()?);
        Ok(Source { path, format, outline, size, read, copy: None, noted: RefCell::default() })
    }

    /// What the points of its rows are values of.
    pub fn parameter(&self) -> Parameter {
        if self.format == Format::Nset { Parameter::C } else { self.read.parameter }
    }

    /// The bytes read in one pass.
    pub fn work(&self) -> u64 {
        if self.format == Format::Mpv { 2 * self.size } else { self.size }
    }

    /// What the certificate beside an `.nset` file says of it, unchecked.
    pub fn part(&self) -> Option<cert::Part> {
        self.outline?;
        cert::stated_part(&self.path)
    }

    /// The set that the certificate or else the file's name gives, and which of them gave it.
    pub fn named_set(&self) -> Option<(Set, &'static str)> {
        let by_name = || Some((names::parse(&self.path)?.set.ok()?, "the file's name"));
        self.part().map(|part| (part.set, "its certificate")).or_else(by_name)
    }

    /// The set that is named, else the one that the first points all belong to.
    pub fn set(&self) -> Option<Set> {
        let found = || {
            let progress = Rc::new(Progress::new("reading", self.work(), "bytes"));
            let items = self.items(&progress).ok()?.take(SET_SAMPLE);
            let points = items.map(|item| Some(item.ok()?.point.folded().0));
            let points: Vec<_> = points.collect::<Option<_>>()?;
            let (set, mut prover) = (set_of(*points.first()?)?, Prover::new(Arithmetic::Fixed));
            let belongs = |&point: &Point| prover.prove(set, point, set.default_radii(), 0).is_ok();
            points.iter().all(belongs).then_some(set)
        };
        self.named_set().map(|(set, _)| set).or_else(found)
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

    fn watched(&self, progress: &Rc<Progress>) -> Result<Watched> {
        let file = match self.copy.as_ref() {
            Some(mut copy) => copy.rewind().and(copy.try_clone()).map_err(Error::io(&self.path))?,
            None => open(&self.path)?.0,
        };
        Ok(Watched { file, progress: progress.clone() })
    }

    /// The cells of a `.tmap` file.
    pub fn map(&self, progress: &Rc<Progress>) -> Result<tmap::Reader<impl Read + use<>>> {
        Ok(tmap::Reader::new(self.watched(progress)?, self.size, &self.path)?)
    }

    /// The rows in the file's order. A checksum that fails gives an error, at the latest in place
    /// of the end.
    pub fn lines(&self, progress: &Rc<Progress>, purpose: Purpose) -> Result<Lines<'_>> {
        let (file, size, path) = (self.watched(progress)?, self.size, &self.path);
        if self.read.columns.is_some() && self.format == Format::Mpv {
            self.note(progress, columns::UNUSED);
        }
        Ok(match self.format {
            Format::Nset => Box::new(self.grid_points(file)?.zip(0..).map(numbered)),
            Format::Mpv => {
                if !self.read.real && !self.read.complex {
                    let text = "its numbers are read as pairs, Re and Im: say --complex or --real";
                    self.note(progress, text);
                }
                let mut reader = mpv::Reader::new(file, size, path);
                let mut next = move || match self.read.real {
                    true => reader.real().map(|re| re.map(|re| Complex { re, im: Real::ZERO })),
                    false => reader.read(),
                };
                Box::new(from_fn(move || next().transpose()).zip(0..).map(numbered))
            }
            Format::Npy => {
                let mut reader = npy::Reader::with_columns(file, size, path, self.read.columns)?;
                self.with_notes(progress, purpose, move || {
                    (reader.read().transpose(), reader.notes())
                })
            }
            Format::Tmap => bail!(
                "{}: a .tmap file holds counts, not points: info, render and convert take it",
                path.display()
            ),
            Format::Csv | Format::Cert => {
                let content = Content::new(file, size, path)?;
                let mut reader =
                    text::Reader::with_columns(content, path, purpose, self.read.columns)?;
                let parameter = self.parameter();
                self.with_notes(progress, purpose, move || {
                    let line = reader.next().map(|line| Ok(of_parameter(line?, parameter)));
                    (line, reader.notes())
                })
            }
        })
    }

    /// The points. A row that holds none is an error.
    pub fn items(&self, progress: &Rc<Progress>) -> Result<Stream<'_, Item>> {
        if self.format == Format::Nset {
            let points = self.grid_points(self.watched(progress)?)?.zip(0..);
            return Ok(Box::new(points.map(|(point, place)| Ok(Item::new(point?, place)))));
        }
        let rows = self.rows(progress, Purpose::Points)?;
        let item = |(place, row): (u64, Row)| Item::of_value(self.parameter(), row.point, place);
        Ok(Box::new(rows.map(move |row| row.map(item))))
    }

    /// The rows with their places. One that holds no point is an error.
    pub fn rows(
        &self,
        progress: &Rc<Progress>,
        purpose: Purpose,
    ) -> Result<Stream<'_, (u64, Row)>> {
        Ok(Box::new(self.lines(progress, purpose)?.map(|line| {
            let line = line?;
            Ok((line.line, line.into_row(&self.path, self.place_word())?))
        })))
    }

    /// What the places of the points are called.
    pub fn place_word(&self) -> &'static str {
        if self.format == Format::Csv { "line" } else { "index" }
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
                visit(&item.conjugate())?;
            }
        }
        Ok(())
    }

    /// Tells the user once, however often the file is read.
    fn note(&self, progress: &Progress, text: &str) {
        if self.noted.borrow_mut().insert(text.to_owned()) {
            progress.suspend(|| warn(&self.path, text));
        }
    }

    /// The rows that `next` gives, whose notes are told as they come.
    fn with_notes<'a>(
        &'a self,
        progress: &Rc<Progress>,
        purpose: Purpose,
        mut next: impl FnMut() -> (Option<Result<Line, Error>>, Vec<String>) + 'a,
    ) -> Lines<'a> {
        let (progress, mut is_empty) = (progress.clone(), true);
        let tell = move |text: &str| self.note(&progress, text);
        let tell_too = tell.clone();
        let lines = from_fn(move || {
            let (line, notes) = next();
            notes.iter().for_each(|note| tell(note));
            if std::mem::take(&mut is_empty) && line.is_none() {
                tell("it holds no point");
            }
            line
        });
        match purpose {
            Purpose::Points => Box::new(lines),
            Purpose::Roots => Box::new(precision::widened(lines, tell_too)),
        }
    }

    fn grid_points(
        &self,
        file: Watched,
    ) -> Result<impl Iterator<Item = Result<Complex, Error>> + use<>> {
        let reader = nset::Reader::unpacking(file, self.size, &self.path)?;
        let (mut reader, mut points, mut next) = (Some(reader), Vec::new(), 0);
        Ok(from_fn(move || {
            if next == points.len() {
                next = 0;
                match reader.as_mut()?.read(&mut points, 4096) {
                    Ok(0) => return reader.take()?.finish().err().map(Err),
                    Ok(_) => {}
                    Err(error) => return Some(Err(error)),
                }
            }
            next += 1;
            Some(Ok(points[next - 1].into()))
        }))
    }
}

/// Fractal programs save views of c, so a view is no value of another parameter.
fn of_parameter(Line { line, row }: Line, parameter: Parameter) -> Line {
    let is_view = |row: &Row| row.extent.is_some() || matches!(row.tolerance, Tolerance::Zoom(_));
    if parameter != Parameter::C && row.as_ref().is_ok_and(is_view) {
        let cause = format!("a view is of c: to get values of {parameter}, give --out-parameter");
        return Line { line, row: Err(cause + " in place of --parameter") };
    }
    Line { line, row }
}

fn numbered((point, line): (Result<Complex, Error>, u64)) -> Result<Line, Error> {
    Ok(Line { line, row: Ok(point?.into()) })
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
