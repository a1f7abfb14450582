//! Finds the roots that a list lacks: halves its area, by counts, down to where Newton's method
//! reaches them.

use super::area::{Area, weight};
use crate::context::Context;
use crate::error::Result;
use crate::roots::{Care, Entry, Form, Settled, Statistics};
use mandelcert_kernel::{Point, Set};
use std::ops::RangeInclusive;

/// The most roots whose points are read into memory. With more, each halving reads the list again.
const MOST_HELD: u64 = 1 << 18;
/// Newton's method is tried in an area with at most this many roots, from a square of guesses.
const FEW_ROOTS: u64 = 16;
const GUESSES_A_SIDE: u128 = 4;
/// From this many points on, they decide where an area is cut.
const LEAST_SAMPLE: usize = 16;
const MOST_SAMPLE: u64 = 256;

/// Gives each point of a list whose Re is in a range.
pub type Scan<'a> = &'a (dyn Fn(&RangeInclusive<u128>, &mut dyn FnMut(Point)) -> Result<()> + Sync);

pub struct Repair<'a> {
    pub context: &'a Context<'a>,
    pub set: Set,
    pub scan: Scan<'a>,
}

/// An area, its roots by the count, and how many of them are listed.
pub struct Lack {
    pub area: Area,
    pub roots: u64,
    pub listed: u64,
}

impl Repair<'_> {
    /// The roots of the area that are not listed, in order. It gives fewer if some cannot be found.
    pub fn find(&self, lack: Lack) -> Result<Vec<Entry>> {
        let mut found = self.within(lack, None)?;
        found.sort_unstable_by_key(|entry| entry.point);
        Ok(found)
    }

    /// `held` has the listed points of the area, once they are few.
    fn within(&self, mut lack: Lack, mut held: Option<Vec<Point>>) -> Result<Vec<Entry>> {
        self.context.go_on()?;
        if lack.listed >= lack.roots || self.context.starved_below >= Care::LEVELS {
            return Ok(Vec::new());
        }
        if held.is_none() && lack.listed <= MOST_HELD {
            held = Some(self.sample(&lack.area, None, 1)?);
        }
        let mut found = Vec::new();
        if let Some(held) = held.as_mut().filter(|_| lack.roots <= FEW_ROOTS) {
            for entry in self.newton(&lack.area) {
                if lack.area.holds(entry.point) && !held.contains(&{ entry.point }) {
                    held.push(entry.point);
                    lack.listed += weight(entry.point);
                    found.push(entry);
                }
            }
        }
        let sample = self.sample(&lack.area, held.as_deref(), lack.listed / MOST_SAMPLE + 1)?;
        let halves = halves(&lack.area, sample).filter(|_| lack.listed < lack.roots);
        let Some([first, second]) = halves else { return Ok(found) };

        let (roots, mut listed) = (second.roots(self.set, self.context.instructions)?, 0);
        self.each(&second, held.as_deref(), |point| listed += weight(point))?;
        let (in_first, in_second): (Vec<_>, Vec<_>) =
            held.iter().flatten().partition(|point| first.holds(**point));
        let (in_first, in_second) = held.map(|_| (in_first, in_second)).unzip();
        let first = Lack { area: first, roots: lack.roots - roots, listed: lack.listed - listed };
        let (first, second) = rayon::join(
            || self.within(first, in_first),
            || self.within(Lack { area: second, roots, listed }, in_second),
        );
        Ok([found, first?, second?].concat())
    }

    fn each(&self, area: &Area, held: Option<&[Point]>, mut give: impl FnMut(Point)) -> Result<()> {
        let mut offer = |point| {
            if area.holds(point) {
                give(point);
            }
        };
        let Some(held) = held else { return (self.scan)(&area.re, &mut offer) };
        held.iter().copied().for_each(offer);
        Ok(())
    }

    /// One in `every` of the listed points of an area.
    fn sample(&self, area: &Area, held: Option<&[Point]>, every: u64) -> Result<Vec<Point>> {
        let (mut sample, mut to_skip) = (Vec::new(), 0u64);
        self.each(area, held, |point| {
            sample.extend((to_skip == 0).then_some(point));
            to_skip = to_skip.checked_sub(1).unwrap_or(every - 1);
        })?;
        Ok(sample)
    }

    /// The roots that are reached from guesses all over an area. They may lie outside it.
    fn newton(&self, area: &Area) -> impl Iterator<Item = Entry> {
        let at = |range: &RangeInclusive<u128>, k: u128| {
            range.start() + (range.end() - range.start()) / GUESSES_A_SIDE * k
        };
        let guess = |k| Point {
            re: at(&area.re, k % GUESSES_A_SIDE),
            im: at(&area.im, k / GUESSES_A_SIDE),
        };
        let guesses: Vec<_> = (0..GUESSES_A_SIDE * GUESSES_A_SIDE).map(guess).collect();
        let finder = self.context.finder(self.set, Form::Simple);
        let ends = finder.settle(&guesses, &mut Statistics::default());
        ends.into_iter().filter_map(|end| match end {
            Settled::Root(point, record) => Some(Entry { point, record }),
            _ => None,
        })
    }
}

