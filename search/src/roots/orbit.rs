//! The orbit of 0 and its derivative, in long numbers.

use crate::numbers::{Number, Planar, Vector};

/// A polynomial and its derivative.
#[derive(Clone, Copy)]
pub struct Sample<V> {
    pub value: Planar<V>,
    pub slope: Planar<V>,
}

impl<V: Vector> Sample<V> {
    /// P / P'. Newton's step is its opposite.
    #[inline(always)]
    pub fn quotient(self) -> Planar<V> {
        self.value.over(self.slope)
    }
}

/// c, as the steps of its orbit take it.
#[derive(Clone, Copy)]
pub struct Addend<N>((N, N));

impl<N: Number> Addend<N> {
    #[inline(always)]
    pub fn new(c: (N, N)) -> Self {
        Addend((c.0.addend(), c.1.addend()))
    }
}

/// p_k and its derivative.
#[derive(Clone, Copy)]
pub struct Term<N: Number> {
    pub z: (N, N),
    pub slope: Planar<N::Lanes>,
}

impl<N: Number> Term<N> {
    /// p_0.
    #[inline(always)]
    pub fn zero() -> Self {
        let zero = N::from_limbs([N::Lanes::splat(0.0); 3]);
        Term { z: (zero, zero), slope: Planar::real(0.0) }
    }

    /// p_1.
    #[inline(always)]
    pub fn first(c: (N, N)) -> Self {
        Term { z: c, slope: Planar::real(1.0) }
    }

    #[inline(always)]
    pub fn leading(&self) -> Planar<N::Lanes> {
        Planar::new(self.z.0.leading(), self.z.1.leading())
    }

    /// 2 p_k, the derivative of the next step.
    #[inline(always)]
    pub fn gain(&self) -> Planar<N::Lanes> {
        self.leading() + self.leading()
    }

    /// p_(k+1), if this is p_k.
    #[inline(always)]
    pub fn next(self, k: u32, Addend(c): Addend<N>) -> Self {
        let slope = self.gain().mul_add_real(self.slope, N::Lanes::splat(1.0));
        let (x, y) = N::square_add(self.z, c);
        Term { z: if k.is_multiple_of(2) { (x.carried(), y.carried()) } else { (x, y) }, slope }
    }

    /// self + sign low, where `sign` is 1 or -1.
    #[inline(always)]
    pub fn sum(&self, sign: f64, low: &Self) -> Sample<N::Lanes> {
        let sign = N::Lanes::splat(sign);
        let (x, y) = (self.z.0.short_sum(sign, low.z.0), self.z.1.short_sum(sign, low.z.1));
        Sample { value: Planar::new(x, y), slope: low.slope.scaled_add(sign, self.slope) }
    }
}
