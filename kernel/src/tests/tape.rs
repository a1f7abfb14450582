//! Operands from bytes, with the awkward ones made likely.

use super::exact::{Complex, power};
use rug::Rational;

/// A source of choices. Past its end every byte is 0, which gives the plainest choice.
pub struct Tape<'a>(pub &'a [u8]);

impl Tape<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn word(&mut self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    /// An integer from `low` to `high`.
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        let wide = if high - low > 255 { self.byte() } else { 0 };
        low + i32::from(u16::from_le_bytes([self.byte(), wide])) % (high - low + 1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// An integer of any length, often next to a power of two.
    pub fn steps(&mut self) -> u128 {
        let random = u128::from(self.word()) << 64 | u128::from(self.word());
        let shape = self.pick(&[0, 1 << 127, (1 << 127) + 1, u128::MAX, random, random]);
        shape >> (self.pick(&[0, 1, 1]) * self.between(0, 127))
    }

    /// A number from -1 to 1.
    pub fn fraction(&mut self) -> Rational {
        let random = self.word() as i64;
        let (half, ulp) = (1 << 62, 1 << self.between(0, 61));
        let size = self.pick(&[0, half, half + ulp, i64::MAX - ulp + 1, random, random, random]);
        Rational::from(size) * self.pick(&[1, -1]) * power(-63)
    }

    /// An exponent near 0, or where a number or its square leaves the range of binary64.
    pub fn exponent(&mut self) -> i32 {
        let centre = self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 8, -8, 53, -53, 512, -537, 1020, -1070]);
        centre + self.between(-3, 3)
    }

    pub fn number(&mut self) -> Rational {
        self.fraction() * power(self.exponent())
    }

    /// A complex number whose parts are often equal, opposite, zero or of like size.
    pub fn complex(&mut self) -> Complex<Rational> {
        let (scale, re) = (power(self.exponent()), self.fraction());
        let im = match self.byte() % 6 {
            0 => Rational::new(),
            1 => re.clone(),
            2 => -re.clone(),
            3 => self.fraction() * power(-self.between(0, 60)),
            _ => self.fraction(),
        };
        Complex(re, im).scaled(&scale)
    }

    /// A number from -1 to 1 that is often at an end.
    pub fn extreme(&mut self) -> Rational {
        let fraction = self.fraction();
        match self.byte() % 3 {
            0 => fraction,
            1 => fraction.signum(),
            _ => fraction.clone().signum() - (fraction >> 10u32),
        }
    }

    /// A point of the unit circle.
    pub fn direction(&mut self) -> Complex<Rational> {
        let random = f64::from(self.byte()) / 40.0;
        Complex::unit(self.pick(&[0.0, std::f64::consts::PI, random]))
    }
}
