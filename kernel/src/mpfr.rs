//! Short and long numbers in MPFR, at any precision (rule `mpfr`). Every operation on a `Float`
//! here is correctly rounded to nearest, and every shift is exact.

use crate::{bound::Rounding, numbers::Long, numbers::Short, proof::Prospect};
use rug::{Assign, Float};
use std::cell::RefCell;

/// The most bits of a long number or of a grid. MPFR's exponents reach far beyond ε^4.
pub const MAX_BITS: u32 = 1 << 24;

/// A `Float` whose memory is used again once it is dropped, which nearly halves the time of a
/// proof. It is `None` only then.
#[derive(Debug)]
pub struct Real(Option<Box<Float>>);

thread_local! {
    #[expect(clippy::vec_box, reason = "a pointer moves faster than a Float that was just written")]
    static SPARE: RefCell<Vec<Box<Float>>> = const { RefCell::new(Vec::new()) };
}

impl Real {
    /// x, rounded to `bits`.
    pub fn new<T>(bits: u32, x: T) -> Real
    where
        Float: Assign<T>,
    {
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let room = spare.filter(|old| old.prec() == bits);
        Real(room.or_else(|| Some(Box::new(Float::new(bits))))).changed(|y| y.assign(x))
    }

    pub fn get(&self) -> &Float {
        self.0.as_ref().expect("it is not dropped")
    }

    fn changed(mut self, operation: impl FnOnce(&mut Float)) -> Real {
        operation(self.0.as_mut().expect("it is not dropped"));
        self
    }
}

impl Drop for Real {
    fn drop(&mut self) {
        let _ = SPARE.try_with(|spare| spare.borrow_mut().extend(self.0.take()));
    }
}

impl Clone for Real {
    fn clone(&self) -> Real {
        Real::new(self.get().prec(), self.get())
    }
}

impl Short for Real {
    fn constant(bits: u32, n: u8, exponent: i32) -> Real {
        Real::new(bits, n).changed(|x| *x <<= exponent)
    }
    fn plus(self, b: &Real) -> Real {
        self.changed(|a| *a += b.get())
    }
    fn minus(self, b: &Real) -> Real {
        self.changed(|a| *a -= b.get())
    }
    fn times(self, b: &Real) -> Real {
        self.changed(|a| *a *= b.get())
    }
    fn times_plus(self, b: &Real, c: &Real) -> Real {
        self.times(b).plus(c)
    }
    fn sqrt(self) -> Real {
        self.changed(Float::sqrt_mut)
    }
    fn exceeds(&self, b: &Real) -> bool {
        self.get().is_finite() && b.get().is_finite() && self.get() > b.get()
    }
    fn above(&self, b: &Real) -> u32 {
        u32::from(self.exceeds(b))
    }
}

/// The real and the imaginary part.
impl Long for (Float, Float) {
    type Short = Real;
    /// Then every result in `square_plus` is under 32 in size.
    const LIMIT: u8 = 4;

    fn square_plus(self, z: &Self) -> Self {
        let (x, y) = self;
        let im = (Float::with_val(x.prec(), &x * &y) << 1u32) + &z.1;
        (x.square() - y.square() + &z.0, im)
    }

    fn minus(&self, b: &Self, bits: u32) -> (Real, Real) {
        (Real::new(bits, &self.0 - &b.0), Real::new(bits, &self.1 - &b.1))
    }

    fn plus(&self, b: &Self, bits: u32) -> (Real, Real) {
        (Real::new(bits, &self.0 + &b.0), Real::new(bits, &self.1 + &b.1))
    }
}

/// A rounding under 32 errs by at most 2^(4 - long). In `square_plus`, Re suffers five (two
/// squares, their difference, z, the sum) and Im four (a doubled product, z, the sum): under 8.
pub fn rounding(long: u32, short: u32) -> Rounding<Real> {
    // Other code on this thread could have narrowed MPFR's exponent range.
    assert!(rug::float::exp_min() < -(1 << 29) && rug::float::exp_max() > 1 << 29);
    Rounding::new(short, long.strict_sub(7))
}

/// A claim, from whole numbers of steps of 2^-`grid_bits`.
pub fn prospect<A, B>(
    (long, short): (u32, u32),
    grid_bits: u32,
    re: A,
    [im, location, basin]: [B; 3],
) -> Prospect<(Float, Float)>
where
    Float: Assign<A> + Assign<B>,
{
    Prospect {
        zero: (Float::new(long), Float::new(long)),
        z: (Float::with_val(long, re) >> grid_bits, Float::with_val(long, im) >> grid_bits),
        location: Real::new::<B>(short, location).changed(|r| *r >>= grid_bits),
        basin: Real::new::<B>(short, basin).changed(|e| *e >>= grid_bits),
    }
}
