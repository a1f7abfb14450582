//! Numbers exactly as a file gives them, so that a conversion rounds once at most.

mod decimal;

use mandelcert_kernel::{GRID_BITS, Point};
use rug::{Complete, Float, Integer, Rational};
use std::cmp::Ordering;
use std::f64::consts::LOG2_10;

pub use mandelcert_cli::MAX_DIGITS;

/// The limit on digits in bits, with room for guard bits.
pub const MAX_BITS: u32 = 4 * MAX_DIGITS;
/// One grid step.
pub const STEP: f64 = 1.0 / (1u128 << GRID_BITS) as f64;

const TWO: u128 = 2 << GRID_BITS;

/// Bits that hold this many digits after the point, for any number below 4.
pub fn bits_for_digits(digits: u32) -> u32 {
    (f64::from(digits) * LOG2_10).ceil() as u32 + 8
}

/// The distance between two grid points. The differences are exact, however close they are.
pub fn distance(a: Point, b: Point) -> f64 {
    (a.re.abs_diff(b.re) as f64).hypot(a.im.abs_diff(b.im) as f64) * STEP
}

/// A whole number of grid steps, as sign and magnitude.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    negative: bool,
    size: u128,
}

/// A real number.
#[derive(Clone, Debug)]
pub enum Real {
    /// From an `.nset` file. It needs no allocation.
    Grid(Steps),
    /// The integer times 10 to this power.
    Decimal(Integer, i32),
    /// The integer times 2 to this power.
    Binary(Integer, i32),
}

impl Real {
    pub const ZERO: Real = Real::Decimal(Integer::ZERO, 0);

    /// A finite number, exactly.
    pub fn of_f64(number: f64) -> Real {
        Real::of_float(&Float::with_val(f64::MANTISSA_DIGITS, number))
    }

    /// A finite number, exactly, with the place of its last bit.
    pub fn of_float(number: &Float) -> Real {
        let parts = number.to_integer_exp().filter(|_| !number.is_zero());
        parts.map_or(Real::ZERO, |(whole, power)| Real::Binary(whole, power))
    }

    /// The sign.
    pub fn sign(&self) -> Ordering {
        match self {
            Real::Grid(Steps { size: 0, .. }) => Ordering::Equal,
            Real::Grid(Steps { negative: true, .. }) => Ordering::Less,
            Real::Grid(_) => Ordering::Greater,
            Real::Decimal(whole, _) | Real::Binary(whole, _) => whole.cmp0(),
        }
    }

    pub fn negated(&self) -> Real {
        match self {
            Real::Grid(steps) => Real::Grid(Steps { negative: !steps.negative, ..*steps }),
            Real::Decimal(whole, power) => Real::Decimal((-whole).complete(), *power),
            Real::Binary(whole, power) => Real::Binary((-whole).complete(), *power),
        }
    }

    /// The numerator and denominator of the number times 2^`twos` 5^`fives`.
    fn fraction(&self, twos: i32, fives: i32) -> (Integer, Integer) {
        let (whole, twos, fives) = match self {
            Real::Grid(Steps { negative, size }) => {
                let size = Integer::from(*size);
                (if *negative { -size } else { size }, twos - GRID_BITS as i32, fives)
            }
            Real::Decimal(whole, power) => (whole.clone(), twos + power, fives + power),
            Real::Binary(whole, power) => (whole.clone(), twos + power, fives),
        };
        let factor = |twos: i32, fives: i32| {
            Integer::u_pow_u(5, fives.max(0) as u32).complete() << twos.max(0)
        };
        (whole * factor(twos, fives), factor(-twos, -fives))
    }

    pub fn to_rational(&self) -> Rational {
        self.fraction(0, 0).into()
    }

    /// One unit in the last place, or zero for a bare integer, which is exact.
    pub fn unit(&self) -> Real {
        match self {
            Real::Grid(_) => Real::Grid(Steps { negative: false, size: 1 }),
            Real::Decimal(_, power @ ..0) => Real::Decimal(1.into(), *power),
            Real::Binary(_, power @ ..0) => Real::Binary(1.into(), *power),
            _ => Real::ZERO,
        }
    }

    /// The integer nearest the number times 2^`twos` 5^`fives`; the even one in a tie.
    fn scaled(&self, twos: i32, fives: i32) -> Integer {
        let (numerator, denominator) = self.fraction(twos, fives);
        let (below, rest) = numerator.div_rem_floor(denominator.clone());
        let up = (rest << 1u32).cmp(&denominator).then(below.is_odd().cmp(&true)).is_ge();
        below + u32::from(up)
    }

