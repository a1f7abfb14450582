//! Brings shards up to date: makes those that are missing, and repairs until the count is right.

use super::disk::{remove, require_space};
use super::job::Jobs;
use super::maker::Maker;
use super::pair::{Condition, Pair};
use super::plan::Plan;
use super::settings::{Settings, in_turn};
use super::shards::Shards;
use crate::error::{Error, Result};
use crate::roots::{Form, Statistics};
use mandelcert_certificates::nset;
use mandelcert_cli::{Progress, grouped, note};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// A merge searches the rays of up to this many lost jobs itself. With more, it was started too early.
const MOST_LOST: u64 = 16;

/// Shards that are sound on disk.
#[derive(Default)]
pub struct Outcome {
    pub shards: BTreeMap<u64, Pair>,
    /// Of the shards that this process made, the last time that it did.
    pub made: BTreeMap<u64, Statistics>,
    /// Of the jobs that it read.
    pub of_jobs: Statistics,
}

impl Outcome {
    pub fn roots(&self) -> u64 {
        self.shards.values().map(Pair::roots).sum()
    }
}

/// The caller holds a [`Presence`](super::Presence) for the shards.
pub struct Work<'a> {
    pub shards: &'a Shards,
    pub settings: &'a Settings,
    pub form: Form,
    /// Jobs to take roots from. They are of the same form.
    pub plan: Option<&'a Plan>,
    /// Whether nearly all the jobs have to be there.
    pub is_merge: bool,
}

