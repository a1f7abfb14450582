//! Points and radii: whole numbers of grid steps, so that comparing them is exact.

/// One grid step is 2^-`GRID_BITS`.
pub const GRID_BITS: u32 = 126;

/// The number (-2 + `re` 2^-126) + i `im` 2^-126. Points are ordered by `re`, then by `im`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// Grid steps to the right of -2.
    pub re: u128,
    /// Grid steps above the real axis.
    pub im: u128,
}

impl Point {
    /// The real part, in grid steps from 0.
    pub fn signed_re(self) -> i128 {
        // -2 is -2^127 steps, and the sum lies in [-2^127, 2^127), so it never wraps.
        i128::MIN.wrapping_add_unsigned(self.re)
    }
}

/// What is claimed of one point z, in grid steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Radii {
    /// r: a root lies less than this far from z.
    pub location: u128,
    /// e: Newton's method converges to that root from all of D(z, e).
    pub basin: u128,
}

impl Radii {
    /// The smaller location and the wider basin: a claim that implies both.
    #[inline]
    pub fn strongest(self, other: Radii) -> Radii {
        Radii { location: self.location.min(other.location), basin: self.basin.max(other.basin) }
    }

    /// The larger location and the narrower basin: a claim that both imply.
    #[inline]
    pub fn weakest(self, other: Radii) -> Radii {
        Radii { location: self.location.max(other.location), basin: self.basin.min(other.basin) }
    }

    /// Whether this claim is at least as strong as `other`.
    #[inline]
    pub fn implies(self, other: Radii) -> bool {
        self.strongest(other) == self
    }
}
