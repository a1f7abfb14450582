//! The shards of a claim, and what the folder holds for each.
//!
//! Reports are only glanced at here, to see what is left to do. The checker judges them.

use super::workshop::disk_for;
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::work::{Count, Shards, list};
use mandelcert_certificates::report::{FileReport, Report, Verdict};
use mandelcert_certificates::{names, open_regular};
use mandelcert_cli::{Sets, bytes, move_aside, note};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The report of one shard takes a few thousand bytes.
const LONGEST_SHARD_REPORT: u64 = 1 << 20;

pub struct Claim {
    /// Absolute, so that no path looks like a flag.
    pub out: PathBuf,
    pub sets: Sets,
    pub splits: Vec<Split>,
    /// Whether new shards are deleted once they are proved.
    pub discard: bool,
}

/// One set.
pub struct Split {
    pub shards: Shards,
    /// The folder of its shards' reports.
    pub reports: PathBuf,
}

#[derive(Clone, Copy)]
pub struct Shard<'a> {
    pub split: &'a Split,
    pub index: u64,
}

fn read_report(path: &Path) -> Option<Report> {
    let (mut bytes, (file, _)) = (Vec::new(), open_regular(path).ok()?);
    file.take(LONGEST_SHARD_REPORT).read_to_end(&mut bytes).ok()?;
    Report::parse(&bytes).ok()
}

fn only_file(report: Report) -> Option<FileReport> {
    let [entry] = <[_; 1]>::try_from(report.sets).ok()?;
    <[_; 1]>::try_from(entry.files).ok().map(|[file]| file)
}

/// The split that a report's file is a shard of, and its index.
pub fn place_of(out: &Path, set: Set, file: &FileReport) -> Option<(Shards, u64)> {
    let [index, of] = file.cert.as_ref()?.shard?.map(|number| number.0);
    let counts = [Count::Number(of), Count::Peer].into_iter().filter(|_| index < of);
    let splits = counts.filter(|_| of <= Shards::MAX).flat_map(|n| Shards::split(out, set, n));
    let mut splits = splits.filter(|shards| shards.count == of).peekable();
    let first = splits.peek().cloned();
    let named = splits.find(|shards| shards.slot(index).path.ends_with(&file.name));
    Some((named.or(first)?, index))
}

impl Split {
    /// As `count` says, else as the reports or the shards there say. A set that has not been begun
    /// has the default number of shards, or more if one of those would not fit in `disk`.
    fn new(out: &Path, set: Set, count: Option<Count>, disk: Option<u64>) -> Result<Split> {
        let reports = out.join("reports").join(names::stem(set));
        let paths = list(&reports)?.into_iter().map(|name| reports.join(name));
        let mut paths = paths.filter(|path| path.extension().is_some_and(|end| end == "json"));
        let begun = paths.find_map(|path| {
            let (shards, _) = place_of(out, set, &only_file(read_report(&path)?)?)?;
            Some((shards.as_count(), path))
        });
        let mut shards = Shards::new(out, set, count.or(begun.as_ref().map(|(count, _)| *count)))?;
        if let Some((other, path)) = begun.as_ref().filter(|(of, _)| *of != shards.as_count()) {
            return Err(Error::Refused(format!(
                "{}: {set} was begun with --shards {other}: give the same, or another --out",
                path.display()
            )));
        }
        shards.refuse_others()?;
        let Some(disk) = disk.filter(|&disk| disk_for(&shards) > disk) else {
            return Ok(Split { shards, reports });
        };
        let too_large = |shards: &Shards| {
            let (needed, disk) = (bytes(disk_for(shards)), bytes(disk));
            let count = shards.count;
            Error::Refused(format!(
                "one of {count} shards of {set} needs {needed}: --disk is {disk}"
            ))
        };
        let has_files = !list(&shards.folder)?.is_empty() || shards.work.exists();
        if count.is_some() || begun.is_some() || has_files {
            return Err(too_large(&shards));
        }
        // With room for two, one can be written while the other is searched.
        while disk_for(&shards) > disk / 2 {
            let count = Some(2 * shards.count).filter(|&count| count <= Shards::MAX);
            match count.map(|count| Shards::new(out, set, Some(Count::Number(count)))) {
                Some(Ok(finer)) => shards = finer,
                _ if disk_for(&shards) <= disk => break,
                _ => return Err(too_large(&shards)),
            }
        }
        Ok(Split { shards, reports })
    }

