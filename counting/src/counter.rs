//! From a region to the kernel's counts: the grid, and the sides that have to be moved.

use crate::halving::{Budget, Halt, go_round};
use crate::lanes::Lanes;
use crate::region::{GUARD_BITS, Region, refined};
use crate::survey;
use crate::trial::Trial;
use mandelcert_kernel::{Contour, Count, Failure, Rectangle, Stretch};
use rug::Integer;
use std::collections::BTreeMap;

/// A piece is halved until it is this many bits shorter than the move of a side.
const BITS_BELOW_A_MOVE: u32 = 10;
/// No contour near the set is followed in fewer attempts.
const FEWEST_PIECES: u64 = 32;

/// Why there is no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It would pass [`Counter::limit`].
    #[error("the count would take too many steps")]
    Costly,
    /// [`Counter::is_cancelled`] said so.
    #[error("the count was cancelled")]
    Cancelled,
    /// A side passes through roots, wherever it is moved.
    #[error("a side of the box cannot be moved clear of the roots")]
    Crowded,
    /// The kernel does not take the set or the rectangle.
    #[error(transparent)]
    Kernel(#[from] Failure),
}

/// The means to count. It works on the current pool of `rayon`.
#[derive(Clone, Copy)]
pub struct Counter<'a> {
    /// Without them, every piece is followed in MPFR.
    pub lanes: Option<Lanes>,
    /// The most steps for one call. A piece counts 16 more than the order, and one that is too
    /// short for the lanes at least 64 times that.
    pub limit: u64,
    /// Is told of steps that are done, and how many the call now expects in all.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
    /// Is asked now and then. Once it says yes, it must keep to that, and the call ends.
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

/// A preperiod, which is 0 for Hyp, and a period.
pub(crate) type Kind = (u32, u32);

/// What was read from a pass round a rectangle, or else the disk of a piece that is stuck.
pub(crate) type Pass<T> = Result<Result<T, [Integer; 3]>, Refusal>;

/// How finely a contour is cut.
#[derive(Clone, Copy)]
pub(crate) struct Cutting {
    /// The contour's grid has this many bits more than the rectangle's.
    pub finer: u32,
    /// A piece of at most 2^`floor` steps of the rectangle's grid is not halved.
    pub floor: u32,
}

impl Cutting {
    /// For a rectangle whose sides can still be moved.
    pub const MOVING: Cutting = Cutting { finer: 0, floor: GUARD_BITS - BITS_BELOW_A_MOVE };
}

