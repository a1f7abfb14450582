//! The roots of a window as points of the grid of `.nset` files, found and proved on lanes.
//!
//! The window is cut into strips that fit in memory. The roots of each are found by rays. If its
//! count says that some are missing, it is halved until a subdivision is quick to find them.

use super::cell::folded;
use super::options::{Error, Options, Stage};
use super::spool::{Halves, Spool};
use super::subdivision;
use crate::row::Kind;
use mandelcert_counting::{Counted, Fault, Region};
use mandelcert_kernel::{Failure, GRID_BITS, Point, Rectangle, Set, Tally};
use mandelcert_search::window::{Entry, follow_rays, prove_all};
use mandelcert_search::{Refined, refine};
use rayon::prelude::*;
use rug::{Float, Integer};
use std::ops::RangeInclusive;

/// The most roots of a strip, whose points take 36 bytes each.
const MOST_HELD: u64 = 2_000_000;
/// Up to this many roots, a subdivision is faster than finding their rays.
const FEW_ROOTS: u64 = 2_000;
/// The points that are proved side by side, and by one thread.
const BATCH: (usize, usize) = (1 << 16, 1 << 10);

/// A part of the window between two values of Re, and its roots by the kernel's count.
struct Strip {
    rectangle: Rectangle,
    roots: u64,
}

/// The numbers of the grid in a range of a finer one.
fn on_grid((low, high): &(Integer, Integer), grid_bits: u32) -> (Integer, Integer) {
    let extra = grid_bits - GRID_BITS;
    (-(-low.clone() >> extra), high.clone() >> extra)
}

/// The part of a range that a point can have.
fn coordinates((low, high): (Integer, Integer)) -> RangeInclusive<u128> {
    let is_empty = high < 0 || low > u128::MAX;
    let fit = |end: Integer| end.max(Integer::ZERO).to_u128().unwrap_or(u128::MAX);
    if is_empty { RangeInclusive::new(1, 0) } else { fit(low)..=fit(high) }
}

fn heights(rectangle: &Rectangle) -> RangeInclusive<u128> {
    coordinates(on_grid(&rectangle.im, rectangle.grid_bits))
}

fn halves(rectangle: &Rectangle) -> Halves {
    let (low, high) = rectangle.im.clone();
    let mirrored = Rectangle { im: (-high, -low), ..rectangle.clone() };
    Halves { upper: heights(rectangle), lower: heights(&mirrored) }
}

impl Strip {
    fn re(&self) -> RangeInclusive<u128> {
        let (low, high) = on_grid(&self.rectangle.re, self.rectangle.grid_bits);
        let two = Integer::from(2) << GRID_BITS;
        coordinates((low + &two, high + &two))
    }
}

struct Work<'a> {
    set: Set,
    options: &'a Options<'a>,
    /// Those of the rectangle that is counted.
    halves: Halves,
    /// Whether rays pay, which they do not in a box that is nearly all boundary.
    by_rays: bool,
    /// The roots of the rectangle that is counted, over those of the window, and the latter.
    share: (u64, u64),
    tallies: [Tally; 2],
    spool: Spool,
}

