//! The default long numbers: fixed point in three limbs of binary64, on lanes (rule `limbs`).
//!
//! Limbs lie on fixed grids, where sums are exact, and `times_plus` rounds only once.

use crate::lanes::{Lanes, two_to};
use crate::numbers::{Long, Short};
use crate::{Point, Radii, bound::Rounding, proof::Prospect};

/// The real number high + middle + low. In a part of a [`Pair`], high is a multiple of 2^-47,
/// middle is a multiple of 2^-94 of size at most 2^-47, and |low| <= 1.5 2^-94.
#[derive(Clone, Copy, Debug)]
pub struct Limbs<const N: usize> {
    pub high: Lanes<N>,
    pub middle: Lanes<N>,
    pub low: Lanes<N>,
}

/// The real and the imaginary part.
#[derive(Clone, Copy, Debug)]
pub struct Pair<const N: usize>(pub Limbs<N>, pub Limbs<N>);

/// Adds a b to `sum`, and gives the new sum and what its rounding lost. While both sums lie
/// between the same two powers of two, they share one grid and their difference is exact.
#[inline(always)]
fn gather<const N: usize>(sum: Lanes<N>, a: Lanes<N>, b: &Lanes<N>) -> (Lanes<N>, Lanes<N>) {
    let next = a.times_plus(b, &sum);
    (next, a.times_plus(b, &sum.minus(&next)))
}

impl<const N: usize> Limbs<N> {
    /// Exactly `origin` plus so many grid steps: 49, 47 and 32 bits of them.
    #[inline(always)]
    fn read(origin: f64, steps: impl Fn(usize) -> u128) -> Self {
        let bits = |x: u128, mask: i64| (x as i64 & mask) as f64;
        Limbs {
            high: Lanes::each(|i| bits(steps(i) >> 79, (1 << 49) - 1) * two_to(-47) + origin),
            middle: Lanes::each(|i| bits(steps(i) >> 32, (1 << 47) - 1) * two_to(-94)),
            low: Lanes::each(|i| bits(steps(i), (1 << 32) - 1) * two_to(-126)),
        }
    }

    /// Only the low limb is rounded, here and in `minus`.
    #[inline(always)]
    fn plus(&self, b: &Self) -> Self {
        let (high, middle) = (self.high.plus(&b.high), self.middle.plus(&b.middle));
        Limbs { high, middle, low: self.low.plus(&b.low) }
    }

    #[inline(always)]
    fn minus(&self, b: &Self) -> Self {
        let (high, middle) = (self.high.minus(&b.high), self.middle.minus(&b.middle));
        Limbs { high, middle, low: self.low.minus(&b.low) }
    }

    /// self b + c, for factors that are sums of two parts at most, with |self| + |b| < 7.
    #[inline(always)]
    fn times_plus(&self, b: &Self, c: &Self) -> Self {
        // Binary64 has the spacing 2^-94 within 2^-43 of `fine`, and 2^-47 within 16 of `coarse`.
        let (fine, coarse) = (Lanes::constant(53, 3, -43), Lanes::constant(53, 48, 0));
        let (a, one) = (self, Lanes::constant(53, 1, 0));

        // The products of a low limb with a middle or a low one are dropped: nearly all the error.
        let low = a.low.times_plus(&b.high, &c.low);
        let low = a.high.times_plus(&b.low, &a.middle.times_plus(&b.middle, &low));

        // These three add up to under 7.1 2^-46, and each leaves at most 2^-95.
        let (sum, first) = gather(fine, low, &one);
        let (sum, second) = gather(sum, a.high, &b.middle);
        let (sum, third) = gather(sum, a.middle, &b.high);
        let (middle, low) = (sum.minus(&fine.minus(&c.middle)), first.plus(&second).plus(&third));

        // These two add up to under 13, and each leaves a multiple of 2^-94, at most 2^-48.
        let (sum, first) = gather(coarse, middle, &one);
        let (sum, second) = gather(sum, a.high, &b.high);
        Limbs { high: sum.minus(&coarse.minus(&c.high)), middle: first.plus(&second), low }
    }

    /// Two roundings, each by u of a number that is within 2^-92 of the result.
    #[inline(always)]
    fn shorten(&self) -> Lanes<N> {
        self.high.plus(&self.middle).plus(&self.low)
    }
}

impl<const N: usize> Long for Pair<N> {
    type Short = Lanes<N>;
    /// Then |x + y| + |x - y| and |2x| + |y| are under 7, as `times_plus` needs.
    const LIMIT: u8 = 3;

    #[inline(always)]
    fn square_plus(self, z: &Self) -> Self {
        let Pair(x, y) = &self;
        Pair(x.plus(y).times_plus(&x.minus(y), &z.0), x.plus(x).times_plus(y, &z.1))
    }

    #[inline(always)]
    fn minus(&self, b: &Self, _: u32) -> (Lanes<N>, Lanes<N>) {
        (self.0.minus(&b.0).shorten(), self.1.minus(&b.1).shorten())
    }

    #[inline(always)]
    fn plus(&self, b: &Self, _: u32) -> (Lanes<N>, Lanes<N>) {
        (self.0.plus(&b.0).shorten(), self.1.plus(&b.1).shorten())
    }
}

/// u = 2^-53. In units of 2^-141, `square_plus` errs by 13.1 in Re and 7.1 in Im: under 16 in all.
#[inline(always)]
pub fn rounding<const N: usize>() -> Rounding<Lanes<N>> {
    Rounding::new(53, 137)
}

/// One claim in each lane.
#[inline(always)]
pub fn prospect<const N: usize>(claims: &[(Point, Radii); N]) -> Prospect<Pair<N>> {
    // Each half is rounded, and then their sum. The scalings are exact.
    let half = |steps: u128| steps as u64 as f64;
    let length = |steps: u128| (half(steps >> 64) * two_to(64) + half(steps)) * two_to(-126);
    Prospect {
        zero: Pair(Limbs::read(0.0, |_| 0), Limbs::read(0.0, |_| 0)),
        z: Pair(Limbs::read(-2.0, |i| claims[i].0.re), Limbs::read(0.0, |i| claims[i].0.im)),
        location: Lanes::each(|i| length(claims[i].1.location)),
        basin: Lanes::each(|i| length(claims[i].1.basin)),
    }
}
