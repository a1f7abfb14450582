//! Roots per pixel, which tend to the harmonic measure.

use super::image::Image;
use super::window::Window;
use crate::lists::Format;
use anyhow::Result;
use mandelcert_certificates::{AtomicFile, Error};
use std::io::{self, BufWriter, Write};

/// Black for no root, then on a logarithmic scale. The tip at -2 is far denser than the rest, so
/// the scale ends where 1 in 200 of the lit pixels is left above it.
pub fn paint(window: &Window, counts: &[u64]) -> Image {
    let lit = || counts.iter().filter(|&&count| count > 0);
    let allowed = lit().count() / 200;
    let is_top = |top: &u64| lit().filter(|count| *count > top).count() <= allowed;
    let top = (1..u64::BITS).map(|bits| 1 << bits).find(is_top).unwrap_or(u64::MAX);
    Image::paint(window, |index| match counts[index] {
        0 => [0; 3],
        count => {
            let share = (count as f64).ln() / (top as f64).ln();
            colorous::INFERNO.eval_continuous(0.4 + 0.6 * share.min(1.0)).as_array()
        }
    })
}

/// A `.npy` matrix, or a CSV row for each pixel that holds a root.
pub fn export(window: &Window, counts: &[u64], file: AtomicFile) -> Result<()> {
    let path = file.path().to_owned();
    let write = || -> io::Result<AtomicFile> {
        let mut out = BufWriter::new(file);
        if Format::named(&path) == Some(Format::Npy) {
            crate::npy::write_counts(&mut out, counts, window.columns)?;
        } else {
            writeln!(out, "column,row,re,im,count")?;
            let (re, im) = (window.centre.re.to_f64(), window.centre.im.to_f64());
            for (index, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let (column, row) = (index % window.columns, index / window.columns);
                let offset = window.offset(index);
                writeln!(out, "{column},{row},{},{},{count}", re + offset.re, im + offset.im)?;
            }
        }
        Ok(out.into_inner()?)
    };
    Ok(write().map_err(Error::io(&path))?.commit()?)
}