impl Work<'_> {
    /// The strip as two, near `re` or else near its middle. `None` if it is too narrow.
    fn cut(&self, strip: &Strip, re: Option<u128>) -> Result<Option<[Strip; 2]>, Error> {
        // No root lies to the right of 1/2.
        let (first, last) = (*strip.re().start(), (5 << (GRID_BITS - 1)).min(*strip.re().end()));
        // A little off the middle, where a root such as -1 may lie.
        let re = re.unwrap_or(first + last.saturating_sub(first) / 97 * 47);
        if re <= first || re >= last {
            return Ok(None);
        }
        let (mut left, mut right) = (strip.rectangle.clone(), strip.rectangle.clone());
        let steps = Integer::from(Point { re, im: 0 }.signed_re()) * 2u32 + 1u32;
        left.re.1 = steps << (left.grid_bits - GRID_BITS - 1);
        let (kind, region) = ((self.set.preperiod(), self.set.period()), Region::of(&left));
        let count = self.options.counting(|_, _| {}, |counter| counter.count_one(kind, &region))?;
        let roots = count.census().members.to_u64_wrapping();
        right.re.0 = left.re.1.clone();
        let right = Strip { rectangle: right, roots: strip.roots.saturating_sub(roots) };
        Ok(Some([Strip { rectangle: left, roots }, right]))
    }

    /// Finds, proves and spools the roots of a strip, from left to right.
    fn fill(&mut self, strip: &Strip) -> Result<(), Error> {
        if strip.roots > MOST_HELD
            && let Some(parts) = self.cut(strip, None)?
        {
            return parts.iter().try_for_each(|part| self.fill(part));
        }
        let mut entries = Vec::new();
        if self.by_rays && strip.roots > FEW_ROOTS {
            let heights = heights(&folded(&strip.rectangle));
            entries.reserve_exact((strip.roots / self.share.0) as usize);
            follow_rays(self.set, &strip.re(), &heights, &mut entries, &|found| {
                self.tell(found);
                self.options.go_on().is_ok()
            });
            self.options.go_on()?;
        }
        let mut lacking = Vec::new();
        self.repair(strip, &entries, &mut lacking)?;
        if !lacking.is_empty() {
            entries.reserve_exact(lacking.len());
            entries.append(&mut lacking);
            entries.par_sort_unstable_by_key(|entry| entry.point);
            entries.dedup_by_key(|entry| entry.point);
        }
        entries.chunks(BATCH.0).try_for_each(|batch| self.prove(batch))
    }

    fn roots(&self, entries: &[Entry]) -> u64 {
        entries.iter().map(|entry| self.halves.roots(entry.point)).sum()
    }

    fn tell(&self, found: &[Entry]) {
        (self.options.progress)(Stage::Finding, self.roots(found) / self.share.0, self.share.1);
    }

    /// Adds to `found` the points of a strip that `listed` lacks. Some may come twice.
    fn repair(&self, strip: &Strip, listed: &[Entry], found: &mut Vec<Entry>) -> Result<(), Error> {
        if self.roots(listed) >= strip.roots {
            return Ok(());
        }
        if let [before, after, ..] = listed[listed.len() / 2..]
            && strip.roots > FEW_ROOTS
            && let Some([left, right]) =
                self.cut(strip, Some(before.point.re.midpoint(after.point.re)))?
        {
            let end = listed.partition_point(|entry| *left.re().end() >= { entry.point.re });
            self.repair(&left, &listed[..end], found)?;
            return self.repair(&right, &listed[end..], found);
        }
        let (set, re) = (self.set, strip.re());
        let is_new = |point: Point| {
            re.contains(&point.re)
                && self.halves.roots(point) > 0
                && listed.binary_search_by_key(&point, |entry| entry.point).is_err()
        };
        subdivision::zeros(Kind::from(set), &strip.rectangle, self.options, |guesses| {
            let guesses: Vec<_> = guesses.iter().map(|guess| nearest(&guess.point)).collect();
            let before = found.len();
            for end in refine(set, &guesses).expect("the search takes the set") {
                if let Refined::Root(point, record) = end
                    && is_new(point)
                {
                    found.push(Entry { point, record });
                }
            }
            self.tell(&found[before..]);
            Ok(())
        })
    }

    fn prove(&mut self, entries: &[Entry]) -> Result<(), Error> {
        let unproved = |failure: Failure| {
            Error::Unproved(format!("a root of {} is not proved: {failure}", self.set))
        };
        let roots = entries.par_chunks(BATCH.1).map(|entries| prove_all(self.set, entries));
        let roots: Vec<_> = roots.collect::<Result<_, _>>().map_err(unproved)?;
        self.options.go_on()?;
        for root in roots.iter().flatten() {
            // The halves tell a real root by its point.
            if root.is_real() && root.point().im != 0 {
                return Err(unproved(Failure::Conjugate));
            }
            for (tally, is_there) in self.tallies.iter_mut().zip(self.halves.hold(root.point())) {
                if is_there {
                    tally.push(root).map_err(unproved)?;
                }
            }
        }
        self.spool.write(entries).map_err(Error::Spool)
    }
}

/// The grid point next to a number or its conjugate.
pub fn nearest((re, im): &(Float, Float)) -> Point {
    let steps = |part: Float| (part << GRID_BITS).to_integer().and_then(|it| it.to_u128());
    Point { re: steps(re.clone() + 2u32).unwrap_or(0), im: steps(im.clone().abs()).unwrap_or(0) }
}

/// Every root of the window, by the kernel's verdict. Its count took `steps`.
pub fn prove(set: Set, counted: &Counted, steps: u64, options: &Options) -> Result<Spool, Error> {
    let (census, copies) = (counted.count().census(), 1 + u64::from(counted.is_half()));
    let (own, roots) = (&counted.window().rectangle, census.members.to_u64_wrapping());
    let mut work = Work {
        set,
        options,
        halves: halves(&census.rectangle),
        by_rays: steps / u64::from(set.order() + 16) < 4 * roots,
        share: (copies, roots / copies),
        tallies: [Tally::new(set, 0), Tally::new(set, 0)],
        spool: Spool::new(set, halves(own)),
    };
    work.fill(&Strip { rectangle: census.rectangle.clone(), roots })?;
    let [upper, lower] = work.tallies.map(Tally::finish);
    match counted.count().missing_from(&upper, &lower) {
        Ok(rest) if rest.census().missing == 0 => Ok(work.spool),
        Ok(rest) => Err(Fault::Missing(rest.census().missing.clone()).into()),
        Err(failure) => Err(Error::Unproved(failure.to_string())),
    }
}
