//! Long numbers: the centre of the orbit, which needs more bits than the grid has.
//!
//! The orbit is given up once it leaves D(0, 4), so every result is under 32 in size, and one
//! absolute error bounds every operation.

use crate::short::Short;
use crate::{GRID_BITS, Point};
use rug::float::Round::Nearest;
use rug::ops::AssignRound;
use rug::{Assign, Float};

/// Rule `long`: while results stay under 32 in size, each is within 2^`error_exponent` of the
/// exact one, and doubling is exact.
pub trait Long: Clone + Send {
    /// The short numbers that go with this type.
    type Short: Short;
    /// Zero, with `bits` of precision where the type has a choice.
    fn zero(bits: u32) -> Self;
    fn error_exponent(&self) -> i32;
    /// re + i im = the point.
    fn set_point(re: &mut Self, im: &mut Self, point: Point);
    fn set_difference(&mut self, a: &Self, b: &Self);
    fn set_product(&mut self, a: &Self, b: &Self);
    fn add(&mut self, a: &Self);
    fn sub(&mut self, a: &Self);
    fn double(&mut self);
    /// Writes a short number x within 8u |x| of this one.
    fn shorten(&self, out: &mut Self::Short);
}

/// Every operation here is one correctly rounded call of MPFR, to nearest.
impl Long for Float {
    type Short = Float;

    fn zero(bits: u32) -> Float {
        <Float as Short>::zero(bits)
    }
    fn error_exponent(&self) -> i32 {
        // Half a unit in the last place of a number in [16, 32).
        4 - self.prec() as i32
    }
    fn set_point(re: &mut Float, im: &mut Float, point: Point) {
        re.assign(point.signed_re());
        im.assign(point.im);
        *re >>= GRID_BITS;
        *im >>= GRID_BITS;
    }
    fn set_difference(&mut self, a: &Float, b: &Float) {
        self.assign(a - b);
    }
    fn set_product(&mut self, a: &Float, b: &Float) {
        self.assign(a * b);
    }
    fn add(&mut self, a: &Float) {
        *self += a;
    }
    fn sub(&mut self, a: &Float) {
        *self -= a;
    }
    fn double(&mut self) {
        *self <<= 1u32;
    }
    fn shorten(&self, out: &mut Float) {
        // Rounding never lowers the exponent, so it cannot underflow.
        out.assign_round(self, Nearest);
    }
}
