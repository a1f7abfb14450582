//! When a shard is done, and the loop that goes on until all are: one of each, for every command.
//!
//! It is done when it has what is wanted of it, a sound file or a signed report or both, and holds
//! the roots of its strip. The last is taken for granted where the shards add up to their set.

use super::checker::{Checker, MemoryFile};
use super::drive::{Done, Outcome, Task};
use super::goal::Shard;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::work::{Area, Condition, Cuts};
use mandelcert_certificates::report::{FileReport, Step};
use mandelcert_cli::grouped;
use rayon::prelude::*;
use std::path::Path;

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

impl Want {
    /// Files whose headers are sound.
    pub const HEADERS: Want = Want { file: true, report: false, recheck: false };
}

/// What the folder holds for a shard, and what is left to do.
pub struct Standing<'a> {
    pub shard: Shard<'a>,
    pub file: Condition,
    /// What its report says, if that passes, is not refused, and is not of another file.
    pub report: Option<Content>,
    /// `None` if it is done.
    pub task: Option<Task<'a>>,
    /// Whether this process has held it against the count of its strip.
    is_counted: bool,
}

/// What a file or a report says that a shard holds.
#[derive(Clone, Copy, Debug)]
pub struct Content {
    roots: u64,
    /// Re of the first and the last point, if that is known.
    span: Option<(u128, u128)>,
}

impl Content {
    fn reported(file: &FileReport) -> Option<Content> {
        let summary = file.proved?;
        let re = |point| mandelcert_kernel::Point::from(point).re;
        let span = summary.first.map(re).zip(summary.last.map(re));
        Some(Content { roots: summary.roots.0.try_into().ok()?, span })
    }
}

impl<'a> Standing<'a> {
    fn read(shard: Shard<'a>, want: Want) -> Result<Standing<'a>> {
        let file = shard.slot().inspect(want.recheck && !want.report)?;
        let report = shard.reported().filter(|reported| match &file {
            Condition::Sound(stored) => stored.sha256 == reported.sha256.0,
            // The checker takes a list without a certificate, as the authors' program writes it.
            Condition::Damaged(_) => reported.cert.is_none(),
            Condition::Missing => true,
        });
        let report = report.as_ref().and_then(Content::reported);
        Ok(Standing { shard, file, report, task: None, is_counted: false })
    }

    fn need(&self, want: Want) -> Option<Task<'a>> {
        let is_there = match (&self.file, self.report) {
            (Condition::Missing, Some(_)) if !want.file => return None,
            (Condition::Missing, _) => false,
            (Condition::Sound(_), _) if !want.report => return None,
            (Condition::Damaged(_), _) if !want.report => false,
            (_, Some(_)) if !want.recheck => return None,
            _ => true,
        };
        Some(Task { is_there, ..self.making(want) })
    }

    /// A file in the set's folder is never discarded, nor is the one that replaces it.
    fn making(&self, want: Want) -> Task<'a> {
        let is_kept = want.file || !matches!(self.file, Condition::Missing);
        Task { shard: self.shard, is_there: false, is_kept }
    }

    fn record(&mut self, task: Task, Done { made, proof }: Done) {
        self.report = proof.and_then(|proof| Content::reported(&proof.file));
        self.is_counted = made.is_some();
        if let Some(made) = made.filter(|_| task.is_kept) {
            self.file = Condition::Sound(made.stored);
        }
    }

    /// Of a shard that is done.
    fn content(&self) -> Option<Content> {
        let Condition::Sound(stored) = &self.file else {
            return self.report.filter(|_| self.task.is_none());
        };
        // The header of a compressed list does not tell its span.
        let span = stored.span.or_else(|| self.report?.span);
        self.task.is_none().then_some(Content { roots: stored.roots(), span })
    }
}

/// Looks at each shard. With a checker and allowed signers, a report counts only if the checker
/// takes its signature.
pub fn survey<'a>(
    context: &Context,
    shards: impl IntoIterator<Item = Shard<'a>>,
    want: Want,
    judge: Option<(&Checker, &MemoryFile)>,
) -> Result<Vec<Standing<'a>>> {
    let shards = Vec::from_iter(shards);
    let phase = context.phase("checking", shards.len() as u64, "shards");
    let read = |shard| phase.advance(1).and_then(|()| Standing::read(shard, want));
    let mut standings = shards.into_par_iter().map(read).collect::<Result<Vec<_>>>()?;
    if let Some((checker, signers)) = judge {
        let mut reported = Vec::from_iter(standings.iter_mut().filter(|it| it.report.is_some()));
        for some in reported.chunks_mut(REPORTS_AT_ONCE) {
            drop_refused(context, some, checker, signers)?;
        }
    }
    standings.iter_mut().for_each(|standing| standing.task = standing.need(want));
    Ok(standings)
}

