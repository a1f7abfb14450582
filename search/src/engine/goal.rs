//! The sets that are to be proved, how each is split, and where its shards and reports belong.

use super::reports::{glance, place_of};
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::roots::Form;
use crate::work::{Shards, Slot, Split, list};
use mandelcert_certificates::names;
use mandelcert_cli::{Sets, bytes};
use mandelcert_kernel::Set;
use std::collections::BTreeSet;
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

/// One set.
pub struct Layout {
    pub shards: Shards,
    /// The folder of its shards' reports.
    pub reports: PathBuf,
}

#[derive(Clone, Copy)]
pub struct Shard<'a> {
    pub layout: &'a Layout,
    pub index: u64,
}

impl Goal {
    /// Its paths are absolute, so that none looks like a flag.
    pub(crate) fn layouts(&self, is_wanted: impl Fn(Set) -> bool) -> Result<Vec<Layout>> {
        let out = std::path::absolute(&self.out).at(&self.out)?;
        let disk = self.discard.as_ref().and_then(|discard| discard.disk);
        let layout = |set| {
            let layout = Layout::new(&out, supported(set)?, self.split)?;
            layout.shards.refuse_others()?;
            match disk.filter(|&disk| layout.shards.most_bytes() > disk) {
                Some(disk) => layout.finer(&out, disk, self.split.is_some()),
                None => Ok(layout),
            }
        };
        self.sets.iter().filter(|&set| is_wanted(set)).map(layout).collect()
    }
}

impl Layout {
    /// As `split` says, else as the reports or the shards there say, else the default.
    pub fn new(out: &Path, set: Set, split: Option<Split>) -> Result<Layout> {
        let reports = out.join("reports").join(names::stem(set));
        let paths = list(&reports)?.into_iter().map(|name| reports.join(name));
        let paths = paths.filter(|path| path.extension().is_some_and(|end| end == "json"));
        let stated =
            |path: PathBuf| Some((place_of(out, set, &glance(&path, set)?)?.0.split(), path));
        // One damaged report must not decide, so a few are asked.
        let stated: Vec<_> = paths.filter_map(stated).take(3).collect();
        let votes = |split: Split| stated.iter().filter(|(other, _)| *other == split).count();
        let begun = stated.iter().max_by_key(|(of, _)| (votes(*of), Some(*of) == split));
        let shards = Shards::new(out, set, split.or(begun.map(|(of, _)| *of)))?;
        match begun.filter(|(of, _)| *of != shards.split()) {
            None => Ok(Layout { shards, reports }),
            Some((other, path)) => Err(Error::Refused(format!(
                "{}: {set} was begun with --shards {other}: give the same, or another --out",
                path.display()
            ))),
        }
    }

    /// The same set in shards that fit in `disk`, unless its split `is_given` or it has been begun.
    fn finer(self, out: &Path, disk: u64, is_given: bool) -> Result<Layout> {
        let Layout { mut shards, reports } = self;
        let too_large = |shards: &Shards| {
            let (count, set, needed) = (shards.count, shards.set, bytes(shards.most_bytes()));
            let disk = bytes(disk);
            Error::Refused(format!(
                "one of {count} shards of {set} needs {needed}: --disk is {disk}"
            ))
        };
        // Hidden files are signs and litter.
        let names = [list(&shards.folder)?, list(&reports)?].concat();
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
        Ok(Layout { shards, reports })
    }

    pub fn all(&self) -> impl Iterator<Item = Shard<'_>> {
        (0..self.shards.count).map(|index| Shard { layout: self, index })
    }

    /// The empty file which says that shards of this set were discarded on purpose.
    pub fn discard_mark(&self) -> PathBuf {
        self.reports.join(".discarded")
    }
}

/// The largest first, so that small ones fill the gaps at the end. Each is there once.
pub fn in_order(shards: &mut Vec<Shard>) {
    let mut seen = BTreeSet::new();
    shards.retain(|shard| seen.insert((shard.layout.shards.set, shard.index)));
    shards.sort_by_cached_key(|shard| std::cmp::Reverse(shard.layout.shards.points()));
}

impl<'a> Shard<'a> {
    /// The one that a file's name stands for, be it the list, the certificate or the report.
    pub fn named(layouts: &'a [Layout], path: &Path) -> Option<Shard<'a>> {
        let stem = path.file_name()?.to_str()?.split('.').next()?;
        let set = names::parse(Path::new(stem))?.set.ok()?;
        let layout = layouts.iter().find(|layout| layout.shards.set == set)?;
        let index = stem.split_once('_').map_or(Some(0), |(_, digits)| digits.parse().ok())?;
        (index < layout.shards.count).then_some(Shard { layout, index })
    }

    pub fn slot(&self) -> Slot {
        self.layout.shards.slot(self.index)
    }

    pub fn report(&self) -> PathBuf {
        self.layout.reports.join(self.slot().name() + ".json")
    }
}
