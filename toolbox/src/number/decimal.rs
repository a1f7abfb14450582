//! Numbers to and from decimal text.

use super::{Complex, Real, Steps};
use mandelcert_kernel::GRID_BITS;
use std::f64::consts::LOG10_2;
use std::fmt::{self, Write};

/// The fewest places that tell all grid values apart: 10^-38 < 2^-126.
const GRID_PLACES: u32 = 38;
/// The most decimal digits that always fit in 64 bits.
const WORD_DIGITS: u32 = 19;

impl Real {
    /// Reads `-1.25`, `-1,25`, `.5e-3` or `1D+00` exactly. An error completes "the text ...".
    pub fn parse(text: &str) -> Result<Real, &'static str> {
        mandelcert_cli::decimal(text).map(|(digits, power)| Real::Decimal(digits, power))
    }

    /// Places after the point that keep all that the number says.
    fn places(&self) -> u32 {
        match self {
            Real::Grid(_) => GRID_PLACES,
            Real::Decimal(_, power) => (-power).max(0) as u32,
            Real::Binary(_, power) => (f64::from(1 - power) * LOG10_2).ceil().max(0.0) as u32,
        }
    }

    /// Appends the number, correctly rounded to `places` after the point; by default, enough to
    /// lose nothing.
    pub fn write(&self, places: Option<u32>, text: &mut String) {
        let places = places.unwrap_or_else(|| self.places());
        if let Real::Grid(steps) = self
            && (1..=GRID_PLACES).contains(&places)
        {
            return steps.write(places, text);
        }
        let scaled = self.scaled(places as i32, places as i32);
        if scaled.is_negative() {
            text.push('-');
        }
        let digits = scaled.abs().to_string();
        text.extend(std::iter::repeat_n('0', (places as usize + 1).saturating_sub(digits.len())));
        text.push_str(&digits);
        if places > 0 {
            text.insert(text.len() - places as usize, '.');
        }
    }
}

impl Steps {
    /// The quick way for up to 38 places, which come from two multiplications of the fraction.
    fn write(self, places: u32, text: &mut String) {
        let widths = [places.saturating_sub(WORD_DIGITS), places.min(WORD_DIGITS)];
        let scales = widths.map(|width| 10u64.pow(width));
        let mut whole = (self.size >> GRID_BITS) as u8;
        let mut fraction = self.size << (u128::BITS - GRID_BITS);
        let mut words = scales.map(|scale| {
            let low = u128::from(fraction as u64) * u128::from(scale);
            let high = (fraction >> 64) * u128::from(scale) + (low >> 64);
            fraction = high << 64 | u128::from(low as u64);
            (high >> 64) as u64
        });
        let mut carry = (fraction, words[1] % 2) > (1 << 127, 0);
        for (word, scale) in words.iter_mut().zip(scales).rev() {
            *word += u64::from(carry);
            carry = *word == scale;
            if carry {
                *word = 0;
            }
        }
        whole += u8::from(carry);

        if self.negative && (whole, words) != (0, [0, 0]) {
            text.push('-');
        }
        text.extend([char::from(b'0' + whole), '.']);
        for (word, width) in words.into_iter().zip(widths).filter(|(_, width)| *width > 0) {
            write!(text, "{word:0width$}", width = width as usize)
                .expect("a string takes any text");
        }
    }
}

impl Complex {
    /// Appends `re, im`. An imaginary part that is exactly zero is `0`.
    pub fn write(&self, places: Option<u32>, text: &mut String) {
        self.re.write(places, text);
        text.push_str(", ");
        match self.im.sign().is_eq() {
            true => text.push('0'),
            false => self.im.write(places, text),
        }
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write(self.sign().is_eq().then_some(0), &mut text);
        f.write_str(&text)
    }
}

impl fmt::Display for Complex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.re, self.im)
    }
}
