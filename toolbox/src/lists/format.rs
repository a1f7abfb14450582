//! A file's format, by its extension.

use anyhow::{Result, bail};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Nset,
    Cert,
    Mpv,
    Npy,
    Csv,
}

impl Format {
    /// `None` if the extension names no format. `-`, standard input or output, is CSV.
    pub fn named(path: &Path) -> Option<Format> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str()? {
            "nset" => Some(Format::Nset),
            "cert" => Some(Format::Cert),
            "mpv" => Some(Format::Mpv),
            "npy" => Some(Format::Npy),
            "csv" | "tsv" | "txt" | "dat" => Some(Format::Csv),
            _ => Format::is_stream(path).then_some(Format::Csv),
        }
    }

    pub fn is_stream(path: &Path) -> bool {
        path.as_os_str() == "-"
    }

    /// Other programs give their text any extension, or none.
    pub fn of_input(path: &Path) -> Format {
        Format::named(path).unwrap_or(Format::Csv)
    }

    pub fn of_output(path: &Path) -> Result<Format> {
        match Format::named(path) {
            None | Some(Format::Cert) => {
                bail!(
                    "{}: the output must end in .nset, .csv, .mpv or .npy, or be -",
                    path.display()
                )
            }
            Some(format) => Ok(format),
        }
    }
}
