//! Upper bounds of non-negative reals (rule `bound`).
//!
//! A formula for a bound is worked out to nearest and then raised, once, by more than all its
//! roundings can have lost. A bound that is not finite says nothing, and passes no test.

use crate::numbers::Short;
use std::ops::Deref;

/// Only [`Rounding::bound`] makes one.
#[derive(Clone, Debug)]
pub struct Bound<S>(S);

impl<S> Deref for Bound<S> {
    type Target = S;

    #[inline(always)]
    fn deref(&self) -> &S {
        &self.0
    }
}

/// The constants of one arithmetic.
pub struct Rounding<S> {
    /// u = 2^-`bits`.
    pub bits: u32,
    pub epsilon: S,
    pub eight_u: S,
    pub one: S,
    pub two: S,
    /// 1 + 32u.
    raise: S,
}

impl<S: Short> Rounding<S> {
    /// For u = 2^-`bits` and ε = 2^-`accuracy`.
    #[inline(always)]
    pub fn new(bits: u32, accuracy: u32) -> Self {
        let (log_u, log_epsilon) = ((bits as i32).strict_neg(), (accuracy as i32).strict_neg());
        let (one, two) = (S::constant(bits, 1, 0), S::constant(bits, 2, 0));
        let (epsilon, eight_u) = (S::constant(bits, 1, log_epsilon), S::constant(bits, 8, log_u));
        let raise = S::constant(bits, 32, log_u).plus(&one);
        Rounding { bits, epsilon, eight_u, one, two, raise }
    }

    /// Rule `bound`: at least (1 + 8u) x + ε/2, if y is at least (1 - 16u) x - ε/4. That is so
    /// when y is the formula x with up to 16 roundings: the term in ε covers underflow.
    #[inline(always)]
    pub fn bound(&self, y: S) -> Bound<S> {
        Bound(y.times_plus(&self.raise, &self.epsilon))
    }

    /// Rule `compare`: true only if a > b, given the formula b as `bound` takes it, and at most
    /// (1 + 8u) a + ε/2 in place of a. The surplus of the bound covers the roundings of a.
    #[inline(always)]
    pub fn greater(&self, a: S, b: S) -> bool {
        a.exceeds(&self.bound(b))
    }
}
