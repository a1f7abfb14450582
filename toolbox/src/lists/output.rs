//! Writing a list in any format.

use super::{Entry, Format, Item, List, ReadArgs, Sorted, Sorter, keep, map};
use crate::facts::warn;
use crate::number::{Complex, bits_for_digits};
use crate::parameter::{EXACT_PLACES, Parameter};
use crate::{mpv, npy};
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::{AtomicFile, Error, names, nset};
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, clap::Args)]
pub struct WriteArgs {
    /// What the numbers written are values of: c, a or r [default: as --parameter]
    #[arg(long, value_name = "P", hide_possible_values = true, ignore_case = true)]
    pub out_parameter: Option<Parameter>,
}

impl WriteArgs {
    pub fn parameter(self, read: ReadArgs) -> Parameter {
        self.out_parameter.unwrap_or(read.parameter)
    }

    /// The same for the list at `path`, whose format may hold c alone.
    pub fn parameter_for(self, path: &Path, read: ReadArgs) -> Result<Parameter> {
        if !matches!(Format::of_output(path)?, Format::Nset | Format::Tmap) {
            return Ok(self.parameter(read));
        }
        let is_c = self.out_parameter.is_none_or(|given| given == Parameter::C);
        ensure!(is_c, "{}: an .nset or .tmap file holds only values of c", path.display());
        Ok(Parameter::C)
    }
}

/// How points are written.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Places after the point. By default, enough to lose nothing.
    pub digits: Option<u32>,
    /// Whether each non-real point is followed by its conjugate.
    pub conjugates: bool,
    /// The set, if the user named it.
    pub set: Option<Set>,
    /// The level of a map, if the user named it.
    pub level: Option<u32>,
    /// What the numbers are values of.
    pub parameter: Parameter,
}

impl Style {
    /// The format of `path`, if it can take this style.
    pub fn format(self, path: &Path) -> Result<Format> {
        let (format, name) = (Format::of_output(path)?, path.display());
        let has_digits = matches!(format, Format::Csv | Format::Mpv);
        ensure!(has_digits || self.digits.is_none(), "{name}: --digits is for CSV and .mpv output");
        ensure!(
            format == Format::Tmap || self.level.is_none(),
            "{name}: --level is for .tmap output"
        );
        let is_folded = matches!(format, Format::Nset | Format::Tmap);
        ensure!(
            !(is_folded && self.conjugates),
            "{name}: an .nset or .tmap file holds only Im >= 0"
        );
        Ok(format)
    }
}

enum Sink {
    Stdout(BufWriter<Stdout>),
    Csv(BufWriter<AtomicFile>),
    Mpv(mpv::Writer<AtomicFile>),
    Npy(npy::Writer),
    /// For an `.nset` file, or the `.tmap` file given.
    Grid(Sorter, Option<AtomicFile>),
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
            style.format(path)?;
            let out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
            return output(Path::new("standard output"), Sink::Stdout(out));
        }
        let (format, file) = (style.format(path)?, input.create_output(path)?);
        let sink = match format {
            Format::Nset => Sink::Grid(Sorter::new(), None),
            Format::Tmap => Sink::Grid(Sorter::new(), Some(file)),
            Format::Npy => Sink::Npy(npy::Writer::new(file).map_err(Error::io(path))?),
            Format::Mpv => Sink::Mpv(mpv::Writer::new(file, precision(input, style.digits)?)),
            _ => Sink::Csv(BufWriter::with_capacity(BUFFER_BYTES, file)),
        };
        output(path, sink)
    }

    pub fn write(&mut self, item: &Item) -> Result<()> {
        if let Sink::Grid(sorter, _) = &mut self.sink {
            let (entry, outside) = Entry::of(item);
            if outside > 0.0 {
                bail!(
                    "{} {} of the input is {outside:.2e} outside what an .nset file can hold, \
                     -2 <= Re < 2 and |Im| < 4 (`nset refine` takes rough points, and \
                     --parameter values of r or a)",
                    self.input.place_word(),
                    item.place
                );
            }
            return sorter.push(entry);
        }
        // Only in text does the last place say how good a number is.
        let is_text = matches!(self.sink, Sink::Stdout(_) | Sink::Csv(_));
        let places = self.style.digits.or((!is_text).then_some(EXACT_PLACES));
        let value = item.value(self.style.parameter, places);
        self.write_point(&value).map_err(Error::io(&self.path))?;
        if self.style.conjugates && item.point.im.sign().is_ne() {
            self.write_point(&value.conjugate()).map_err(Error::io(&self.path))?;
        }
        Ok(())
    }

    fn write_point(&mut self, point: &Complex) -> io::Result<()> {
        let out: &mut dyn Write = match &mut self.sink {
            Sink::Stdout(out) => out,
            Sink::Csv(out) => out,
            Sink::Mpv(writer) => return writer.write(point),
            Sink::Npy(writer) => return writer.write(point),
            Sink::Grid(..) => unreachable!("`write` gives these to the sorter"),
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
            Sink::Grid(sorter, Some(file)) => {
                let level = self.style.level.unwrap_or(map::DEFAULT_LEVEL);
                return map::from_points(file, level, &sorter.finish()?);
            }
            Sink::Grid(sorter, None) => {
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
    let (file, digests) = writer.seal()?;
    keep::before_nset(path, digests.md5, false)?;
    file.commit()?;
    if merged > 0 {
        warn(
            path,
            &format!("points merged as conjugates or repeats of others: {}", grouped(merged)),
        );
    }
    Ok(())
}
