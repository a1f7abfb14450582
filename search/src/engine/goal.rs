//! The sets that are to be proved, how each is split, and which shard a name stands for.

use super::reports::{glance, place_of};
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::roots::Form;
use crate::work::{Shards, Slot, Split, list};
use mandelcert_certificates::names;
use mandelcert_certificates::report::FileReport;
use mandelcert_cli::{Sets, bytes};
use mandelcert_kernel::Set;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

/// What is to be proved, and where.
#[derive(Clone, Debug)]
pub struct Goal {
    pub sets: Sets,
    pub out: PathBuf,
    /// By default, as each set was begun, or else by its order.
    pub split: Option<Split>,
    /// If new shards are not kept.
    pub discard: Option<Discard>,
    pub form: Option<Form>,
}

/// The disk for discarded shards. If either field is given, it is used whenever memory holds too
/// few shards to keep the cores busy.
#[derive(Clone, Debug, Default)]
pub struct Discard {
    /// By default, the goal's folder.
    pub scratch: Option<PathBuf>,
    /// The most bytes. A set that has not been begun is split so that two shards fit.
    pub disk: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Shard<'a> {
    /// All those of its set.
    pub shards: &'a Shards,
    pub index: u64,
}

impl Goal {
    /// The shards of each set that is wanted. Their paths are absolute, so none looks like a flag.
    pub(crate) fn splits(&self, is_wanted: impl Fn(Set) -> bool) -> Result<Vec<Shards>> {
        let out = std::path::absolute(&self.out).at(&self.out)?;
        let disk = self.discard.as_ref().and_then(|discard| discard.disk);
        let split = |set| {
            let shards = as_begun(&out, supported(set)?, self.split)?;
            shards.refuse_others()?;
            match disk.filter(|&disk| shards.most_bytes() > disk) {
                Some(disk) => finer(shards, &out, disk, self.split.is_some()),
                None => Ok(shards),
            }
        };
        self.sets.iter().filter(|&set| is_wanted(set)).map(split).collect()
    }
}

/// A set's shards as `split` says, else as the reports or the shards in `out` say, else by default.
pub fn as_begun(out: &Path, set: Set, split: Option<Split>) -> Result<Shards> {
    let reports = Shards::reports_in(out, set);
    let paths = list(&reports)?.into_iter().map(|name| reports.join(name));
    let paths = paths.filter(|path| path.extension().is_some_and(|end| end == "json"));
    let stated = |path: PathBuf| Some((place_of(out, set, &glance(&path, set)?)?.0.split(), path));
    // One damaged report must not decide, so a few are asked.
    let stated: Vec<_> = paths.filter_map(stated).take(3).collect();
    let votes = |split: Split| stated.iter().filter(|(other, _)| *other == split).count();
    let begun = stated.iter().max_by_key(|(of, _)| (votes(*of), Some(*of) == split));
    let shards = Shards::new(out, set, split.or(begun.map(|(of, _)| *of)))?;
    match begun.filter(|(of, _)| *of != shards.split()) {
        None => Ok(shards),
        Some((other, path)) => Err(Error::Refused(format!(
            "{}: {set} was begun with --shards {other}: give the same, or another --out",
            path.display()
        ))),
    }
}

/// The same set in shards that fit in `disk`. A split that `is_given` or is begun cannot change.
fn finer(mut shards: Shards, out: &Path, disk: u64, is_given: bool) -> Result<Shards> {
    let too_large = |shards: &Shards| {
        let (count, set, needed) = (shards.count, shards.set, bytes(shards.most_bytes()));
        let disk = bytes(disk);
        Error::Refused(format!("one of {count} shards of {set} needs {needed}: --disk is {disk}"))
    };
    // A hidden file is a `.busy` file or an unfinished one, which does not begin a set.
    let names = [list(&shards.folder)?, list(&shards.reports)?].concat();
    if is_given || names.iter().any(|name| !name.as_encoded_bytes().starts_with(b".")) {
        return Err(too_large(&shards));
    }
    // With room for two, one can be written while the other is searched.
    while shards.most_bytes() > disk / 2 {
        let count = Some(2 * shards.count).filter(|&count| count <= Shards::MAX);
        match count.map(|count| Shards::new(out, shards.set, Some(Split::Number(count)))) {
            Some(Ok(finer)) => shards = finer,
            _ if shards.most_bytes() <= disk => break,
            _ => return Err(too_large(&shards)),
        }
    }
    Ok(shards)
}

/// Each shard once, set by set. The largest come first, so that small ones fill the gaps at the end.
pub fn in_order<'a>(shards: impl IntoIterator<Item = Shard<'a>>) -> Vec<Shard<'a>> {
    let mut shards = Vec::from_iter(shards);
    shards.sort_by_cached_key(|it| (Reverse(it.shards.points()), it.shards.set, it.index));
    shards.dedup_by_key(|it| (it.shards.set, it.index));
    shards
}

impl<'a> Shard<'a> {
    pub fn all(shards: &'a Shards) -> impl Iterator<Item = Shard<'a>> {
        (0..shards.count).map(move |index| Shard { shards, index })
    }

    /// The one that a file's name stands for, be it the list, the certificate or the report.
    pub fn named(splits: &'a [Shards], path: &Path) -> Option<Shard<'a>> {
        let stem = path.file_name()?.to_str()?.split('.').next()?;
        let set = names::parse(Path::new(stem))?.set.ok()?;
        let shards = splits.iter().find(|shards| shards.set == set)?;
        let index = stem.split_once('_').map_or(Some(0), |(_, digits)| digits.parse().ok())?;
        (index < shards.count).then_some(Shard { shards, index })
    }

    pub fn slot(&self) -> Slot {
        self.shards.slot(self.index)
    }

    pub fn report(&self) -> PathBuf {
        self.shards.reports.join(self.slot().name() + ".json")
    }

    /// What its report says, if that passes. The signature is not checked.
    pub fn reported(&self) -> Option<FileReport> {
        let file = glance(&self.report(), self.shards.set)?;
        self.slot().path.ends_with(&file.name).then_some(file)
    }
}
