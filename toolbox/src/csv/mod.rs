//! Lists of complex numbers as text, in the forms that people save them in (`specs/csv.md`).

mod fields;
mod lines;
mod value;

use crate::number::{Complex, Real};
use fields::{Splitter, unbracketed};
use lines::{Lines, MAX_LINE_BYTES};
use mandelcert_certificates::Error;
use std::io::Read;
use std::path::{Path, PathBuf};
use value::quoted;

const MAX_HEADINGS: usize = 20;

/// All the points of a file's bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Complex>, Error> {
    let mut reader = Reader::new(bytes, Path::new("input"))?;
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

/// Reads points one by one, in bounded memory.
pub struct Reader<R> {
    lines: Lines<R>,
    path: PathBuf,
    table: Table,
}

impl<R: Read> Reader<R> {
    /// `path` is the source's name in errors.
    pub fn new(source: R, path: &Path) -> Result<Reader<R>, Error> {
        let lines = Lines::new(source).map_err(Error::io(path))?;
        let splitter = Splitter::new();
        let table = Table { splitter, line: 0, headings: Vec::new(), header: None, shape: None };
        Ok(Reader { lines, path: path.to_owned(), table })
    }

    /// The next point, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Complex>, Error> {
        let table = &mut self.table;
        let damaged = |line, cause| Error::damaged(&self.path, format!("line {line}: {cause}"));
        while let Some(bytes) = self.lines.next().map_err(Error::io(&self.path))? {
            table.line += 1;
            if let Some(point) = table.take(bytes).map_err(|cause| damaged(table.line, cause))? {
                return Ok(Some(point));
            }
        }
        match table.headings.first() {
            Some((line, text)) if table.shape.is_none() && table.header.is_none() => {
                Err(damaged(*line, format!("{text} is not a point, and none follows")))
            }
            _ => Ok(None),
        }
    }

    /// The line of the last point read, from 1.
    pub fn line(&self) -> u64 {
        self.table.line
    }

    /// The titles and headers, which all come before the first point: each one's line, and its
    /// text in quotes.
    pub fn headings(&self) -> &[(u64, String)] {
        &self.table.headings
    }
}

/// A row that names the columns of Re and Im.
#[derive(Clone, Copy)]
struct Header {
    separator: u8,
    columns: usize,
    re: usize,
    im: usize,
}

impl Header {
    fn find(fields: &[String], separator: u8) -> Option<Header> {
        let column = |names: &[&str]| {
            let is_named = |field: &String| {
                let mut words = field.split(|letter: char| !letter.is_alphanumeric());
                words.any(|word| names.contains(&&*word.to_lowercase()))
            };
            let first = fields.iter().position(is_named)?;
            (fields.iter().rposition(is_named) == Some(first)).then_some(first)
        };
        let pair = |re, im| column(re).zip(column(im)).filter(|(re, im)| re != im);
        let (re, im) =
            pair(&["re", "real"], &["im", "imag", "imaginary"]).or_else(|| pair(&["x"], &["y"]))?;
        // Between spaces, only single words are columns: "real and imaginary parts" is a title.
        let is_title = separator == b' ' && fields.len() > 2 + usize::from(re.abs_diff(im) == 1);
        (!is_title).then_some(Header { separator, columns: fields.len(), re, im })
    }
}

/// What the lines so far say of the next.
struct Table {
    splitter: Splitter,
    line: u64,
    headings: Vec<(u64, String)>,
    header: Option<Header>,
    /// The line of the first point, and its number of fields.
    shape: Option<(u64, usize)>,
}

impl Table {
    /// The point of a line, or `None` for a blank line, a comment or a heading.
    fn take(&mut self, bytes: &[u8]) -> Result<Option<Complex>, String> {
        if bytes.len() > MAX_LINE_BYTES {
            return Err("the line is longer than 4 MiB".into());
        }
        if bytes.contains(&0) {
            return Err("this is not text in UTF-8 or UTF-16".into());
        }
        let text = fields::content(bytes);
        let (fields, separator) = self.fields(&text);
        if fields.is_empty() {
            return Ok(None);
        }
        match self.point(&fields, &text) {
            Ok(_) if text.matches('"').count() % 2 == 1 => {
                Err("a quote is not closed: a field may not span lines".into())
            }
            Ok(point) => match *self.shape.get_or_insert((self.line, fields.len())) {
                (line, count) if count != fields.len() && self.header.is_none() => Err(format!(
                    "{} has {} field(s), but line {line} has {count}",
                    quoted(text.trim()),
                    fields.len()
                )),
                _ => Ok(Some(point)),
            },
            Err(cause) if self.shape.is_some() => Err(cause),
            Err(cause) if !is_heading(&fields, separator) => Err(cause),
            Err(_) if self.headings.len() == MAX_HEADINGS => {
                Err(format!("{} is not a point, nor is any line before it", quoted(text.trim())))
            }
            Err(_) => {
                self.header = Header::find(&fields, separator).or(self.header);
                self.headings.push((self.line, quoted(text.trim())));
                Ok(None)
            }
        }
    }

