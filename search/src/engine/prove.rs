//! From nothing to one signed report: has each shard made and proved, and the reports combined.

use super::checker::{Answer, Checker, Key, Lent, Signing};
use super::drive::{Exhibit, Task, Work};
use super::forecast::Forecast;
use super::goal::{Goal, Layout, Shard, in_order};
use super::machine::{Engine, Machine, THREAD_BYTES};
use super::reports::{self, make_way};
use super::scratch::Scratch;
use super::standing::{Content, Need, Standing, Want, at_fault, survey};
use crate::context::{Context, Observer};
use crate::error::{At, Error, Result};
use crate::roots::Form;
use crate::text::{one_line, read_text, write_text};
use crate::work::{Condition, Recipe, list, queue, require_space, sweep};
use mandelcert_certificates::names;
use mandelcert_certificates::report::{LONGEST_REPORT, Verdict, signature_path};
use mandelcert_cli::{Sets, bytes, counted, duration, grouped};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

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
}

/// What is left to do, and what that should take.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub done: usize,
    pub to_make: usize,
    pub to_check: usize,
    pub forecast: Forecast,
    /// The most memory that is allowed, and that is expected.
    pub memory: (u64, u64),
    /// For the reports, and the shards that are kept.
    pub lasting_bytes: u64,
}

/// The shards that are left, and their tasks.
struct Left<'a> {
    shards: Vec<Shard<'a>>,
    tasks: Vec<Task<'a>>,
}

impl Engine<'_> {
    /// Gives the checker's answer on the whole goal, or its answers on the shards that are named.
    /// All work is kept, whatever they are.
    pub fn prove(&self, proving: &Proving, signing: Signing) -> Result<Answer> {
        self.within(|context| proving.run(context, signing))
    }
}

impl Proving {
    /// For any machine. It writes nothing, and takes the reports that are there at their word.
    pub fn outlook(&self, machine: &Machine, observer: &dyn Observer) -> Result<Outlook> {
        let (context, layouts) = (&machine.context(observer), self.layouts()?);
        let all = self.shards(&layouts)?;
        let here = Engine::new(&Machine::default(), observer)?;
        let standings = here.within(|context| survey(context, &all, self.want(), None))?;
        self.foresee(&self.work(context, &self.left(&all, &standings).tasks), all.len())
    }

    fn layouts(&self) -> Result<Vec<Layout>> {
        let set_of = |name: &PathBuf| names::parse(name)?.set.ok();
        let named: Vec<_> = self.only.iter().filter_map(set_of).collect();
        self.goal.layouts(|set| self.only.is_empty() || named.contains(&set))
    }

