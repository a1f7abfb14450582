//! Finds the roots of one fan of rays: all quickly, then the suspects with more and more care.

use super::batch::Batch;
use super::descent::{Care, Outcome};
use super::pairs::{Approaches, Arrival};
use super::settle::Settled;
use super::statistics::Statistics;
use super::tally::{Fate, Tally};
use super::walk::{Line, Start};
use super::{Entry, Finder};
use crate::numbers::{Position, Rung};
use std::cell::RefCell;
use std::ops::Range;

/// The larger lists of a fan. Each thread keeps them for its next: the allocator would hand them
/// back to the system, whose page faults then take a tenth of the time.
#[derive(Default)]
struct Buffers {
    starts: Vec<Start>,
    arrivals: Vec<Arrival>,
    approaches: Approaches,
    settled: Vec<Settled>,
    tally: Tally,
}

thread_local! {
    static BUFFERS: RefCell<Buffers> = RefCell::default();
}

struct Fan<'a> {
    finder: &'a Finder,
    line: &'a Line<'a>,
    /// The level of care of each ray's latest descent.
    levels: Vec<u8>,
    settled: &'a mut Vec<Settled>,
    tally: &'a mut Tally,
    statistics: Statistics,
}

impl Finder {
    /// The roots that these rays lead to, sorted and distinct. Every ray is followed with at least
    /// the given level of care.
    pub fn find(&self, rays: Range<u64>, care: u8) -> (Vec<Entry>, Statistics) {
        BUFFERS.with_borrow_mut(|buffers| self.find_in(buffers, rays, care))
    }

    /// The same roots, and the one at which each ray ended.
    #[cfg(test)]
    pub fn ends(&self, rays: Range<u64>, care: u8) -> (Vec<Entry>, Vec<Option<Entry>>) {
        let mut buffers = Buffers::default();
        (self.find_in(&mut buffers, rays, care).0, buffers.tally.ends())
    }

    fn find_in(
        &self,
        buffers: &mut Buffers,
        rays: Range<u64>,
        care: u8,
    ) -> (Vec<Entry>, Statistics) {
        let Buffers { starts, arrivals, approaches, settled, tally } = buffers;
        let count = (rays.end - rays.start) as usize;
        let mut statistics = Statistics { rays: count as u64, ..Statistics::default() };
        let Some(line) = &self.walk(rays, starts, &mut statistics) else {
            statistics.doubtful = count as u64;
            return (Vec::new(), statistics);
        };
        tally.reset(count);
        let levels = vec![care; count];
        let mut fan = Fan { finder: self, line, levels, settled, tally, statistics };
        let (all, starved) = ((0..count as u32).collect(), care < self.starved_below);
        if starved {
            fan.follow(all, Care::starved(), line.rung);
        } else if care == 0 && line.rung == Rung::Binary64 {
            fan.follow_in_pairs(all, arrivals, approaches);
        } else {
            fan.follow(all, Care::level(care), line.rung);
        }
        let doubtful = if starved { fan.suspects() } else { fan.repair() };
        // Two rays that chose the same way at a critical point may lie in different fans. Then
        // neither is in doubt, and only the last level of care finds the root that they passed by.
        let is_last = care + 1 >= Care::LEVELS;
        if !starved {
            fan.explore(&if is_last { Vec::from_iter(0..count as u32) } else { doubtful.clone() });
        }
        let Fan { tally, mut statistics, .. } = fan;
        (statistics.doubtful, statistics.lower_type) = (doubtful.len() as u64, tally.unwanted());
        (tally.finish(is_last || !doubtful.is_empty()), statistics)
    }
}

impl<'a> Fan<'a> {
    fn suspects(&self) -> Vec<u32> {
        self.tally.suspects(&self.levels)
    }

