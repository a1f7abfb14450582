//! The default long numbers: fixed point with 168 bits after the point (rule `fixed`).

use crate::long::Long;
use crate::short::two_to;
use crate::{GRID_BITS, Point};

/// The digits are in base B = 2^56.
const DIGIT: i32 = 56;

/// The number d0 / B + d1 / B^2 + d2 / B^3, where d1 and d2 lie in [-B/2, B/2).
///
/// Under 32 in size, d0 is at most 2^61, so no digit or column of products overflows.
#[derive(Clone, Copy, Debug)]
pub struct Fixed(pub [i64; 3]);

/// Writes t as high B + low, exactly, with low in [-B/2, B/2).
#[inline(always)]
fn split(t: i128) -> (i128, i64) {
    let low = (t as i64) << (64 - DIGIT) >> (64 - DIGIT);
    ((t >> DIGIT) + i128::from(low < 0), low)
}

impl Fixed {
    /// The number t0 / B + t1 / B^2 + t2 / B^3, exactly.
    #[inline(always)]
    fn carried(t0: i128, t1: i128, t2: i128) -> Fixed {
        let (carry, d2) = split(t2);
        let (carry, d1) = split(t1 + carry);
        Fixed([i64::try_from(t0 + carry).expect("the orbit stays under 32"), d1, d2])
    }

    /// The number (high 2^64 + low) grid steps, exactly.
    fn from_steps(high: i128, low: u64) -> Fixed {
        let shift = 3 * DIGIT - GRID_BITS as i32;
        Fixed::carried(0, high << (shift + 64 - DIGIT), i128::from(low) << shift)
    }

    #[inline(always)]
    fn wide(self) -> [i128; 3] {
        self.0.map(i128::from)
    }
}

impl Long for Fixed {
    type Short = f64;

    fn zero(_: u32) -> Fixed {
        Fixed([0; 3])
    }
    fn error_exponent(&self) -> i32 {
        // 2 / B^3. Only the product is inexact.
        1 - 3 * DIGIT
    }
    fn set_point(re: &mut Fixed, im: &mut Fixed, point: Point) {
        *re = Fixed::from_steps(point.signed_re() >> 64, point.signed_re() as u64);
        *im = Fixed::from_steps((point.im >> 64) as i128, point.im as u64);
    }
    #[inline(always)]
    fn set_difference(&mut self, a: &Fixed, b: &Fixed) {
        let ([a0, a1, a2], [b0, b1, b2]) = (a.0, b.0);
        *self = Fixed::carried((a0 - b0).into(), (a1 - b1).into(), (a2 - b2).into());
    }
    #[inline(always)]
    fn set_product(&mut self, a: &Fixed, b: &Fixed) {
        let ([a0, a1, a2], [b0, b1, b2]) = (a.wide(), b.wide());
        // In units of 1 / B^3, this drops under 1 from the column of 1 / B^4, at most 1/2 with
        // a1 b2 + a2 b1, and at most 1 / 4B with a2 b2: under 2 in all.
        let below = (a0 * b2 + a1 * b1 + a2 * b0) >> DIGIT;
        *self = Fixed::carried(0, a0 * b0, a0 * b1 + a1 * b0 + below);
    }
    #[inline(always)]
    fn add(&mut self, a: &Fixed) {
        let ([a0, a1, a2], [b0, b1, b2]) = (self.0, a.0);
        *self = Fixed::carried((a0 + b0).into(), (a1 + b1).into(), (a2 + b2).into());
    }
    #[inline(always)]
    fn sub(&mut self, a: &Fixed) {
        self.set_difference(&{ *self }, a);
    }
    #[inline(always)]
    fn double(&mut self) {
        self.add(&{ *self });
    }
    #[inline(always)]
    fn shorten(&self, out: &mut f64) {
        // The lower digits cancel at most half of the leading one, so the three terms add up to
        // about 3 |self| at most. The casts then err by 3u |self| and each sum by u |self|, to
        // first order; the scalings are exact. That is under 8u of the result.
        let [d0, d1, d2] = self.0.map(|digit| digit as f64);
        *out = d0 * two_to(-DIGIT) + (d1 * two_to(-2 * DIGIT) + d2 * two_to(-3 * DIGIT));
    }
}
