//! A window that the kernel has counted, before its roots are sought.

use super::listing::Listing;
use super::options::{Error, Options, Stage};
use super::{off_grid, on_grid, probe, subdivision};
use crate::judge::Proved;
use crate::number::bits_for_digits;
use crate::row::Kind;
use mandelcert_certificates::claims::{Window, within_limits};
use mandelcert_counting::{Counted, Counter, Refusal, Region};
use mandelcert_kernel::{Rectangle, Set};
use rug::{Integer, Rational};
use std::f64::consts::LOG10_2;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// The default limits on roots: on the grid of `.nset` files, and off it.
const MOST_ROOTS: (u64, u64) = (10_000_000, 100_000);
/// Roots off the grid are all held in memory. By default they may take this much.
const MOST_BYTES: u64 = 208 << 20;
/// The places that the grid proves.
pub const DIGITS_ON_GRID: u32 = 36;
/// Before a count goes on that expects more steps than this, lower periods are probed.
const LONG_COUNT: u64 = 100_000_000;

pub struct Plan {
    counted: Counted,
    /// The steps that the count took.
    steps: u64,
    /// The box, if the window is thicker. They have the same roots if all are real.
    thin: Option<Region>,
}

/// No root of this order has been seen so near the real axis without being real. At higher
/// orders there is no gain: the count itself moves a side farther.
fn clearance(order: u32) -> Option<Rational> {
    (order <= 140).then(|| (1, Integer::from(Integer::u_pow_u(10, order / 2 + 1))).into())
}

/// The places that show a thousandth of a rectangle's longer side.
fn places(Rectangle { grid_bits, re, im }: &Rectangle) -> u32 {
    let side = (re.1.clone() - &re.0).max(im.1.clone() - &im.0);
    (f64::from(grid_bits.saturating_sub(side.significant_bits())) * LOG10_2) as u32 + 4
}

/// The places to which the roots of a rectangle are given, at least.
fn digits(rectangle: &Rectangle, options: &Options) -> u32 {
    options.digits.max(places(rectangle))
}

/// About the bits of a root off the grid.
fn bits(rectangle: &Rectangle, options: &Options) -> u32 {
    rectangle.grid_bits.max(bits_for_digits(options.digits))
}

/// The set, if its roots are found and proved as points of the grid, on lanes.
fn on_grid(kind: Kind, rectangle: &Rectangle, options: &Options) -> Option<Set> {
    let suits = !options.for_claims && digits(rectangle, options) <= DIGITS_ON_GRID;
    kind.set().filter(|&set| suits && mandelcert_search::window::takes(set))
}

fn most_roots(is_on_grid: bool, rectangle: &Rectangle, options: &Options) -> u64 {
    // The kernel's verdict holds several copies of each root, on a finer grid.
    let bytes = 1200 + 6 * u64::from(bits(rectangle, options));
    let default = if is_on_grid { MOST_ROOTS.0 } else { MOST_ROOTS.1.min(MOST_BYTES / bytes) };
    options.max_roots.unwrap_or(default)
}

fn check_limits(order: u32, rectangle: &Rectangle, options: &Options) -> Result<(), Error> {
    within_limits(order.into(), bits(rectangle, options).into()).map_err(Error::Limits)
}

impl Plan {
    /// Has the kernel count the roots of a kind in a box. A very thin box around the real axis is
    /// thickened, as its sides graze every real root, which makes the count slow.
    pub fn count(kind: Kind, region: &Region, options: &Options) -> Result<Plan, Error> {
        let Some(thick) = clearance(kind.order()).and_then(|height| region.thickened(&height))
        else {
            return Plan::exactly(kind, region, options);
        };
        Ok(Plan { thin: Some(region.clone()), ..Plan::exactly(kind, &thick, options)? })
    }

    fn exactly(kind: Kind, region: &Region, options: &Options) -> Result<Plan, Error> {
        let rectangle = region.rectangle();
        check_limits(kind.order(), &rectangle, options)?;
        let limit = most_roots(on_grid(kind, &rectangle, options).is_some(), &rectangle, options);
        let (is_probed, crowd) = (AtomicBool::new(false), OnceLock::new());
        let probe = || {
            // Small counts rise and fall with the period's divisors.
            let most = limit.max(MOST_ROOTS.1).saturating_mul(4);
            if !is_probed.swap(true, Relaxed)
                && let Some(found) = probe::lower_period_with(most, kind.order(), region, options)
            {
                crowd.get_or_init(|| found);
            }
        };
        let progress = |stage, done, all| {
            (options.progress)(stage, done, all);
            if all > LONG_COUNT {
                probe();
            }
        };
        let is_cancelled = || crowd.get().is_some() || (options.is_cancelled)();
        let watched = Options { progress: &progress, is_cancelled: &is_cancelled, ..*options };
        let plan = Plan::of(&watched, |it| it.window((kind.preperiod, kind.period), region));
        if matches!(plan, Err(Refusal::Costly)) {
            probe();
        }
        match (plan, crowd.get().cloned()) {
            (Err(_), Some((period, centres))) => {
                Err(Error::TooManyBelow { centres, period, limit })
            }
            (plan, _) => Ok(plan?),
        }
    }

