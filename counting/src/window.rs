//! From a window and proved roots to the kernel's verdict that they are all the roots there. The
//! program that finds the roots and the checker both ask here, so they judge alike.
//!
//! This file is trusted for two things that the kernel has no rule for (`specs/claims.md`): to ask
//! for the count of every lower period, and to take one half of a symmetric rectangle.

use crate::counter::{Counter, Cutting, Kind, Pass, Refusal};
use crate::halving::Budget;
use crate::region::{Region, refined};
use mandelcert_certificates::claims::{MAX_BITS, Window};
use mandelcert_kernel::{Claim, Count, Failure, Located, Rectangle, Stretch};
use rayon::prelude::*;
use rug::Integer;

/// The periods whose centres are counted side by side.
const PERIODS_AT_ONCE: u32 = 256;

/// Why the claim of a window is not proved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// The first root of the list that is of another set, may lie outside, or may repeat an earlier
    /// one, by its index.
    #[error("{1}")]
    Root(usize, Failure),
    /// So many members of the rectangle of [`Counted::count`] are not listed.
    #[error("the list lacks {0} of the roots")]
    Missing(Integer),
    /// A centre of this period lies in a window that claims a higher one to be the lowest.
    #[error("a centre of the lower period {0} lies in the window")]
    Lower(u32),
    /// There is no count.
    #[error(transparent)]
    Refused(#[from] Refusal),
}

/// A window and the kernel's count for it. If the window claims the lowest period, that is proved.
#[derive(Clone, Debug)]
pub struct Counted {
    window: Window,
    count: Count,
}

/// If just one side of a rectangle lies on the real axis, the rectangle with its mirror image.
fn doubled(rectangle: &Rectangle) -> Option<Rectangle> {
    let (low, high) = &rectangle.im;
    let height = Integer::from(high - low);
    let is_half = (*low == 0) != (*high == 0);
    is_half.then(|| Rectangle { im: (-height.clone(), height), ..rectangle.clone() })
}

/// The count of the least period, up to `last`, that has a centre; or else that of `last`.
fn least_period(whole: &Stretch, last: u32, budget: &Budget) -> Result<Count, Refusal> {
    for first in (1..last).step_by(PERIODS_AT_ONCE as usize) {
        let periods = first..last.min(first + PERIODS_AT_ONCE);
        // The kernel takes about k steps to count the period k.
        let steps = periods.clone().map(u64::from).sum();
        let spent = budget.spend(steps);
        if spent > budget.limit {
            return Err(Refusal::Costly);
        } else if (budget.is_cancelled)() {
            return Err(Refusal::Cancelled);
        }
        let later = (u64::from(last).pow(2) - u64::from(periods.end).pow(2)) / 2;
        let counts = periods.into_par_iter().map(|period| whole.count(period));
        let is_empty = |count: &Count| count.census().members == 0;
        if let Some(count) = counts.find_first(|count| !count.as_ref().is_ok_and(is_empty)) {
            return Ok(count?);
        }
        (budget.progress)(steps, spent.saturating_add(later));
    }
    Ok(whole.count(last)?)
}

impl Counter<'_> {
    /// Counts a set in the window that holds a user's box. Sides are rounded and moved outward as
    /// for [`Counter::count`], but for a single one on the real axis, which stays there.
    pub fn window(&self, kind: Kind, region: &Region) -> Result<Counted, Refusal> {
        self.fit(kind, false, region)
    }

    /// Likewise for the centres of the lowest period, in one pass. If there is none of any period
    /// up to `last`, the window has that period and no member.
    pub fn lowest(&self, last: u32, region: &Region) -> Result<Counted, Refusal> {
        self.fit((0, last), true, region)
    }

    /// Counts in exactly this window, for roots whose finest grid has `grid_bits`.
    pub fn replay(&self, window: &Window, grid_bits: u32) -> Result<Counted, Fault> {
        let own = &window.rectangle;
        let order = window.preperiod.saturating_add(window.period);
        self.refuse_early(order, doubled(own).as_ref().unwrap_or(own))?;
        let cutting = Cutting { finer: grid_bits.saturating_sub(own.grid_bits), floor: 0 };
        let counted = self.pass(window.clone(), cutting, &self.budget())?;
        match counted.map_err(|_| Refusal::Crowded)? {
            counted if counted.window == *window => Ok(counted),
            lower => Err(Fault::Lower(lower.window.period)),
        }
    }

    fn fit(&self, kind: Kind, lowest: bool, region: &Region) -> Result<Counted, Refusal> {
        let ((preperiod, period), half) = (kind, region.doubled());
        let whole = half.as_ref().map_or(region, |(whole, _)| whole);
        self.settle(preperiod.saturating_add(period), whole, |whole, budget| {
            let mut rectangle = whole.clone();
            match half {
                Some((_, true)) => rectangle.im.0 = Integer::new(),
                Some((_, false)) => rectangle.im.1 = Integer::new(),
                None => {}
            }
            // The roots are not known yet. This leaves room for the grids of nearly all.
            let finer = (2 * whole.grid_bits).min(MAX_BITS.saturating_sub(whole.grid_bits));
            let window = Window { preperiod, period, rectangle, lowest };
            self.pass(window, Cutting { finer, ..Cutting::MOVING }, budget)
        })
    }

    /// The only maker of a [`Counted`]. A window of the lowest period takes the one that is found.
    fn pass(&self, window: Window, cutting: Cutting, budget: &Budget) -> Pass<Counted> {
        let kind = (window.preperiod, window.period);
        let whole = doubled(&window.rectangle).unwrap_or_else(|| window.rectangle.clone());
        self.once_round(kind, &whole, cutting, budget, |stretch| {
            let count = match window.lowest {
                true => least_period(stretch, window.period, budget)?,
                false => stretch.count(window.period)?,
            };
            let census = count.census();
            assert!(census.rectangle == refined(&whole, cutting.finer));
            let (preperiod, period) = census.kind;
            Ok(Counted { window: Window { preperiod, period, ..window }, count })
        })
    }
}

