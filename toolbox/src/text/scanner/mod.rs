//! Free text and tables, which have no grammar: a scanner of lines.
//!
//! `markup` strips, and `tokens` and `numeral` scan. `table` then hands each line to the layout that
//! it belongs to: `header`, `record`, `nested` or `location`.

mod fields;
mod header;
mod location;
mod markup;
mod nested;
mod numeral;
mod record;
mod table;
mod tokens;

use super::lines::{Lines, MAX_LINE_BYTES};
use crate::row::{Line, Purpose};
use mandelcert_certificates::Error;
use std::io::Read;
use std::path::{Path, PathBuf};
use table::Table;

/// Reads rows one by one, in bounded memory. An `Err` means that the file is no text, and ends it.
pub struct Reader<R> {
    lines: Lines<R>,
    path: PathBuf,
    table: Table,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// `path` is the source's name in errors.
    pub fn new(source: R, path: &Path, purpose: Purpose) -> Result<Reader<R>, Error> {
        let lines = Lines::new(source).map_err(Error::io(path))?;
        Ok(Reader { lines, path: path.to_owned(), table: Table::new(purpose), has_ended: false })
    }

    /// What has been passed over or assumed since the last call.
    pub fn notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.table.notes)
    }

    /// Gives the table one line, with those that continue it, or tells it of the end.
    fn advance(&mut self) -> Result<(), Error> {
        let (mut text, mut first) = (String::new(), None);
        let in_brackets = self.table.is_in_brackets();
        let is_list = |start: &[u8]| in_brackets || markup::opens_list(start);
        while let Some(bytes) = self.lines.next(is_list).map_err(Error::io(&self.path))? {
            let fault = match bytes.contains(&0) {
                true => Some("this is not text in UTF-8 or UTF-16"),
                false => (text.len() + bytes.len() > MAX_LINE_BYTES)
                    .then_some("the line is longer than 4 MiB"),
            };
            let plain = markup::plain(bytes);
            text += if first.is_some() { plain.trim_start() } else { &plain };
            let line = *first.get_or_insert(self.lines.number);
            if let Some(cause) = fault {
                return Err(Error::damaged(&self.path, format!("line {line}: {cause}")));
            }
            if !markup::continues(&mut text, in_brackets) {
                break;
            }
        }
        match first {
            Some(line) => self.table.take(&text, line),
            None => {
                self.table.finish();
                self.has_ended = true;
            }
        }
        Ok(())
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.table.ready.is_empty() && !self.has_ended {
            if let Err(error) = self.advance() {
                self.has_ended = true;
                return Some(Err(error));
            }
        }
        self.table.ready.pop_front().map(Ok)
    }
}
