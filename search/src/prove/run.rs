//! Makes shards and has them proved, repairs short counts, and has the reports combined.

use super::checker::{Answer, Checker, Key, failures};
use super::claim::{Claim, Shard, in_order};
use super::schedule::Share;
use super::workshop::{Scratch, Workshop, discard, disk_for};
use crate::error::{At, Error, Result};
use crate::text::{one_line, say};
use crate::work::{Presence, Shards, require_space, sweep};
use mandelcert_certificates::report::{Report, Step};
use mandelcert_cli::{Progress, bytes, counted, duration, note};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

/// A shard's report, its signature and its ledger, and its part of the combined report. A ledger
/// grows with the number of other shards that its rays end in.
fn report_bytes(shard: &Shard) -> u64 {
    (20 << 10) + 8 * shard.split.shards.count.min(1 << 14)
}

pub struct Prover<'a> {
    pub claim: &'a Claim,
    pub checker: &'a Checker,
    pub key: &'a Key,
    pub workshop: Workshop,
    /// If shards are discarded.
    pub scratch: Option<Scratch>,
}

impl Prover<'_> {
    /// Has these shards proved, unless they are so already, and says what the checker said.
    pub fn some(&self, shards: Vec<Shard>) -> Result<()> {
        let all = shards.len();
        let left = self.claim.left(shards, true);
        self.announce(&left, all)?;
        let answers = self.work(left)?;
        answers.iter().try_for_each(|answer| say(&answer.stdout))?;
        match answers.iter().filter(|answer| !answer.passed).count() {
            0 => Ok(()),
            rejected => Err(Error::Incomplete(format!("{} failed", counted(rejected, "shard")))),
        }
    }

    /// Has the whole claim proved. With `recheck`, files that have a report are hashed again.
    pub fn all(&self, recheck: bool, signers: &Path, report: &Path) -> Result<()> {
        let shards: Vec<_> = self.claim.shards().collect();
        let all = shards.len();
        let mut left = self.claim.left(shards, recheck);
        self.announce(&left, all)?;
        let (mut given_up, mut redone) = (BTreeSet::new(), BTreeSet::new());
        let answer = loop {
            self.work(left)?;
            left = self.repair(&mut given_up)?;
            if !left.is_empty() {
                continue;
            }
            let answer = self.combine(signers, report)?;
            if !answer.passed {
                left = self.refused(report, &mut redone)?;
            }
            if left.is_empty() {
                break answer;
            }
        };
        answer.stderr.lines().for_each(note);
        say(&answer.stdout)?;
        if !answer.passed {
            let cause = "the checker rejects the claim; the work is kept";
            return Err(Error::Incomplete(cause.into()));
        }
        for split in &self.claim.splits {
            split.shards.tidy()?;
            sweep(&split.reports)?;
            // Those that hold no shard go.
            let folders = split.shards.folder.ancestors().take(2).filter(|_| self.claim.discard);
            folders.for_each(|folder| drop(std::fs::remove_dir(folder)));
        }
        Ok(())
    }

    /// Says what time and disk the work will take, and refuses if that disk is not free.
    fn announce(&self, left: &[Shard], all: usize) -> Result<()> {
        let (budget, out) = (&self.workshop.budget, &self.claim.out);
        let (new, there): (Vec<&Shard>, Vec<_>) = left.par_iter().partition(|s| s.file().is_none());
        if left.len() < all {
            note(format_args!("found the reports of {}", counted(all - left.len(), "shard")));
        }
        if left.is_empty() {
            return Ok(());
        }
        let cost = |shard: &&Shard| self.workshop.cost(&shard.split.shards);
        let time = new.iter().flat_map(cost).chain(there.iter().map(|shard| cost(shard)[1]));
        let time = time.sum::<Duration>() / budget.cores as u32;
        let sizes = || new.iter().map(|shard| &shard.split.shards);
        let reports: u64 = left.iter().map(report_bytes).sum();
        let shards = match self.scratch {
            Some(_) => budget.peak(sizes().map(disk_for)),
            None => sizes().map(Shards::bytes).sum(),
        };
        note(format_args!(
            "{} to make and {} to check: expect about {} on {}, and {} of disk",
            counted(new.len(), "shard"),
            mandelcert_cli::grouped(left.len() as u64),
            duration(time),
            counted(budget.cores, "core"),
            bytes(shards + reports),
        ));
        self.claim.splits.iter().try_for_each(|split| sweep(&split.shards.folder))?;
        match &self.scratch {
            None => require_space(out, shards + reports, "the shards (see --discard)"),
            Some(scratch) => {
                let place = scratch.path().ancestors().nth(2).expect("it is two folders down");
                require_space(place, shards, "the shards in the making (see --disk)")?;
                require_space(out, reports, "the reports")
            }
        }
    }

    /// One round. A shard that the checker rejects does not hold up the others.
    fn work(&self, mut shards: Vec<Shard>) -> Result<Vec<Answer>> {
        in_order(&mut shards);
        // All threads work out the cuts, so that no task waits for one.
        let new = shards.iter().filter(|shard| shard.file().is_none());
        let splits: BTreeMap<_, _> = new.map(|s| (s.split.shards.set, &s.split.shards)).collect();
        splits.values().try_for_each(|shards| self.workshop.maker(shards).map(drop))?;

        let points = shards.iter().map(|shard| shard.split.shards.points()).sum();
        let (progress, answers) =
            (Progress::new("prove", points, "points"), Mutex::new(Vec::new()));
        let disk = |shard: &Shard| disk_for(&shard.split.shards);
        self.workshop.budget.run(&shards, disk, |&shard, share| {
            let answer = self.one(shard, share, &progress)?;
            if !answer.passed {
                progress.suspend(|| note(one_line(&answer.stdout)));
            }
            answers.lock().expect("no task holds the lock").push(answer);
            Ok(())
        })?;
        Ok(answers.into_inner().expect("no task holds the lock"))
    }

    /// A file in the set's folder is proved where it is, and is never discarded.
    fn one(&self, shard: Shard, share: Share, progress: &Progress) -> Result<Answer> {
        let (kept, index, file) = (&shard.split.shards, shard.index, shard.file());
        let verify =
            |path: &Path| self.checker.verify(path, &shard.split.reports, self.key, share.threads);
        let _presence = Presence::of_shard(kept, index)?;
        shard.make_way()?;
        if let Some(path) = file.as_ref().filter(|_| !kept.is_ordered(index)) {
            let answer = verify(path)?;
            if answer.passed {
                progress.advance(kept.points());
                return Ok(answer);
            }
            let cause = one_line(&answer.stdout);
            progress.suspend(|| note(format_args!("{cause}; making the shard again")));
        }

        let scratch = self.scratch.as_ref().filter(|_| file.is_none());
        let shards = scratch.map_or_else(|| kept.clone(), |scratch| scratch.take(kept));
        // The bar gives four fifths to the making, and the rest to the proof.
        let counted = std::sync::atomic::AtomicU64::new(0);
        let advance = |points: u64| {
            counted.fetch_add(points * 4 / 5, std::sync::atomic::Ordering::Relaxed);
            progress.advance(points * 4 / 5);
        };
        self.workshop.within(share, |memory| {
            let maker = self.workshop.maker(&shards)?;
            let mut roots = maker.make(index, memory, &advance)?.roots();
            // An only shard claims to be the whole set, so the checker would reject a short one.
            while shards.count == 1 && !self.remedy(&shards, roots)?.unwrap_or_default().is_empty()
            {
                roots = maker.make(index, memory, &|_| ())?.roots();
            }
            Ok(())
        })?;
        let answer = verify(&shards.slot(index).path)?;
        scratch.map(|_| discard(&shards, index)).transpose()?;
        progress.advance(kept.points().saturating_sub(counted.into_inner()));
        Ok(answer)
    }

    /// The shards to make again. `None`, after saying why, if all care is spent.
    fn remedy(&self, shards: &Shards, roots: u64) -> Result<Option<Vec<u64>>> {
        match shards.repair(roots) {
            Err(Error::Incomplete(cause)) => {
                note(cause);
                Ok(None)
            }
            again => again.map(Some),
        }
    }

    /// The shards at fault in the sets whose reports do not add up. `given_up` holds positions of
    /// sets in the claim.
    fn repair(&self, given_up: &mut BTreeSet<usize>) -> Result<Vec<Shard<'_>>> {
        let mut again = Vec::new();
        for (position, split) in self.claim.splits.iter().enumerate() {
            let Some(roots) = split.roots().filter(|_| !given_up.contains(&position)) else {
                continue;
            };
            match self.remedy(&split.shards, roots)? {
                Some(indices) => again.extend(indices.into_iter().map(|index| split.shard(index))),
                None => _ = given_up.insert(position),
            }
        }
        Ok(again)
    }

    fn combine(&self, signers: &Path, report: &Path) -> Result<Answer> {
        let folders: Vec<_> = self.claim.splits.iter().map(|split| split.reports.clone()).collect();
        self.checker.combine(&folders, &self.claim.sets, (self.key, signers), report)
    }

    /// The shards whose signed reports the rejection in `report` refuses. Each gets one more try.
    fn refused(&self, report: &Path, redone: &mut BTreeSet<String>) -> Result<Vec<Shard<'_>>> {
        let rejection = Report::parse(&std::fs::read(report).at(report)?);
        let refusals = rejection.into_iter().flat_map(failures).filter(|f| f.step == Step::Report);
        let again = refusals.filter_map(|failure| {
            let file = failure.file?;
            let shard = self.claim.named(Path::new(&file)).filter(Shard::has_passed)?;
            redone.insert(shard.name()).then_some(())?;
            note(format_args!("{file}: {}; that shard is done again", failure.message));
            Some(shard)
        });
        Ok(again.collect())
    }
}