    pub fn shard(&self, index: u64) -> Shard<'_> {
        Shard { split: self, index }
    }

    /// The sum of the reports' counts, if every shard has a report.
    pub fn roots(&self) -> Option<u64> {
        let roots = |index| {
            u64::try_from(self.shard(index).reported()?.proved?.roots.0).ok().map(u128::from)
        };
        let sum: Option<u128> = (0..self.shards.count).into_par_iter().map(roots).sum();
        sum.map(|sum| sum.try_into().unwrap_or(u64::MAX))
    }
}

impl Claim {
    pub fn new(
        out: &Path,
        sets: Sets,
        count: Option<Count>,
        discard: bool,
        disk: Option<u64>,
    ) -> Result<Claim> {
        let out = std::path::absolute(out).at(out)?;
        let split = |set| Split::new(&out, supported(set)?, count, disk);
        let splits = sets.iter().map(split).collect::<Result<_>>()?;
        Ok(Claim { out, sets, splits, discard })
    }

    pub fn shards(&self) -> impl Iterator<Item = Shard<'_>> {
        self.splits.iter().flat_map(|split| (0..split.shards.count).map(|index| split.shard(index)))
    }

    /// The shard that a file's name stands for, be it the list, the certificate or the report.
    pub fn named(&self, path: &Path) -> Option<Shard<'_>> {
        let stem = path.file_name()?.to_str()?.split('.').next()?;
        let set = names::parse(Path::new(stem))?.set.ok()?;
        let split = self.splits.iter().find(|split| split.shards.set == set)?;
        let index = stem.split_once('_').map_or(Some(0), |(_, digits)| digits.parse().ok())?;
        (index < split.shards.count).then(|| split.shard(index))
    }

    /// The shards that lack a report that passes, or a file that is to be kept. With `recheck`, also
    /// those that have a file, which the checker has yet to hold against the report.
    pub fn left<'a>(&self, shards: Vec<Shard<'a>>, recheck: bool) -> Vec<Shard<'a>> {
        let is_left = |shard: &Shard| {
            let (shards, index) = (&shard.split.shards, shard.index);
            let Some(file) = shard.reported() else { return true };
            let remade = shards.ledger(index).is_some_and(|made| made.sha256 != file.sha256.0);
            let lacks = if shard.file().is_some() { recheck } else { !self.discard };
            remade || lacks || shards.is_ordered(index)
        };
        shards.into_par_iter().filter(is_left).collect()
    }
}

/// The largest first, so that small ones fill the gaps at the end. Each is there once.
pub fn in_order(shards: &mut Vec<Shard>) {
    let mut seen = BTreeSet::new();
    shards.retain(|shard| seen.insert((shard.split.shards.set, shard.index)));
    shards.sort_by_cached_key(|shard| std::cmp::Reverse(shard.split.shards.points()));
}

impl Shard<'_> {
    /// `hyp34_005`.
    pub fn name(&self) -> String {
        self.split.shards.slot(self.index).stem().expect("the name is ours").to_owned()
    }

    /// Its list, if that is in the set's folder.
    pub fn file(&self) -> Option<PathBuf> {
        self.split.shards.slot(self.index).file()
    }

    fn report(&self) -> PathBuf {
        self.split.reports.join(self.name() + ".json")
    }

    /// What its report says, if that passes and has a signature.
    fn reported(&self) -> Option<FileReport> {
        let path = self.report();
        let report = read_report(&path).filter(|report| report.verdict != Verdict::Rejected)?;
        only_file(report).filter(|_| path.with_extension("json.sig").is_file())
    }

    pub fn has_passed(&self) -> bool {
        self.reported().is_some()
    }

    /// The checker replaces nothing but a report, so what is not one has to make way.
    pub fn make_way(&self) -> Result<()> {
        let path = self.report();
        if path.is_file() && read_report(&path).is_none() {
            let aside = move_aside(&path).at(&path)?;
            note(format_args!("{}: is no report, and is now {}", path.display(), aside.display()));
        }
        Ok(())
    }
}