impl Work<'_> {
    /// Makes and repairs until the shards hold every root.
    pub fn complete(&self) -> Result<Outcome> {
        let mut outcome = self.update(0..self.shards.count)?;
        while outcome.roots() != self.shards.set.count() {
            let ordered = self.shards.repair(outcome.roots())?;
            let jobs = self.plan.map(Jobs::none);
            self.make(&self.maker()?, &ordered, jobs.as_ref(), &mut outcome)?;
        }
        self.check_seams(&outcome).map(|()| outcome)
    }

    /// Brings one shard up to date. If all the others are there too, it is held to the count.
    pub fn one(&self, index: u64) -> Result<Outcome> {
        let (shards, mut outcome) = (self.shards, self.update(index..index + 1)?);
        let (set, expected) = (shards.set, shards.set.count());
        while let Some(all) = shards.all()? {
            let found = all.iter().map(Pair::roots).sum();
            if found < expected && shards.blame(index, found)? {
                self.make(&self.maker()?, &[index], None, &mut outcome)?;
                continue;
            }
            if found != expected {
                let (found, expected) = (grouped(found), grouped(expected));
                note(format_args!(
                    "{set}: all the shards are there, but hold {found} roots for {expected}: \
                     `search run` finds those at fault, and makes them again"
                ));
            }
            break;
        }
        Ok(outcome)
    }

    /// Makes those of these shards that are missing, damaged, cut otherwise, or ordered again.
    pub fn update(&self, indices: Range<u64>) -> Result<Outcome> {
        let (shards, mut outcome) = (self.shards, self.survey(indices.clone())?);
        let (set, is_whole) = (shards.set, outcome.shards.len() as u64 == shards.count);
        if is_whole && outcome.roots() == set.count() {
            return Ok(outcome);
        }
        let maker = self.maker()?;
        outcome.shards.retain(|&index, pair| {
            let strip = maker.cuts.strip(index);
            let fits = pair
                .span
                .is_none_or(|(first, last)| strip.contains(&first) && strip.contains(&last));
            if !fits {
                note(format_args!("{}: reaches beyond this shard's cuts", pair.path.display()));
            }
            fits && !shards.is_ordered(index)
        });
        let wanted: Vec<_> = indices.filter(|index| !outcome.shards.contains_key(index)).collect();
        if wanted.is_empty() {
            return Ok(outcome);
        }
        if !outcome.shards.is_empty() {
            let (done, all) = (outcome.shards.len(), outcome.shards.len() + wanted.len());
            let [done, all] = [done, all].map(|count| grouped(count as u64));
            note(format_args!("{set}: {done} of {all} shards are already done"));
        }
        let jobs =
            self.plan.map(|plan| plan.gather(|job| maker.touches(job, &wanted))).transpose()?;
        if let Some(jobs) = &jobs {
            self.admit(jobs)?;
            jobs.needed.iter().for_each(|(.., note)| outcome.of_jobs.add(&note.statistics));
        }
        self.make(&maker, &wanted, jobs.as_ref(), &mut outcome).map(|()| outcome)
    }

    fn maker(&self) -> Result<Maker> {
        Maker::new(self.shards, self.form, self.settings)
    }

    /// Reads in full the shards that are there.
    fn survey(&self, indices: Range<u64>) -> Result<Outcome> {
        let (shards, count) = (self.shards, indices.end - indices.start);
        let progress = Progress::new(format!("{}: checking", shards.set), count, "shards");
        let inspect = |index| {
            let condition = shards.slot(index).inspect(true)?;
            progress.advance(1);
            Ok(match condition {
                Condition::Sound(pair) => {
                    // A ledger that speaks of another file would mislead the repair.
                    if shards.ledger(index).is_some_and(|ledger| ledger.sha256 != pair.sha256) {
                        remove(&shards.ledger_path(index))?;
                    }
                    Some((index, pair))
                }
                Condition::Damaged(cause) => {
                    progress.suspend(|| note(cause));
                    None
                }
                Condition::Missing => None,
            })
        };
        let sound = indices.into_par_iter().map(inspect).filter_map(Result::transpose);
        Ok(Outcome { shards: sound.collect::<Result<_>>()?, ..Outcome::default() })
    }

    /// Says how many jobs there are, and stops a merge that lacks too many.
    fn admit(&self, Jobs { plan, count, first_lost, .. }: &Jobs) -> Result<()> {
        let (lost, all) = (plan.jobs - count, grouped(plan.jobs));
        let problem = format!(
            "{}: {} of {all} jobs are missing or damaged, from job {first_lost} on",
            plan.folder().display(),
            grouped(lost),
        );
        match lost {
            _ if !self.is_merge => {
                note(format_args!(
                    "{}: {} of {all} jobs are already done",
                    plan.set,
                    grouped(*count)
                ));
            }
            0 => {}
            1..=MOST_LOST => note(format_args!("{problem}: searching their rays")),
            _ => {
                return Err(Error::Incomplete(format!(
                    "{problem}: `search status` lists them, and `search run` does without them"
                )));
            }
        }
        Ok(())
    }

    fn make(
        &self,
        maker: &Maker,
        wanted: &[u64],
        jobs: Option<&Jobs>,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let (shards, count) = (self.shards, wanted.len() as u64);
        let label =
            format!("{}: {}", shards.set, if self.is_merge { "merging" } else { "searching" });
        let progress = Progress::new(label, shards.points() * count, "points");
        let memory = self.settings.share(wanted.len());
        let made = in_turn(wanted, |&index| {
            let advance = &|points| progress.advance(points);
            let ledger = match jobs {
                None => maker.make(index, memory, advance)?,
                jobs => maker.make_from(index, jobs, memory, advance)?,
            };
            Ok((shards.slot(index).read(false)?, ledger.statistics))
        })?;
        for (&index, (pair, statistics)) in wanted.iter().zip(made) {
            outcome.shards.insert(index, pair);
            outcome.made.insert(index, statistics);
        }
        Ok(())
    }

    /// Refuses unless there is disk for those of these shards that have no file.
    pub fn require_space(&self, indices: Range<u64>) -> Result<()> {
        let absent = indices.filter(|&index| self.shards.slot(index).file().is_none()).count();
        require_space(&self.shards.folder, absent as u64 * self.shards.bytes(), "the shards")
    }

    /// The checker wants a gap in Re between shards. Two roots that close to a cut are all but
    /// impossible, but must not go unnoticed.
    fn check_seams(&self, outcome: &Outcome) -> Result<()> {
        let gap = u128::from(nset::separation(self.shards.set));
        let mut spans: Vec<_> =
            outcome.shards.values().filter_map(|pair| Some((pair.span?, &pair.path))).collect();
        spans.sort_unstable();
        match spans.windows(2).find(|two| two[1].0.0.saturating_sub(two[0].0.1) < gap) {
            None => Ok(()),
            Some(two) => Err(Error::Incomplete(format!(
                "{}: starts too near the end of {}: move the shards away, and give another --shards",
                two[1].1.display(),
                two[0].1.display(),
            ))),
        }
    }
}
