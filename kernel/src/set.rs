//! The sets Hyp(n) and Mis(l,n): their sizes, and the radii that every pass proves at least.

use crate::{GRID_BITS, Radii};
use rug::{Integer, az::UnwrappedAs};
use std::fmt;

/// Hyp(n) or Mis(l,n). The preperiod l counts from the critical point: -2 is Mis(2,1) and i is
/// Mis(2,2). Many sources count one less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set {
    preperiod: u32,
    period: u32,
}

/// Why a preperiod and a period name no set that the kernel handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidSet(&'static str);

impl Set {
    /// The largest order l + n. Up to it, counts fit in 64 bits.
    pub const MAX_ORDER: u32 = 64;

    /// The hyperbolic centres of exact period n.
    pub fn hyp(period: u32) -> Result<Set, InvalidSet> {
        Set::within_limits(0, period)
    }

    /// The Misiurewicz points of exact preperiod l and exact period n.
    pub fn mis(preperiod: u32, period: u32) -> Result<Set, InvalidSet> {
        if preperiod < 2 {
            return Err(InvalidSet("the preperiod must be at least 2 (-2 is Mis(2,1))"));
        }
        Set::within_limits(preperiod, period)
    }

    fn within_limits(preperiod: u32, period: u32) -> Result<Set, InvalidSet> {
        if period == 0 {
            return Err(InvalidSet("the period must be at least 1"));
        }
        if preperiod.saturating_add(period) > Set::MAX_ORDER {
            return Err(InvalidSet("the order (preperiod plus period) must be at most 64"));
        }
        Ok(Set { preperiod, period })
    }

    /// l, or 0 for Hyp(n). As p_0 = 0, the polynomial is p_(l+n) - p_l in both families.
    pub fn preperiod(self) -> u32 {
        self.preperiod
    }

    /// n.
    pub fn period(self) -> u32 {
        self.period
    }

    /// l + n. The polynomial has degree 2^(order - 1).
    pub fn order(self) -> u32 {
        self.preperiod.strict_add(self.period)
    }

    /// The number of points in the whole plane (rule `count`).
    pub fn count(self) -> u64 {
        let (l, n) = (self.preperiod, self.period);
        // Theorem 1: p_d has this many simple roots, which are the centres whose period divides d.
        let degree = |d: u32| 2u64.strict_pow(d.strict_sub(1));
        // Hutz and Towsley, Corollary 3.3.
        let factor = match l {
            0 => 1u64,
            _ if l.strict_sub(1).is_multiple_of(n) => degree(l).strict_sub(1),
            _ => degree(l),
        };
        factor.strict_mul(exactly(n, |d| Integer::from(degree(d))).unwrapped_as::<u64>())
    }

    /// The claim made of a point that has no certificate (rule `defaults`).
    ///
    /// Up to Hyp(41) and order 35 of Mis these are the paper's radii, the location rounded down to
    /// whole steps and the basin up. Mis keeps them to order 37. Beyond, they shrink as the closest
    /// pair at the tip does.
    pub fn default_radii(self) -> Radii {
        let steps_below = |digits: u32| (1u128 << GRID_BITS) / 10u128.strict_pow(digits);
        // No basin is under 4 steps: it must exceed three times a location of one step.
        let power_of_two = |bits: u32| 2u128.strict_pow(GRID_BITS.saturating_sub(bits).max(2));
        let (location, basin) = match (self.preperiod, self.order()) {
            (0, ..=40) => (steps_below(30), steps_below(24).strict_add(1)),
            (0, 41) => (steps_below(30), steps_below(25).strict_add(1)),
            (0, n) => (steps_below(30), power_of_two(2u32.strict_mul(n).strict_add(1))),
            (_, ..=37) => (steps_below(35), steps_below(32).strict_add(1)),
            (_, order) => (steps_below(35), power_of_two(3u32.strict_mul(order).strict_sub(6))),
        };
        Radii { location: location.min(basin / 8).max(1), basin }
    }
}

/// The term for n of a sum over the divisors of n, given that sum for each divisor
/// (rule `count`, rule `census`).
pub fn exactly(n: u32, sum: impl Fn(u32) -> Integer) -> Integer {
    let mut terms: Vec<(u32, Integer)> = Vec::new();
    for d in (1..=n).filter(|&d| n.is_multiple_of(d)) {
        let lower = terms.iter().filter(|term| d.is_multiple_of(term.0)).map(|term| &term.1);
        terms.push((d, sum(d) - lower.sum::<Integer>()));
    }
    terms[terms.len().strict_sub(1)].1.clone()
}

impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.preperiod {
            0 => write!(f, "Hyp({})", self.period),
            l => write!(f, "Mis({l},{})", self.period),
        }
    }
}

impl fmt::Display for InvalidSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for InvalidSet {}
