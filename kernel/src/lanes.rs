//! The default short numbers: N of binary64 side by side (rule `short`).
//!
//! Each operation is a plain loop that treats every lane alike and alone. The compiler turns it
//! into vector instructions once it is inlined into a function that may use them.

use crate::numbers::Short;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Lanes<const N: usize>(pub [f64; N]);

/// 2^exponent, exactly, for a normal result.
#[inline(always)]
pub const fn two_to(exponent: i32) -> f64 {
    f64::from_bits((1023i32.strict_add(exponent) as u64) << 52)
}

/// Whether this thread rounds binary64 to nearest, with ties to even, and keeps subnormal numbers
/// (rule `environment`). Code in another language can change that. The kernel then uses MPFR alone.
pub fn binary64_is_standard() -> bool {
    // The compiler would work out a sum that it could see, as if all were well.
    let grows = |a: f64, b: f64| std::hint::black_box(a) + std::hint::black_box(b) > a;
    // 1 stays after half a unit in its last place, and moves after three quarters.
    let (half, more, least) = (two_to(-53), 3.0 * two_to(-54), f64::from_bits(1));
    !grows(1.0, half) && grows(1.0, more) && grows(least, least)
}

impl<const N: usize> Lanes<N> {
    #[inline(always)]
    pub fn each(lane: impl Fn(usize) -> f64) -> Self {
        let mut lanes = [0.0; N];
        for (i, x) in lanes.iter_mut().enumerate() {
            *x = lane(i);
        }
        Lanes(lanes)
    }
}

/// Each result is one operation of IEEE 754, rounded to nearest.
impl<const N: usize> Short for Lanes<N> {
    #[inline(always)]
    fn constant(_: u32, n: u8, exponent: i32) -> Self {
        Lanes([f64::from(n) * two_to(exponent); N])
    }
    #[inline(always)]
    fn plus(self, b: &Self) -> Self {
        Self::each(|i| self.0[i] + b.0[i])
    }
    #[inline(always)]
    fn minus(self, b: &Self) -> Self {
        Self::each(|i| self.0[i] - b.0[i])
    }
    #[inline(always)]
    fn times(self, b: &Self) -> Self {
        Self::each(|i| self.0[i] * b.0[i])
    }
    #[inline(always)]
    fn times_plus(self, b: &Self, c: &Self) -> Self {
        Self::each(|i| self.0[i].mul_add(b.0[i], c.0[i]))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self::each(|i| self.0[i].sqrt())
    }
    #[inline(always)]
    fn exceeds(&self, b: &Self) -> bool {
        let mut all = true;
        for i in 0..N {
            all &= self.0[i].is_finite() & b.0[i].is_finite() & (self.0[i] > b.0[i]);
        }
        all
    }
    #[inline(always)]
    fn above(&self, b: &Self) -> u32 {
        let lane = |i: usize| self.0[i].is_finite() & b.0[i].is_finite() & (self.0[i] > b.0[i]);
        (0..N.min(32)).fold(0u32, |mask, i| mask | u32::from(lane(i)).strict_shl(i as u32))
    }
}
