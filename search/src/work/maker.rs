//! Makes one shard, with nothing but the cuts: follows the rays that reach its strip, and writes
//! the roots that lie there.

use super::cuts::Cuts;
use super::disk::keep;
use super::job::Jobs;
use super::ledger::{Ledger, Order};
use super::pair::Pair;
use super::rays::{Rays, pieces};
use super::reach::{LEAF, MARGIN, reach};
use super::runs::Runs;
use super::settings::Settings;
use super::shards::Shards;
use crate::error::Result;
use crate::roots::{End, Form, Found, Polynomial, STRETCH};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::time::Instant;

/// Hears how much is done, in points. One shard's calls add up to [`Shards::points`].
pub type Advance<'a> = &'a (dyn Fn(u64) + Sync);

#[derive(Clone)]
pub struct Maker {
    pub(super) shards: Shards,
    pub(super) cuts: Cuts,
    form: Form,
    settings: Settings,
    /// For every ray, whatever the order says.
    pub least_care: u8,
}

/// What the stretches of a shard have shown so far. Rays are those of the polynomial searched.
#[derive(Default)]
struct Tally {
    ledger: Ledger,
    hits: u64,
    elsewhere: BTreeMap<u64, Vec<Range<u64>>>,
    doubtful: Vec<Range<u64>>,
}

impl Maker {
    /// The first in a work folder works out the cuts.
    pub fn new(shards: &Shards, form: Form, settings: &Settings) -> Result<Maker> {
        let cuts = Cuts::of(shards, settings)?;
        Ok(Maker { shards: shards.clone(), cuts, form, settings: *settings, least_care: 0 })
    }

    /// Whether a pair has a point in the range of these shards, going by its ends.
    pub(super) fn touches(&self, pair: &Pair, shards: &[u64]) -> bool {
        pair.span.is_some_and(|(first, last)| {
            let next = shards.partition_point(|&shard| shard < self.cuts.shard_of(first));
            shards.get(next).is_some_and(|&shard| shard <= self.cuts.shard_of(last))
        })
    }

    /// Makes a shard and its ledger, on the threads of the current pool. Points beyond `memory`
    /// bytes wait on disk.
    pub fn make(&self, index: u64, memory: u64, advance: Advance) -> Result<Ledger> {
        self.make_from(index, None, memory, advance)
    }

    /// The same, taking the roots of some rays from their jobs. The repair trusts no job.
    pub(super) fn make_from(
        &self,
        index: u64,
        jobs: Option<&Jobs>,
        memory: u64,
        advance: Advance,
    ) -> Result<Ledger> {
        let (shards, strip) = (&self.shards, self.cuts.strip(index));
        let mut order = shards.order(index).unwrap_or_default();
        order.care = order.care.max(self.least_care);
        let sources = jobs.filter(|jobs| order.round == 0 && jobs.count > 0);
        let runs = Runs::new(&shards.folder, memory);

        let (mut tally, mut from_jobs) = (Tally::default(), Rays::default());
        if let Some(Jobs { plan, rays, needed, .. }) = sources {
            from_jobs = rays.clone();
            for (job, pair, note) in
                needed.iter().filter(|(_, pair, _)| self.touches(pair, &[index]))
            {
                runs.add_pair(pair, &strip)?;
                tally.doubtful.extend((note.statistics.doubtful > 0).then(|| plan.rays(*job)));
            }
        }
        let (all, factor) = (Polynomial::new(shards.set, self.form).rays(), self.factor());
        let mut wanted = Rays::default();
        if from_jobs.len() < all {
            let margin = match order.care {
                0 => self.settings.margin,
                care => MARGIN * 4f64.powi(care.into()),
            };
            let reached = reach(shards.set, &strip, margin, self.settings.instructions);
            wanted = reached.with(&order.extra).finer(factor).without(&from_jobs);
        }
        let tally = self.search(index, &wanted, &order, &runs, tally, advance)?;

        let slot = shards.slot(index);
        let mut writer = slot.create()?;
        runs.merge(|entries| writer.write(entries))?;
        let was_merged = jobs.is_some_and(|jobs| jobs.plan.marker(index, shards.count).exists());
        let is_ours =
            |old| was_merged || shards.ledger(index).is_some_and(|ledger| ledger.sha256 == old);
        let Pair { points, real, sha256, .. } = writer.commit(is_ours)?;

        let simple = |ranges: Vec<_>| Rays::from_iter(ranges).coarser(factor);
        let ledger = Ledger {
            points,
            real,
            sha256,
            cut: *strip.start(),
            order,
            followed: wanted.with(&from_jobs).coarser(factor),
            elsewhere: tally.elsewhere.into_iter().map(|(to, rays)| (to, simple(rays))).collect(),
            doubtful: simple(tally.doubtful),
            hits: sources.is_none().then_some(tally.hits),
            ..tally.ledger
        };
        keep(&shards.ledger_path(index), &ledger).map(|()| ledger)
    }

    /// The rays of the polynomial searched, for each of the simple one.
    fn factor(&self) -> u64 {
        let rays = |form| Polynomial::new(self.shards.set, form).rays();
        rays(self.form) / rays(Form::Simple)
    }

    /// Follows the rays, and adds to `runs` the roots that lie in the shard.
    fn search(
        &self,
        index: u64,
        rays: &Rays,
        order: &Order,
        runs: &Runs,
        tally: Tally,
        advance: Advance,
    ) -> Result<Tally> {
        let (finder, strip) =
            (self.settings.finder(self.shards.set, self.form), self.cuts.strip(index));
        let (doubted, leaf) = (order.doubted.finer(self.factor()), LEAF * self.factor());
        let (total, points) = (u128::from(rays.len()), u128::from(self.shards.points()));
        let share = |rays: u64| (points * u128::from(rays) / total) as u64;
        if total == 0 {
            advance(self.shards.points());
        }
        let tally = Mutex::new(tally);
        rays.iter().flat_map(|rays| pieces(rays, STRETCH)).par_bridge().try_for_each(|rays| {
            let start = Instant::now();
            let care =
                order.care.max(if doubted.meets(rays.clone()) { order.doubted_care } else { 0 });
            let Found { entries, ends, statistics } = finder.follow(rays.clone(), care);
            let first = entries.partition_point(|entry| *strip.start() > { entry.point.re });
            let inside = first
                ..first
                    + entries[first..].partition_point(|entry| *strip.end() >= { entry.point.re });
            let (mut hits, mut elsewhere) = (0, Vec::new());
            for (ray, end) in rays.clone().zip(ends) {
                match end {
                    End::Root(root) if inside.contains(&(root as usize)) => hits += 1,
                    End::Root(root) => {
                        let arc = (self.cuts.shard_of(entries[root as usize].point.re), ray / leaf);
                        elsewhere.extend(Some(arc).filter(|arc| elsewhere.last() != Some(arc)));
                    }
                    _ => {}
                }
            }
            elsewhere.sort_unstable();
            elsewhere.dedup();
            runs.add(&entries[inside])?;

            let mut tally = tally.lock().expect("no thread panics");
            let before = tally.ledger.statistics.rays;
            tally.ledger.statistics.add(&statistics);
            tally.ledger.seconds += start.elapsed().as_secs_f64();
            tally.hits += hits;
            tally.doubtful.extend((statistics.doubtful > 0).then_some(rays));
            for (shard, arc) in elsewhere {
                tally.elsewhere.entry(shard).or_default().push(arc * leaf..(arc + 1) * leaf);
            }
            advance(share(tally.ledger.statistics.rays) - share(before));
            Result::Ok(())
        })?;
        Ok(tally.into_inner().expect("no thread panics"))
    }
}
