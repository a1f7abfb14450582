//! Counts the shards against the formula, looks again for what is missing, and clears up.

use super::disk::sweep;
use super::pair::Pair;
use super::plan::list;
use super::{Merge, Note, Plan, Shards};
use crate::error::{At, Error, Result};
use crate::roots::Care;
use mandelcert_certificates::nset;
use mandelcert_cli::{grouped, note};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::path::Path;

/// A set that is complete on disk.
pub struct Outcome {
    pub shards: Vec<Pair>,
    /// Of the jobs that it was merged from.
    pub notes: Vec<Note>,
}

impl Merge<'_> {
    /// Merges and repairs until the shards hold every root. The jobs' files stay.
    pub fn finish(mut self) -> Result<Outcome> {
        let mut missing = self.merge_and_count()?;
        if missing > 0 {
            // The repair needs every job, and one that is damaged may be the whole cause.
            self.gather(|_| true)?;
            missing = self.merge_and_count()?;
        }
        for care in 1..Care::LEVELS {
            missing = self.repair(missing, care)?;
        }
        if missing > 0 {
            let (set, folder) = (self.plan.set, self.plan.folder());
            let (missing, all) = (grouped(missing), grouped(set.count()));
            return Err(Error::Incomplete(format!(
                "{set}: {missing} of {all} roots are missing, though every job was searched again; \
                 the shards and the jobs in {} are kept",
                folder.display(),
            )));
        }
        self.check_seams()?;
        let notes = (0..self.plan.jobs).filter_map(|job| self.plan.note(job)).collect();
        Ok(Outcome { shards: self.sound_shards.into_values().collect(), notes })
    }

    /// Brings the shards up to date, and returns how many roots they lack.
    fn merge_and_count(&mut self) -> Result<u64> {
        self.merge(0..self.shards.count)?;
        let (set, found) =
            (self.plan.set, self.sound_shards.values().map(Pair::roots).sum::<u64>());
        set.count().checked_sub(found).ok_or_else(|| {
            let (folder, expected) = (self.plan.folder(), set.count());
            Error::Incomplete(format!(
                "{}: the jobs hold {found} roots, but {set} has only {expected}; `checker verify` names the false ones",
                folder.display(),
            ))
        })
    }

    /// Searches jobs again with more care, until no root is missing: first all that have doubtful
    /// rays, then the others in growing batches, beginning with those where most rays strayed.
    fn repair(&mut self, mut missing: u64, care: u8) -> Result<u64> {
        if missing == 0 {
            return Ok(0);
        }
        let noted = |job| (job, self.plan.note(job).unwrap_or_default());
        // A run that was stopped, or gave up, has already tried some jobs at a lower level. The last
        // level is tried every time, as the settings may have changed.
        let untried = |(_, note): &(u64, Note)| note.care < care || care + 1 == Care::LEVELS;
        let mut jobs: Vec<_> = (0..self.plan.jobs).map(noted).filter(untried).collect();
        jobs.sort_by_key(|(_, note)| Reverse((note.statistics.doubtful, note.statistics.strayed)));
        let mut length =
            jobs.iter().filter(|(_, note)| note.statistics.doubtful > 0).count().max(1);
        let mut rest = &jobs[..];
        while missing > 0 && !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(length.min(rest.len()));
            length *= 2;
            note(format_args!(
                "{}: {} roots are missing: searching {} of {} jobs again, with care level {care}",
                self.plan.set,
                grouped(missing),
                grouped(batch.len() as u64),
                grouped(self.plan.jobs),
            ));
            let before: Vec<_> =
                batch.iter().map(|(job, _)| (*job, self.sound_jobs.get(job).cloned())).collect();
            let after = self.plan.compute_again(&before, care, self.settings)?;
            self.replace(before.iter().map(|(job, _)| *job).zip(after))?;
            missing = self.merge_and_count()?;
        }
        Ok(missing)
    }

    /// The checker wants a gap in Re between shards. Two roots that close to a cut are all but
    /// impossible, but must not go unnoticed.
    fn check_seams(&self) -> Result<()> {
        let gap = u128::from(nset::separation(self.plan.set));
        let spans: Vec<_> =
            self.sound_shards.values().filter_map(|pair| Some((pair.span?, &pair.path))).collect();
        match spans.windows(2).find(|two| two[1].0.0.saturating_sub(two[0].0.1) < gap) {
            None => Ok(()),
            Some(two) => Err(Error::Incomplete(format!(
                "{}: starts too near the end of {}: remove the shards, and merge with another --shards",
                two[1].1.display(),
                two[0].1.display(),
            ))),
        }
    }
}

/// Removes the set's jobs, and what killed processes left. Call it only once the shards are complete.
pub fn tidy(out: &Path, shards: &Shards) -> Result<()> {
    for plan in Plan::found_in(out)?.iter().filter(|plan| plan.set == shards.set) {
        let folder = plan.folder();
        // Files go faster side by side. Whatever stays is removed, or reported, with the folder.
        list(&folder)?.par_iter().for_each(|name| drop(std::fs::remove_file(folder.join(name))));
        std::fs::remove_dir_all(&folder).at(&folder)?;
    }
    // This fails, as it should, while another set has jobs there.
    let _ = std::fs::remove_dir(out.join("jobs"));
    sweep(&shards.folder)
}
