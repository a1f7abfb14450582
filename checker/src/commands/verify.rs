//! `checker verify`.

use crate::args::Verify;
use crate::believing::resume;
use crate::commands::rectangles::{Findings, Question};
use crate::common::files::at;
use crate::common::{threads, words};
use crate::output::guard::{self, Untrusted};
use crate::output::{self, Output, write};
use crate::proving::crew;
use crate::proving::evidence::Evidence;
use crate::proving::find::Found;
use crate::proving::input::Input;
use crate::proving::plan::{self, Group};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::report::{Arithmetic, Command, Document, Sets, Verdict};
use mandelcert_cli::{Progress, note};
use std::path::Path;

pub fn run(args: &Verify) -> Result<Verdict> {
    let (arithmetic, engine) = (args.numbers.arithmetic(), args.numbers.engine()?);
    let found = Found::at(&args.paths, args.sets.get().is_some())?;
    let untrusted = Untrusted::of(&args.paths);
    let mut groups = plan::groups(&found, args.set.get(), args.sets.get(), args.complete)?;
    let output = prepare(args, &groups, &untrusted)?;
    let question = Question::new(args, engine, &mut groups)?;
    output.console.expect(groups.len());
    let present: Sets = groups.iter().filter_map(|group| group.set).collect();
    if let Some(absent) = args.sets.get().map(|sets| sets.without(&present))
        && !absent.is_empty()
    {
        note(format_args!("the claim will fail, as there is no file of {absent}"));
    }
    // A kept report does not say where in a box its roots lie, nor that a strip was proved.
    let kept_in = args.shard_reports.as_deref().filter(|_| !question.is_claim());
    let work = groups.iter().map(|group| resume(kept_in, group, arithmetic, &output));
    let work: Vec<_> = work.collect();

    let left = || work.iter().flat_map(|(_, left)| left);
    let points = left().fold(0, |sum, input| input.points.saturating_add(sum));
    if let Some(folder) = &args.shard_reports {
        let kept = groups.iter().map(|group| group.inputs.len()).sum::<usize>() - left().count();
        match output.key {
            Some(_) if question.is_claim() => {
                note("no shard report is reused for a strip or a box")
            }
            Some(_) if kept == 0 => {}
            Some(_) => {
                note(format_args!("reusing {}", mandelcert_cli::counted(kept, "shard report")))
            }
            None => note("without --sign no shard report is reused: anyone could have written it"),
        }
        let mut paths = left().map(|input| resume::report_path(folder, input));
        paths.try_for_each(|path| guard::report(&path, args.output.key.inputs(), &untrusted))?;
    }

    let progress = Progress::new("verify", points, "points");
    let inputs = Vec::from_iter(left().copied());
    let (mut sets, mut rectangles) = (Vec::new(), Vec::new());
    crew::check_all(&inputs, engine, &progress, |next| {
        for (group, (mut evidence, left)) in groups.iter().zip(work) {
            let mut findings = Findings::default();
            for (place, input) in left.into_iter().enumerate() {
                let checked = next()?;
                evidence.add_file(&input.path, &checked);
                // Two bars cannot share the terminal, and this one has now done its work.
                let is_last = inputs.last().is_some_and(|last| std::ptr::eq(*last, input));
                let counting = match is_last {
                    true => {
                        progress.finish();
                        Progress::new("count", 0, "steps")
                    }
                    false => Progress::hidden(),
                };
                if let Ok(passed) = &checked.outcome {
                    question.add_file(
                        &mut findings,
                        (input, place),
                        passed,
                        group.complete,
                        &counting,
                    )?;
                }
                if let Some(folder) = &args.shard_reports {
                    let mut alone = Evidence::new(input.set);
                    alone.add_file(&input.path, &checked);
                    let entry = alone.conclude(input.whole).entry;
                    let strip = findings.strip_alone(place, &entry);
                    let report = output::report(Command::Verify, arithmetic, vec![entry]);
                    let (path, key) = (resume::report_path(folder, input), output.key.as_ref());
                    write::report(&path, &Document::of_rectangles(report, strip), key)?;
                }
            }
            let mut judgement = evidence.conclude(group.complete);
            let (proved, remarks) = question.conclude(findings, &mut judgement, sets.len())?;
            progress.suspend(|| {
                sets.push(output.console.verdict(judgement)?);
                remarks.iter().try_for_each(|line| output.console.say(format_args!("  {line}")))?;
                proved.iter().try_for_each(|rectangle| output.console.rectangle(rectangle))
            })?;

            rectangles.extend(proved);
        }
        Ok(())
    })?;
    drop(progress);
    for line in words::unchecked(&found.traces, &present, args.sets.get()) {
        output.console.say(line)?;
    }
    match args.sets.get() {
        None => output.publish(&Document::of_rectangles(
            output::report(Command::Verify, arithmetic, sets),
            rectangles,
        )),
        claim => output.finish(Command::Verify, arithmetic, sets, claim),
    }
}

/// Checks the key and the report's path before the long work.
fn prepare<'a>(args: &'a Verify, groups: &[Group], untrusted: &Untrusted) -> Result<Output<'a>> {
    if args.shard_reports.is_none() {
        args.output.require_file_to_sign("--report FILE or --shard-reports")?;
    }
    let inputs: Vec<_> = groups.iter().flat_map(|group| &group.inputs).collect();
    let mut kept = Vec::new();
    if let Some(folder) = &args.shard_reports {
        ensure!(
            folder.as_os_str() != "-",
            "--shard-reports needs a folder: it cannot print the reports"
        );
        kept = resume::report_paths(folder, &inputs)?;
        if !folder.is_dir() {
            untrusted.check(folder)?;
            std::fs::create_dir_all(folder).with_context(at(folder))?;
        }
    }
    let data = inputs.iter().flat_map(|input| input.cert.iter().chain([&input.path])).cloned();
    Output::prepare(&args.output, data.chain(kept), untrusted)
}

/// What the kept reports show of a group, and the files that are left to prove.
fn resume<'a>(
    kept_in: Option<&Path>,
    group: &'a Group,
    arithmetic: Arithmetic,
    output: &Output,
) -> (Evidence, Vec<&'a Input>) {
    let (mut evidence, mut left) = (Evidence::new(group.set), Vec::new());
    let Some((folder, key)) = kept_in.zip(output.key.as_ref()) else {
        return (evidence, group.inputs.iter().collect());
    };
    let progress = Progress::new("resume", group.inputs.len() as u64, "files");
    let base = output.folder();
    let look_up = |input: &Input| {
        let path = resume::report_path(folder, input);
        (resume::standing(&path, input, key, arithmetic, base), path)
    };
    for (input, (standing, path)) in threads::in_order(&group.inputs, look_up) {
        match standing {
            Some((reliance, entry)) => evidence.add_report(&path, reliance, entry),
            None => left.push(input),
        }
        progress.advance(1);
    }
    (evidence, left)
}
