//! Parts of the upper half plane, and how many roots of a set lie in one.

use crate::error::{Error, Result};
use crate::numbers::Instructions;
use mandelcert_counting::{Counter, Lanes, Region};
use mandelcert_kernel::{GRID_BITS, Point, Set};
use rug::{Integer, Rational};
use std::ops::RangeInclusive;

/// No root is as far as 2 from the real axis.
const HIGHEST: u128 = 2 << GRID_BITS;

/// The roots whose nearest grid points have these parts, and their conjugates.
#[derive(Clone, Debug)]
pub struct Area {
    pub re: RangeInclusive<u128>,
    pub im: RangeInclusive<u128>,
}

impl Area {
    /// That of a shard, between its cuts.
    pub fn strip(re: RangeInclusive<u128>) -> Area {
        Area { re, im: 0..=HIGHEST }
    }

    #[inline]
    pub fn holds(&self, point: Point) -> bool {
        self.re.contains(&point.re) && self.im.contains(&point.im)
    }

    /// By the kernel's count. Its sides lie halfway between grid points.
    pub fn roots(&self, set: Set, instructions: Instructions) -> Result<u64> {
        if self.re.is_empty() {
            return Ok(0);
        } else if self.re == (0..=u128::MAX) && self.im == (0..=HIGHEST) {
            return Ok(set.count());
        }
        let side = |steps: u128, half: i32| {
            Rational::from(Integer::from(steps) * 2u8 + half) >> (GRID_BITS + 1)
        };
        // A side just beside -2 would graze the roots at the tip.
        let left = if *self.re.start() == 0 { (-1).into() } else { side(*self.re.start(), -1) };
        let (re, top) = ((left - 2u8, side(*self.re.end(), 1) - 2u8), side(*self.im.end(), 1));
        // A side along the real axis would meet every real root.
        let (bottom, copies) = match *self.im.start() {
            0 => (-top.clone(), 1u8),
            low => (side(low, -1), 2),
        };
        let lanes = match instructions {
            Instructions::Avx512 => Lanes::avx512().or_else(Lanes::avx2),
            Instructions::Avx2 => Lanes::avx2(),
            Instructions::Portable => Lanes::neon(),
        };
        let counter =
            Counter { lanes, limit: u64::MAX, progress: &|_, _| (), is_cancelled: &|| false };
        let region = Region::new(Some(re), Some((bottom, top)));
        let count = counter.count_one((set.preperiod(), set.period()), &region);
        let count = count.map_err(|cause| Error::Incomplete(format!("{set}: {cause}")))?;
        Ok(u64::from(copies) * count.census().members.to_u64_wrapping())
    }
}

/// The roots that a point stands for.
#[inline]
pub fn weight(point: Point) -> u64 {
    if point.im == 0 { 1 } else { 2 }
}
