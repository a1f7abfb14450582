//! Finds the roots of one stretch of rays, and checks them against each other.
//!
//! Followed faithfully, the rays of one phase end at different roots (Theorem 4 of the paper). So
//! a non-real root is hit by one ray of each phase, and a real one by a single ray. Quick descents
//! that pair up like this vouch for each other; every other ray is followed again, with care.

use super::descent::{Care, End};
use super::polish::Approach;
use super::settle::Settled;
use super::statistics::Statistics;
use super::walk::Start;
use super::{Entry, Finder};
use crate::numbers::modulus;
use mandelcert_kernel::Point;
use std::ops::Range;

/// Two descents are taken to have met if they are within this many times their estimated errors.
const MEETING: f64 = 8.0;

/// A root, and the ray (by its place in the stretch) that ended there.
#[derive(Clone, Copy)]
struct Hit {
    point: Point,
    ray: u32,
    wanted: bool,
}

/// What became of a ray's latest descent.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Lost,
    Hit,
    Cofactor,
}

struct Stretch<'a> {
    finder: &'a Finder,
    first_ray: u64,
    starts: Vec<Option<Start>>,
    /// The level of care of each ray's latest descent, and its fate.
    rays: Vec<(u8, Fate)>,
    hits: Vec<Hit>,
    entries: Vec<Entry>,
    statistics: Statistics,
}

impl Finder {
    /// The roots that these rays lead to, sorted and distinct. Every ray is followed with at least
    /// the given level of care.
    pub fn find(&self, rays: Range<u64>, care: u8) -> (Vec<Entry>, Statistics) {
        let count = (rays.end - rays.start) as usize;
        let mut statistics = Statistics { rays: count as u64, ..Statistics::default() };
        let (starts, trusted) = self.walk(rays.clone(), &mut statistics);
        let mut stretch = Stretch {
            finder: self,
            first_ray: rays.start,
            starts,
            rays: vec![(care, Fate::Lost); count],
            hits: Vec::with_capacity(count),
            entries: Vec::with_capacity(count * 5 / 8),
            statistics,
        };
        let starved = care < self.starved_below;
        let first_pass = if starved { Care::starved() } else { Care::level(care) };
        stretch.follow(&(0..count as u32).collect::<Vec<_>>(), first_pass, care == 0);
        let doubtful = if starved { stretch.suspects().len() } else { stretch.repair() };

        let Stretch { mut entries, mut statistics, hits, rays, .. } = stretch;
        let unwanted = hits.iter().filter(|hit| !hit.wanted).count();
        let at_cofactor = rays.iter().filter(|(_, fate)| *fate == Fate::Cofactor).count();
        statistics.lower_type = (unwanted + at_cofactor) as u64;
        statistics.doubtful = if trusted { doubtful } else { count } as u64;
        Entry::sort_distinct(&mut entries);
        (entries, statistics)
    }
}