impl Counter<'_> {
    /// The count of each kind, all in one rectangle: the least of its grid that holds the region.
    /// But a side that meets a root, of these types or lower ones, is moved outward by the
    /// region's resolution. There is one pass for each preperiod.
    pub fn count(&self, kinds: &[Kind], region: &Region) -> Result<Vec<Count>, Refusal> {
        let order = kinds.iter().map(|(l, n)| l.saturating_add(*n)).max().unwrap_or(0);
        self.settle(order, region, |rectangle, budget| self.passes(kinds, rectangle, budget))
    }

    /// One kind's count.
    pub fn count_one(&self, kind: Kind, region: &Region) -> Result<Count, Refusal> {
        Ok(self.count(&[kind], region)?.remove(0))
    }

    pub(crate) fn budget(&self) -> Budget<'_> {
        let Counter { limit, progress, is_cancelled, .. } = *self;
        Budget { limit, spent: 0.into(), progress, is_cancelled }
    }

    /// Why work that was too costly, or was cancelled, has stopped.
    pub(crate) fn stopped(&self) -> Refusal {
        if (self.is_cancelled)() { Refusal::Cancelled } else { Refusal::Costly }
    }

    /// Tries `pass` on rectangles that hold the region, until no piece is stuck.
    pub(crate) fn settle<T>(
        &self,
        order: u32,
        region: &Region,
        pass: impl Fn(&Rectangle, &Budget) -> Pass<T>,
    ) -> Result<T, Refusal> {
        let budget = self.budget();
        // The roots of an order are about 4^-order apart at the tip, and no nearer elsewhere.
        let spacing = order.saturating_mul(2).saturating_add(24);
        let mut resolution = region.resolution.max(spacing.min(256));
        self.refuse_early(order, &region.on_grid(resolution + GUARD_BITS))?;
        loop {
            let asked = region.on_grid(resolution + GUARD_BITS);
            if let Some(found) = moving_sides(&asked, |rectangle| pass(rectangle, &budget))? {
                return Ok(found);
            }
            if resolution > spacing.saturating_add(region.resolution) {
                return Err(Refusal::Crowded);
            }
            resolution *= 2;
        }
    }

    fn trial<'a>(&self, contour: &'a Contour, order: u32, grid_bits: u32, floor: u32) -> Trial<'a> {
        Trial { contour, grid_bits, order, floor: Integer::from(1) << floor, lanes: self.lanes }
    }

    /// At a high order even a survey is slow. A lower order needs no more pieces, so it gives a
    /// lower bound in a fraction of the time.
    pub(crate) fn refuse_early(&self, order: u32, rectangle: &Rectangle) -> Result<(), Refusal> {
        for lower in [256, 2048].into_iter().filter(|lower| 8 * lower <= order) {
            let contour = Contour::new(0, lower, rectangle.clone())?;
            let [trial, full] = [lower, order]
                .map(|k| self.trial(&contour, k, rectangle.grid_bits, Cutting::MOVING.floor));
            let least = full.steps(full.depth(&full.whole())).saturating_mul(FEWEST_PIECES);
            let share = self.limit / u64::from(order / lower);
            if least > self.limit || survey::estimate(&trial, share, self.is_cancelled) > share {
                return Err(self.stopped());
            }
        }
        Ok(())
    }

    /// Goes once round a rectangle, and hands the kernel's verdict on the whole path to `read`.
    pub(crate) fn once_round<T>(
        &self,
        (l, n): Kind,
        rectangle: &Rectangle,
        Cutting { finer, floor }: Cutting,
        budget: &Budget,
        read: impl FnOnce(&Stretch) -> Result<T, Refusal>,
    ) -> Pass<T> {
        let contour = Contour::new(l, n, refined(rectangle, finer))?;
        let trial = self.trial(&contour, l + n, rectangle.grid_bits + finer, floor + finer);
        match go_round(&trial, budget) {
            Ok(whole) => read(&whole).map(Ok),
            Err(Halt::Stuck(piece)) => Ok(Err(contour.disk(&piece).map(|part| part >> finer))),
            Err(Halt::Costly) => Err(self.stopped()),
        }
    }

    fn passes(&self, kinds: &[Kind], rectangle: &Rectangle, budget: &Budget) -> Pass<Vec<Count>> {
        let (mut periods, mut counts) = (BTreeMap::<u32, Vec<u32>>::new(), BTreeMap::new());
        kinds.iter().for_each(|&(l, n)| periods.entry(l).or_default().push(n));
        for (l, periods) in periods {
            let n = periods.iter().copied().fold(0, u32::max);
            let read = |whole: &Stretch| {
                for period in periods {
                    counts.insert((l, period), whole.count(period)?);
                }
                Ok(())
            };
            if let Err(disk) = self.once_round((l, n), rectangle, Cutting::MOVING, budget, read)? {
                return Ok(Err(disk));
            }
        }
        Ok(Ok(kinds.iter().map(|kind| counts[kind].clone()).collect()))
    }
}

/// `None` if a side that has been moved is still too near a root.
fn moving_sides<T>(
    asked: &Rectangle,
    pass: impl Fn(&Rectangle) -> Pass<T>,
) -> Result<Option<T>, Refusal> {
    let mut rectangle = asked.clone();
    loop {
        let [re, im, radius] = match pass(&rectangle)? {
            Ok(found) => return Ok(Some(found)),
            Err(disk) => disk,
        };
        let (before, amount) = (rectangle.clone(), Integer::from(1) << GUARD_BITS);
        let ranges = [(&mut rectangle.re, &asked.re, re), (&mut rectangle.im, &asked.im, im)];
        for (sides, asked, centre) in ranges {
            if centre.clone() - &sides.0 <= radius {
                sides.0 = asked.0.clone() - &amount;
            }
            if sides.1.clone() - &centre <= radius {
                sides.1 = asked.1.clone() + &amount;
            }
        }
        // The mirror image of a side meets the conjugate of the root.
        if *asked.im.0.as_neg() == asked.im.1 {
            let height = (-rectangle.im.0).max(rectangle.im.1);
            rectangle.im = (-height.clone(), height);
        }
        if rectangle == before {
            return Ok(None);
        }
    }
}