    /// Whether this is what a number of so many bits gives, when it is rounded to this one's places.
    pub fn is_rounded_from(&self, bits: u32) -> bool {
        let nearest = Real::of_float(&self.to_float(bits));
        let (twos, fives) = match *self {
            Real::Grid(_) => (GRID_BITS as i32, 0),
            Real::Decimal(_, power) => (-power, -power),
            Real::Binary(_, power) => (-power, 0),
        };
        // Printers differ in how they round a tie.
        let (numerator, denominator) = nearest.fraction(twos, fives);
        (numerator - self.scaled(twos, fives) * &denominator).abs() * 2u32 <= denominator
    }

    /// The nearest grid value, unless it is 4 or more in size.
    fn steps(&self) -> Option<Steps> {
        if let Real::Grid(steps) = self {
            return Some(*steps);
        }
        let steps = self.scaled(GRID_BITS as i32, 0);
        Some(Steps { negative: steps.is_negative(), size: steps.abs().to_u128()? })
    }

    /// The nearest grid value if there is one, which makes [`Real::minus`] quick.
    pub fn snapped(&self) -> Real {
        self.steps().map_or_else(|| self.clone(), Real::Grid)
    }

    /// The difference, taken on the grid before it is rounded: close numbers lose nothing.
    pub fn minus(&self, other: &Real) -> f64 {
        let (Some(a), Some(b)) = (self.steps(), other.steps()) else {
            return self.to_f64() - other.to_f64();
        };
        let size = match (a.negative == b.negative, a.size >= b.size) {
            (false, _) => a.size as f64 + b.size as f64,
            (true, true) => (a.size - b.size) as f64,
            (true, false) => -((b.size - a.size) as f64),
        };
        if a.negative { -size * STEP } else { size * STEP }
    }

    /// The nearest number of this many bits.
    pub fn to_float(&self, bits: u32) -> Float {
        match self {
            Real::Grid(Steps { negative, size }) => {
                let size = Float::with_val(bits, *size) >> GRID_BITS;
                if *negative { -size } else { size }
            }
            Real::Binary(whole, power) => Float::with_val(bits, whole) << *power,
            Real::Decimal(..) => Float::with_val(bits, self.to_rational()),
        }
    }

    /// The nearest binary64 number.
    pub fn to_f64(&self) -> f64 {
        match self {
            Real::Grid(Steps { negative: false, size }) => *size as f64 * STEP,
            Real::Grid(Steps { negative: true, size }) => 0.0 - *size as f64 * STEP,
            _ => self.to_float(f64::MANTISSA_DIGITS).to_f64(),
        }
    }

    /// About the bits from the point to the number's farthest digit, on either side.
    pub fn span(&self) -> u32 {
        let (whole, power) = match self {
            Real::Grid(_) => return GRID_BITS,
            Real::Decimal(whole, power) => (whole, f64::from(*power) * LOG2_10),
            Real::Binary(whole, power) => (whole, f64::from(*power)),
        };
        (-power).max(power + f64::from(whole.significant_bits())).ceil() as u32
    }

    /// Bits that keep all that the number says.
    pub fn bits(&self) -> u32 {
        match self {
            Real::Grid(_) => u128::BITS,
            Real::Decimal(whole, _) => whole.significant_bits() + 8,
            Real::Binary(whole, _) => whole.significant_bits(),
        }
    }
}

/// A complex number.
#[derive(Clone, Debug)]
pub struct Complex {
    pub re: Real,
    pub im: Real,
}

impl Complex {
    pub fn conjugate(&self) -> Complex {
        Complex { re: self.re.clone(), im: self.im.negated() }
    }

    /// See [`Real::snapped`].
    pub fn snapped(&self) -> Complex {
        Complex { re: self.re.snapped(), im: self.im.snapped() }
    }

    /// The grid point nearest this number or its conjugate, and how far outside the grid the
    /// number lies: 0 if Re is in [-2, 2) and |Im| < 4.
    pub fn folded(&self) -> (Point, f64) {
        let outside = |part: &Real, edge: f64| (part.to_f64().abs() - edge).max(STEP);
        let (re, beside) = match self.re.steps() {
            Some(Steps { negative: true, size }) => {
                (TWO.saturating_sub(size), size.saturating_sub(TWO) as f64 * STEP)
            }
            Some(Steps { size, .. }) if size < TWO => (TWO + size, 0.0),
            _ => (if self.re.sign().is_lt() { 0 } else { u128::MAX }, outside(&self.re, 2.0)),
        };
        match self.im.steps() {
            Some(Steps { size, .. }) => (Point { re, im: size }, beside),
            None => (Point { re, im: u128::MAX }, beside.hypot(outside(&self.im, 4.0))),
        }
    }
}

impl From<Point> for Complex {
    fn from(point: Point) -> Complex {
        Complex {
            re: Real::Grid(Steps { negative: point.re < TWO, size: point.re.abs_diff(TWO) }),
            im: Real::Grid(Steps { negative: false, size: point.im }),
        }
    }
}
