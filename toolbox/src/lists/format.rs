//! A file's format, by its extension or its first bytes.

use crate::{mpv, npy, tmap};
use anyhow::{Result, bail};
use mandelcert_certificates::compression;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Nset,
    Cert,
    Mpv,
    Npy,
    Tmap,
    Csv,
}

impl Format {
    /// `None` if the extension names no format. `-`, standard input or output, is CSV.
    pub fn named(path: &Path) -> Option<Format> {
        match compression::plain(path)
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()?
        {
            "nset" => Some(Format::Nset),
            "cert" => Some(Format::Cert),
            "mpv" => Some(Format::Mpv),
            "npy" => Some(Format::Npy),
            "tmap" => Some(Format::Tmap),
            "csv" | "tsv" | "txt" | "dat" => Some(Format::Csv),
            _ => Format::is_stream(path).then_some(Format::Csv),
        }
    }

    pub fn is_stream(path: &Path) -> bool {
        path.as_os_str() == "-"
    }

    /// Other programs give their text any extension, or none.
    pub fn of_input(path: &Path) -> Format {
        let found = || compression::Content::open(path).ok().map(Format::of_content);
        Format::named(path).or_else(found).unwrap_or(Format::Csv)
    }

    pub fn of_content(content: impl Read) -> Format {
        let mut start = Vec::new();
        // A fault shows again when the file is read.
        let _ = content.take(8).read_to_end(&mut start);
        let magics = [
            (&b"nset v01"[..], Format::Nset),
            (b"cert v01", Format::Cert),
            (mpv::MAGIC, Format::Mpv),
            (npy::MAGIC, Format::Npy),
            (tmap::MAGIC, Format::Tmap),
        ];
        magics
            .into_iter()
            .find(|(magic, _)| start.starts_with(magic))
            .map_or(Format::Csv, |(_, f)| f)
    }

    pub fn of_output(path: &Path) -> Result<Format> {
        match Format::named(path).filter(|_| compression::plain(path) == path) {
            None | Some(Format::Cert) => {
                bail!(
                    "{}: the output must end in .nset, .csv, .mpv, .npy or .tmap, or be -",
                    path.display()
                )
            }
            Some(format) => Ok(format),
        }
    }
}
