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

/// A sum that is kept on a grid by adding a large constant to it.
#[derive(Clone, Copy)]
struct OnGrid<V>(V);

impl<V: Vector> OnGrid<V> {
    #[inline(always)]
    fn new(start: V, grid: f64) -> Self {
        OnGrid(start.add(V::splat(rounder(grid))))
    }

    #[inline(always)]
    fn sum(self, grid: f64) -> V {
        self.0.sub(V::splat(rounder(grid)))
    }

    /// Adds a b, and returns what that leaves out.
    #[inline(always)]
    fn add(&mut self, a: V, b: V) -> V {
        let before = self.0;
        self.0 = a.mul_add(b, before);
        a.mul_add(b, before.sub(self.0))
    }

    /// Subtracts a b, and returns what that leaves out.
    #[inline(always)]
    fn sub(&mut self, a: V, b: V) -> V {
        let before = self.0;
        self.0 = a.neg_mul_add(b, before);
        a.neg_mul_add(b, before.sub(self.0))
    }
}

/// What Horner's rule needs of these numbers. All that it meets must stay under 4 in size.
pub trait Aligned: Number {
    fn splat(x: Long<f64>) -> Self;
    fn opposite(self) -> Self;
    /// self + a b + c d, with its carries yet to be made.
    fn plus_products(self, ab: (Self, Self), cd: (Self, Self)) -> Self;

    /// a b + c, for pairs (re, im).
    #[inline(always)]
    fn mul_add(a: (Self, Self), b: (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let re = c.0.plus_products((a.0, b.0), (a.1, b.1.opposite()));
        (re, c.1.plus_products((a.0, b.1), (a.1, b.0)))
    }
}

/// A multiple of [`COARSE`], and the rest: about 98 bits after the point.
#[derive(Clone, Copy)]
pub struct Short<V>(pub V, pub V);

impl<V: Vector> Aligned for Short<V> {
    #[inline(always)]
    fn splat(Long(high, middle, low): Long<f64>) -> Self {
        Short(V::splat(high), V::splat(middle + low))
    }
    #[inline(always)]
    fn opposite(self) -> Self {
        Short(self.0.times(-1.0), self.1.times(-1.0))
    }
    #[inline(always)]
    fn plus_products(self, (a, b): (Self, Self), (c, d): (Self, Self)) -> Self {
        let mut high = OnGrid::new(self.0, COARSE);
        let rest = high.add(a.0, b.0).add(high.add(c.0, d.0));
        let low = a.0.mul_add(b.1, c.0.mul_add(d.1, self.1));
        let low = a.1.mul_add(b.leading(), c.1.mul_add(d.leading(), low));
        Short(high.sum(COARSE), low.add(rest))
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
    fn addend(self) -> Self {
        Short(OnGrid::new(self.0, COARSE).0, self.1)
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let (two_x0, two_y) = (x.0.twice(), y.leading().twice());
        let (mut re, mut im) = (OnGrid(c.0.0), OnGrid(c.1.0));
        let rest = re.add(x.0, x.0).add(re.sub(y.0, y.0));
        let low = x.0.add(x.leading()).mul_add(x.1, y.0.add(y.leading()).neg_mul_add(y.1, c.0.1));
        let re = Short(re.sum(COARSE), low.add(rest));
        let rest = im.add(two_x0, y.0);
        (re, Short(im.sum(COARSE), two_x0.mul_add(y.1, two_y.mul_add(x.1, c.1.1)).add(rest)))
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

impl<V: Vector> Aligned for Long<V> {
    #[inline(always)]
    fn splat(Long(high, middle, low): Long<f64>) -> Self {
        Long(V::splat(high), V::splat(middle), V::splat(low))
    }
    #[inline(always)]
    fn opposite(self) -> Self {
        Long(self.0.times(-1.0), self.1.times(-1.0), self.2.times(-1.0))
    }
    #[inline(always)]
    fn plus_products(self, (a, b): (Self, Self), (c, d): (Self, Self)) -> Self {
        let (mut high, mut middle) = (OnGrid::new(self.0, COARSE), OnGrid::new(self.1, FINE));
        let upper_rest = high.add(a.0, b.0).add(high.add(c.0, d.0));
        let lower_rest = middle.add(a.0, b.1).add(middle.add(c.0, d.1));
        let lower_rest = lower_rest.add(middle.add(a.1, b.0).add(middle.add(c.1, d.0)));
        let low = a.leading().mul_add(b.2, c.leading().mul_add(d.2, self.2));
        let low = a.1.mul_add(b.1, c.1.mul_add(d.1, low));
        let low = a.2.mul_add(b.leading(), c.2.mul_add(d.leading(), low));
        Long(high.sum(COARSE), middle.sum(FINE).add(upper_rest), low.add(lower_rest))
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
    fn addend(self) -> Self {
        Long(OnGrid::new(self.0, COARSE).0, OnGrid::new(self.1, FINE).0, self.2)
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let (two_x, two_y) = (x.leading().twice(), y.leading().twice());
        let (two_x0, two_y0) = (x.0.twice(), y.0.twice());

        let (mut high, mut middle) = (OnGrid(c.0.0), OnGrid(c.0.1));
        let upper_rest = high.add(x.0, x.0).add(high.sub(y.0, y.0));
        let lower_rest = middle.add(two_x0, x.1).add(middle.sub(two_y0, y.1));
        let low = two_x.mul_add(x.2, two_y.neg_mul_add(y.2, c.0.2));
        let low = x.1.mul_add(x.1, y.1.neg_mul_add(y.1, low)).add(lower_rest);
        let re = Long(high.sum(COARSE), middle.sum(FINE).add(upper_rest), low);

        let (mut high, mut middle) = (OnGrid(c.1.0), OnGrid(c.1.1));
        let upper_rest = high.add(two_x0, y.0);
        let lower_rest = middle.add(two_x0, y.1).add(middle.add(two_y0, x.1));
        let low = two_x.mul_add(y.2, two_y.mul_add(x.2, c.1.2));
        let low = x.1.twice().mul_add(y.1, low).add(lower_rest);
        (re, Long(high.sum(COARSE), middle.sum(FINE).add(upper_rest), low))
    }
    #[inline(always)]
    fn carried(self) -> Self {
        let (middle, low) = carry(self.1, self.2, FINE);
        let (high, middle) = carry(self.0, middle, COARSE);
        Long(high, middle, low)
    }
}
