//! Numbers whose limbs lie on fixed grids, for orbits that stay within 2 of the origin.
//!
//! Sums on one grid are exact, and a fused multiply-add onto a large constant rounds a product to
//! a grid. So a step needs no two-sum, and takes half the operations of an expansion's.

use super::vector::rounder;
use super::{Number, Vector, two_to};

/// The grids of the first limb and of the second.
pub const COARSE: f64 = two_to(-47);
pub const FINE: f64 = two_to(-94);

/// Moves to `upper` what of `lower` lies on its grid.
#[inline(always)]
fn carry<V: Vector>(upper: V, lower: V, grid: f64) -> (V, V) {
    let whole = lower.rounded(grid);
    (upper.add(whole), lower.sub(whole))
}

/// a b + c on the coarse grid, where c lies, and the exact remainder.
#[inline(always)]
fn coarse_product<V: Vector>(a: V, b: V, c: V) -> (V, V) {
    let large = V::splat(rounder(COARSE));
    let before = c.add(large);
    let after = a.mul_add(b, before);
    (after.sub(large), a.mul_add(b, before.sub(after)))
}

/// A multiple of [`COARSE`], and the rest: about 98 bits after the point.
#[derive(Clone, Copy)]
pub struct Short<V>(V, V);

impl<V: Vector> Short<V> {
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        let (high, rest) = coarse_product(self.0, b.0, c.0);
        Short(high, self.leading().mul_add(b.1, self.1.mul_add(b.0, c.1)).add(rest))
    }
}

impl<V: Vector> Number for Short<V> {
    type Lanes = V;
    #[inline(always)]
    fn from_limbs([high, middle, _]: [V; 3]) -> Self {
        let (high, rest) = carry(V::splat(0.0), high, COARSE);
        Short(high, rest.add(middle))
    }
    #[inline(always)]
    fn leading(self) -> V {
        self.0.add(self.1)
    }
    #[inline(always)]
    fn short_sum(self, sign: V, b: Self) -> V {
        sign.mul_add(b.0, self.0).add(sign.mul_add(b.1, self.1))
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let sum = Short(x.0.add(y.0), x.1.add(y.1));
        let difference = Short(x.0.sub(y.0), x.1.sub(y.1));
        (sum.mul_add(difference, c.0), y.mul_add(Short(x.0.twice(), x.1.twice()), c.1))
    }
    #[inline(always)]
    fn carried(self) -> Self {
        let (high, low) = carry(self.0, self.1, COARSE);
        Short(high, low)
    }
}

/// A multiple of [`COARSE`], a multiple of [`FINE`], and the rest: about 140 bits after the point.
#[derive(Clone, Copy)]
pub struct Long<V>(pub V, pub V, pub V);

impl<V: Vector> Long<V> {
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        let (high, rest) = coarse_product(self.0, b.0, c.0);
        let large = V::splat(rounder(FINE));
        let before = c.1.add(large);
        let between = self.0.mul_add(b.1, before);
        let after = self.1.mul_add(b.0, between);
        let left = self.0.mul_add(b.1, before.sub(between));
        let right = self.1.mul_add(b.0, between.sub(after));
        let low = self.leading().mul_add(b.2, self.2.mul_add(b.leading(), c.2));
        let low = self.1.mul_add(b.1, low).add(left.add(right));
        Long(high, after.sub(large).add(rest), low)
    }
}

impl<V: Vector> Number for Long<V> {
    type Lanes = V;
    #[inline(always)]
    fn from_limbs([high, middle, low]: [V; 3]) -> Self {
        let (high, rest) = carry(V::splat(0.0), high, COARSE);
        let (first, rest) = carry(V::splat(0.0), rest, FINE);
        let (middle, more) = carry(first, middle, FINE);
        Long(high, middle, rest.add(more).add(low)).carried()
    }
    #[inline(always)]
    fn leading(self) -> V {
        self.0.add(self.1)
    }
    #[inline(always)]
    fn short_sum(self, sign: V, b: Self) -> V {
        let upper = sign.mul_add(b.0, self.0).add(sign.mul_add(b.1, self.1));
        upper.add(sign.mul_add(b.2, self.2))
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let sum = Long(x.0.add(y.0), x.1.add(y.1), x.2.add(y.2));
        let difference = Long(x.0.sub(y.0), x.1.sub(y.1), x.2.sub(y.2));
        let twice = Long(x.0.twice(), x.1.twice(), x.2.twice());
        (sum.mul_add(difference, c.0), y.mul_add(twice, c.1))
    }
    #[inline(always)]
    fn carried(self) -> Self {
        let (middle, low) = carry(self.1, self.2, FINE);
        let (high, middle) = carry(self.0, middle, COARSE);
        Long(high, middle, low)
    }
}
