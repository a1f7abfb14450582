//! The complex numbers of 53 bits in which the orbit of a cell is followed.

use crate::locate::Wide;
use num_complex::Complex64;
use std::ops::{Add, Mul};

/// Binary64 where its exponents suffice, and [`Wide`], which is slower, at any depth.
pub trait Short: Copy + Add<Output = Self> + Mul<Output = Self> {
    /// A modulus.
    type Size: Copy + Add<Output = Self::Size> + Mul<Output = Self::Size>;

    fn of(number: Wide) -> Self;
    fn wide(self) -> Wide;
    fn size(self) -> Self::Size;
    fn size_of(number: Wide) -> Self::Size;
    fn wide_size(size: Self::Size) -> Wide;
    /// Whether the modulus is less than that of `other`.
    fn is_under(self, other: Self) -> bool;
    fn exceeds(a: Self::Size, b: Self::Size) -> bool;
}

impl Short for Complex64 {
    type Size = f64;

    fn of(number: Wide) -> Self {
        number.to_complex()
    }
    fn wide(self) -> Wide {
        self.into()
    }
    fn size(self) -> f64 {
        self.norm_sqr().sqrt()
    }
    fn size_of(number: Wide) -> f64 {
        number.to_complex().re
    }
    fn wide_size(size: f64) -> Wide {
        Complex64::from(size).into()
    }
    fn is_under(self, other: Self) -> bool {
        self.norm_sqr() < other.norm_sqr()
    }
    fn exceeds(a: f64, b: f64) -> bool {
        a > b
    }
}

impl Short for Wide {
    type Size = Wide;

    fn of(number: Wide) -> Self {
        number
    }
    fn wide(self) -> Wide {
        self
    }
    fn size(self) -> Wide {
        self.abs()
    }
    fn size_of(number: Wide) -> Wide {
        number
    }
    fn wide_size(size: Wide) -> Wide {
        size
    }
    fn is_under(self, other: Self) -> bool {
        other.exceeds(self)
    }
    fn exceeds(a: Wide, b: Wide) -> bool {
        a.exceeds(b)
    }
}
