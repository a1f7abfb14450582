//! The finished files of a set.

use super::pair::{Pair, Slot};
use super::plan::list;
use crate::error::{Error, Result};
use mandelcert_certificates::cert::{self, Part, Role};
use mandelcert_certificates::names;
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Shards {
    pub folder: PathBuf,
    pub set: Set,
    pub count: u64,
}

impl Shards {
    /// Period 47 has this many by default.
    pub const MAX: u64 = 1 << 20;

    /// As many as `count` says, else as the files there say, else as the authors' program expects.
    pub fn new(out: &Path, set: Set, count: Option<u64>) -> Result<Shards> {
        let folder = out.join(names::folder(set));
        let stated =
            |path: &PathBuf| Some(cert::Reader::open(&cert::path_beside(path)).ok()?.header().part);
        let fitting = |path: &PathBuf| {
            let Part { index, of, .. } = stated(path)?;
            (of <= Shards::MAX && path.ends_with(names::shard(set, index, of))).then_some(of)
        };
        let count = count.or(Shards::files_in(&folder)?.iter().find_map(fitting));
        Ok(Shards { folder, set, count: count.unwrap_or(names::default_shards(set)) })
    }

    fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
        let paths = list(folder)?.into_iter().map(|name| folder.join(name));
        Ok(paths
            .filter(|path| path.extension().is_some_and(|extension| extension == "nset"))
            .collect())
    }

    /// Refuses a folder that holds this set split another way: the two would not verify together.
    pub fn refuse_others(&self) -> Result<()> {
        let ours: std::collections::HashSet<_> =
            (0..self.count).map(|i| self.slot(i).path).collect();
        let is_of_set =
            |path: &Path| names::parse(path).is_some_and(|name| name.set == Ok(self.set));
        match Shards::files_in(&self.folder)?
            .iter()
            .find(|path| is_of_set(path) && !ours.contains(*path))
        {
            None => Ok(()),
            Some(other) => Err(Error::Refused(format!(
                "{}: is not among the {} shards to be written: move it away, or change --shards or --out",
                other.display(),
                self.count,
            ))),
        }
    }

    pub fn slot(&self, index: u64) -> Slot {
        let part = Part { set: self.set, role: Role::Shard, index, of: self.count };
        Slot { path: self.folder.join(names::shard(self.set, index, self.count)), part }
    }

    /// The shards of one of the equal parts of a merge.
    pub fn part(&self, part: u64, parts: u64) -> std::ops::Range<u64> {
        self.count * part / parts..self.count * (part + 1) / parts
    }

    /// The shards, if all are sound and their counts add up to the set's.
    pub fn complete(&self, checksums: bool) -> Result<Option<Vec<Pair>>> {
        let inspect =
            |index| self.slot(index).inspect(checksums).map(|found| found.sound()).transpose();
        if checksums && self.complete(false)?.is_none() {
            return Ok(None);
        }
        let pairs: Option<Vec<_>> = (0..self.count).into_par_iter().map(inspect).collect();
        let pairs: Option<Vec<_>> = pairs.map(|pairs| pairs.into_iter().collect()).transpose()?;
        Ok(pairs.filter(|pairs| pairs.iter().map(Pair::roots).sum::<u64>() == self.set.count()))
    }
}