fn drop_refused(
    context: &Context,
    standings: &mut [&mut Standing],
    checker: &Checker,
    signers: &MemoryFile,
) -> Result<()> {
    let paths = Vec::from_iter(standings.iter().map(|standing| standing.shard.report()));
    for (name, cause) in checker.authenticate(&paths, signers)?.failures(Step::Report)? {
        // Days of work must not be done again for want of the right key.
        if cause.starts_with("it is signed with key") {
            return Err(Error::Refused(format!(
                "{name}: {cause}; the reports here were signed with another key: give that key, \
                 or another --out, or take its word with --allowed-signers"
            )));
        }
        context.note(format_args!("{name}: {cause}; that shard is done again"));
        let at = paths.iter().position(|path| path.file_name() == Path::new(&name).file_name());
        at.into_iter().for_each(|at| standings[at].report = None);
    }
    Ok(())
}

/// What is left to do.
pub fn tasks<'a>(standings: &[Standing<'a>]) -> Vec<Task<'a>> {
    standings.iter().filter_map(|standing| standing.task).collect()
}

/// The roots in the shards that are done.
pub fn roots(standings: &[Standing]) -> u128 {
    standings.iter().filter_map(Standing::content).map(|it| u128::from(it.roots)).sum()
}

/// Whether these shards of one set are all that it has, are done, and have as many roots as it.
pub fn add_up(standings: &[Standing]) -> bool {
    let done = standings.iter().filter(|standing| standing.task.is_none()).count() as u64;
    let whole =
        standings.first().map(|it| (it.shard.shards.count, it.shard.shards.set.count().into()));
    whole == Some((done, roots(standings)))
}

/// Has `run` do the tasks, and then make again the shards that were there and prove to be at fault.
/// None is made twice. Gives the cause for each that could not be made. The standings of one set
/// have to be next to each other.
pub fn complete<'a>(
    context: &Context,
    standings: &mut [Standing<'a>],
    want: Want,
    mut run: impl FnMut(&[Task<'a>]) -> Result<Vec<Outcome>>,
) -> Result<Vec<String>> {
    let mut causes = Vec::new();
    loop {
        if causes.is_empty() && tasks(standings).is_empty() {
            for set in standings.chunk_by_mut(|a, b| a.shard.shards.set == b.shard.shards.set) {
                count_strips(context, set, want)?;
            }
        }
        let tasks = tasks(standings);
        if tasks.is_empty() {
            return Ok(causes);
        }
        let left = standings.iter_mut().filter_map(|it| Some((it.task.take()?, it)));
        for ((task, standing), outcome) in left.zip(run(&tasks)?) {
            match outcome {
                Ok(done) => standing.record(task, done),
                Err(cause) if task.is_there => {
                    context.note(format_args!("{cause}; making the shard again"));
                    standing.task = Some(standing.making(want));
                }
                Err(cause) => causes.push(cause),
            }
        }
    }
}

/// Unless these shards of one set add up, gives a task to each that does not hold just the roots of
/// its strip.
fn count_strips(context: &Context, standings: &mut [Standing], want: Want) -> Result<()> {
    let uncounted = standings.iter().filter(|standing| !standing.is_counted).count();
    if uncounted == 0 || add_up(standings) {
        return Ok(());
    }
    let shards = standings[0].shard.shards;
    let (cuts, set) = (Cuts::of(shards, context)?, shards.set);
    let phase = context.phase(format_args!("{set}: counting"), uncounted as u64, "strips");
    standings.par_iter_mut().filter(|standing| !standing.is_counted).try_for_each(|standing| {
        standing.is_counted = true;
        let Some(Content { roots, span }) = standing.content() else { return phase.advance(1) };
        let area = Area::strip(cuts.strip(standing.shard.index));
        let expected = area.roots(set, context.instructions)?;
        let cause = if roots != expected {
            format!("it has {} roots, and its strip {}", grouped(roots), grouped(expected))
        } else if span.is_some_and(|(a, b)| !area.re.contains(&a) || !area.re.contains(&b)) {
            "it reaches beyond its cuts".into()
        } else {
            return phase.advance(1);
        };
        context.note(format_args!("{}: {cause}; making it again", standing.shard.slot().name()));
        standing.task = Some(standing.making(want));
        phase.advance(1)
    })
}
