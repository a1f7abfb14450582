//! Lists of complex numbers as text, in the forms that people save them in (`specs/csv.md`).
//!
//! `syntax` recognises the format. `views` reads the files of fractal programs, `tree` reads JSON
//! and TOML, and `scanner` reads all else. All of them spell numbers and labels as `cells` does.

mod cells;
mod decode;
mod formula;
mod notes;
mod remarks;
mod scanner;
mod syntax;
mod tree;
mod views;

use crate::columns::{self, Columns};
use crate::number::Complex;
use crate::row::{Line, Purpose};
use decode::Decoded;
use mandelcert_certificates::Error;
use notes::Notes;
use scanner::Scanner;
use std::io::Read;
use std::path::Path;
use syntax::{Document, Syntax};
use tree::{Walk, json, toml};

/// The bytes from which the format is recognised.
const START_BYTES: usize = 1 << 17;

/// All the points of a file's bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Complex>, Error> {
    let path = Path::new("input");
    let reader = Reader::new(bytes, path, Purpose::Points)?;
    reader.map(|line| Ok(line?.into_row(path, "line")?.point)).collect()
}

/// Reads rows one by one, in bounded memory. An `Err` ends the file.
pub struct Reader<R>(Rows<Decoded<R>>);

enum Rows<R> {
    Scanned(Box<Scanner<R>>),
    Json(Box<json::Reader<R>>),
    /// Of a small file that has been read whole.
    Ready(std::vec::IntoIter<Result<Line, Error>>, Notes),
}

impl<R: Read> Reader<R> {
    /// `path` is the source's name in errors, and its extension may name the format.
    pub fn new(source: R, path: &Path, purpose: Purpose) -> Result<Reader<R>, Error> {
        Reader::with_columns(source, path, purpose, None)
    }

    /// `columns` replaces what a table's header says.
    pub fn with_columns(
        source: R,
        path: &Path,
        purpose: Purpose,
        columns: Option<Columns>,
    ) -> Result<Reader<R>, Error> {
        let text = decode::decoded(source, START_BYTES).map_err(Error::io(path))?;
        let start = decode::start(&text);
        let mut walk = Walk::new(purpose, columns);
        Ok(Reader(match Syntax::of(path, start, start.len() < START_BYTES, &mut walk.notes) {
            Syntax::Free => {
                let guess = scanner::survey(start);
                let mut scanner = Box::new(Scanner::new(text, path, purpose, columns, guess));
                *scanner.notes() = walk.notes;
                Rows::Scanned(scanner)
            }
            Syntax::Json => Rows::Json(Box::new(json::Reader::new(text, path, walk))),
            Syntax::Whole(document) => {
                let text = decode::whole(text).map_err(Error::io(path))?;
                let lines = match text.and_then(|text| read_whole(document, &text, &mut walk)) {
                    Ok(lines) => lines.into_iter().map(Ok).collect(),
                    Err(cause) => vec![Err(Error::damaged(path, cause))],
                };
                if columns.is_some() && document != Document::Toml {
                    walk.notes.once(columns::UNUSED);
                }
                Rows::Ready(lines.into_iter(), walk.notes)
            }
        }))
    }

    /// What has been passed over or assumed since the last call.
    pub fn notes(&mut self) -> Vec<String> {
        match &mut self.0 {
            Rows::Scanned(scanner) => scanner.notes().take(),
            Rows::Json(reader) => reader.notes().take(),
            Rows::Ready(_, notes) => notes.take(),
        }
    }
}

fn read_whole(document: Document, text: &str, walk: &mut Walk) -> Result<Vec<Line>, String> {
    let (mut lines, comment_mark) = match document {
        Document::Kalles => (views::kalles::read(text, &mut walk.notes)?, '#'),
        Document::Fractint => return views::fractint::read(text, &mut walk.notes),
        Document::Xaos => (vec![views::xaos::read(text, &mut walk.notes)?], ';'),
        Document::Toml => {
            let tree = toml::parse(text)?;
            match views::fraktaler::read(&tree, &mut walk.notes) {
                Some(line) => walk.ready.push_back(line),
                None => walk.take(&tree),
            }
            walk.finish();
            (std::mem::take(&mut walk.ready).into(), '#')
        }
    };
    remarks::label(&mut lines, &remarks::find(text, comment_mark));
    Ok(lines)
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Rows::Scanned(scanner) => scanner.next(),
            Rows::Json(reader) => reader.next(),
            Rows::Ready(lines, _) => lines.next(),
        }
    }
}
