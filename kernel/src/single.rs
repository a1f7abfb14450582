//! Steps 1 to 4 for one point off the grid, of any order and at any precision (rule `single`).

use crate::{Failure, failure::require, mpfr, mpfr::MAX_BITS, proof};
use rug::Integer;

/// What is claimed of one point z, in whole steps of 2^-`grid_bits`. Plain data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// l: 0 for a centre, or at least 2.
    pub preperiod: u32,
    /// n.
    pub period: u32,
    /// At most 2^24.
    pub grid_bits: u32,
    /// Re z, counted from 0.
    pub re: Integer,
    /// Im z, of either sign.
    pub im: Integer,
    /// r: a root lies less than this far from z.
    pub location: Integer,
    /// e: Newton's method converges to that root from all of D(z, e). It must be under 4.
    pub basin: Integer,
}

/// The verdict on a [`Claim`]: all that a [`Root`](crate::Root) says of a point of the grid.
#[derive(Clone, Debug)]
pub struct Located(Claim);

impl Claim {
    /// One attempt in MPFR, with `bits` for the orbit (at least 127 are used, and at most 2^24).
    /// `progress` is told how many of the l + n terms are done.
    pub fn prove(self, bits: u32, progress: impl FnMut(u32)) -> Result<Located, Failure> {
        let (l, n, bits) = (self.preperiod, self.period, (bits.clamp(127, MAX_BITS), 63));
        let is_a_set = l != 1 && n > 0 && l.checked_add(n).is_some();
        require(is_a_set && self.grid_bits <= MAX_BITS, Failure::Limits)?;
        // The arithmetic is proved for numbers under 4, as those of the grid are.
        let four = Integer::from(4) << self.grid_bits;
        require(*self.re.as_abs() < four && *self.im.as_abs() < four, Failure::Escapes)?;
        require(self.basin < four, Failure::Basin)?;
        require(self.location >= 0 && self.basin > self.location.clone() * 3, Failure::Radii)?;

        let rest = [&self.im, &self.location, &self.basin];
        let claim = mpfr::prospect(bits, self.grid_bits, &self.re, rest);
        proof::attempt((l, n), &claim, &mpfr::rounding(bits.0, bits.1), progress)?;
        Ok(Located(self))
    }
}

impl Located {
    /// What was proved.
    pub fn claim(&self) -> &Claim {
        &self.0
    }

    /// Step 4 (rule `real`), on either side of the real axis.
    pub fn is_real(&self) -> bool {
        *self.0.im.as_abs() <= self.0.location
    }
}