    fn shards<'a>(&self, layouts: &'a [Layout]) -> Result<Vec<Shard<'a>>> {
        let unknown = |name: &Path| format!("{}: the claim has no such shard", name.display());
        let shard =
            |name: &PathBuf| Shard::named(layouts, name).ok_or(Error::Refused(unknown(name)));
        let mut shards = match self.only.is_empty() {
            true => layouts.iter().flat_map(Layout::all).collect(),
            false => self.only.iter().map(shard).collect::<Result<_>>()?,
        };
        in_order(&mut shards);
        Ok(shards)
    }

    fn want(&self) -> Want {
        Want { file: self.goal.discard.is_none(), report: true, recheck: self.recheck }
    }

    /// A file in the set's folder is never discarded.
    fn task<'a>(&self, shard: Shard<'a>, has_file: bool, is_there: bool) -> Task<'a> {
        let form = self.goal.form.unwrap_or(Form::Simple);
        let recipe = Recipe { shards: &shard.layout.shards, form, jobs: None };
        Task {
            recipe,
            index: shard.index,
            is_there,
            is_kept: has_file || self.goal.discard.is_none(),
        }
    }

    fn left<'a>(&self, all: &[Shard<'a>], standings: &[Standing]) -> Left<'a> {
        let left = all.iter().zip(standings).filter_map(|(&shard, standing)| {
            let (need, is_missing) =
                (standing.need(self.want()), matches!(standing.file, Condition::Missing));
            (need != Need::Nothing)
                .then(|| (shard, self.task(shard, !is_missing, need == Need::Proof)))
        });
        let (shards, tasks) = left.unzip();
        Left { shards, tasks }
    }

    fn work<'a>(&'a self, context: &'a Context<'a>, tasks: &'a [Task<'a>]) -> Work<'a> {
        let discard = self.goal.discard.as_ref();
        let (scratch, disk) =
            discard.map_or((None, None), |given| (given.scratch.as_ref(), given.disk));
        let (place, is_disk_offered) =
            (scratch.unwrap_or(&self.goal.out), scratch.is_some() || disk.is_some());
        Work { context, tasks, is_proved: true, place, is_disk_offered, disk }
    }

    fn foresee(&self, work: &Work, all: usize) -> Result<Outlook> {
        let (forecast, to_check) = (work.forecast()?, work.tasks.len());
        let fixed = work.context.threads as u64 * THREAD_BYTES;
        Ok(Outlook {
            done: all - to_check,
            to_make: work.tasks.iter().filter(|task| !task.is_there).count(),
            to_check,
            forecast,
            memory: (work.context.memory + fixed, forecast.memory + fixed),
            lasting_bytes: work.kept_bytes() + to_check as u64 * REPORT_BYTES,
        })
    }

    /// Says what the work will take, and refuses if that disk is not free.
    fn announce(&self, work: &Work, all: usize) -> Result<()> {
        let (context, outlook) = (work.context, self.foresee(work, all)?);
        let Outlook { done, to_make, to_check, forecast, memory, lasting_bytes } = outlook;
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
                bytes(memory.1),
                bytes(lasting_bytes + forecast.disk),
            ));
        }
        let what = if work.kept_bytes() > 0 { "the shards (see --discard)" } else { "the reports" };
        require_space(context, &self.goal.out, lasting_bytes, what)?;
        work.require_room(&forecast)
    }

    fn run(&self, context: &Context, signing: Signing) -> Result<Answer> {
        // Nothing is written before the options are known to be good.
        self.shards(&self.layouts()?)?;
        let checker = &Checker::find(context.instructions, context.observer)?;
        let (key, is_whole) = (&checker.key(signing)?, self.only.is_empty());
        let others = self.allowed_signers.as_deref().map(Lent::read).transpose()?;
        let others = others.map(|others| others.bytes);
        let signers =
            &Lent::new([key.line.as_bytes(), others.as_deref().unwrap_or_default()].concat())?;
        let out = &std::path::absolute(&self.goal.out).at(&self.goal.out)?;
        std::fs::create_dir_all(out).at(out)?;
        let _turn = is_whole.then(|| queue(context.observer, &out.join("reports"))).transpose()?;
        let report = self.report.clone().unwrap_or(out.join("report.json"));
        let report = &std::path::absolute(&report).at(&report)?;

        // Only now is it known what others have done during the wait.
        let layouts = self.layouts()?;
        if is_whole {
            refuse_among_reports(report, &layouts)?;
            make_way(context, report, false)?;
        }
        let all = self.shards(&layouts)?;
        let standings = survey(context, &all, self.want(), Some((checker, signers)))?;
        note_signers(out, &key.line, others.as_deref())?;
        let left = self.left(&all, &standings);
        layouts.iter().try_for_each(|layout| sweep(&layout.shards.folder))?;
        self.announce(&self.work(context, &left.tasks), all.len())?;
        let place = self.work(context, &[]).place;
        let scratch = self.goal.discard.as_ref().map(|_| Scratch::new(place)).transpose()?;
        let prove = |left: &Left| self.prove(context, (checker, key), scratch.as_ref(), left);
        let mut answer = prove(&left)?;
        if !is_whole {
            return Ok(answer);
        }
        if answer.passed {
            prove(&self.faulty(context, &layouts)?)?;
        }

        let folders: Vec<_> = layouts.iter().map(|layout| layout.reports.clone()).collect();
        folders.iter().try_for_each(|folder| std::fs::create_dir_all(folder).at(folder))?;
        answer = checker.combine(&folders, &self.goal.sets, (key, signers), report)?;
        if answer.passed {
            let written = reports::read(report, LONGEST_REPORT).ok();
            let entries = written.iter().flat_map(|written| &written.sets);
            let complete = entries.filter(|entry| entry.verdict == Verdict::Complete);
            let proved: Sets = complete.filter_map(|entry| Some(entry.set?.0)).collect();
            if proved != self.goal.sets || !signature_path(report).is_file() {
                return Err(checker.groundless(format_args!("{} does not pass", report.display())));
            }
            layouts.iter().try_for_each(|layout| self.tidy(layout))?;
        }
        Ok(answer)
    }

    /// Does the tasks, and gives the checker's lines on them as one answer.
    fn prove(
        &self,
        context: &Context,
        (checker, key): (&Checker, &Key),
        scratch: Option<&Scratch>,
        Left { shards, tasks }: &Left,
    ) -> Result<Answer> {
        let lines = Mutex::new(String::new());
        let judge = |Exhibit { task, path, made, threads }: Exhibit| {
            let (shard, reports) = (shards[task], &shards[task].layout.reports);
            std::fs::create_dir_all(reports).at(reports)?;
            make_way(context, &shard.report(), true)?;
            if !tasks[task].is_kept && !shard.layout.discard_mark().exists() {
                std::fs::write(shard.layout.discard_mark(), "").at(reports)?;
            }
            let answer = checker.verify(path, reports, key, threads)?;
            if !answer.passed {
                return Err(Error::Incomplete(one_line(&answer.stdout)));
            }
            let reported = shard.reported();
            if reported.is_none_or(|file| made.is_some_and(|made| made.sha256 != file.sha256.0)) {
                let report = shard.report();
                return Err(checker.groundless(format_args!("{} does not pass", report.display())));
            }
            lines
                .lock()
                .expect("no thread panics")
                .extend((!self.only.is_empty()).then_some(answer.stdout));
            Ok(())
        };
        let outcomes = self.work(context, tasks).run("prove", Some((&judge, scratch)))?;
        let causes = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
        let passed = causes.inspect(|cause| context.note(cause)).count() == 0;
        Ok(Answer {
            passed,
            stdout: lines.into_inner().expect("no thread panics"),
            stderr: String::new(),
        })
    }

    /// The shards whose reports, which have all been judged, do not fit their strips.
    fn faulty<'a>(&self, context: &Context, layouts: &'a [Layout]) -> Result<Left<'a>> {
        let mut shards = Vec::new();
        for layout in layouts {
            let content =
                |shard: Shard| Some((shard.index, Content::reported(&shard.reported()?)?));
            let contents: Vec<_> = layout.all().filter_map(content).collect();
            let indices = at_fault(context, &layout.shards, &contents)?;
            shards.extend(indices.into_iter().map(|index| Shard { layout, index }));
        }
        in_order(&mut shards);
        let task = |&shard: &Shard<'a>| self.task(shard, shard.slot().file().is_some(), false);
        Ok(Left { tasks: shards.iter().map(task).collect(), shards })
    }

    fn tidy(&self, layout: &Layout) -> Result<()> {
        layout.shards.tidy()?;
        // The set's folder and its family's are removed if they are empty.
        let folders = layout.shards.folder.ancestors().take(2);
        folders
            .filter(|_| self.goal.discard.is_some())
            .for_each(|it| drop(std::fs::remove_dir(it)));
        sweep(&layout.reports)
    }
}

