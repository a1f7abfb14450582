//! The orbit of 0, one term at a time.

use super::Wide;
use mandelcert_cli::Progress;
use rug::{Assign, Float};

/// Re and Im.
pub type Precise = (Float, Float);

pub fn product((a, b): &Precise, (c, d): &Precise) -> Precise {
    (a.clone() * c - b.clone() * d, a.clone() * d + b.clone() * c)
}

pub fn with_bits((re, im): &Precise, bits: u32) -> Precise {
    (Float::with_val(bits, re), Float::with_val(bits, im))
}

/// a - b, which loses nothing however close they are.
pub fn difference(a: &Precise, b: &Precise) -> Wide {
    Wide::of(&(Float::with_val(53, &a.0 - &b.0), Float::with_val(53, &a.1 - &b.1)))
}

/// Shows the steps of long orbits, if there is a bar for them. Its total grows with each pass, as
/// their number is not known.
#[derive(Clone, Copy, Default)]
pub struct Watch<'a>(pub Option<&'a Progress>);

impl Watch<'_> {
    const STRIDE: u32 = 256;

    pub fn plan(self, steps: u32) {
        self.0.inspect(|bar| bar.extend((steps - steps % Self::STRIDE).into()));
    }

    /// Steps that were planned will not be taken.
    pub fn forgo(self, steps: u32) {
        self.0.inspect(|bar| bar.retract((steps - steps % Self::STRIDE).into()));
    }

    /// Work that was not planned is done.
    pub fn spend(self, steps: u64) {
        self.0.inspect(|bar| bar.extend(steps));
        self.0.inspect(|bar| bar.advance(steps));
    }

    /// Step `k` of a pass is done.
    pub fn reach(self, k: u32) {
        if k.is_multiple_of(Self::STRIDE) {
            self.0.inspect(|bar| bar.advance(Self::STRIDE.into()));
        }
    }
}

/// p_k(c) in the precision of c, and p_k'(c).
pub struct Orbit<'a> {
    c: &'a Precise,
    scratch: Precise,
    watch: Watch<'a>,
    pub k: u32,
    pub z: Precise,
    /// `z`, shortened.
    pub value: Wide,
    pub slope: Wide,
}

impl<'a> Orbit<'a> {
    /// At k = 0.
    pub fn new(c: &'a Precise, watch: Watch<'a>) -> Orbit<'a> {
        let z = (Float::new(c.0.prec()), Float::new(c.0.prec()));
        Orbit { c, scratch: z.clone(), watch, k: 0, z, value: Wide::ZERO, slope: Wide::ZERO }
    }

    pub fn step(&mut self) {
        let ((x, y), (sum, difference)) = (&mut self.z, &mut self.scratch);
        sum.assign(&*x + &*y);
        difference.assign(&*x - &*y);
        *y *= &*x;
        *y <<= 1u32;
        *y += &self.c.1;
        x.assign(&*sum * &*difference);
        *x += &self.c.0;
        self.slope = (self.value * self.slope).twice() + Wide::ONE;
        self.value = Wide::of(&self.z);
        self.k += 1;
        self.watch.reach(self.k);
    }
}
