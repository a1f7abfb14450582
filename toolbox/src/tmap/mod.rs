//! `.tmap`: the number of points in each small square of the grid, as a tree, in the format of the
//! paper's authors (`specs/tmap.md`).

mod read;
mod write;

pub use read::Reader;
pub use write::Writer;

use crate::number::{Complex, Real};
use mandelcert_kernel::{GRID_BITS, Point};

pub const MAGIC: &[u8; 8] = b"tmap v01";
/// The finest level that the authors' program loads, with the step that [`Writer`] uses.
pub const MAX_LEVEL: u32 = 32;

/// The header's bytes before the MD5.
const FIELD_BYTES: usize = 68;
const HEADER_BYTES: usize = FIELD_BYTES + 16;
/// The root is the square of side 4 that the grid fills.
const ROOT_LEVEL: i8 = -2;

/// A square of side 2^-`level`, and the points in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub level: i32,
    /// Squares to its left, from Re = -2.
    pub x: u64,
    /// Squares below it, from Im = 0.
    pub y: u64,
    pub count: u64,
}

impl Cell {
    /// The cell of one point.
    pub fn of(point: Point, level: u32) -> Cell {
        let [x, y] = [point.re, point.im].map(|part| (part >> (GRID_BITS - level)) as u64);
        Cell { level: level as i32, x, y, count: 1 }
    }

    pub fn middle(&self) -> Complex {
        let middle = |at: u64| 2 * i128::from(at) + 1;
        let real = |halves: i128| Real::Binary(halves.into(), -self.level - 1);
        Complex { re: real(middle(self.x) - (1 << (self.level + 2))), im: real(middle(self.y)) }
    }
}
