//! How a set is split into shards, and where their files are.

use super::disk::{list, remove};
use super::presence::{Presence, signs, sweep};
use super::stored::{ENTRY_BYTES, Slot};
use crate::error::{Error, Result};
use crate::roots::{Form, Polynomial};
use mandelcert_certificates::cert::{Part, Role, stated_part};
use mandelcert_certificates::{compression, names};
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

/// Any set may have this many shards, and a large one has one for every `FEWEST_RAYS` at most.
/// Beyond that, the cuts and the files would cost more than the roots.
const ALWAYS_ALLOWED: u64 = 1 << 16;
const FEWEST_RAYS: u64 = 1 << 13;

/// How many shards the user asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// So many.
    Number(u64),
    /// As many as the authors' program expects, under its names.
    Peer,
}

impl std::str::FromStr for Split {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Split, String> {
        match text.parse() {
            Ok(count @ 1..=Shards::MAX) => Ok(Split::Number(count)),
            _ if text == "peer" => Ok(Split::Peer),
            _ => Err(format!("write `peer`, or a number from 1 to {}", Shards::MAX)),
        }
    }
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Split::Number(count) => count.fmt(f),
            Split::Peer => f.write_str("peer"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Shards {
    pub folder: PathBuf,
    /// For the cuts, until the set is complete.
    pub work: PathBuf,
    /// For the shards' reports.
    pub reports: PathBuf,
    pub set: Set,
    pub count: u64,
    /// Whether the files have the names of the authors' program, and those differ from ours.
    peer: bool,
}

/// The lists in a folder that are named for this set, in order.
fn lists(folder: &Path, set: Set) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<_> = list(folder)?.into_iter().map(|name| folder.join(name)).collect();
    paths.retain(|path| {
        compression::plain(path).extension().is_some_and(|extension| extension == "nset")
            && names::parse(path).is_some_and(|name| name.set == Ok(set))
    });
    paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}

/// The splits of a set that have a folder in `work`.
fn begun(work: &Path, set: Set) -> Result<Vec<(Split, PathBuf)>> {
    let start = format!("{}_of_", names::stem(set));
    let parse = |name: OsString| {
        Some((name.to_str()?.strip_prefix(&start)?.parse().ok()?, work.join(name)))
    };
    Ok(list(work)?.into_iter().filter_map(parse).collect())
}

impl Shards {
    /// Period 47 has this many by default.
    pub const MAX: u64 = 1 << 20;

    /// As many as `count` says, else as the files there say, else as the search was begun with, else
    /// the default.
    pub fn new(out: &Path, set: Set, count: Option<Split>) -> Result<Shards> {
        let found = Shards::found(out, set);
        let Some(count) = count else {
            return Ok(found?.unwrap_or(Shards::with(
                out,
                set,
                Split::Number(names::default_shards(set)),
            )?));
        };
        let shards = Shards::with(out, set, count)?;
        let most = (Polynomial::new(set, Form::Simple).rays() / FEWEST_RAYS).max(ALWAYS_ALLOWED);
        if shards.count > most && found?.is_none_or(|found| found.count != shards.count) {
            let (count, most) = (grouped(shards.count), grouped(most));
            return Err(Error::Refused(format!(
                "{count} shards are too many: the limit for {set} is {most}"
            )));
        }
        Ok(shards)
    }

    /// This split, without a look at what the folder holds.
    pub fn with(out: &Path, set: Set, count: Split) -> Result<Shards> {
        let number = match count {
            Split::Number(number) => number,
            Split::Peer => names::peer_shards(set).ok_or_else(|| {
                Error::Refused(format!(
                    "the authors' program does not read {set}: give a number of shards"
                ))
            })?,
        };
        let peer =
            count == Split::Peer && names::peer_shard(set, 0) != names::shard(set, 0, number);
        let (folder, work) = (out.join(names::folder(set)), out.join("work"));
        let reports = Shards::reports_in(out, set);
        let mut shards = Shards { folder, work, reports, set, count: number, peer };
        shards.work.push(format!("{}_of_{}", names::stem(set), shards.split()));
        Ok(shards)
    }

    pub fn reports_in(out: &Path, set: Set) -> PathBuf {
        out.join("reports").join(names::stem(set))
    }

    fn found(out: &Path, set: Set) -> Result<Option<Shards>> {
        let split = |count| Shards::with(out, set, count).ok();
        let lists = lists(&out.join(names::folder(set)), set)?;
        let certified = |path: &PathBuf| {
            let part = stated_part(path).filter(|part| part.of <= Shards::MAX)?;
            let splits = [Split::Number(part.of), Split::Peer].into_iter().filter_map(split);
            { splits }
                .find(|shards| shards.count == part.of && shards.index_of(path) == Some(part.index))
        };
        let mut begun = begun(&out.join("work"), set)?;
        begun.sort_by_cached_key(|(_, folder)| folder.metadata().and_then(|m| m.modified()).ok());
        let latest = || split(begun.last()?.0);
        Ok(lists.iter().find_map(certified).or_else(latest))
    }

    /// What to give to `--shards` for this very split.
    pub fn split(&self) -> Split {
        if self.peer { Split::Peer } else { Split::Number(self.count) }
    }

