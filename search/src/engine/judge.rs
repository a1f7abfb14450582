//! Takes one shard to the checker, and brings back what that has proved of it.

use super::checker::{Checker, Key};
use super::goal::Shard;
use super::reports::{discard_mark, make_way, remove_unfinished};
use super::scratch::Scratch;
use crate::error::{At, Error, Result};
use crate::text::one_line;
use crate::work::Made;
use mandelcert_certificates::report::FileReport;
use std::path::Path;

pub struct Judge<'a> {
    pub checker: &'a Checker<'a>,
    /// Without one, no report is written.
    pub key: Option<&'a Key>,
    /// Is needed for shards that are not kept.
    pub scratch: Option<&'a Scratch>,
}

/// What the checker says of a shard that it has proved.
pub struct Proof {
    pub file: FileReport,
    /// Its lines for people, if it has written a report.
    pub lines: String,
}

impl Judge<'_> {
    /// Has the shard proved that was just `made`, or else the one in the folder.
    /// [`Error::Incomplete`] says that the checker rejects it.
    pub fn prove(&self, shard: Shard, made: Option<&Made>, threads: usize) -> Result<Proof> {
        let (slot, nameless) = (shard.slot(), made.and_then(|made| made.files.as_ref()));
        let prove = |path: &Path| match self.key {
            Some(key) => self.sign(shard, path, key, nameless.is_some(), threads),
            None => self.examine(path, threads),
        };
        let proof = match nameless.zip(self.scratch) {
            Some((files, scratch)) => scratch.show(&slot, files, prove),
            None => prove(&slot.file().unwrap_or(slot.path.clone())),
        }?;
        let is_of_it =
            |proof: &Proof| made.is_none_or(|it| it.stored.sha256 == proof.file.sha256.0);
        proof.filter(is_of_it).ok_or_else(|| self.checker.groundless(&shard.report()))
    }

    /// `None` if the checker passes the shard, and leaves no report that does.
    fn sign(
        &self,
        shard: Shard,
        path: &Path,
        key: &Key,
        is_discarded: bool,
        threads: usize,
    ) -> Result<Option<Proof>> {
        let (reports, mark) = (&shard.shards.reports, discard_mark(shard.shards));
        std::fs::create_dir_all(reports).at(reports)?;
        make_way(self.checker.observer, &shard.report(), true)?;
        if is_discarded && !mark.exists() {
            std::fs::write(&mark, "").at(&mark)?;
        }
        let answer = self.checker.verify(path, reports, key, threads);
        let answer = answer.inspect_err(|_| drop(remove_unfinished(&shard.report())))?;
        match answer.passed {
            true => Ok(shard.reported().map(|file| Proof { file, lines: answer.stdout })),
            false => Err(Error::Incomplete(one_line(&answer.stdout))),
        }
    }

    fn examine(&self, path: &Path, threads: usize) -> Result<Option<Proof>> {
        let answer = self.checker.examine(path, threads)?;
        let file = answer.report()?.sets.pop().and_then(|mut entry| entry.files.pop());
        match answer.passed {
            true => Ok(file.map(|file| Proof { file, lines: String::new() })),
            false => Err(Error::Incomplete(one_line(&answer.stderr))),
        }
    }
}
