//! Finds the roots of one fan with one descent each, and leaves the last check to a count.
//!
//! The odd rays end at all the non-real roots, each at its own. So a ray that strays ends at the
//! root of another, which shows if that one is in the same fan. Of the two phases, theirs is the
//! quicker, as it keeps away from the commonest critical value, c.

use super::batch::Batch;
use super::descent::{Care, Outcome};
use super::settle::Settled;
use super::sorting::Sorted;
use super::statistics::Statistics;
use super::walk::{Line, Start};
use super::{Entry, Finder};
use crate::numbers::Position;
use mandelcert_kernel::Point;
use std::cell::RefCell;
use std::ops::Range;

/// A ray that ends on the real axis starts within this many times |P / P'| of it.
const AXIS_DEPTH: f64 = 32.0;
/// Rounding moves its end by less than this share of that |P / P'|.
const BLUR: f64 = 1.0 / 1024.0;

/// Rays, and where each ended.
#[derive(Default)]
struct Hits {
    rays: Vec<u32>,
    settled: Vec<Settled>,
    /// Those of odd rays, and those on the real axis.
    sorted: Sorted,
    /// Those of the last rays, until they are polished.
    approaches: Vec<Position>,
    /// So many of the first approaches need no step of Newton's.
    sharp: usize,
}

thread_local! {
    /// Kept for the thread's next fan, to spare page faults.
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

    /// Rays stray in crowds, since the critical values are much the same all over a fan. So at any
    /// sign of it, all are followed again with more care. Gives up if that does not help.
    fn follow_once(
        &self,
        line: &Line,
        hits: &mut Hits,
        statistics: &mut Statistics,
    ) -> Option<Vec<Entry>> {
        let every_other = |first: bool| (u32::from(first)..line.starts.len() as u32).step_by(2);
        let may_be_real = |&ray: &u32| {
            let Start { offset, quotient } = line.starts[ray as usize];
            let height = line.height(offset);
            height * height < AXIS_DEPTH * AXIS_DEPTH * quotient.norm_sqr()
        };
        let even: Vec<_> = every_other(line.is_odd(0)).filter(may_be_real).collect();
        for (attempt, care) in Care::unpaired().into_iter().enumerate() {
            hits.clear();
            let mut rays: Vec<_> = every_other(!line.is_odd(0)).collect();
            if attempt > 0 {
                statistics.retraced += (rays.len() + even.len()) as u64;
            } else {
                let mut rough = Vec::new();
                rays = self.shortcut(line, rays, care, statistics, |ray, offset, is_sharp| {
                    match is_sharp {
                        true => hits.approach(ray, Position::short(offset)),
                        false => rough.push((ray, offset)),
                    }
                });
                hits.sharp = hits.approaches.len();
                rough.into_iter().for_each(|(ray, z)| hits.approach(ray, Position::short(z)));
            }
            rays.extend(&even);
            let lost = self.hit(line, rays, care, hits, statistics);
            if lost == 0 && hits.sort(line) {
                let entries = hits.entries();
                statistics.lower_type = (hits.sorted.places().len() - entries.len()) as u64;
                return Some(entries);
            }
        }
        None
    }

    /// Follows the rays, each on the first rung that resolves it, and polishes all approaches.
    /// Returns how many rays are lost.
    fn hit(
        &self,
        line: &Line,
        mut rays: Vec<u32>,
        care: Care,
        hits: &mut Hits,
        statistics: &mut Statistics,
    ) -> usize {
        let (mut next, mut lost) = (Some(line.rung), 0);
        while let Some(rung) = next.filter(|_| rays.len() + hits.approaches.len() > 0) {
            let mut batch = Batch::new(&line.chart, rung, self.instructions);
            let mut blurred = Vec::new();
            self.descend(
                line,
                &mut batch,
                &rays,
                care,
                statistics,
                #[inline(always)]
                |ray, outcome, batch, lane| match outcome {
                    Outcome::Near(step) => {
                        let error = || step + BLUR * line.starts[ray as usize].quotient.l1_norm();
                        let may_be_real = || line.height(batch.offset(lane)) < error();
                        if line.is_odd(ray) || may_be_real() {
                            hits.approach(ray, batch.positions.get(lane));
                        }
                    }
                    Outcome::Blurred => blurred.push(ray),
                    Outcome::Cofactor | Outcome::Lost => lost += 1,
                },
            );
            let sharp = std::mem::take(&mut hits.sharp);
            self.polish(&mut batch, &hits.approaches, sharp, &mut hits.settled, statistics);
            hits.approaches.clear();
            (rays, next) = (blurred, rung.next());
        }
        lost + rays.len() + hits.settled.iter().filter(|end| matches!(end, Settled::Lost)).count()
    }
}

impl Hits {
    fn clear(&mut self) {
        self.rays.clear();
        self.settled.clear();
        self.approaches.clear();
    }

    #[inline(always)]
    fn approach(&mut self, ray: u32, position: Position) {
        self.rays.push(ray);
        self.approaches.push(position);
    }

    /// Sorts the hits. Returns whether no two share a root.
    fn sort(&mut self, line: &Line) -> bool {
        let Hits { rays, settled, sorted, .. } = self;
        let counts = |place: usize, point: &Point| point.im == 0 || line.is_odd(rays[place]);
        let point = |place: usize| settled[place].point().filter(|point| counts(place, point));
        sorted.sort(settled.len(), point)
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.sorted.places().len());
        for place in self.sorted.places() {
            if let Settled::Root(point, record) = self.settled[place] {
                entries.push(Entry { point, record });
            }
        }
        entries
    }
}
