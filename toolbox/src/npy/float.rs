//! The floating-point formats of NumPy's arrays.
//!
//! A header calls a `longdouble` `f16` on every processor, so only the numbers show its format.

use crate::number::Real;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Float {
    Binary32,
    Binary64,
    /// x86's `longdouble`: 80 bits, and 48 above them that may hold anything.
    Extended,
    /// The `longdouble` of ARM, RISC-V and IBM Z.
    Binary128,
    /// A `longdouble` whose numbers so far do not show which it is.
    Long,
}

const LOW_80: u128 = (1 << 80) - 1;

impl Float {
    pub fn of_width(bytes: usize) -> Float {
        match bytes {
            4 => Float::Binary32,
            8 => Float::Binary64,
            _ => Float::Long,
        }
    }

    /// The format in which more of the words are numbers of moderate size, if most of them are.
    pub fn of_long(words: impl Iterator<Item = u128>) -> Float {
        let is_moderate =
            |exponent: u128| (-800..64).contains(&((exponent & 0x7fff) as i32 - 0x3fff));
        let (mut extended, mut quadruple, mut others) = (0, 0, 0);
        for word in words {
            let is_extended = is_moderate(word >> 64) && word >> 63 & 1 == 1;
            extended += u32::from(is_extended);
            quadruple += u32::from(is_moderate(word >> 112));
            others += u32::from(!is_extended && !is_moderate(word >> 112) && word & LOW_80 != 0);
        }
        if extended > quadruple.max(others) {
            Float::Extended
        } else if quadruple > extended.max(others) {
            Float::Binary128
        } else {
            Float::Long
        }
    }

    /// The name of a `longdouble`'s format.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Float::Extended => Some("x86's extended precision"),
            Float::Binary128 => Some("binary128, as ARM saves it"),
            _ => None,
        }
    }

    /// The number exactly, with the place of its last bit.
    pub fn real(self, word: u128) -> Result<Real, String> {
        // The stored bits of the significand and of the exponent, and the bits after the point.
        let (stored, exponent_bits, places) = match self {
            Float::Binary32 => (23, 8, 23),
            Float::Binary64 => (52, 11, 52),
            Float::Extended => (64, 15, 63),
            Float::Binary128 => (112, 15, 112),
            Float::Long if word << 1 == 0 || word & LOW_80 == 0 && word >> 112 == 0 => {
                return Ok(Real::ZERO);
            }
            Float::Long => {
                return Err("the numbers do not show whether this longdouble is x86's or \
                            binary128: save them as float64, or as text"
                    .into());
            }
        };
        let (highest, fraction) = ((1 << exponent_bits) - 1, word & ((1 << stored) - 1));
        let exponent = (word >> stored) as i32 & highest;
        let size = fraction | u128::from(exponent > 0) << places;
        if exponent == highest {
            return Err("a number is infinite or NaN".into());
        } else if exponent > 0 && stored > places && size != fraction {
            return Err("a number is not in x86's extended precision".into());
        }
        let size = Real::Binary(size.into(), exponent.max(1) - highest / 2 - places);
        Ok(match word >> (stored + exponent_bits) & 1 {
            _ if size.sign().is_eq() => Real::ZERO,
            0 => size,
            _ => size.negated(),
        })
    }
}
