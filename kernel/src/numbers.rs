//! What the proof asks of its numbers. `lanes`, `limbs` and `mpfr` supply them.
//!
//! An arithmetic has a relative error u and an absolute error ε, with ε <= u <= 2^-12. One value
//! may hold many numbers side by side, in lanes: all that is said here is then said of each lane.

/// Real floating point of a few bits, for radii and for the derivative.
///
/// Rule `short`: a finite result comes from finite operands, and lies within u max(|x|, ε^4) of
/// the exact result x. Operations use up `self`, so that MPFR can work in place.
pub trait Short: Clone {
    /// Exactly n 2^exponent, with `bits` of precision where the type has a choice.
    fn constant(bits: u32, n: u8, exponent: i32) -> Self;
    fn plus(self, b: &Self) -> Self;
    fn minus(self, b: &Self) -> Self;
    fn times(self, b: &Self) -> Self;
    /// self b + c. The product may be rounded before the sum is.
    fn times_plus(self, b: &Self, c: &Self) -> Self;
    fn sqrt(self) -> Self;
    /// Whether both are finite and self > b, in every lane.
    fn exceeds(&self, b: &Self) -> bool;
    /// The lanes in which that is so, among the first 32: bit i stands for lane i.
    fn above(&self, b: &Self) -> u32;
}

/// Complex numbers with an absolute error, for the orbit, which needs more bits than the grid has.
pub trait Long: Clone {
    type Short: Short;
    /// How far from 0 a number may be squared.
    const LIMIT: u8;
    /// Rule `long`: within ε of self^2 + z, if |self| < `LIMIT`. Here z stands for the exact number
    /// that it was read from, whose parts are under 4 in size.
    fn square_plus(self, z: &Self) -> Self;
    /// Rule `long`: the two parts of a number y within 8u |y| + ε/2 of self - b.
    fn minus(&self, b: &Self, bits: u32) -> (Self::Short, Self::Short);
    /// Likewise for self + b.
    fn plus(&self, b: &Self, bits: u32) -> (Self::Short, Self::Short);
}
