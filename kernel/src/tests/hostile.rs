//! Arithmetic that keeps rules `short` and `long` to the letter, and no more.
//!
//! Real arithmetic errs far less than it may, and one bound's slack hides another's absence. Here
//! every operation errs by all that is allowed: all toward 0, all away from it, or at random. So a
//! missing term has nowhere to hide.

use super::exact::{Complex, Exact, power};
use crate::numbers::{Long, Short};
use rug::{Float, Rational};
use std::cell::Cell;

/// The precision that stands for exactness.
const WIDE: u32 = 640;

thread_local! {
    static STATE: Cell<u64> = const { Cell::new(0) };
    /// The exponents of 1/u and 1/ε.
    static BITS: Cell<(i32, i32)> = const { Cell::new((0, 0)) };
}

/// The seeds that send every error toward 0, and away from it. Any other gives random signs.
pub const INWARD: u64 = 0;
pub const OUTWARD: u64 = 1;

/// Fixes the errors to come.
pub fn seed(seed: u64, bits: u32, accuracy: u32) {
    STATE.set(seed);
    BITS.set((bits as i32, accuracy as i32));
}

/// Just under 1 for an error away from 0, or just over -1.
pub fn nearly_one() -> Rational {
    let mut outward = STATE.get() == OUTWARD;
    if STATE.get() > OUTWARD {
        STATE.set(STATE.get().wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
        outward = STATE.get() >> 48 & 1 == 1;
    }
    (1 - power(-20)) * if outward { 1 } else { -1 }
}

#[derive(Clone, Debug)]
pub struct Hostile(Float);

impl Hostile {
    fn spoilt(x: Float) -> Hostile {
        let (bits, accuracy) = BITS.get();
        let size = x.clone().abs().max(&(Float::with_val(8, 1) >> (4 * accuracy)));
        Hostile((size.copysign(&x) >> bits) * nearly_one() + x)
    }
}

impl Short for Hostile {
    fn constant(_: u32, n: u8, exponent: i32) -> Self {
        Hostile(Float::with_val(WIDE, n) << exponent)
    }
    fn plus(self, b: &Self) -> Self {
        Hostile::spoilt(self.0 + &b.0)
    }
    fn minus(self, b: &Self) -> Self {
        Hostile::spoilt(self.0 - &b.0)
    }
    fn times(self, b: &Self) -> Self {
        Hostile::spoilt(self.0 * &b.0)
    }
    fn times_plus(self, b: &Self, c: &Self) -> Self {
        self.times(b).plus(c)
    }
    fn sqrt(self) -> Self {
        Hostile::spoilt(self.0.abs().sqrt())
    }
    fn exceeds(&self, b: &Self) -> bool {
        self.0.is_finite() && b.0.is_finite() && self.0 > b.0
    }
    fn above(&self, b: &Self) -> u32 {
        u32::from(self.exceeds(b))
    }
}

impl Exact for Hostile {
    fn exact(&self) -> Option<Rational> {
        self.0.exact()
    }
    fn near(x: &Rational, _: u32) -> Self {
        Hostile(Float::near(x, WIDE))
    }
}

#[derive(Clone, Debug)]
pub struct HostileLong(pub Complex<Rational>);

impl Long for HostileLong {
    type Short = Hostile;
    const LIMIT: u8 = 4;

    fn square_plus(self, z: &Self) -> Self {
        assert!(self.0.norm() < 16, "rule `long` does not cover {:?}", self.0);
        let x = self.0.times(&self.0).plus(&z.0);
        let y = x.plus(&x.heading().scaled(&(nearly_one() * power(-BITS.get().1))));
        HostileLong(Complex::of(&Float::near(&y.0, WIDE), &Float::near(&y.1, WIDE)))
    }

    fn minus(&self, b: &Self, _: u32) -> (Hostile, Hostile) {
        shortened(&self.0.minus(&b.0))
    }

    fn plus(&self, b: &Self, _: u32) -> (Hostile, Hostile) {
        shortened(&self.0.plus(&b.0))
    }
}

/// A number y that is nearly 8u |y| + ε/2 from x.
fn shortened(x: &Complex<Rational>) -> (Hostile, Hostile) {
    let ((bits, accuracy), sign) = (BITS.get(), nearly_one());
    let moved = x.plus(&x.heading().scaled(&(power(-1 - accuracy) * &sign)));
    let y = moved.scaled(&(1i32 - power(3 - bits) * sign).recip());
    (Hostile::near(&y.0, 0), Hostile::near(&y.1, 0))
}