    /// Has the kernel count the centres of the lowest period in a box, and prove that none has a
    /// lower one. If none is seen, the plan is empty, and proves that of every period up to its own.
    pub fn lowest(region: &Region, options: &Options) -> Result<Plan, Error> {
        let rectangle = region.rectangle();
        check_limits(1, &rectangle, options)?;
        let is_inside = |guess: &_| off_grid::is_centre_in(guess, &rectangle);
        let seen = subdivision::lowest_period(&rectangle, options, is_inside, |_| true)?;
        let last = seen.unwrap_or(options.empty_to.min(options.max_order));
        check_limits(last, &rectangle, options)?;
        Plan::of(options, |counter| counter.lowest(last, region)).map_err(|refusal| match seen {
            Some(period) if refusal != Refusal::Cancelled => Error::LowestRefused(period, refusal),
            _ => refusal.into(),
        })
    }

    fn of(
        options: &Options,
        count: impl FnOnce(&Counter) -> Result<Counted, Refusal>,
    ) -> Result<Plan, Refusal> {
        let steps = AtomicU64::new(0);
        let progress = |done, all| {
            steps.fetch_add(done, Relaxed);
            (options.progress)(Stage::Counting, done, all);
        };
        let counted = options.counting(progress, count)?;
        Ok(Plan { counted, steps: steps.into_inner(), thin: None })
    }

    /// The set and the rectangle, which is the box with its sides rounded outward.
    pub fn window(&self) -> &Window {
        self.counted.window()
    }

    pub fn kind(&self) -> Kind {
        Kind { preperiod: self.window().preperiod, period: self.window().period }
    }

    /// How many roots the window holds. Unless that [`is_exact`](Plan::is_exact), it is a lower bound.
    pub fn roots(&self) -> Integer {
        let members = self.counted.count().census().members.clone();
        if self.is_exact() { members } else { (members + 1) / 2 }
    }

    /// A window with a side on the real axis is counted with its mirror image, which has the same
    /// real roots.
    pub fn is_exact(&self) -> bool {
        !self.counted.is_half()
    }

    fn digits(&self, options: &Options) -> u32 {
        digits(&self.window().rectangle, options)
    }

    fn on_grid(&self, options: &Options) -> Option<Set> {
        on_grid(self.kind(), &self.window().rectangle, options)
    }

    fn within(&self, is_on_grid: bool, options: &Options) -> Result<u64, Error> {
        let limit = most_roots(is_on_grid, &self.window().rectangle, options);
        let (roots, is_exact) = (self.roots(), self.is_exact());
        let allowed = roots.to_u64().filter(|&roots| roots <= limit);
        allowed.ok_or(Error::TooMany { roots, is_exact, limit })
    }

    /// The roots, unless they are more than the limit.
    pub fn allowed(&self, options: &Options) -> Result<u64, Error> {
        self.within(self.on_grid(options).is_some(), options)
    }

    /// About the processor time that is still needed.
    pub fn time(&self, options: &Options) -> Duration {
        let words = f64::from(bits(&self.window().rectangle, options)) / 64.0;
        let a_root = match self.on_grid(options) {
            Some(_) if on_grid::suits_rays(&self.counted, self.steps) => 1.2e-6,
            Some(_) => 1e-4,
            None => f64::from(self.kind().order() + 16) * (6e-6 + 3e-8 * words.powf(1.5)),
        };
        Duration::try_from_secs_f64(a_root * self.roots().to_f64()).unwrap_or(Duration::MAX)
    }

    /// Every root of the box, in the order of Re and then Im, on the grid if that is possible. The
    /// kernel has proved each, and that none is missing.
    pub fn list(&self, options: &Options) -> Result<Listing, Error> {
        let listing = self.listing(options)?;
        match self.thin.as_ref().filter(|_| listing.real() < listing.roots()) {
            Some(thin) => Plan::exactly(self.kind(), thin, options)?.list(options),
            None => Ok(listing),
        }
    }

    fn off_grid(&self, options: &Options) -> Result<Vec<Proved>, Error> {
        off_grid::prove(&self.counted, self.within(false, options)?, self.digits(options), options)
    }

    /// The roots of the window. What the grid is too coarse for is done off it.
    fn listing(&self, options: &Options) -> Result<Listing, Error> {
        self.allowed(options)?;
        let (window, digits) = (self.window().clone(), self.digits(options));
        if let Some(set) = self.on_grid(options) {
            match on_grid::prove(set, &self.counted, self.steps, options) {
                Err(Error::Incomplete(_) | Error::Unproved(_))
                    if self.within(false, options).is_ok() => {}
                spool => return Ok(Listing::on_grid(window, digits, spool?)),
            }
        }
        Ok(Listing::off_grid(window, digits, self.off_grid(options)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thicker_window_with_more_roots_is_not_taken_for_the_box() {
        let (kind, options) = (Kind::centre(3), Options::default());
        let around = |height: Rational| Region::new(None, Some((-height.clone(), height)));
        let thick = Plan::count(kind, &around(1.into()), &options).unwrap();
        assert_eq!(thick.roots(), 3);
        let plan = Plan { thin: Some(around((1, 1000).into())), ..thick };
        assert_eq!(plan.list(&options).unwrap().roots(), 1);
    }
}
