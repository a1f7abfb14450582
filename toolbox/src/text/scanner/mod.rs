//! Free text and tables, which have no grammar: a scanner of lines.
//!
//! `table` hands each line to the layout that it belongs to: `header`, `nested` or `location`.
//! `guess` reads the first lines in advance, to see which columns hold roots.

mod fields;
mod guess;
mod header;
mod lines;
mod location;
mod nested;
mod table;

use super::cells::markup;
use super::notes::Notes;
use crate::columns::Columns;
use crate::row::{Line, Purpose};
use guess::{Guess, Survey};
use lines::{Lines, MAX_LINE_BYTES};
use mandelcert_certificates::Error;
use std::io::Read;
use std::path::{Path, PathBuf};
use table::Table;

/// The lines that are read in advance, and their bytes, at most.
const SURVEYED: (usize, usize) = (200, 1 << 17);

/// Reads rows one by one, in bounded memory. An `Err` means that the file is no text, and ends it.
pub struct Scanner<R> {
    lines: Lines<R>,
    path: PathBuf,
    table: Table,
    has_ended: bool,
}

/// What the first lines show of the whole.
pub fn survey(start: &[u8]) -> Guess {
    let is_end = |byte: &u8| b"\r\n".contains(byte);
    let lines = start[..start.len().min(SURVEYED.1)].split_inclusive(is_end).take(SURVEYED.0);
    let start = &start[..lines.map(<[u8]>::len).sum()];
    let mut scanner = Scanner::new(start, Path::new(""), Purpose::Roots, None, Guess::default());
    scanner.table.survey = Some(Survey::default());
    scanner.by_ref().for_each(drop);
    scanner.table.survey.map(Survey::guess).unwrap_or_default()
}

impl<R: Read> Scanner<R> {
    /// `source` is in UTF-8, and `path` is its name in errors.
    pub fn new(
        source: R,
        path: &Path,
        purpose: Purpose,
        columns: Option<Columns>,
        guess: Guess,
    ) -> Scanner<R> {
        let (lines, table) = (Lines::new(source), Table::new(purpose, columns, guess));
        Scanner { lines, path: path.to_owned(), table, has_ended: false }
    }

    pub fn notes(&mut self) -> &mut Notes {
        &mut self.table.notes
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

impl<R: Read> Iterator for Scanner<R> {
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
