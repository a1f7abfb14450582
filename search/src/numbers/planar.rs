//! Complex numbers in lanes.

use super::{Complex, Vector};
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Planar<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Planar<V> {
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Planar { re, im }
    }

    #[inline(always)]
    pub fn splat(z: Complex) -> Self {
        Planar::new(V::splat(z.re), V::splat(z.im))
    }

    #[inline(always)]
    pub fn real(x: f64) -> Self {
        Planar::new(V::splat(x), V::splat(0.0))
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Planar::new(V::select(mask, yes.re, no.re), V::select(mask, yes.im, no.im))
    }

    #[inline(always)]
    pub fn scaled(self, by: V) -> Self {
        Planar::new(self.re.mul(by), self.im.mul(by))
    }

    /// self by + c.
    #[inline(always)]
    pub fn scaled_add(self, by: V, c: Self) -> Self {
        Planar::new(self.re.mul_add(by, c.re), self.im.mul_add(by, c.im))
    }

    /// self b + c.
    #[inline(always)]
    pub fn mul_add(self, b: Self, c: Self) -> Self {
        let re = self.re.mul_add(b.re, self.im.neg_mul_add(b.im, c.re));
        Planar::new(re, self.re.mul_add(b.im, self.im.mul_add(b.re, c.im)))
    }

    /// self b + c, for a real c.
    #[inline(always)]
    pub fn mul_add_real(self, b: Self, c: V) -> Self {
        let re = self.re.mul_add(b.re, self.im.neg_mul_add(b.im, c));
        Planar::new(re, self.re.mul_add(b.im, self.im.mul(b.re)))
    }

    /// |self|^2.
    #[inline(always)]
    pub fn norm(self) -> V {
        self.re.norm(self.im)
    }

    #[inline(always)]
    pub fn modulus(self) -> V {
        self.norm().sqrt()
    }

    /// |self| or up to 8% more, without a square root.
    #[inline(always)]
    pub fn rough_modulus(self) -> V {
        let (x, y) = (self.re.abs(), self.im.abs());
        y.least(x).mul_add(V::splat(0.414), x.greatest(y))
    }

    #[inline(always)]
    pub fn inverse(self) -> Self {
        let scale = V::splat(1.0).div(self.norm());
        Planar::new(self.re.mul(scale), V::splat(0.0).sub(self.im).mul(scale))
    }

    /// self / b.
    #[inline(always)]
    pub fn over(self, b: Self) -> Self {
        let re = self.re.mul_add(b.re, self.im.mul(b.im));
        let im = self.im.mul_sub(b.re, self.re.mul(b.im));
        Planar::new(re, im).scaled(V::splat(1.0).div(b.norm()))
    }
}

impl<V: Vector> Add for Planar<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Planar::new(self.re.add(b.re), self.im.add(b.im))
    }
}

impl<V: Vector> Sub for Planar<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Planar::new(self.re.sub(b.re), self.im.sub(b.im))
    }
}

impl<V: Vector> Mul for Planar<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        let re = self.re.mul_sub(b.re, self.im.mul(b.im));
        Planar::new(re, self.re.mul_add(b.im, self.im.mul(b.re)))
    }
}
