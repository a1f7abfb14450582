//! The number of members in a rectangle, by the argument principle, and how many a list lacks.

use crate::{Failure, GRID_BITS, Located, Proved, Rectangle, Shard, Stretch};
use crate::{failure::require, set::exactly, stretch::turn, stretch::winding};
use rug::Integer;
use std::marker::PhantomData;

/// The figures of a rectangle. Plain data: only inside a [`Count`] is it a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    /// The preperiod, which is 0 for Hyp, and the period.
    pub kind: (u32, u32),
    /// Where the members are counted.
    pub rectangle: Rectangle,
    /// How many lie there, on either side of the real axis.
    pub members: Integer,
    /// How many of those a list lacks. Without a list, all of them.
    pub missing: Integer,
}

/// The verdict on a rectangle: its census is true. If none is missing, the list has every member
/// that lies there.
#[derive(Clone, Debug)]
pub struct Count<Basis = Proved>(Census, PhantomData<Basis>);

impl Stretch<'_> {
    /// Rule `census`: W_k, the number of zeros of p_k, is 2 W_(k-1) plus the winding of G_k.
    fn zeros(&self, k: u32) -> Integer {
        let known = self.ratios.len().min(k as usize);
        let next = |zeros: Integer, index: usize| zeros * 2 + winding(self.ratios[index]);
        (0..known).fold(Integer::from(0), next) << (k as usize).strict_sub(known)
    }

    /// Rule `census`: counts the members with the contour's preperiod, and with its period or any
    /// lower one. The stretch must go once round.
    pub fn count(&self, period: u32) -> Result<Count, Failure> {
        let (l, n) = self.contour.kind;
        require(self.ends.0 == 0 && self.ends.1 == self.contour.length(), Failure::Gap)?;
        require(period > 0 && period <= n, Failure::Limits)?;
        let centres = exactly(period, |d| self.zeros(d));
        // The zeros of p_(l-1+d) + p_(l-1): Mis(l,k) if k divides d, and Hyp(k) if l - 1 too.
        let turns = |d: u32| winding(turn(&self.sums, (d as usize).strict_sub(1)));
        let sum = |d: u32| self.zeros(l.strict_sub(1).strict_add(d)) + turns(d);
        let members = match l {
            0 => centres,
            _ if l.strict_sub(1).is_multiple_of(period) => exactly(period, sum) - centres,
            _ => exactly(period, sum),
        };
        let (rectangle, missing) = (self.contour.rectangle.clone(), members.clone());
        Ok(Count(Census { kind: (l, period), rectangle, members, missing }, PhantomData))
    }
}

impl<Basis> Count<Basis> {
    /// What was proved.
    pub fn census(&self) -> &Census {
        &self.0
    }
}

impl Count {
    /// Rule `inside`: the left, right, lower and upper side of a box, from steps of 2^-`bits` to the
    /// rectangle's, if the box lies in the rectangle.
    fn inside(&self, bits: u32, sides: [Integer; 4]) -> Result<[Integer; 4], Failure> {
        let (whole, re, im) = (&self.0.rectangle, &self.0.rectangle.re, &self.0.rectangle.im);
        require(bits <= whole.grid_bits, Failure::Limits)?;
        let part = sides.map(|side| side << whole.grid_bits.strict_sub(bits));
        let holds = re.0 <= part[0] && part[1] <= re.1 && im.0 <= part[2] && part[3] <= im.1;
        if holds { Ok(part) } else { Err(Failure::Outside) }
    }

    /// Rule `missing`: distinct members in the rectangle leave so many others.
    fn less<Basis>(&self, found: Integer) -> Count<Basis> {
        let mut census = self.0.clone();
        census.missing = -found + &census.members;
        Count(census, PhantomData)
    }

    /// Rule `missing`: how many members are neither a root of `upper`, nor the conjugate of a root
    /// of `lower` that is not real. All of those must lie in the rectangle. For one that is
    /// symmetric about the real axis, give the same shard twice.
    pub fn missing_from<T>(&self, upper: &Shard<T>, lower: &Shard<T>) -> Result<Count<T>, Failure> {
        for (shard, mirrored) in [(upper, false), (lower, true)] {
            let (summary, set, (low, high)) = (shard.summary(), shard.summary().set, shard.heights);
            require((set.preperiod(), set.period()) == self.0.kind, Failure::OtherSet)?;
            let Some((first, last)) = summary.range else { continue };
            let (r, low, high) = (summary.radii.location, Integer::from(low), Integer::from(high));
            let (left, right) = (Integer::from(first.signed_re()), Integer::from(last.signed_re()));
            let im = if mirrored { (-high, -low) } else { (low, high) };
            self.inside(GRID_BITS, [left - r, right + r, im.0, im.1])?;
        }
        let (above, below) = (upper.summary(), lower.summary());
        Ok(self.less(Integer::from(above.real) + above.non_real + below.non_real))
    }

    /// Rule `missing`, for points off the grid, in any order. Each stands for its own root alone.
    /// Their grids may not be finer than the rectangle's.
    pub fn missing_off_grid(&self, roots: &[Located]) -> Result<Count, Failure> {
        // Each root lies inside a square, whose sides are r from its point.
        let mut squares: Vec<[Integer; 4]> = Vec::new();
        for claim in roots.iter().map(Located::claim) {
            require((claim.preperiod, claim.period) == self.0.kind, Failure::OtherSet)?;
            let (x, y, r) = (&claim.re, &claim.im, &claim.location);
            let sides = [x.clone() - r, x.clone() + r, y.clone() - r, y.clone() + r];
            squares.push(self.inside(claim.grid_bits, sides)?);
        }
        // From left to right, a square that one has passed stays passed.
        squares.sort_by_key(|square| square[0].clone());
        let mut near: Vec<[Integer; 4]> = Vec::new();
        for square in squares {
            near.retain(|other| other[1] > square[0]);
            let apart = |other: &[Integer; 4]| other[3] <= square[2] || square[3] <= other[2];
            require(near.iter().all(apart), Failure::Repeated)?;
            near.push(square);
        }
        Ok(self.less(Integer::from(roots.len())))
    }
}
