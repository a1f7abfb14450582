//! From nothing to one signed report: has each shard made and proved, and the reports combined.

use super::checker::{Answer, Checker, Key, MemoryFile, Signing, Wording};
use super::drive::{Task, Work};
use super::forecast::Forecast;
use super::goal::{Goal, Shard, in_order};
use super::judge::Judge;
use super::machine::{Engine, Machine, THREAD_BYTES};
use super::own_key::own_key;
use super::reports::{self, make_way, remove_unfinished};
use super::scratch::Scratch;
use super::standing::{Want, complete, survey, tasks};
use crate::context::{Context, Observer};
use crate::error::{At, Error, Result};
use crate::text::{add_lines, read_text};
use crate::work::{Shards, list, lock, remove, require_space, sweep};
use mandelcert_certificates::names;
use mandelcert_certificates::report::{LONGEST_REPORT, Verdict, signature_path};
use mandelcert_cli::{Sets, bytes, counted, duration, grouped};
use std::path::{Path, PathBuf};

/// A shard's report and its signature in whole blocks, and its part of the combined report.
const REPORT_BYTES: u64 = 10 << 10;

#[derive(Clone, Debug)]
pub struct Proving {
    pub goal: Goal,
    /// Whose word is taken for reports that are there, besides that of the key that signs.
    pub allowed_signers: Option<PathBuf>,
    /// By default, `report.json` in the goal's folder.
    pub report: Option<PathBuf>,
    /// If there are any, only these shards are done, such as `hyp34_005`, and nothing is combined.
    pub only: Vec<PathBuf>,
    /// Whether the checker reads again the files that have a report.
    pub recheck: bool,
    pub wording: Wording,
}

/// What is left to do, and what that should take.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub done: usize,
    pub to_make: usize,
    pub to_check: usize,
    pub forecast: Forecast,
    /// The most memory that is expected, and that is allowed.
    pub memory: u64,
    pub memory_limit: u64,
    /// For the reports, and the shards that are kept.
    pub lasting_bytes: u64,
}

impl Engine<'_> {
    /// Gives the checker's answer on the whole goal, or its answers on the shards that are named.
    /// All work is kept, whatever they are. With no key, one is made in the goal's folder.
    pub fn prove(&self, proving: &Proving, signing: Option<Signing>) -> Result<Answer> {
        self.within(|context| proving.run(context, signing))
    }
}

impl Proving {
    /// For any machine. It writes nothing, and takes the reports that are there at their word.
    pub fn outlook(&self, machine: &Machine, observer: &dyn Observer) -> Result<Outlook> {
        let (context, splits) = (&machine.context(observer), self.splits()?);
        let (all, here) = (self.shards(&splits)?, Engine::new(&Machine::default(), observer)?);
        let standings = here.within(|context| survey(context, all, self.want(), None))?;
        Outlook::of(&self.work(context, &tasks(&standings)), standings.len())
    }

    fn splits(&self) -> Result<Vec<Shards>> {
        let set_of = |name: &PathBuf| names::parse(name)?.set.ok();
        let named: Vec<_> = self.only.iter().filter_map(set_of).collect();
        self.goal.splits(|set| self.only.is_empty() || named.contains(&set))
    }

    fn shards<'a>(&self, splits: &'a [Shards]) -> Result<Vec<Shard<'a>>> {
        if self.only.is_empty() {
            return Ok(in_order(splits.iter().flat_map(Shard::all)));
        }
        let unknown = |name: &Path| format!("{}: the claim has no such shard", name.display());
        let shard =
            |name: &PathBuf| Shard::named(splits, name).ok_or(Error::Refused(unknown(name)));
        self.only.iter().map(shard).collect::<Result<Vec<_>>>().map(in_order)
    }

    fn want(&self) -> Want {
        Want { file: self.goal.discard.is_none(), report: true, recheck: self.recheck }
    }

    fn work<'a>(&'a self, context: &'a Context<'a>, tasks: &'a [Task<'a>]) -> Work<'a> {
        let Goal { out, discard, form, .. } = &self.goal;
        Work { context, tasks, form: *form, jobs: None, out, discard: discard.as_ref() }
    }

    fn run(&self, context: &Context, signing: Option<Signing>) -> Result<Answer> {
        // Nothing is written before the options are known to be good.
        self.shards(&self.splits()?)?;
        let checker = &Checker::find(context)?;
        let (key, is_whole) = (&self.key(checker, signing)?, self.only.is_empty());
        let others = self.allowed_signers.as_deref().map(MemoryFile::read).transpose()?;
        let others = others.as_ref().map(|others| &others.bytes[..]);
        let signers = &MemoryFile::new([key.line.as_bytes(), others.unwrap_or_default()].concat())?;
        let out = &std::path::absolute(&self.goal.out).at(&self.goal.out)?;
        std::fs::create_dir_all(out).at(out)?;
        let _lock = is_whole.then(|| lock(context, &out.join("reports"))).transpose()?;
        let report = self.report.clone().unwrap_or(out.join("report.json"));
        let report = &std::path::absolute(&report).at(&report)?;

        // Only now is it known what others have done during the wait.
        let splits = &self.splits()?;
        if is_whole {
            refuse_among_reports(report, splits)?;
            make_way(context.observer, report, false)?;
        }
        let want = self.want();
        let mut standings = survey(context, self.shards(splits)?, want, Some((checker, signers)))?;
        record_signers(out, key, signers, others.is_some())?;
        splits.iter().try_for_each(|shards| sweep(&shards.folder))?;
        let left = tasks(&standings);
        let work = self.work(context, &left);
        announce(&work, standings.len())?;

        let scratch = work.discard.map(|_| Scratch::new(work.scratch())).transpose()?;
        let judge = Judge { checker, key: Some(key), scratch: scratch.as_ref() };
        let mut stdout = String::new();
        let causes = complete(context, &mut standings, want, |tasks| {
            let outcomes = self.work(context, tasks).run("prove", Some(&judge))?;
            let proofs = outcomes.iter().flatten().flat_map(|done| &done.proof);
            stdout.extend(proofs.map(|proof| &*proof.lines));
            Ok(outcomes)
        })?;
        causes.iter().for_each(|cause| context.note(cause));
        if !is_whole {
            return Ok(Answer { passed: causes.is_empty(), stdout, ..Answer::default() });
        }

        let folders = Vec::from_iter(splits.iter().map(|shards| &shards.reports));
        folders.iter().try_for_each(|folder| std::fs::create_dir_all(folder).at(folder))?;
        let answer = checker.combine(&folders, &self.goal.sets, key, signers, report, self.wording);
        let answer = answer.inspect_err(|_| drop(remove_unfinished(report)))?;
        if !answer.passed {
            return Ok(answer);
        } else if proved_sets(report) != self.goal.sets || !signature_path(report).is_file() {
            return Err(checker.groundless(report));
        } else if !causes.is_empty() {
            let (report, count) = (report.display(), counted(causes.len(), "shard"));
            let cause =
                format!("{report} passes by earlier reports, but {count} could not be made");
            return Err(Error::Incomplete(cause));
        }
        splits.iter().try_for_each(|shards| self.tidy(shards)).map(|()| answer)
    }

    fn key(&self, checker: &Checker, signing: Option<Signing>) -> Result<Key> {
        let (own, signer) = (self.goal.out.join(names::OWN_KEY), self.goal.out.join("signer"));
        if signing.is_none() {
            if !own.exists() && self.allowed_signers.is_none() && !read_text(&signer)?.is_empty() {
                let cause = "the reports here were signed with a key: give it with --sign";
                return Err(Error::Refused(format!("{}: {cause}", signer.display())));
            }
            own_key(checker.observer, &own)?;
        }
        checker.key(signing.unwrap_or(Signing { key: &own, passphrase_file: None, ask: None }), &[])
    }

    fn tidy(&self, shards: &Shards) -> Result<()> {
        shards.tidy()?;
        if self.goal.discard.is_some() {
            // The set's folder and its family's are removed if they are empty.
            shards.folder.ancestors().take(2).for_each(|folder| drop(std::fs::remove_dir(folder)));
        }
        sweep(&shards.reports)
    }
}

