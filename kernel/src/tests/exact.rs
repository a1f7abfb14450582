//! The oracle: complex numbers over exact rationals, with no code of the kernel's.

use crate::bound::Bound;
use crate::disk::Disk;
use crate::lanes::Lanes;
use crate::limbs::Limbs;
use crate::mpfr;
use crate::{Point, Set};
use rug::{Float, Rational};
use std::ops::{Add, Div, Mul, Sub};

pub fn power(exponent: i32) -> Rational {
    Rational::from(1) << exponent
}

pub fn from_steps(steps: u128) -> Rational {
    Rational::from(steps) >> 126
}

/// A number of the kernel's, seen as a rational.
pub trait Exact {
    /// `None` for an infinity or NaN.
    fn exact(&self) -> Option<Rational>;
    /// Some number close to `x`.
    fn near(x: &Rational, bits: u32) -> Self;

    fn finite(&self) -> Rational {
        self.exact().expect("a finite number")
    }
}

impl Exact for f64 {
    fn exact(&self) -> Option<Rational> {
        Rational::from_f64(*self)
    }
    fn near(x: &Rational, _: u32) -> f64 {
        x.to_f64()
    }
}

impl Exact for Float {
    fn exact(&self) -> Option<Rational> {
        self.to_rational()
    }
    fn near(x: &Rational, bits: u32) -> Float {
        Float::with_val(bits, x)
    }
}

impl Exact for Lanes<1> {
    fn exact(&self) -> Option<Rational> {
        self.0[0].exact()
    }
    fn near(x: &Rational, bits: u32) -> Self {
        Lanes([f64::near(x, bits)])
    }
}

impl Exact for mpfr::Real {
    fn exact(&self) -> Option<Rational> {
        self.get().exact()
    }
    fn near(x: &Rational, bits: u32) -> Self {
        mpfr::Real::new(bits, x)
    }
}

impl Exact for Limbs<1> {
    /// Also checks the shape that rule `limbs` promises.
    fn exact(&self) -> Option<Rational> {
        let [high, middle, low] = [self.high, self.middle, self.low].map(|limb| limb.finite());
        let on_grid = |x: &Rational, bits| (x * power(bits)).is_integer();
        assert!(on_grid(&high, 47) && on_grid(&middle, 94), "{self:?} is off its grids");
        assert!(*middle.as_abs() <= power(-47) && *low.as_abs() <= power(-95) * 3, "{self:?}");
        Some(high + middle + low)
    }
    fn near(x: &Rational, _: u32) -> Self {
        let mut rest = x.clone();
        let [high, middle, low] = [47, 94, 146].map(|bits| {
            let limb = (&rest * power(bits)).round() * power(-bits);
            rest -= &limb;
            Lanes([limb.to_f64()])
        });
        Limbs { high, middle, low }
    }
}

/// What `Complex` is built on: `Rational`, or `Float` and `f64` for Newton's method.
pub trait Real:
    Clone
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn integer(n: i32) -> Self;
}

impl Real for Rational {
    fn integer(n: i32) -> Rational {
        n.into()
    }
}

#[derive(Clone, Debug)]
pub struct Complex<T>(pub T, pub T);

impl<T: Real> Complex<T> {
    pub fn integer(n: i32) -> Self {
        Complex(T::integer(n), T::integer(0))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Complex(self.0.clone() + other.0.clone(), self.1.clone() + other.1.clone())
    }

    pub fn minus(&self, other: &Self) -> Self {
        Complex(self.0.clone() - other.0.clone(), self.1.clone() - other.1.clone())
    }

    pub fn scaled(&self, factor: &T) -> Self {
        Complex(self.0.clone() * factor.clone(), self.1.clone() * factor.clone())
    }

    pub fn times(&self, other: &Self) -> Self {
        let (by_re, by_im) = (self.scaled(&other.0), self.scaled(&other.1));
        Complex(by_re.0 - by_im.1, by_re.1 + by_im.0)
    }

    /// self times the conjugate of `other`.
    pub fn against(&self, other: &Self) -> Self {
        self.times(&Complex(other.0.clone(), T::integer(0) - other.1.clone()))
    }

    pub fn over(&self, other: &Self) -> Self {
        self.against(other).scaled(&(T::integer(1) / other.norm()))
    }

    /// 2 self other + 1.
    pub fn chain(&self, other: &Self) -> Self {
        self.times(other).scaled(&T::integer(2)).plus(&Self::integer(1))
    }

    /// The square of the modulus.
    pub fn norm(&self) -> T {
        self.0.clone() * self.0.clone() + self.1.clone() * self.1.clone()
    }

    /// p_k and p_k' here, for k from 0 to `order`.
    pub fn orbit(&self, order: u32) -> Vec<(Self, Self)> {
        let next = |(p, slope): &(Self, Self)| Some((p.times(p).plus(self), p.chain(slope)));
        let start = (Self::integer(0), Self::integer(0));
        std::iter::successors(Some(start), next).take(order as usize + 1).collect()
    }

    /// The set's P and P' here.
    pub fn evaluate(&self, set: Set) -> (Self, Self) {
        let orbit = self.orbit(set.order());
        let (last, first) = (&orbit[set.order() as usize], &orbit[set.preperiod() as usize]);
        (last.0.minus(&first.0), last.1.minus(&first.1))
    }
}

impl Complex<Rational> {
    pub fn at(point: Point) -> Self {
        Complex(from_steps(point.re) - 2, from_steps(point.im))
    }

    pub fn of(re: &impl Exact, im: &impl Exact) -> Self {
        Complex(re.finite(), im.finite())
    }

    /// A point exactly on the unit circle, at about this angle.
    pub fn unit(angle: f64) -> Self {
        let (sin, cos) = (angle / 2.0).sin_cos();
        let half = Complex(Rational::from((cos * 4096.0) as i32), ((sin * 4096.0) as i32).into());
        half.times(&half).scaled(&half.norm().recip())
    }

    /// A point exactly on the unit circle, in about the direction of this number.
    pub fn heading(&self) -> Self {
        Self::unit(self.1.to_f64().atan2(self.0.to_f64()))
    }

    /// The modulus, to 600 bits.
    pub fn modulus(&self) -> Rational {
        Float::with_val(600, self.norm()).sqrt().finite()
    }

    /// Whether the modulus is at most `bound`. A bound that is not finite claims nothing.
    pub fn within<S: Exact>(&self, bound: &Bound<S>) -> bool {
        bound.exact().is_none_or(|bound| bound >= 0 && self.norm() <= bound.square())
    }

    /// Whether the disk holds this number, and knows the size of its own centre.
    pub fn lies_in<S: Exact>(&self, disk: &Disk<S>) -> bool {
        if disk.radius.exact().is_none() {
            return true;
        }
        let centre = Complex::of(&disk.re, &disk.im);
        self.minus(&centre).within(&disk.radius) && centre.within(&disk.size)
    }
}