/// The combined report may not replace one that it relies on.
fn refuse_among_reports(report: &Path, layouts: &[Layout]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().unwrap_or(path.to_owned());
    let folder = real(mandelcert_certificates::folder_of(report));
    match Shard::named(layouts, report).filter(|shard| real(&shard.layout.reports) == folder) {
        None => Ok(()),
        Some(_) => Err(Error::Refused(format!("{}: is the report of a shard", report.display()))),
    }
}

/// Keeps in the file `signer` every key whose word the reports may need. Nothing is taken from it,
/// but a key that it lacks is refused, unless `others` are given.
fn note_signers(out: &Path, own: &str, others: Option<&[u8]>) -> Result<()> {
    let path = out.join("signer");
    let found = read_text(&path)?;
    let mut text = found.trim_matches('\0').to_owned();
    if others.is_none() && !text.is_empty() && !text.contains(own) {
        let is_ours = text.lines().count() == 1 && text.starts_with("operator ");
        if !is_ours || !list(&out.join("reports"))?.is_empty() {
            return Err(Error::Refused(format!(
                "{0}: the reports here were signed with another key: give that key, or another \
                 --out, or take its word with --allowed-signers {0}",
                path.display()
            )));
        }
        text.clear();
    }
    let others = String::from_utf8_lossy(others.unwrap_or_default());
    let mut lines: Vec<_> = text.lines().collect();
    for line in own.lines().chain(others.lines()) {
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    let text = lines.join("\n") + "\n";
    if text == found { Ok(()) } else { write_text(&path, &text) }
}
