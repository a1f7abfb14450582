//! Pixels: painting them, drawing dots on them, and saving them as PNG.

use super::window::Window;
use anyhow::{Context, Result};
use mandelcert_certificates::AtomicFile;
use mandelcert_cli::Progress;
use rayon::prelude::*;
use std::io::Write;

pub type Rgb = [u8; 3];

/// `from` at 0 and below, `to` at 1 and above.
pub fn blend(from: Rgb, to: Rgb, share: f64) -> Rgb {
    let (share, channel) = (share.clamp(0.0, 1.0), |colour: Rgb, at: usize| f64::from(colour[at]));
    std::array::from_fn(|at| {
        (channel(from, at) * (1.0 - share) + channel(to, at) * share).round() as u8
    })
}

pub struct Image {
    columns: usize,
    rows: usize,
    pixels: Vec<Rgb>,
}

impl Image {
    /// Asks `colour` for each pixel, by index, on the threads of the current pool.
    pub fn paint(window: &Window, colour: impl Fn(usize) -> Rgb + Sync) -> Image {
        let Window { columns, rows, .. } = *window;
        let progress = Progress::new("drawing", rows as u64, "rows");
        let mut pixels = vec![Rgb::default(); window.pixels()];
        pixels.par_chunks_mut(columns).enumerate().for_each(|(row, pixels)| {
            for (column, pixel) in pixels.iter_mut().enumerate() {
                *pixel = colour(row * columns + column);
            }
            progress.advance(1);
        });
        Image { columns, rows, pixels }
    }

    /// A disk with a soft edge, around a pixel. A radius of 1/2 fills that pixel alone.
    pub fn dot(&mut self, index: usize, radius: f64, colour: Rgb) {
        let (x, y, reach) = (index % self.columns, index / self.columns, radius.ceil() as usize);
        for row in y.saturating_sub(reach)..self.rows.min(y + reach + 1) {
            for column in x.saturating_sub(reach)..self.columns.min(x + reach + 1) {
                let distance = (row.abs_diff(y) as f64).hypot(column.abs_diff(x) as f64);
                let pixel = &mut self.pixels[row * self.columns + column];
                *pixel = blend(*pixel, colour, radius + 0.5 - distance);
            }
        }
    }

    pub fn save(&self, mut file: AtomicFile) -> Result<()> {
        let name = file.path().display().to_string();
        let mut encode = || -> Result<()> {
            let mut encoder = png::Encoder::new(&mut file, self.columns as u32, self.rows as u32);
            encoder.set_color(png::ColorType::Rgb);
            let mut writer = encoder.write_header()?;
            let mut stream = writer.stream_writer_with_size(1 << 16)?;
            stream.write_all(self.pixels.as_flattened())?;
            stream.finish()?;
            Ok(writer.finish()?)
        };
        encode().context(name)?;
        Ok(file.commit()?)
    }
}
