//! Turns the jobs' files into shards.

use super::blend::{blend, overlaps};
use super::pair::{Condition, ENTRY_BYTES, Pair};
use super::{Plan, Settings, Shards, cuts, in_turn, require_space};
use crate::error::{At, Error, Result};
use mandelcert_cli::{Progress, grouped, note};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

/// A merge computes up to this many lost jobs itself. With more, it was started too early.
const MOST_LOST: usize = 16;

pub struct Merge<'a> {
    pub(super) plan: &'a Plan,
    pub(super) shards: &'a Shards,
    pub(super) settings: &'a Settings,
    /// Of Re, by shard.
    ranges: Vec<RangeInclusive<u128>>,
    /// The jobs and the shards that this process has written or has read in full.
    pub(super) sound_jobs: BTreeMap<u64, Pair>,
    pub(super) sound_shards: BTreeMap<u64, Pair>,
}

impl<'a> Merge<'a> {
    pub fn new(plan: &'a Plan, shards: &'a Shards, settings: &'a Settings) -> Self {
        let ranges = cuts::ranges(plan.set, shards.count);
        Merge {
            plan,
            shards,
            settings,
            ranges,
            sound_jobs: BTreeMap::new(),
            sound_shards: BTreeMap::new(),
        }
    }

    /// An empty file that says that the shard holds what the plan's jobs now hold.
    fn marker(&self, shard: u64) -> PathBuf {
        self.plan.folder().join(format!("merged_{shard}_of_{}", self.shards.count))
    }

    /// Checks the jobs that are `needed`, judging by their headers, and returns those that are lost.
    pub fn lost_jobs(&mut self, needed: impl Fn(&Pair) -> bool + Sync) -> Result<Vec<u64>> {
        let unknown: Vec<_> =
            (0..self.plan.jobs).filter(|job| !self.sound_jobs.contains_key(job)).collect();
        let progress =
            Progress::new(format!("{}: checking", self.plan.set), unknown.len() as u64, "jobs");
        let inspect = |&job: &u64| {
            let slot = self.plan.slot(job);
            let condition = match slot.inspect(false)? {
                Condition::Sound(pair) if !needed(&pair) => None,
                Condition::Sound(_) => Some(slot.inspect(true)?),
                other => Some(other),
            };
            progress.advance(1);
            Ok(condition)
        };
        let conditions: Vec<_> = unknown.par_iter().map(inspect).collect::<Result<_>>()?;
        drop(progress);
        let mut lost = Vec::new();
        for (job, condition) in unknown.into_iter().zip(conditions) {
            match condition {
                Some(Condition::Sound(pair)) => drop(self.sound_jobs.insert(job, pair)),
                Some(Condition::Damaged(cause)) => {
                    note(cause);
                    lost.push(job);
                }
                Some(Condition::Missing) => lost.push(job),
                None => {}
            }
        }
        Ok(lost)
    }

    /// Computes jobs that are lost.
    pub fn compute(&mut self, jobs: &[u64]) -> Result<()> {
        let pairs = self.plan.compute(jobs, self.settings)?;
        self.replace(jobs.iter().copied().zip(pairs))
    }

    /// Takes in new files of jobs. The shards that they reach into need a new merge.
    pub(super) fn replace(&mut self, jobs: impl Iterator<Item = (u64, Pair)>) -> Result<()> {
        let mut outdated = BTreeSet::new();
        for (job, pair) in jobs {
            if let Some((first, last)) = pair.span {
                let shard_of = |x: u128| self.ranges.partition_point(|re| *re.end() < x) as u64;
                outdated.extend(shard_of(first)..=shard_of(last));
            }
            self.sound_jobs.insert(job, pair);
        }
        for shard in outdated {
            self.sound_shards.remove(&shard);
            let marker = self.marker(shard);
            match std::fs::remove_file(&marker) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                removed => removed.at(&marker)?,
            }
        }
        Ok(())
    }

    /// Makes sure of the jobs that are `needed`.
    pub(super) fn gather(&mut self, needed: impl Fn(&Pair) -> bool + Sync) -> Result<()> {
        let lost = self.lost_jobs(needed)?;
        let Some(first) = lost.first() else { return Ok(()) };
        let (count, jobs) = (grouped(lost.len() as u64), grouped(self.plan.jobs));
        let problem = format!(
            "{}: {count} of {jobs} jobs are missing or damaged, from job {first} on",
            self.plan.folder().display()
        );
        if lost.len() > MOST_LOST {
            return Err(Error::Incomplete(format!(
                "{problem}: `search status` lists them, and `search run` computes them"
            )));
        }
        note(format_args!("{problem}: computing them"));
        self.compute(&lost)
    }

    /// Writes those of these shards that are missing, damaged or out of date.
    pub fn merge(&mut self, shards: Range<u64>) -> Result<()> {
        let unknown: Vec<_> =
            shards.clone().filter(|shard| !self.sound_shards.contains_key(shard)).collect();
        let inspect = |&shard: &u64| match self.marker(shard).exists() {
            true => Ok(self.shards.slot(shard).inspect(true)?.sound()),
            false => Ok(None),
        };
        let found: Vec<_> = unknown.par_iter().map(inspect).collect::<Result<_>>()?;
        let mut wanted = Vec::new();
        for (shard, pair) in unknown.into_iter().zip(found) {
            match pair {
                Some(pair) => drop(self.sound_shards.insert(shard, pair)),
                None => wanted.push(shard),
            }
        }
        if wanted.is_empty() {
            return Ok(());
        }

        let ranges: Vec<_> =
            wanted.iter().map(|&shard| self.ranges[shard as usize].clone()).collect();
        let sound = self.sound_shards.len();
        self.gather(|job| {
            let next =
                ranges.partition_point(|re| job.span.is_some_and(|(first, _)| *re.end() < first));
            ranges.get(next).is_some_and(|re| overlaps(job, re))
        })?;
        if self.sound_shards.len() < sound {
            return self.merge(shards); // A job that was lost has outdated more of them.
        }
        let points = (self.plan.set.count() / 2).div_ceil(self.shards.count) * wanted.len() as u64;
        require_space(&self.shards.folder, points * ENTRY_BYTES, "the shards")?;

        let progress = Progress::new(format!("{}: merging", self.plan.set), points, "points");
        let memory = self.settings.share(wanted.len());
        let written = in_turn(&wanted, |&shard| {
            let (re, slot) = (self.ranges[shard as usize].clone(), self.shards.slot(shard));
            let pair = blend(self.sound_jobs.values(), re, &slot, memory, |n| progress.advance(n))?;
            std::fs::write(self.marker(shard), "").at(&self.marker(shard))?;
            Ok(pair)
        })?;
        self.sound_shards.extend(wanted.into_iter().zip(written));
        Ok(())
    }
}
