//! When a shard is done: the one answer for every command.
//!
//! It is done when it has what is wanted of it, a sound file or a signed report or both, and holds
//! the roots of its strip. The last is taken for granted unless its set's shards fail to add up.

use super::checker::{Checker, Lent, failures};
use super::goal::Shard;
use super::reports::glance;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::work::{Area, Condition, Cuts, Shards, Stored};
use mandelcert_certificates::report::{FileReport, Step};
use mandelcert_cli::grouped;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The most reports on one command line of the checker.
const REPORTS_AT_ONCE: usize = 256;

/// What a command wants of a shard.
#[derive(Clone, Copy, Debug)]
pub struct Want {
    pub file: bool,
    pub report: bool,
    /// Whether a file that is there must be read in full: by the checker, if a report is wanted.
    pub recheck: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    /// The checker is to look at the file that is there.
    Proof,
    Making,
}

/// What a file or a report says that a shard holds.
#[derive(Clone, Copy, Debug)]
pub struct Content {
    pub roots: u64,
    /// Re of the first and the last point, if that is known.
    span: Option<(u128, u128)>,
}

/// What the folder holds for a shard.
pub struct Standing {
    pub file: Condition,
    /// What its report says, if that passes and is not refused.
    pub report: Option<FileReport>,
}

impl From<&Stored> for Content {
    fn from(stored: &Stored) -> Content {
        Content { roots: stored.roots(), span: stored.span }
    }
}

impl Content {
    pub fn reported(file: &FileReport) -> Option<Content> {
        let summary = file.proved?;
        let re = |point| mandelcert_kernel::Point::from(point).re;
        let span = summary.first.map(re).zip(summary.last.map(re));
        Some(Content { roots: summary.roots.0.try_into().ok()?, span })
    }
}

impl Shard<'_> {
    /// What its report says, unjudged.
    pub fn reported(&self) -> Option<FileReport> {
        let file = glance(&self.report(), self.layout.shards.set)?;
        self.slot().path.ends_with(&file.name).then_some(file)
    }
}

impl Standing {
    pub fn need(&self, want: Want) -> Need {
        let is_reported = match (&self.file, &self.report) {
            (Condition::Sound(stored), Some(file)) => stored.sha256 == file.sha256.0,
            // The checker takes a list without a certificate, as the authors' program writes it.
            (Condition::Damaged(_), Some(file)) => file.cert.is_none(),
            (_, report) => report.is_some(),
        };
        match &self.file {
            Condition::Missing if is_reported && !want.file => Need::Nothing,
            Condition::Missing => Need::Making,
            Condition::Sound(_) if !want.report => Need::Nothing,
            Condition::Damaged(_) if !want.report => Need::Making,
            _ if is_reported && !want.recheck => Need::Nothing,
            _ => Need::Proof,
        }
    }

    pub fn content(&self) -> Option<Content> {
        match &self.file {
            Condition::Sound(stored) => Some(stored.into()),
            _ => Content::reported(self.report.as_ref()?),
        }
    }
}

/// Looks at each shard. With a checker, a report counts only if that takes its signer's word.
pub fn survey(
    context: &Context,
    shards: &[Shard],
    want: Want,
    judge: Option<(&Checker, &Lent)>,
) -> Result<Vec<Standing>> {
    let phase = context.phase("checking", shards.len() as u64, "shards");
    let look = |shard: &Shard| {
        let file = shard.slot().inspect(want.recheck && !want.report)?;
        let report = (want.report || !want.file).then(|| shard.reported()).flatten();
        phase.advance(1).map(|()| Standing { file, report })
    };
    let mut standings = shards.par_iter().map(look).collect::<Result<Vec<_>>>()?;
    let Some((checker, signers)) = judge else { return Ok(standings) };

    let reported = standings.iter().enumerate().filter(|(_, standing)| standing.report.is_some());
    let places: BTreeMap<PathBuf, _> = reported.map(|(at, _)| (shards[at].report(), at)).collect();
    for paths in Vec::from_iter(places.keys().cloned()).chunks(REPORTS_AT_ONCE) {
        let refusals = failures(checker.authenticate(paths, signers)?.report()?);
        for failure in refusals.filter(|failure| failure.step == Step::Report) {
            let (name, cause) = (failure.file.unwrap_or_default(), failure.message);
            // Days of work must not be done again for want of the right key.
            if cause.starts_with("it is signed with key") {
                return Err(Error::Refused(format!(
                    "{name}: {cause}; the reports here were signed with another key: give that \
                     key, or another --out, or take its word with --allowed-signers"
                )));
            }
            context.note(format_args!("{name}: {cause}; that shard is done again"));
            let named = paths.iter().find(|path| path.file_name() == Path::new(&name).file_name());
            named.into_iter().for_each(|path| standings[places[path]].report = None);
        }
    }
    Ok(standings)
}

/// Whether all of a set's shards are there, and have as many roots as it has.
pub fn add_up(shards: &Shards, contents: &[(u64, Content)]) -> bool {
    let roots: u128 = contents.iter().map(|(_, content)| u128::from(content.roots)).sum();
    contents.len() as u64 == shards.count && roots == u128::from(shards.set.count())
}

/// Those of these shards, given by index, that do not hold just the roots of their strips.
pub fn at_fault(
    context: &Context,
    shards: &Shards,
    contents: &[(u64, Content)],
) -> Result<Vec<u64>> {
    if contents.is_empty() || add_up(shards, contents) {
        return Ok(Vec::new());
    }
    let (cuts, set) = (Cuts::of(shards, context)?, shards.set);
    let phase = context.phase(format_args!("{set}: counting"), contents.len() as u64, "strips");
    let judge = |&(index, Content { roots, span }): &(u64, Content)| {
        let area = Area::strip(cuts.strip(index));
        let expected = area.roots(set, context.instructions)?;
        let fits = span.is_none_or(|(a, b)| area.re.contains(&a) && area.re.contains(&b));
        let cause = match roots == expected {
            true if fits => return phase.advance(1).map(|()| None),
            true => "it reaches beyond its cuts".into(),
            false => {
                format!("it has {} roots, and its strip {}", grouped(roots), grouped(expected))
            }
        };
        context.note(format_args!("{}: {cause}; making it again", shards.slot(index).name()));
        phase.advance(1).map(|()| Some(index))
    };
    contents.par_iter().map(judge).filter_map(Result::transpose).collect()
}