impl Outlook {
    /// Of the work that is left of `all` shards.
    fn of(work: &Work, all: usize) -> Result<Outlook> {
        let (forecast, to_check) = (work.forecast()?, work.tasks.len());
        let fixed = work.context.threads as u64 * THREAD_BYTES;
        Ok(Outlook {
            done: all - to_check,
            to_make: work.tasks.iter().filter(|task| !task.is_there).count(),
            to_check,
            forecast,
            memory: forecast.memory + fixed,
            memory_limit: work.context.memory + fixed,
            lasting_bytes: work.kept_bytes() + to_check as u64 * REPORT_BYTES,
        })
    }
}

/// Says what the work will take, and refuses if that disk is not free.
fn announce(work: &Work, all: usize) -> Result<()> {
    let (context, outlook) = (work.context, Outlook::of(work, all)?);
    let Outlook { done, to_make, to_check, forecast, memory, lasting_bytes, .. } = outlook;
    if done > 0 {
        context.note(format_args!("found the reports of {}", counted(done, "shard")));
    }
    if to_check > 0 {
        context.note(format_args!(
            "{} to make and {} to check: expect about {} on {}, with {} of memory and {} of disk",
            counted(to_make, "shard"),
            grouped(to_check as u64),
            duration(forecast.time),
            counted(forecast.cores, "core"),
            bytes(memory),
            bytes(lasting_bytes + forecast.disk),
        ));
    }
    let what = if work.kept_bytes() > 0 { "the shards (see --discard)" } else { "the reports" };
    require_space(context, work.out, lasting_bytes, what)?;
    work.require_room(&forecast)
}

/// The sets that a report calls complete.
fn proved_sets(report: &Path) -> Sets {
    let entries = reports::read(report, LONGEST_REPORT).into_iter().flat_map(|it| it.sets);
    let complete = entries.filter(|entry| entry.verdict == Verdict::Complete);
    complete.filter_map(|entry| Some(entry.set?.0)).collect()
}

/// The combined report may not replace one that it relies on.
fn refuse_among_reports(report: &Path, splits: &[Shards]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().unwrap_or(path.to_owned());
    let folder = real(mandelcert_certificates::folder_of(report));
    match Shard::named(splits, report).filter(|shard| real(&shard.shards.reports) == folder) {
        None => Ok(()),
        Some(_) => Err(Error::Refused(format!("{}: is the report of a shard", report.display()))),
    }
}

/// Adds the allowed signers to the file `signer`, so that it has every key that an audit needs. No
/// key is believed for being there, but a new one is refused unless the user `has_allowed` others.
fn record_signers(out: &Path, key: &Key, signers: &MemoryFile, has_allowed: bool) -> Result<()> {
    let path = out.join("signer");
    let text = read_text(&path)?;
    if !has_allowed && !text.is_empty() && !text.contains(&key.line) {
        let is_ours = text.lines().count() == 1 && text.starts_with("operator ");
        if !is_ours || !list(&out.join("reports"))?.is_empty() {
            return Err(Error::Refused(format!(
                "{0}: the reports here were signed with another key: give that key, or another \
                 --out, or take its word with --allowed-signers {0}",
                path.display()
            )));
        }
        // That key has signed nothing.
        remove(&path)?;
    }
    add_lines(&path, &String::from_utf8_lossy(&signers.bytes))
}
