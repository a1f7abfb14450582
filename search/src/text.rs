//! Text in and out: standard output, small files, and what other programs print.

use crate::error::{At, Result};
use mandelcert_certificates::AtomicFile;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

/// Lines on standard output.
pub fn say(text: impl Display) -> Result<()> {
    let print = |line| mandelcert_cli::print(mandelcert_cli::plain(line));
    text.to_string().lines().try_for_each(print).at(Path::new("standard output"))
}

/// A file that is absent reads as empty.
pub fn read_text(path: &Path) -> Result<String> {
    match std::fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
        text => text.at(path),
    }
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(text.as_bytes()).at(path)?;
    Ok(file.commit()?)
}

/// Another program's lines, for a message of ours.
pub fn one_line(text: &str) -> String {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}
