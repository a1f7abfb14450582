//! The roots of a window as points of the grid of `.nset` files, found and proved on lanes.
//!
//! The window is cut into strips that fit in memory. The roots of each are found by rays. If its
//! count says that some are missing, it is halved, and counted again, until a subdivision is quick
//! to find them.

use super::cell::folded;
use super::options::{Error, Options, Stage};
use super::spool::{Halves, Spool};
use super::subdivision;
use crate::row::Kind;
use mandelcert_counting::{Counted, Fault, Region};
use mandelcert_kernel::{Census, Failure, GRID_BITS, Point, Rectangle, Set, Tally};
use mandelcert_search::window::{Entry, follow_rays, prove_all};
use mandelcert_search::{Refined, refine};
use rayon::prelude::*;
use rug::{Float, Integer};
use std::ops::RangeInclusive;

/// The most roots of a strip, whose points take 36 bytes each.
const MOST_HELD: u64 = 2_000_000;
/// Up to this many roots, a subdivision is faster than finding their rays.
const FEW_ROOTS: u64 = 2_000;
/// Up to this many, it is faster than halving a part that lacks some.
const FEW_TO_REPAIR: u64 = 100;
/// The points that are proved side by side, and by one thread.
const BATCH: (usize, usize) = (1 << 16, 1 << 10);

/// A part of the window, and its roots by the kernel's count.
struct Part {
    rectangle: Rectangle,
    roots: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    Re,
    Im,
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

impl Part {
    fn re(&self) -> RangeInclusive<u128> {
        let (low, high) = on_grid(&self.rectangle.re, self.rectangle.grid_bits);
        let two = Integer::from(2) << GRID_BITS;
        coordinates((low + &two, high + &two))
    }

    /// How many of its roots a point stands for.
    fn weight(&self) -> impl Fn(Point) -> u64 + Sync + use<> {
        let (re, halves) = (self.re(), halves(&self.rectangle));
        move |point| if re.contains(&point.re) { halves.roots(point) } else { 0 }
    }

    /// Its least number of the grid along an axis, and its length, as far as roots reach.
    fn extent(&self, axis: Axis) -> (Integer, Integer) {
        let Rectangle { grid_bits, re, im } = &self.rectangle;
        let (range, halves) = if axis == Axis::Re { (re, (-4, 1)) } else { (im, (-3, 3)) };
        let (low, high) = on_grid(range, *grid_bits);
        let low = low.max(Integer::from(halves.0) << (GRID_BITS - 1));
        (low.clone(), high.min(Integer::from(halves.1) << (GRID_BITS - 1)) - low)
    }
}

/// Whether rays pay, which they do not for few roots, or in a box that is nearly all boundary. Its
/// count took `steps`.
pub fn suits_rays(counted: &Counted, steps: u64) -> bool {
    let Census { kind: (preperiod, period), members, .. } = counted.count().census();
    *members > FEW_ROOTS.max(steps / u64::from(preperiod + period + 16) / 4)
}

struct Work<'a> {
    set: Set,
    options: &'a Options<'a>,
    /// Those of the rectangle that is counted.
    halves: Halves,
    by_rays: bool,
    /// How often the rectangle that is counted holds the window: twice with its mirror image.
    copies: u64,
    /// About the roots of the window.
    expected: u64,
    tallies: [Tally; 2],
    spool: Spool,
}

impl Work<'_> {
    /// The part as two, cut near the middle of an axis. `None` if it is too narrow.
    fn cut(&self, part: &Part, axis: Axis) -> Result<Option<[Part; 2]>, Error> {
        let (low, length) = part.extent(axis);
        if length < 97 {
            return Ok(None);
        }
        // A little off the middle, where a root or the real axis may lie, and between grid points.
        let half_steps = (length / 97u32 * 47u32 + low) * 2u32 + 1u32;
        let (mut first, mut second) = (part.rectangle.clone(), part.rectangle.clone());
        let cut = half_steps << (first.grid_bits - GRID_BITS - 1);
        match axis {
            Axis::Re => (first.re.1, second.re.0) = (cut.clone(), cut),
            Axis::Im => (first.im.1, second.im.0) = (cut.clone(), cut),
        }
        let (kind, region) = ((self.set.preperiod(), self.set.period()), Region::of(&first));
        let count = self.options.counting(|_, _| {}, |counter| counter.count_one(kind, &region))?;
        let roots = count.census().members.to_u64_wrapping();
        let second = Part { rectangle: second, roots: part.roots.saturating_sub(roots) };
        Ok(Some([Part { rectangle: first, roots }, second]))
    }

    /// Finds, proves and spools the roots of a strip, from left to right.
    fn fill(&mut self, strip: &Part) -> Result<(), Error> {
        if strip.roots > MOST_HELD
            && let Some(parts) = self.cut(strip, Axis::Re)?
        {
            return parts.iter().try_for_each(|part| self.fill(part));
        }
        let mut entries = Vec::new();
        if self.by_rays && strip.roots > FEW_ROOTS {
            let heights = heights(&folded(&strip.rectangle));
            entries.reserve_exact((strip.roots / self.copies) as usize);
            follow_rays(self.set, &strip.re(), &heights, &mut entries, &|found| {
                self.tell(found);
                self.options.go_on().is_ok()
            });
            self.options.go_on()?;
        }
        let mut lacking = Vec::new();
        self.repair(strip, &entries, &Vec::from_iter(0..entries.len() as u32), &mut lacking)?;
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
        (self.options.progress)(Stage::Finding, self.roots(found) / self.copies, self.expected);
    }

    /// Adds to `found` the points of a part that `listed` lacks. Some may come twice. `near` has
    /// the indices of those that may lie there.
    fn repair(
        &self,
        part: &Part,
        listed: &[Entry],
        near: &[u32],
        found: &mut Vec<Entry>,
    ) -> Result<(), Error> {
        let (set, weight) = (self.set, part.weight());
        let weigh = |&index: &u32| weight(listed[index as usize].point);
        let there: u64 = near.par_iter().map(weigh).sum();
        if there >= part.roots {
            return Ok(());
        }
        let is_wide = part.extent(Axis::Re).1 > part.extent(Axis::Im).1;
        if there > FEW_TO_REPAIR
            && let Some(parts) = self.cut(part, if is_wide { Axis::Re } else { Axis::Im })?
        {
            let near: Vec<_> = near.iter().copied().filter(|index| weigh(index) > 0).collect();
            return parts.iter().try_for_each(|part| self.repair(part, listed, &near, found));
        }
        let is_new = |point: Point| {
            weight(point) > 0 && listed.binary_search_by_key(&point, |entry| entry.point).is_err()
        };
        subdivision::zeros(Kind::from(set), &part.rectangle, self.options, |guesses| {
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
        by_rays: suits_rays(counted, steps),
        copies,
        expected: roots / copies,
        tallies: [Tally::new(set, 0), Tally::new(set, 0)],
        spool: Spool::new(set, halves(own)),
    };
    work.fill(&Part { rectangle: census.rectangle.clone(), roots })?;
    let [upper, lower] = work.tallies.map(Tally::finish);
    match counted.count().missing_from(&upper, &lower) {
        Ok(rest) if rest.census().missing == 0 => Ok(work.spool),
        Ok(rest) => Err(Fault::Missing(rest.census().missing.clone()).into()),
        Err(failure) => Err(Error::Unproved(failure.to_string())),
    }
}
