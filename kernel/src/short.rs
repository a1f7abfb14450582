//! Short numbers: floating point of a few bits, for radii and for the derivative.
//!
//! Operations work in place, so that MPFR allocates nothing per point.

use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound, MulAssignRound, SubAssignRound};

/// Binary floating point with b >= 8 bits and an exponent range that includes binary64's.
///
/// Rule `short`: `Up` gives at least the exact result and `Down` at most. `Nearest` errs by at
/// most u = 2^-b times the size of the result (exact or rounded, both hold), plus 2^-1074 on
/// underflow; on overflow it gives an infinity; and it gives the constant 1 exactly. NaN spreads,
/// and fails every comparison.
pub trait Short: Clone + PartialOrd + Send {
    /// Zero, with `bits` of precision where the type has a choice.
    fn zero(bits: u32) -> Self;
    /// b.
    fn bits(&self) -> u32;
    /// self = n 2^exponent, for an exponent in -1000..=800.
    fn set_scaled(&mut self, n: u128, exponent: i32, round: Round);
    fn set_sum(&mut self, a: &Self, b: &Self, round: Round);
    fn set_difference(&mut self, a: &Self, b: &Self, round: Round);
    fn set_product(&mut self, a: &Self, b: &Self, round: Round);
    fn add(&mut self, a: &Self, round: Round);
    fn sub(&mut self, a: &Self, round: Round);
    fn mul(&mut self, a: &Self, round: Round);
    fn sqrt(&mut self, round: Round);
    /// Exact, except that it overflows to an infinity.
    fn double(&mut self);
}

/// Rule `short`: turns a result that was rounded to nearest into one rounded as asked. The exact
/// value lies strictly between the two neighbours of the nearest number.
#[inline]
fn outward(nearest: f64, round: Round) -> f64 {
    match round {
        Round::Up => nearest.next_up(),
        Round::Down => nearest.next_down(),
        _ => nearest,
    }
}

/// 2^exponent, exactly, for a normal result.
pub const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl Short for f64 {
    fn zero(_: u32) -> f64 {
        0.0
    }
    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }
    fn set_scaled(&mut self, n: u128, exponent: i32, round: Round) {
        // The cast rounds to nearest. The product is 0 or normal, hence exact.
        *self = outward(n as f64 * two_to(exponent), round);
    }
    fn set_sum(&mut self, a: &f64, b: &f64, round: Round) {
        *self = outward(a + b, round);
    }
    fn set_difference(&mut self, a: &f64, b: &f64, round: Round) {
        *self = outward(a - b, round);
    }
    fn set_product(&mut self, a: &f64, b: &f64, round: Round) {
        *self = outward(a * b, round);
    }
    fn add(&mut self, a: &f64, round: Round) {
        *self = outward(*self + a, round);
    }
    fn sub(&mut self, a: &f64, round: Round) {
        *self = outward(*self - a, round);
    }
    fn mul(&mut self, a: &f64, round: Round) {
        *self = outward(*self * a, round);
    }
    fn sqrt(&mut self, round: Round) {
        *self = outward(f64::sqrt(*self), round);
    }
    fn double(&mut self) {
        *self *= 2.0;
    }
}

impl Short for Float {
    fn zero(bits: u32) -> Float {
        // Other code on this thread could have narrowed MPFR's exponent range.
        assert!(rug::float::exp_min() < -1100 && rug::float::exp_max() > 1100 && bits >= 8);
        Float::new(bits)
    }
    fn bits(&self) -> u32 {
        self.prec()
    }
    fn set_scaled(&mut self, n: u128, exponent: i32, round: Round) {
        self.assign_round(n, round);
        *self <<= exponent;
    }
    fn set_sum(&mut self, a: &Float, b: &Float, round: Round) {
        self.assign_round(a + b, round);
    }
    fn set_difference(&mut self, a: &Float, b: &Float, round: Round) {
        self.assign_round(a - b, round);
    }
    fn set_product(&mut self, a: &Float, b: &Float, round: Round) {
        self.assign_round(a * b, round);
    }
    fn add(&mut self, a: &Float, round: Round) {
        self.add_assign_round(a, round);
    }
    fn sub(&mut self, a: &Float, round: Round) {
        self.sub_assign_round(a, round);
    }
    fn mul(&mut self, a: &Float, round: Round) {
        self.mul_assign_round(a, round);
    }
    fn sqrt(&mut self, round: Round) {
        self.sqrt_round(round);
    }
    fn double(&mut self) {
        *self <<= 1u32;
    }
}
