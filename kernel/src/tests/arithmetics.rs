//! The three arithmetics that the laws are checked in, behind one interface.

use super::exact::{Complex, Exact, from_steps, power};
use super::hostile::{self, Hostile, HostileLong};
use super::tape::Tape;
use crate::bound::Rounding;
use crate::lanes::Lanes;
use crate::limbs::{self, Limbs, Pair};
use crate::numbers::Long;
use crate::proof::{self, Prospect};
use crate::{Failure, GRID_BITS, Point, Prover, Radii, Root, Set, mpfr};
use rug::{Float, Rational};

/// The bits of a long type, where it has a choice, and of its short type.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    pub long: u32,
    pub short: u32,
}

impl Precision {
    pub const LANES: Precision = Precision { long: 0, short: 53 };

    pub fn mpfr(tape: &mut Tape) -> Precision {
        let (long, short) = tape.pick(&[(19, 12), (40, 12), (127, 63), (191, 63), (575, 255)]);
        Precision { long, short }
    }

    /// Also seeds the hostile arithmetic.
    pub fn hostile(seed: u64, long: u32, short: u32) -> Precision {
        hostile::seed(seed, short, long);
        Precision { long, short }
    }

    pub fn any_hostile(tape: &mut Tape) -> Precision {
        let random = tape.word();
        let seed = tape.pick(&[hostile::INWARD, hostile::OUTWARD, random, random]);
        let (long, short) = tape.pick(&[(12, 12), (40, 12), (40, 40), (140, 12), (140, 40)]);
        Precision::hostile(seed, long, short)
    }

    pub fn u(self) -> Rational {
        power(-(self.short as i32))
    }
}

pub trait Numbers: Long<Short: Exact> {
    fn rounding(at: Precision) -> Rounding<Self::Short>;
    fn prospect(at: Precision, point: Point, radii: Radii) -> Prospect<Self>;
    /// Some number within about 2^-46 of `x`, or within the precision.
    fn about(x: &Complex<Rational>, at: Precision, tape: &mut Tape) -> Self;
    fn value(&self) -> Complex<Rational>;

    fn attempt(at: Precision, set: Set, point: Point, radii: Radii) -> Result<(), Failure> {
        let (kind, claim) = ((set.preperiod(), set.period()), Self::prospect(at, point, radii));
        proof::attempt(kind, &claim, &Self::rounding(at), |_| ())
    }
}

impl Numbers for Pair<1> {
    fn rounding(_: Precision) -> Rounding<Lanes<1>> {
        limbs::rounding()
    }
    fn prospect(_: Precision, point: Point, radii: Radii) -> Prospect<Self> {
        limbs::prospect(&[(point, radii)])
    }
    /// The lower limbs are often as large as they may be.
    fn about(x: &Complex<Rational>, _: Precision, tape: &mut Tape) -> Self {
        let mut part = |x| Limbs {
            high: Limbs::near(x, 0).high,
            middle: Lanes::near(&((tape.extreme() << 47u32).trunc() >> 94u32), 0),
            low: Lanes::near(&(tape.extreme() * power(-95) * 3), 0),
        };
        Pair(part(&x.0), part(&x.1))
    }
    fn value(&self) -> Complex<Rational> {
        Complex::of(&self.0, &self.1)
    }
}

impl Numbers for (Float, Float) {
    fn rounding(at: Precision) -> Rounding<mpfr::Real> {
        mpfr::rounding(at.long, at.short)
    }
    fn prospect(at: Precision, point: Point, radii: Radii) -> Prospect<Self> {
        let rest = [point.im, radii.location, radii.basin];
        mpfr::prospect((at.long, at.short), GRID_BITS, point.signed_re(), rest)
    }
    fn about(x: &Complex<Rational>, at: Precision, tape: &mut Tape) -> Self {
        let mut part = |x| Float::near(&(x + ((tape.fraction() / 3) >> 46u32)), at.long);
        (part(&x.0), part(&x.1))
    }
    fn value(&self) -> Complex<Rational> {
        Complex::of(&self.0, &self.1)
    }
}

impl Numbers for HostileLong {
    fn rounding(at: Precision) -> Rounding<Hostile> {
        Rounding::new(at.short, at.long)
    }
    fn prospect(at: Precision, point: Point, radii: Radii) -> Prospect<Self> {
        let length = |steps| {
            let error = hostile::nearly_one() * at.u() * 3;
            Hostile::near(&(from_steps(steps) * (error + 1)), 0)
        };
        Prospect {
            zero: HostileLong(Complex::integer(0)),
            z: HostileLong(Complex::at(point)),
            location: length(radii.location),
            basin: length(radii.basin),
        }
    }
    fn about(x: &Complex<Rational>, _: Precision, _: &mut Tape) -> Self {
        HostileLong(x.clone())
    }
    fn value(&self) -> Complex<Rational> {
        self.0.clone()
    }
}

/// [`Prover::prove_all`], compiled once. Each inlined copy takes the compiler many seconds.
#[inline(never)]
pub fn prove_all(
    prover: &mut Prover,
    set: Set,
    claims: &[(Point, Radii)],
    hint: &dyn Fn(usize) -> u32,
    roots: &mut Vec<Root>,
) -> Result<(), Failure> {
    prover.prove_all(set, claims, hint, roots)
}