    pub fn slot(&self, index: u64) -> Slot {
        let name = match self.peer {
            true => names::peer_shard(self.set, index),
            false => names::shard(self.set, index, self.count),
        };
        let part = Part { set: self.set, role: Role::Shard, index, of: self.count };
        Slot { path: self.folder.join(name), part }
    }

    /// The shard whose list has this path, compressed or not.
    fn index_of(&self, path: &Path) -> Option<u64> {
        let path = compression::plain(path);
        let index = match path.file_stem()?.to_str()?.split_once('_') {
            Some((_, digits)) => digits.parse().ok()?,
            None => 0,
        };
        (index < self.count && self.slot(index).path == path).then_some(index)
    }

    /// The shards that have a list, sound or not.
    pub fn present(&self) -> Result<BTreeSet<u64>> {
        Ok(lists(&self.folder, self.set)?.iter().filter_map(|path| self.index_of(path)).collect())
    }

    /// The stored points of a shard, on average. About one root in every `order` is real.
    pub fn points(&self) -> u64 {
        let roots = self.set.count();
        (roots + roots / u64::from(self.set.order())).div_ceil(2 * self.count)
    }

    /// The bytes of a shard's two files, on average.
    pub fn bytes(&self) -> u64 {
        self.points() * ENTRY_BYTES
    }

    /// The most bytes that a shard is expected to take. Shards are within about a quarter of their mean.
    pub fn most_bytes(&self) -> u64 {
        self.bytes() / 10 * 13 + (16 << 10)
    }

    /// Refuses a folder that holds this set split another way: the two would not verify together.
    pub fn refuse_others(&self) -> Result<()> {
        let lists = lists(&self.folder, self.set)?;
        // Splits can share names. As this check keeps them apart, a few certificates speak for all.
        let sample = lists.iter().take(2).chain(lists.iter().rev().take(2));
        let is_shard = |part: &Part| part.set == self.set && part.role == Role::Shard;
        let counts: Vec<_> = sample
            .filter_map(|path| Some((stated_part(path).filter(is_shard)?.of, path)))
            .collect();
        let of_another = counts.first().filter(|_| counts.iter().all(|&(of, _)| of != self.count));
        let misnamed = lists.iter().find(|path| self.index_of(path).is_none());
        match misnamed.or(of_another.map(|&(_, path)| path)) {
            None => Ok(()),
            Some(other) => Err(Error::Refused(format!(
                "{}: is not among the {} shards to be written: move it away, or change --shards or --out",
                other.display(),
                self.count,
            ))),
        }
    }

    /// The files in the folder that are no shard's list or certificate, hidden ones apart.
    pub fn strangers(&self) -> Result<Vec<PathBuf>> {
        let names = list(&self.folder)?
            .into_iter()
            .filter(|name| !name.as_encoded_bytes().starts_with(b"."));
        let mut paths: Vec<_> = names.map(|name| self.folder.join(name)).collect();
        paths.retain(|path| {
            let plain = compression::plain(path);
            let is_cert = plain.extension().is_some_and(|extension| extension == "cert");
            self.index_of(&if is_cert { plain.with_extension("nset") } else { path.clone() })
                .is_none()
        });
        paths.sort();
        Ok(paths)
    }

    /// The shards of one of the equal parts of a merge.
    pub fn part(&self, part: u64, parts: u64) -> std::ops::Range<u64> {
        self.count * part / parts..self.count * (part + 1) / parts
    }

    /// Whether a search was begun, and has not come to its end.
    pub fn is_under_way(&self) -> Result<bool> {
        Ok(self.work.exists() || !signs(&self.folder)?.is_empty())
    }

    /// Removes the small files and the litter, once the set is complete. While another process is
    /// at work on it, that is left to the other.
    pub fn tidy(&self) -> Result<()> {
        sweep(&self.folder)?;
        let work = mandelcert_certificates::folder_of(&self.work);
        if signs(&self.folder)?.iter().all(|sign| sign.is_ours) {
            begun(work, self.set)?.iter().try_for_each(|(_, folder)| remove(folder))?;
            // This fails, as it should, while another set has work there.
            let _ = std::fs::remove_dir(work);
        }
        Ok(())
    }
}

impl Presence {
    /// For making one shard, or with `None` any. It sweeps, and refuses to mix two splits. Of two
    /// processes that start together, at least one sees the other: its sign, or once that has gone,
    /// its shard.
    pub fn among(shards: &Shards, only: Option<u64>) -> Result<Presence> {
        let stem = only.map(|index| shards.slot(index).name());
        sweep(&shards.folder)?;
        let tag = shards.split().to_string();
        let presence = Presence::announce(&shards.folder, stem.as_deref(), &tag)?;
        if let Some(other) =
            signs(&shards.folder)?.iter().find(|sign| sign.is_alive && sign.tag != tag)
        {
            return Err(Error::Refused(format!(
                "{}: another search is splitting {} with --shards {}: give the same, or another --out",
                other.path.display(),
                shards.set,
                other.tag,
            )));
        }
        shards.refuse_others()?;
        Ok(presence)
    }
}
