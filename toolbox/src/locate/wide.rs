//! Complex numbers of 53 bits and any size: derivatives and error bounds, which need no more.

use num_complex::Complex64;
use rug::Float;
use std::ops::{Add, Div, Mul, Sub};

/// `digits` 2^`exponent`, with the larger part of `digits` in [1, 2).
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    digits: Complex64,
    exponent: i64,
}

/// 2^`exponent`, or 0 if that is too small to matter beside 1.
fn scale(exponent: i64) -> f64 {
    if exponent < -1000 { 0.0 } else { f64::from_bits(((1023 + exponent) as u64) << 52) }
}

impl Wide {
    pub const ZERO: Wide = Wide { digits: Complex64::ZERO, exponent: i64::MIN / 4 };
    pub const ONE: Wide = Wide { digits: Complex64::ONE, exponent: 0 };

    fn new(digits: Complex64, exponent: i64) -> Wide {
        match (digits.re.abs().max(digits.im.abs()).to_bits() >> 52) as i64 - 1023 {
            ..-1000 => Wide::ZERO,
            // What is divided by zero is merely huge, so that no comparison meets a NaN.
            1000.. => Wide { exponent: i64::MAX / 4, ..Wide::ONE },
            shift => Wide {
                digits: digits * scale(-shift),
                exponent: (exponent + shift).clamp(i64::MIN / 4, i64::MAX / 4),
            },
        }
    }

    pub fn of((re, im): &(Float, Float)) -> Wide {
        let [(re, across), (im, up)] = [re, im].map(Float::to_f64_exp);
        Wide::new(re.into(), across.into()) + Wide::new(Complex64::new(0.0, im), up.into())
    }

    /// 2^`log`.
    pub fn exp2(log: f64) -> Wide {
        let log = log.clamp(-1e15, 1e15);
        Wide::new((log - log.floor()).exp2().into(), log.floor() as i64)
    }

    /// The two parts, which saturate at MPFR's limits.
    pub fn parts(self) -> (Float, Float) {
        let exponent = self.exponent.clamp(-1 << 29, 1 << 29) as i32;
        let part = |digits: f64| Float::with_val(53, digits) << exponent;
        (part(self.digits.re), part(self.digits.im))
    }

    /// In binary64, where what is too small becomes 0, and what is too large infinite.
    pub fn to_complex(self) -> Complex64 {
        self.digits * scale(self.exponent.min(1024))
    }

    pub fn conjugate(self) -> Wide {
        Wide { digits: self.digits.conj(), ..self }
    }

    pub fn abs(self) -> Wide {
        Wide::new(self.digits.norm_sqr().sqrt().into(), self.exponent)
    }

    /// Of the modulus.
    pub fn log2(self) -> f64 {
        self.digits.norm_sqr().log2() / 2.0 + self.exponent as f64
    }

    pub fn twice(self) -> Wide {
        Wide { exponent: self.exponent + 1, ..self }
    }

    /// Whether the modulus is greater than that of `other`.
    pub fn exceeds(self, other: Wide) -> bool {
        let ratio = scale(2 * (self.exponent - other.exponent).clamp(-4, 4));
        self.digits.norm_sqr() * ratio > other.digits.norm_sqr()
    }

    /// The argument, in 256ths of a turn.
    pub fn direction(self) -> u8 {
        (self.digits.arg() * (128.0 / std::f64::consts::PI)).round() as i32 as u8
    }
}

impl From<Complex64> for Wide {
    fn from(number: Complex64) -> Wide {
        Wide::new(number, 0)
    }
}

impl Add for Wide {
    type Output = Wide;
    fn add(self, other: Wide) -> Wide {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        Wide::new(
            large.digits + small.digits * scale(small.exponent - large.exponent),
            large.exponent,
        )
    }
}

impl Sub for Wide {
    type Output = Wide;
    fn sub(self, other: Wide) -> Wide {
        self + Wide { digits: -other.digits, ..other }
    }
}

impl Mul for Wide {
    type Output = Wide;
    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.digits * other.digits, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Wide;
    fn div(self, other: Wide) -> Wide {
        Wide::new(self.digits / other.digits, self.exponent - other.exponent)
    }
}
