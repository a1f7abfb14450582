//! Text in and out: standard output, small files, and what other programs print.

use crate::error::{At, Result};
use mandelcert_certificates::AtomicFile;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

/// One line on standard output, whatever names it holds.
pub fn say(line: impl Display) -> Result<()> {
    mandelcert_cli::print(mandelcert_cli::plain(line)).at(Path::new("standard output"))
}

/// One value on standard output.
pub fn say_json(json: serde_json::Value) -> Result<()> {
    print_json(format_args!("{json:#}"))
}

/// The same for its text.
pub fn print_json(json: impl Display) -> Result<()> {
    mandelcert_cli::print(mandelcert_cli::plain_json(json)).at(Path::new("standard output"))
}

/// A file that is absent reads as empty, and so does what a crash has filled with zeros.
pub fn read_text(path: &Path) -> Result<String> {
    match std::fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
        text => Ok(text.at(path)?.trim_matches('\0').into()),
    }
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(text.as_bytes()).at(path)?;
    Ok(file.commit()?)
}

/// Adds to a file those of the lines that it lacks.
pub fn add_lines(path: &Path, new: &str) -> Result<()> {
    let found = read_text(path)?;
    let mut lines: Vec<_> = found.lines().collect();
    for line in new.lines() {
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    let text = lines.join("\n") + "\n";
    if text == found { Ok(()) } else { write_text(path, &text) }
}

/// Another program's lines, for a message of ours.
pub fn one_line(text: &str) -> String {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}
