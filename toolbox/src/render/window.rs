//! The part of the plane that a picture shows.

use crate::lists::List;
use crate::number::Complex;
use anyhow::Result;
use num_complex::Complex64;

/// Positions are offsets from the centre, so binary64 serves however narrow the window is.
pub struct Window {
    /// On the grid.
    pub centre: Complex,
    pub columns: usize,
    pub rows: usize,
    /// The side of a pixel.
    pub pixel: f64,
}

impl Window {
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
        let column = cell(point.re.minus(&self.centre.re), self.columns)?;
        Some(cell(-point.im.minus(&self.centre.im), self.rows)? * self.columns + column)
    }

    /// Calls `hit` on the pixel of each root in the window, conjugates included, and counts them.
    /// Shards beside the window are not read.
    pub fn locate(&self, list: &List, mut hit: impl FnMut(usize)) -> Result<u64> {
        let (progress, mut roots) = (list.progress("reading"), 0);
        for source in &list.sources {
            if source.gap(&self.centre.re, &self.centre.re) > self.width() / 2.0 {
                progress.advance(source.work());
                continue;
            }
            source.visit(&progress, true, |item| {
                if let Some(index) = self.index(&item.point) {
                    roots += 1;
                    hit(index);
                }
                Ok(())
            })?;
        }
        Ok(roots)
    }
}