    fn fields(&mut self, text: &str) -> (Vec<String>, u8) {
        let mut text = unbracketed(text);
        let quoted_whole = text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if let Some(inside) = quoted_whole.filter(|inside| !inside.contains('"')) {
            text = unbracketed(inside);
        }
        // Neither the spaces in `a + bi` nor the decimal commas in `1,5+2,5i` separate fields.
        let alone = text.trim().trim_end_matches([',', ';']);
        if value::before_unit(alone).is_some() && value::complex(alone).is_ok() {
            return (vec![alone.to_owned()], b',');
        }
        let named = self.header.map(|header| header.separator);
        let named = named.filter(|&named| named != b' ' && text.as_bytes().contains(&named));
        let separator = named.unwrap_or_else(|| fields::separator(text));
        let mut fields = self.splitter.split(text, separator);
        if separator == b'\t' && self.header.is_none_or(|header| header.columns == 2) {
            // Tabs also indent and align.
            fields.retain(|field| !field.is_empty());
        }
        if fields.len() == 1 && alone.len() < text.trim().len() {
            // `1.5,` is a pair without its second number.
            fields.push(String::new());
        }
        (fields, separator)
    }

    fn point(&self, fields: &[String], text: &str) -> Result<Complex, String> {
        let pair = |re: &str, im: &str| Ok(Complex { re: value::real(re)?, im: value::real(im)? });
        if let Some(Header { columns, re, im, .. }) = self.header {
            let field = |index: usize| fields.get(index).map_or("", String::as_str);
            return match fields.len() {
                count if count > columns => {
                    Err(format!("it has {count} fields, but the header has {columns}"))
                }
                _ if fields.iter().any(|field| is_summary(field)) => {
                    Err("this is a spreadsheet's summary row, not a point: remove it".into())
                }
                _ => pair(field(re), field(im)),
            };
        }
        let empty = fields.iter().take_while(|field| field.is_empty()).count();
        match &fields[empty..] {
            [only] if empty == 0 => value::complex(only),
            [_] => Err("a number is missing".into()),
            [re, im] if is_cut_decimal(re, im, text) => Err(format!(
                "{} is ambiguous: write a decimal point, or give both parts one",
                quoted(&format!("{re},{im}"))
            )),
            [re, im] => pair(re, im),
            more => Err(format!(
                "it has {} fields, not 2: with decimal commas, separate the parts by a \
                 semicolon; with other columns, add a header that names \"re\" and \"im\"",
                more.len()
            )),
        }
    }
}

/// Whether two fields, as in `-1,75`, are more likely one number with a decimal comma.
fn is_cut_decimal(re: &str, im: &str, line: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let are_whole = is_digits(re.trim_start_matches(['+', '-'])) && is_digits(im);
    are_whole && im.len() > 1 && line.contains(&format!("{re},{im}"))
}

fn is_summary(field: &str) -> bool {
    let names = ["total", "totals", "grand total", "subtotal", "sum", "mean", "average"];
    names.iter().any(|name| field.trim_end_matches(':').eq_ignore_ascii_case(name))
}

/// Whether a line that is no point is text, and not a point with a mistake in it.
fn is_heading(fields: &[String], separator: u8) -> bool {
    let first = fields.iter().find(|field| !field.is_empty()).map_or("", String::as_str);
    let start = first.trim_start_matches(['(', '[', '{', '+', '-', '.']).to_lowercase();
    let is_value = start.starts_with(|letter: char| letter.is_ascii_digit() || letter == '#')
        || ["nan", "inf", "infinity", "na", "n/a"].contains(&&*start);
    // A title may hold a whole number among its words, as in "Period 10".
    let is_number = |field: &String| {
        Real::parse(field).is_ok() && (separator != b' ' || field.contains(['.', ',']))
    };
    !is_value && !fields.iter().any(is_number)
}
