//! Upper bounds of non-negative reals (rule `bound`).
//!
//! Sums, products and square roots increase with non-negative operands, so rounding each of them
//! up keeps a bound a bound. An infinite or NaN bound says nothing, and passes no test.

use crate::GRID_BITS;
use crate::short::Short;
use rug::float::Round::Up;

#[derive(Clone, Debug)]
pub struct Bound<S>(S);

impl<S: Short> Bound<S> {
    pub fn zero(bits: u32) -> Self {
        Bound(S::zero(bits))
    }

    /// At least n 2^exponent.
    pub fn constant(bits: u32, n: u128, exponent: i32) -> Self {
        let mut bound = Self::zero(bits);
        bound.0.set_scaled(n, exponent, Up);
        bound
    }

    pub fn get(&self) -> &S {
        &self.0
    }

    /// At least this many grid steps.
    pub fn set_steps(&mut self, steps: u128) -> &mut Self {
        self.0.set_scaled(steps, -(GRID_BITS as i32), Up);
        self
    }

    pub fn set_sum(&mut self, a: &Self, b: &Self) -> &mut Self {
        self.0.set_sum(&a.0, &b.0, Up);
        self
    }

    pub fn set_product(&mut self, a: &Self, b: &Self) -> &mut Self {
        self.0.set_product(&a.0, &b.0, Up);
        self
    }

    /// At least |re + i im|.
    pub fn set_modulus(&mut self, re: &S, im: &S, scratch: &mut Self) -> &mut Self {
        self.0.set_product(re, re, Up);
        scratch.0.set_product(im, im, Up);
        self.add(scratch).0.sqrt(Up);
        self
    }

    pub fn add(&mut self, a: &Self) -> &mut Self {
        self.0.add(&a.0, Up);
        self
    }

    pub fn mul(&mut self, a: &Self) -> &mut Self {
        self.0.mul(&a.0, Up);
        self
    }

    pub fn double(&mut self) -> &mut Self {
        self.0.double();
        self
    }
}