impl Stretch<'_> {
    /// Follows suspects with more and more care. Returns how many remain when there is no more.
    fn repair(&mut self) -> usize {
        loop {
            let suspects = self.suspects();
            let level_of = |ray: &u32| self.rays[*ray as usize].0;
            let lowest = suspects.iter().map(level_of).min();
            let Some(level) = lowest.filter(|level| level + 1 < Care::LEVELS) else {
                return suspects.len();
            };
            let again: Vec<_> = suspects.into_iter().filter(|ray| level_of(ray) == level).collect();
            for &ray in &again {
                self.rays[ray as usize] = (level + 1, Fate::Lost);
            }
            let mut before: Vec<_> = self
                .hits
                .extract_if(.., |hit| self.rays[hit.ray as usize].1 == Fate::Lost)
                .map(|hit| (hit.ray, hit.point))
                .collect();
            before.sort_unstable();
            let kept = self.hits.len();
            self.follow(&again, Care::level(level + 1), false);
            let changed = |hit: &&Hit| before.binary_search(&(hit.ray, hit.point)).is_err();
            let strayed = self.hits[kept..].iter().filter(changed).count() as u64;
            self.statistics.strayed += strayed;
            self.statistics.retraced += again.len() as u64;
        }
    }

    /// Rays that are lost, that share a root with a ray of their own phase, or that were followed
    /// without care and have no partner. (Near the ends of a stretch, the partner is often outside.)
    fn suspects(&mut self) -> Vec<u32> {
        let lost = |ray: &u32| self.rays[*ray as usize].1 == Fate::Lost;
        let mut suspects: Vec<_> = (0..self.rays.len() as u32).filter(lost).collect();
        self.hits.sort_by_key(|hit| hit.point);
        // Real roots come in the order of their rays. So between the outermost two, each has its own
        // ray in this stretch, and a stray ray that ends there is seen as a second hit.
        let mut real = self.hits.iter().map(|hit| hit.point).filter(|point| point.im == 0);
        let outermost = [real.next(), real.next_back()];
        for hits in self.hits.chunk_by(|a, b| a.point == b.point) {
            match hits {
                [a, b] if a.ray % 2 != b.ray % 2 && a.point.im != 0 => {}
                [only] if only.point.im == 0 && !outermost.contains(&Some(only.point)) => {}
                [only] if self.rays[only.ray as usize].0 > 0 => {}
                _ => suspects.extend(hits.iter().map(|hit| hit.ray)),
            }
        }
        suspects
    }

    /// Follows the rays to the grid points of their roots.
    fn follow(&mut self, rays: &[u32], care: Care, pair_up: bool) {
        let (finder, statistics) = (self.finder, &mut self.statistics);
        let starts = rays.iter().filter_map(|&ray| Some((ray, self.starts[ray as usize]?)));
        let mut arrivals = Vec::with_capacity(rays.len());
        finder.descend(self.first_ray, starts, care, statistics, |ray, end| match end {
            End::Near(approach) => arrivals.push((ray, approach)),
            End::Cofactor => self.rays[ray as usize].1 = Fate::Cofactor,
        });

        let (approaches, members) = meetings(&arrivals, pair_up);
        let polished = finder.polish(&approaches, statistics);
        let points: Vec<_> = polished.iter().flatten().copied().collect();
        let mut settled = finder.settle(&points, statistics).into_iter();
        for (point, rays) in polished.iter().zip(members) {
            let (point, wanted) = match point.and_then(|_| settled.next()) {
                Some(Settled::Root(point, record)) => {
                    self.entries.push(Entry { point, record });
                    (point, true)
                }
                Some(Settled::LowerType(point)) => (point, false),
                _ => continue,
            };
            for ray in rays.into_iter().flatten() {
                self.rays[ray as usize].1 = Fate::Hit;
                self.hits.push(Hit { point, ray, wanted });
            }
        }
    }
}

/// Sorts arrivals by Re. If `pair_up`, two that seem to be at one root come out as one approach with
/// both rays, and are polished once. A pair that is missed costs only time.
fn meetings(arrivals: &[(u32, Approach)], pair_up: bool) -> (Vec<Approach>, Vec<[Option<u32>; 2]>) {
    // All of a stretch is near its first point, so the offset from there keeps the digits that differ.
    let origin = arrivals.first().map(|(_, approach)| approach.position).unwrap_or_default();
    let key = |(index, (_, approach)): (usize, &(u32, Approach))| {
        (approach.position.offset(&origin).re, index)
    };
    let mut order: Vec<_> = arrivals.iter().enumerate().map(key).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    let (mut approaches, mut members) = (Vec::<Approach>::new(), Vec::<[Option<u32>; 2]>::new());
    for (ray, approach) in order.into_iter().map(|(_, index)| arrivals[index]) {
        let met = |other: &Approach| {
            modulus(other.position.offset(&approach.position))
                < MEETING * (other.error + approach.error)
        };
        let recent =
            approaches.iter_mut().zip(&mut members).rev().take(if pair_up { 4 } else { 0 });
        match recent.filter(|(_, rays)| rays[1].is_none()).find(|(other, _)| met(other)) {
            Some((other, rays)) => {
                rays[1] = Some(ray);
                if approach.error < other.error {
                    *other = approach;
                }
            }
            None => {
                approaches.push(approach);
                members.push([Some(ray), None]);
            }
        }
    }
    (approaches, members)
}