/// An area as two, unless it is one grid point. The cut goes across the middle half of the sample
/// where that is widest, or with few points across the area. So it never runs close along the real
/// axis, where a count is costly.
fn halves(area: &Area, sample: Vec<Point>) -> Option<[Area; 2]> {
    let middle = |whole: &RangeInclusive<u128>, part: fn(&Point) -> u128| {
        let mut parts: Vec<_> = sample.iter().map(part).collect();
        parts.sort_unstable();
        match parts.len() {
            ..LEAST_SAMPLE => (*whole.start(), whole.end() - whole.start()),
            all => (parts[all / 4], parts[all * 3 / 4] - parts[all / 4]),
        }
    };
    let (re, im) = (middle(&area.re, |point| point.re), middle(&area.im, |point| point.im));
    // A little off the middle, where 0, -1 or i may lie.
    let cut = |(start, length): (u128, u128), whole: &RangeInclusive<u128>| {
        let last = start + length / 2 - length / 97;
        [*whole.start()..=last, last + 1..=*whole.end()]
    };
    match re.1 >= im.1 {
        true if re.1 == 0 => None,
        true => Some(cut(re, &area.re).map(|re| Area { re, ..area.clone() })),
        false => Some(cut(im, &area.im).map(|im| Area { im, ..area.clone() })),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numbers::{Instructions, Rung};
    use crate::roots::Polynomial;

    /// Loses some of the roots in a square round the root of one ray, and has them found again.
    fn provoke(set: Set, ray_of: impl Fn(u64) -> u64) {
        let context = &Context {
            observer: &(),
            threads: 1,
            memory: 0,
            first_rung: Rung::Binary64,
            instructions: Instructions::best(),
            starved_below: 0,
            margin: 0.0,
        };
        let (finder, rays) =
            (context.finder(set, Form::Simple), Polynomial::new(set, Form::Simple).rays());
        let around = |ray: u64, far| ray.saturating_sub(far)..rays.min(ray + far);
        let (near, ray) = (|far| finder.find(around(ray_of(rays), far), 0).0, ray_of(rays));
        let (inner, centre) = (near(12), finder.find(around(ray, 1), 0).0[0].point);
        let distance = |z: Point| z.re.abs_diff(centre.re).max(z.im.abs_diff(centre.im));
        let size = inner.iter().map(|entry| distance(entry.point)).max().unwrap();
        let range = |middle: u128| middle.saturating_sub(size)..=middle + size;
        let area = Area { re: range(centre.re), im: range(centre.im) };
        let roots = area.roots(set, context.instructions).unwrap();
        let find = |list: &[Entry]| {
            let scan = |_: &_, give: &mut dyn FnMut(Point)| {
                list.iter().for_each(|entry| give(entry.point));
                Ok(())
            };
            let listed = list.iter().map(|entry| weight(entry.point)).sum();
            Repair { context, set, scan: &scan }.find(Lack { area: area.clone(), roots, listed })
        };
        // From no point at all, it finds what the rays do, and what rays far off would.
        let all = find(&[]).unwrap();
        assert_eq!(all.iter().map(|entry| weight(entry.point)).sum::<u64>(), roots, "{set}");
        assert!(inner.iter().all(|entry| all.contains(entry)), "{set}");
        for lost in [0, all.len() / 2, all.len() - 1] {
            let rest = [&all[..lost], &all[lost + 1..]].concat();
            assert_eq!(find(&rest).unwrap(), [all[lost]], "{set}");
        }
    }

    #[test]
    fn roots_are_found_at_the_cusp_near_i_and_at_the_tip() {
        for set in [Set::hyp(41), Set::hyp(47), Set::mis(15, 20)].map(|set| set.unwrap()) {
            provoke(set, |_| 0);
            provoke(set, |rays| rays / 3);
            provoke(set, |rays| rays - 1);
        }
    }
}
