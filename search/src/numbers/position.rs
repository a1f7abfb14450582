//! A parameter c, in the one form that every rung reads.

use super::expansion::two_sum;
use super::{Complex, Vector, two_to};
use mandelcert_kernel::{GRID_BITS, Point};

pub const GRID_STEP: f64 = two_to(-(GRID_BITS as i32));

/// Each part is the sum of three limbs, the largest first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub re: [f64; 3],
    pub im: [f64; 3],
}

/// limbs + by.
#[inline(always)]
pub fn shift<V: Vector>([high, middle, low]: [V; 3], by: V) -> [V; 3] {
    let (high, carry) = two_sum(high, by);
    let (middle, error) = two_sum(middle, carry);
    let (high, middle) = two_sum(high, middle);
    let (middle, low) = two_sum(middle, low.add(error));
    [high, middle, low]
}

/// Exact: each of the three pieces has at most 43 bits.
#[inline]
fn limbs(steps: i128) -> [f64; 3] {
    let piece = |at: i32| (steps >> at) as i64 & ((1 << 43) - 1);
    let scaled = |piece: i64, at: i32| piece as f64 * two_to(at) * GRID_STEP;
    let (high, middle) = two_sum(scaled((steps >> 86) as i64, 86), scaled(piece(43), 43));
    shift([high, middle, 0.0], scaled(piece(0), 0))
}

/// The nearest whole number of grid steps, or the end of the range for what lies beyond.
#[inline]
fn whole_steps(x: f64) -> i128 {
    let bits = x.to_bits();
    let significand = u128::from(bits & ((1 << 52) - 1) | 1 << 52);
    let size = match (bits >> 52 & 0x7ff) as i32 - 1075 + GRID_BITS as i32 {
        75.. => return if x < 0.0 { i128::MIN } else { i128::MAX },
        up @ 0.. => significand << up,
        down @ -54.. => ((significand >> (-down - 1)) + 1) >> 1,
        _ => 0,
    };
    if x < 0.0 { -(size as i128) } else { size as i128 }
}

/// Exact on the grid, and within a step of the nearest elsewhere.
#[inline]
fn steps(limbs: [f64; 3]) -> i128 {
    limbs.into_iter().map(whole_steps).fold(0, i128::saturating_add)
}

impl Position {
    /// z in the first limbs.
    #[inline(always)]
    pub fn short(z: Complex) -> Position {
        Position { re: [z.re, 0.0, 0.0], im: [z.im, 0.0, 0.0] }
    }

    #[inline(always)]
    pub fn moved(self, by: Complex) -> Position {
        Position { re: shift(self.re, by.re), im: shift(self.im, by.im) }
    }

    /// self - other.
    #[inline]
    pub fn offset(&self, other: &Position) -> Complex {
        let minus = |a: [f64; 3], b: [f64; 3]| (a[0] - b[0]) + (a[1] - b[1]) + (a[2] - b[2]);
        Complex::new(minus(self.re, other.re), minus(self.im, other.im))
    }

    /// The grid point here, or at the conjugate.
    #[inline]
    pub fn to_point(self) -> Point {
        Point { re: steps(self.re).abs_diff(i128::MIN), im: steps(self.im).unsigned_abs() }
    }
}

impl From<Point> for Position {
    /// Exact where Im < 2, as it is near every root.
    #[inline]
    fn from(point: Point) -> Position {
        Position {
            re: limbs(point.signed_re()),
            im: limbs(point.im.try_into().unwrap_or(i128::MAX)),
        }
    }
}