impl Counted {
    /// The set, and the rectangle whose roots are to be listed.
    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Whether just one side of the window lies on the real axis. The count is then of the window
    /// with its mirror image, and so has each real root once and each other root twice.
    pub fn is_half(&self) -> bool {
        doubled(&self.window.rectangle).is_some()
    }

    /// The kernel's count.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Passes if the roots are all those of the window, each once. Each comes with the bits that
    /// its proof took. The count is made again if a root's grid is finer than its own.
    pub fn judge(&self, counter: &Counter, roots: Vec<(Located, u32)>) -> Result<(), Fault> {
        let finest = roots.iter().map(|(root, _)| root.claim().grid_bits).fold(0, u32::max);
        if finest > self.count.census().rectangle.grid_bits {
            let window = Window { lowest: false, ..self.window.clone() };
            return counter.replay(&window, finest)?.judge(counter, roots);
        }
        let images = if self.is_half() { self.mirror_images(counter, &roots)? } else { Vec::new() };
        let (owners, images): (Vec<_>, Vec<_>) = images.into_iter().unzip();
        let listed = roots.len();
        let all: Vec<_> = roots.into_iter().map(|(root, _)| root).chain(images).collect();
        match self.count.missing_off_grid(&all) {
            Ok(rest) if rest.census().missing == 0 => Ok(()),
            Ok(rest) => Err(Fault::Missing(rest.census().missing.clone())),
            Err(failure) => {
                let (index, failure) = self.first_at_fault(&all, failure);
                Err(Fault::Root(index.checked_sub(listed).map_or(index, |i| owners[i]), failure))
            }
        }
    }

    /// The conjugate of each root that is not real, proved afresh, with the index of that root. The
    /// roots must lie on the window's side of the axis, so their conjugates lie outside the window.
    fn mirror_images(
        &self,
        counter: &Counter,
        roots: &[(Located, u32)],
    ) -> Result<Vec<(usize, Located)>, Fault> {
        let is_upper = self.window.rectangle.im.1 > 0;
        let non_real: Vec<_> = roots.iter().enumerate().filter(|(_, it)| !it.0.is_real()).collect();
        let order = u64::from(self.window.preperiod + self.window.period);
        let image = |&(index, (root, bits)): &(usize, &(Located, u32))| {
            let claim = root.claim();
            if (claim.im > 0) != is_upper {
                return Err(Fault::Root(index, Failure::Outside));
            }
            let image = Claim { im: -claim.im.clone(), ..claim.clone() }.prove(*bits, |_| {});
            (counter.progress)(order, order * non_real.len() as u64);
            image.map(|image| (index, image)).map_err(|failure| Fault::Root(index, failure))
        };
        non_real.par_iter().map(image).collect::<Vec<_>>().into_iter().collect()
    }

    /// The end of the shortest start of a list that the kernel refuses, as it does the whole list.
    fn first_at_fault(&self, roots: &[Located], mut failure: Failure) -> (usize, Failure) {
        let (mut sound, mut refused) = (0, roots.len());
        while sound + 1 < refused {
            let middle = sound.midpoint(refused);
            match self.count.missing_off_grid(&roots[..middle]) {
                Ok(_) => sound = middle,
                Err(cause) => (refused, failure) = (middle, cause),
            }
        }
        (sound, failure)
    }
}