    fn batch(&self, rung: Rung) -> Batch<'a> {
        Batch::new(&self.line.chart, rung, self.finder.instructions)
    }

    /// Follows suspects with more and more care. Returns those that remain when there is no more.
    fn repair(&mut self) -> Vec<u32> {
        loop {
            let mut suspects = self.suspects();
            let lowest = suspects.iter().map(|&ray| self.levels[ray as usize]).min();
            let Some(level) = lowest.filter(|level| level + 1 < Care::LEVELS) else {
                return suspects;
            };
            suspects.retain(|&ray| self.levels[ray as usize] == level);
            self.take_more_care(&suspects);
            let forget = |&ray: &u32| (ray, self.tally.decide(ray, Fate::Lost));
            let before: Vec<_> = suspects.iter().map(forget).collect();
            self.follow(suspects, Care::level(level + 1), self.line.rung);
            let strayed = |&&(ray, fate): &&_| ![fate, Fate::Lost].contains(&self.tally.fate(ray));
            self.statistics.strayed += before.iter().filter(strayed).count() as u64;
        }
    }

    /// Adds the roots on either side of these rays to the tally, and leaves their fates as they are.
    fn explore(&mut self, rays: &[u32]) {
        let fates: Vec<_> = rays.iter().map(|&ray| self.tally.fate(ray)).collect();
        for care in Care::on_either_side() {
            self.follow(rays.to_vec(), care, self.line.rung);
        }
        for (&ray, fate) in rays.iter().zip(fates) {
            self.tally.decide(ray, fate);
        }
    }

    fn take_more_care(&mut self, rays: &[u32]) {
        rays.iter().for_each(|&ray| self.levels[ray as usize] += 1);
        self.statistics.retraced += rays.len() as u64;
    }

    /// Follows the rays to the grid points of their roots, each on the first rung that resolves it.
    fn follow(&mut self, mut rays: Vec<u32>, care: Care, lowest_rung: Rung) {
        let mut next = Some(lowest_rung.max(care.lowest_rung));
        while let Some(rung) = next.filter(|_| !rays.is_empty()) {
            let (mut batch, mut approaches) = (self.batch(rung), Approaches::default());
            rays = self.descend(&mut batch, &rays, care, |ray, _, batch, lane| {
                approaches.push(batch.positions.get(lane), [ray; 2]);
            });
            self.polish(&mut batch, &mut approaches);
            next = rung.next();
        }
    }

    /// The first pass in the chart. It polishes nothing twice: rays that met go together, and those
    /// that the tally would only send back are followed again at once.
    fn follow_in_pairs(
        &mut self,
        mut rays: Vec<u32>,
        arrivals: &mut Vec<Arrival>,
        approaches: &mut Approaches,
    ) {
        let (mut batch, mut lone) = (self.batch(Rung::Binary64), Vec::new());
        arrivals.clear();
        arrivals.resize(rays.len(), Arrival::NONE);
        for level in 0..2 {
            let care = Care::level(level);
            let take = |&ray: &u32| std::mem::replace(&mut arrivals[ray as usize], Arrival::NONE);
            let before: Vec<_> =
                if level == 0 { Vec::new() } else { rays.iter().map(take).collect() };
            let blurred = self.descend(&mut batch, &rays, care, |ray, step, batch, lane| {
                arrivals[ray as usize] = Arrival { offset: batch.offset(lane), step };
            });
            self.follow(blurred, care, Rung::DoubleDouble);
            let strayed = |&(&ray, before): &(&u32, Arrival)| {
                arrivals[ray as usize].is_some() && !before.meets(&arrivals[ray as usize])
            };
            self.statistics.strayed += rays.iter().zip(before).filter(strayed).count() as u64;
            rays = approaches.take_pairs(&rays, arrivals);
            lone.extend(rays.extract_if(.., |&mut ray| {
                let Arrival { offset, step } = arrivals[ray as usize];
                level > 0 || self.line.height(offset) < step
            }));
            self.take_more_care(&rays);
        }
        for ray in lone {
            approaches.push(Position::short(arrivals[ray as usize].offset), [ray; 2]);
        }
        self.polish(&mut batch, approaches);
    }

    /// Tells `arrive` of each ray that comes near a root, with its last step and where it stands.
    /// Returns those that need a higher rung.
    #[inline(always)]
    fn descend(
        &mut self,
        batch: &mut Batch,
        rays: &[u32],
        care: Care,
        mut arrive: impl FnMut(u32, f64, &Batch, usize),
    ) -> Vec<u32> {
        let (Fan { finder, line, tally, statistics, .. }, mut blurred) = (self, Vec::new());
        finder.descend(
            line,
            batch,
            rays,
            care,
            statistics,
            #[inline(always)]
            |ray, end, batch, lane| match end {
                Outcome::Near(step) => arrive(ray, step, batch, lane),
                Outcome::Cofactor => _ = tally.decide(ray, Fate::Cofactor),
                Outcome::Blurred => blurred.push(ray),
                Outcome::Lost => {}
            },
        );
        blurred
    }

    /// Takes the approaches to the tally.
    fn polish(&mut self, batch: &mut Batch, Approaches { positions, rays }: &mut Approaches) {
        self.settled.clear();
        self.finder.polish(batch, positions, 0, self.settled, &mut self.statistics);
        positions.clear();
        for (&settled, rays) in self.settled.iter().zip(rays.drain(..)) {
            let fate = self.tally.enter(settled);
            for ray in rays {
                self.tally.decide(ray, fate);
            }
        }
    }
}
