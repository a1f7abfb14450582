//! The part of the plane that a picture shows.

use crate::facts::warn;
use crate::lists::{Format, List};
use crate::number::{Complex, Real};
use anyhow::{Context, Result};
use num_complex::Complex64;
use rug::Integer;

/// A pixel of such a window is thousands of steps of the grid.
const NARROWEST_ON_GRID: f64 = 1e-30;

/// Positions are offsets from the centre, so binary64 serves however narrow the window is.
pub struct Window {
    /// On the grid, unless the window is too narrow for that.
    pub centre: Complex,
    /// The bits that a precise orbit takes.
    pub bits: u32,
    pub columns: usize,
    pub rows: usize,
    /// The side of a pixel.
    pub pixel: f64,
}

impl Window {
    pub fn new(centre: &Complex, width: f64, columns: usize, rows: usize) -> Window {
        let (bits, pixel) = (128 + (-width.log2()).max(128.0) as u32, width / columns as f64);
        let round = |part: &Real| {
            let places = -pixel.log10() as i32 + 4;
            let scaled = part.to_rational() * Integer::from(Integer::u_pow_u(10, places as u32));
            Real::Decimal(scaled.round().into_numer_denom().0, -places)
        };
        let centre = match width < NARROWEST_ON_GRID {
            true => Complex { re: round(&centre.re), im: round(&centre.im) },
            false => centre.snapped(),
        };
        Window { centre, bits, columns, rows, pixel }
    }

    /// A difference of coordinates, to a small part of a pixel.
    fn difference(&self, a: &Real, b: &Real) -> f64 {
        match self.width() < NARROWEST_ON_GRID {
            true => (a.to_float(self.bits) - b.to_float(self.bits)).to_f64(),
            false => a.minus(b),
        }
    }

    pub fn pixels(&self) -> usize {
        self.columns * self.rows
    }

    pub fn width(&self) -> f64 {
        self.pixel * self.columns as f64
    }

    /// The middle of a pixel. Pixels are numbered row by row from the top left.
    pub fn offset(&self, index: usize) -> Complex64 {
        let from_middle = |at: usize, of: usize| (at as f64 + 0.5 - of as f64 / 2.0) * self.pixel;
        let (column, row) = (index % self.columns, index / self.columns);
        Complex64::new(from_middle(column, self.columns), -from_middle(row, self.rows))
    }

    fn index(&self, point: &Complex) -> Option<usize> {
        let cell = |offset: f64, of: usize| {
            let at = offset / self.pixel + of as f64 / 2.0;
            (0.0..of as f64).contains(&at).then_some(at as usize)
        };
        let column = cell(self.difference(&point.re, &self.centre.re), self.columns)?;
        Some(cell(self.difference(&self.centre.im, &point.im), self.rows)? * self.columns + column)
    }

    /// Calls `hit` with the pixel and the number of the roots in the window, conjugates included,
    /// and counts them. Shards beside the window are not read.
    pub fn locate(&self, list: &List, mut hit: impl FnMut(usize, u64)) -> Result<u64> {
        let (progress, mut roots) = (list.progress("reading"), Some(0u64));
        let mut add = |point: &Complex, count: u64| {
            if let Some(index) = self.index(point) {
                roots = roots.and_then(|roots| roots.checked_add(count));
                hit(index, roots.map_or(0, |_| count));
            }
        };
        for source in &list.sources {
            if source.format == Format::Tmap {
                let mut map = source.map(&progress)?;
                if 0.5f64.powi(map.level) > self.pixel {
                    let text = "its squares are larger than a pixel: each counts at its middle";
                    progress.suspend(|| warn(&source.path, text));
                }
                while let Some(cell) = map.read()? {
                    let middle = cell.middle().snapped();
                    add(&middle, cell.count);
                    // The row along the axis is taken to hold the real roots.
                    if cell.y > 0 {
                        add(&middle.conjugate(), cell.count);
                    }
                }
            } else if source.gap(&self.centre.re, &self.centre.re) > self.width() / 2.0 {
                progress.advance(source.work());
            } else {
                source.visit(&progress, true, |item| {
                    add(&item.point, 1);
                    Ok(())
                })?;
            }
        }
        roots.context("the window holds 2^64 roots or more")
    }
}
