//! Writing a list in any format.

use super::{Entry, Format, Item, List, Sorted, Sorter, npy};
use crate::facts::warn;
use crate::mpv;
use crate::number::{Complex, bits_for_digits};
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::{AtomicFile, Error, cert, names, nset};
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 1 << 18;

/// How points are written.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Places after the point. By default, enough to lose nothing.
    pub digits: Option<u32>,
    /// Whether each non-real point is followed by its conjugate.
    pub conjugates: bool,
    /// The set, if the user named it.
    pub set: Option<Set>,
}

impl Style {
    /// The format of `path`, if it can take this style.
    pub fn format(self, path: &Path) -> Result<Format> {
        let (format, name) = (Format::of_output(path)?, path.display());
        let has_digits = matches!(format, Format::Csv | Format::Mpv);
        ensure!(has_digits || self.digits.is_none(), "{name}: --digits is for CSV and .mpv output");
        let is_folded = format == Format::Nset;
        ensure!(!(is_folded && self.conjugates), "{name}: an .nset file holds only Im >= 0");
        Ok(format)
    }
}

enum Sink {
    Stdout(BufWriter<Stdout>),
    Csv(BufWriter<AtomicFile>),
    Mpv(mpv::Writer<AtomicFile>),
    Npy(npy::Writer),
    Nset(Sorter),
}

/// A file appears only at [`Output::finish`].
pub struct Output<'a> {
    path: PathBuf,
    input: &'a List,
    style: Style,
    sink: Sink,
    line: String,
}

impl<'a> Output<'a> {
    /// `input` is where the points come from. It gives the defaults, and is never replaced.
    pub fn create(path: &Path, input: &'a List, style: Style) -> Result<Output<'a>> {
        let output = |path: &Path, sink| {
            Ok(Output { path: path.to_owned(), input, style, sink, line: String::new() })
        };
        if Format::is_stream(path) {
            let out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
            return output(Path::new("standard output"), Sink::Stdout(out));
        }
        let (format, file) = (style.format(path)?, input.create_output(path)?);
        let sink = match format {
            Format::Nset => Sink::Nset(Sorter::new()),
            Format::Npy => Sink::Npy(npy::Writer::new(file).map_err(Error::io(path))?),
            Format::Mpv => Sink::Mpv(mpv::Writer::new(file, precision(input, style.digits)?)),
            _ => Sink::Csv(BufWriter::with_capacity(BUFFER_BYTES, file)),
        };
        output(path, sink)
    }

    pub fn write(&mut self, item: &Item) -> Result<()> {
        if let Sink::Nset(sorter) = &mut self.sink {
            let (entry, outside) = Entry::of(item);
            if outside > 0.0 {
                bail!(
                    "{} {} of the input is {outside:.2e} outside what an .nset file can hold, \
                     -2 <= Re < 2 and |Im| < 4 (`nset refine` takes rough points)",
                    self.input.place_word(),
                    item.place
                );
            }
            return sorter.push(entry);
        }
        self.write_point(&item.point).map_err(Error::io(&self.path))?;
        if self.style.conjugates && item.point.im.sign().is_ne() {
            self.write_point(&item.point.conjugate()).map_err(Error::io(&self.path))?;
        }
        Ok(())
    }

    fn write_point(&mut self, point: &Complex) -> io::Result<()> {
        let out: &mut dyn Write = match &mut self.sink {
            Sink::Stdout(out) => out,
            Sink::Csv(out) => out,
            Sink::Mpv(writer) => return writer.write(point),
            Sink::Npy(writer) => return writer.write(point),
            Sink::Nset(_) => unreachable!("`write` gives these to the sorter"),
        };
        self.line.clear();
        point.write(self.style.digits, &mut self.line);
        self.line.push('\n');
        out.write_all(self.line.as_bytes())
    }

    pub fn finish(self) -> Result<()> {
        let file = match self.sink {
            Sink::Stdout(mut out) => return Ok(out.flush().map_err(Error::io(&self.path))?),
            Sink::Csv(out) => out.into_inner().map_err(io::Error::from),
            Sink::Mpv(writer) => writer.finish(),
            Sink::Npy(writer) => writer.finish(),
            Sink::Nset(sorter) => {
                let sorted = sorter.finish()?;
                let separation = separation(&self.path, self.input, self.style.set, &sorted)?;
                return write_nset(&self.path, separation, &sorted);
            }
        };
        Ok(file.map_err(Error::io(&self.path))?.commit()?)
    }
}

/// The bits of an `.mpv` file. All its parts have the same, so the default takes a first pass.
fn precision(input: &List, digits: Option<u32>) -> Result<u32> {
    match digits {
        Some(digits) => Ok(bits_for_digits(digits)),
        None if input.sources.iter().all(|source| source.format == Format::Nset) => Ok(u128::BITS),
        None => input.items("scanning").try_fold(u128::BITS, |bits, item| {
            let Complex { re, im } = item?.point;
            Ok(bits.max(re.bits()).max(im.bits()))
        }),
    }
}

/// The separation for an `.nset` header: the input's, else that of the set, else the weaker of
/// the two in use.
fn separation(path: &Path, input: &List, given: Option<Set>, sorted: &Sorted) -> Result<u64> {
    let stated = input.sources.iter().filter_map(|source| source.outline);
    if let (None, Some(least)) = (given, stated.map(|outline| outline.header.separation).min()) {
        return Ok(least);
    }
    let first = sorted.entries(None)?.next().transpose()?;
    let set = given.or_else(|| names::parse(path)?.set.ok()).or_else(|| input.set());
    Ok(nset::separation(
        set.or_else(|| mandelcert_cli::set_of(first?.point)).unwrap_or(Set::mis(2, 1)?),
    ))
}

fn write_nset(path: &Path, separation: u64, sorted: &Sorted) -> Result<()> {
    let mut writer = nset::Writer::create(path, separation)?;
    let mut merged = sorted.len();
    for entry in sorted.distinct(Some("writing"))? {
        writer.write(&[entry?.point])?;
        merged -= 1;
    }
    writer.seal()?.0.commit()?;
    if merged > 0 {
        warn(
            path,
            &format!("points merged as conjugates or repeats of others: {}", grouped(merged)),
        );
    }
    let certificate = cert::path_beside(path);
    if certificate.exists() {
        warn(&certificate, "it is from before, and holds only if the points are the same");
    }
    Ok(())
}
