//! Roots to far more bits than the kernel uses, found by Newton's method.

use super::exact::{Complex, Exact, Real};
use crate::{Point, Set};
use rug::{Float, Rational};

const BITS: u32 = 960;

impl Real for Float {
    fn integer(n: i32) -> Float {
        Float::with_val(BITS, n)
    }
}

impl Real for f64 {
    fn integer(n: i32) -> f64 {
        n.into()
    }
}

impl<T: Real> Complex<T> {
    pub fn newton_step(&self, set: Set) -> Self {
        let (value, slope) = self.evaluate(set);
        self.minus(&value.over(&slope))
    }

    /// Iterates until the square of a step is under `small`, at most `most` times.
    pub fn converge(mut self, set: Set, small: &T, most: u32) -> Option<Self> {
        for _ in 0..most {
            let next = self.newton_step(set);
            if next.minus(&self).norm() < *small {
                return Some(next);
            }
            self = next;
        }
        None
    }
}

impl Complex<Float> {
    pub fn precise(z: &Complex<Rational>) -> Self {
        Complex(Float::near(&z.0, BITS), Float::near(&z.1, BITS))
    }

    /// The simple root that Newton's method finds from here in `most` steps, to over 600 bits.
    pub fn root(self, set: Set, most: u32) -> Option<Self> {
        self.converge(set, &(Float::integer(1) >> 800), most)
    }

    /// Whether this is 0, to the accuracy of a polynomial's value at a `root`.
    pub fn vanishes(&self) -> bool {
        self.norm() < Float::integer(1) >> 800
    }

    /// The preperiod and the period of the orbit of 0, if it repeats by p_`order`.
    pub fn exact_type(&self, order: u32) -> Option<(u32, u32)> {
        let orbit = self.orbit(order);
        let mut pairs = (1..=order).flat_map(|i| (0..i).map(move |j| (i, j)));
        let equal = |i: u32, j: u32| orbit[i as usize].0.minus(&orbit[j as usize].0).vanishes();
        pairs.find(|&(i, j)| equal(i, j)).map(|(i, j)| (j, i - j))
    }

    /// The grid point nearest to this number or its conjugate.
    pub fn nearest_point(&self) -> Option<Point> {
        let steps = |x: Float| (x << 126u32).to_integer()?.to_u128();
        Some(Point { re: steps(self.0.clone() + 2)?, im: steps(self.1.clone().abs())? })
    }
}

/// The root of the set's polynomial that a rough start leads to, unless it is slow to come.
pub fn root_from(start: Complex<f64>, set: Set) -> Option<Complex<Float>> {
    let rough = start.converge(set, &1e-24, 100)?;
    Complex::precise(&Complex::of(&rough.0, &rough.1)).root(set, 7)
}

/// The root that Newton's method finds from -2 + `offset` / 4^order, where roots are closest.
pub fn root_at_tip(offset: f64, set: Set) -> Option<Complex<Float>> {
    let re = (offset.finite() >> (2 * set.order())) - 2;
    Complex::precise(&Complex(re, Rational::new())).root(set, 80)
}
