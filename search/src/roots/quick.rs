//! Finds the roots of one stretch with one descent each, and leaves the last check to a count.
//!
//! The odd rays end at all the non-real roots, each at its own. So a ray that strays ends at the
//! root of another, which shows if that one is in the same stretch.

use super::batch::Batch;
use super::descent::{Care, Outcome};
use super::settle::Settled;
use super::sorting::sort_places;
use super::statistics::Statistics;
use super::walk::{Line, Start};
use super::{Entry, Finder};
use crate::numbers::{Position, Rung};
use mandelcert_kernel::Point;
use std::cell::RefCell;
use std::ops::Range;

/// A ray that ends on the real axis starts within this many times |P / P'| of it.
const AXIS_DEPTH: f64 = 32.0;

/// Rays, and where each ended.
#[derive(Default)]
struct Hits {
    rays: Vec<u32>,
    settled: Vec<Settled>,
    /// The places of those that count, in the order of their points.
    sorted: Vec<u64>,
    approaches: Vec<Position>,
}

thread_local! {
    /// Kept for the thread's next stretch, to spare page faults.
    static ROOM: RefCell<(Vec<Start>, Hits)> = RefCell::default();
}

impl Finder {
    /// The roots of the odd rays among these, and the real roots of all, sorted and distinct.
    /// Others may come too. Very seldom one is missing.
    pub fn find_quickly(&self, rays: Range<u64>) -> (Vec<Entry>, Statistics) {
        let mut statistics = Statistics::default();
        let usual = !self.polynomial.full && self.starved_below == 0;
        let quickly = |(starts, hits): &mut (Vec<Start>, Hits)| {
            let line = self.walk(rays.clone(), starts, &mut statistics)?;
            self.follow_once(&line, hits, &mut statistics)
        };
        if let Some(entries) = usual.then(|| ROOM.with_borrow_mut(quickly)).flatten() {
            return (entries, Statistics { rays: rays.end - rays.start, ..statistics });
        }
        let (entries, thorough) = self.find(rays, 0);
        statistics.add(&thorough);
        (entries, statistics)
    }

    /// Gives up if one more level of care leaves a ray without a root of its own.
    fn follow_once(
        &self,
        line: &Line,
        hits: &mut Hits,
        statistics: &mut Statistics,
    ) -> Option<Vec<Entry>> {
        let is_needed = |&ray: &u32| {
            let Start { offset, quotient } = line.starts[ray as usize];
            let height = line.height(offset);
            line.is_odd(ray) || height * height < AXIS_DEPTH * AXIS_DEPTH * quotient.norm_sqr()
        };
        let mut rays: Vec<_> = (0..line.starts.len() as u32).filter(is_needed).collect();
        hits.rays.clear();
        hits.settled.clear();
        for level in 0..2 {
            statistics.retraced += if level > 0 { rays.len() as u64 } else { 0 };
            rays = self.hit(line, rays, Care::level(level), hits, statistics);
            rays.extend(hits.sort(line));
            if rays.is_empty() {
                let entries = hits.entries();
                statistics.lower_type = (hits.sorted.len() - entries.len()) as u64;
                return Some(entries);
            }
        }
        None
    }

    /// Follows the rays, each on the first rung that resolves it. Returns those that are lost.
    fn hit(
        &self,
        line: &Line,
        mut rays: Vec<u32>,
        care: Care,
        hits: &mut Hits,
        statistics: &mut Statistics,
    ) -> Vec<u32> {
        let (mut next, mut lost) = (Some(line.rung), Vec::new());
        while let Some(rung) = next.filter(|_| !rays.is_empty()) {
            let mut batch = Batch::new(&line.chart, rung, self.instructions);
            let (first, mut blurred) = (hits.rays.len(), Vec::new());
            hits.approaches.clear();
            self.descend(
                line,
                &mut batch,
                &rays,
                care,
                statistics,
                #[inline(always)]
                |ray, outcome, batch, lane| match outcome {
                    Outcome::Near(step) => {
                        let may_be_real =
                            || rung > Rung::Binary64 || line.height(batch.offset(lane)) < step;
                        if line.is_odd(ray) || may_be_real() {
                            hits.rays.push(ray);
                            hits.approaches.push(batch.positions.get(lane));
                        }
                    }
                    Outcome::Blurred => blurred.push(ray),
                    Outcome::Cofactor | Outcome::Lost => lost.push(ray),
                },
            );
            self.polish(&mut batch, &hits.approaches, &mut hits.settled, statistics);
            let ends = hits.rays[first..].iter().zip(&hits.settled[first..]);
            lost.extend(ends.filter(|(_, end)| matches!(end, Settled::Lost)).map(|(ray, _)| ray));
            (rays, next) = (blurred, rung.next());
        }
        lost.append(&mut rays);
        lost
    }
}

impl Hits {
    /// Sorts the hits. Those that share a root are struck out, and their rays returned.
    fn sort(&mut self, line: &Line) -> Vec<u32> {
        let Hits { rays, settled, sorted, .. } = self;
        let counts = |place: usize, point: &Point| point.im == 0 || line.is_odd(rays[place]);
        let point = |place: usize| settled[place].point().filter(|point| counts(place, point));
        let shared = sort_places(settled.len(), point, sorted);
        shared.iter().for_each(|&place| settled[place] = Settled::Lost);
        shared.into_iter().map(|place| rays[place]).collect()
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.sorted.len());
        for &place in &self.sorted {
            if let Settled::Root(point, record) = self.settled[place as usize] {
                entries.push(Entry { point, record });
            }
        }
        entries
    }
}
