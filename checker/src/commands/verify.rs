//! `checker verify`.

use crate::args::{self, Verify};
use crate::believing::resume;
use crate::common::files::at;
use crate::common::{threads, words};
use crate::output::guard::{self, Untrusted};
use crate::output::{self, Output, write};
use crate::proving::evidence::Evidence;
use crate::proving::find::Found;
use crate::proving::plan::{self, Claim, Input};
use crate::proving::{crew, instructions::Engine};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::report::{Arithmetic, Command, Document, Sets, Verdict};
use mandelcert_cli::{Progress, note};
use mandelcert_kernel as kernel;

pub fn run(args: &Verify) -> Result<Verdict> {
    let (arithmetic, numbers) = match args.arithmetic {
        args::Arithmetic::Fixed => (Arithmetic::Fixed, kernel::Arithmetic::Fixed),
        args::Arithmetic::Mpfr => (Arithmetic::Mpfr, kernel::Arithmetic::Mpfr),
    };
    let engine = Engine::new(numbers, args.instructions)?;
    let found = Found::at(&args.paths, args.sets.get().is_some())?;
    let untrusted = Untrusted::of(&args.paths);
    let claims = plan::claims(args, &found)?;
    let output = prepare(args, &claims, &untrusted)?;
    let present: Sets = claims.iter().filter_map(|claim| claim.set).collect();
    if let Some(absent) = args.sets.get().map(|sets| sets.without(&present))
        && !absent.is_empty()
    {
        note(format_args!("the claim will fail, as there is no file of {absent}"));
    }
    let work = claims.iter().map(|claim| resume(args, claim, arithmetic, &output));
    let work: Vec<_> = work.collect();

    let left = || work.iter().flat_map(|(_, left)| left);
    let points = left().fold(0, |sum, input| input.points.saturating_add(sum));
    if let Some(folder) = &args.shard_reports {
        let kept = claims.iter().map(|claim| claim.inputs.len()).sum::<usize>() - left().count();
        match output.key {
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
    let sets = crew::check_all(&inputs, engine, &progress, |next| {
        let mut sets = Vec::new();
        for (claim, (mut evidence, left)) in claims.iter().zip(work) {
            for input in left {
                let checked = next()?;
                evidence.add_file(&input.path, &checked);
                if let Some(folder) = &args.shard_reports {
                    let mut alone = Evidence::new(input.set);
                    alone.add_file(&input.path, &checked);
                    let sets = vec![alone.conclude(input.whole)];
                    let report = output::report(Command::Verify, arithmetic, sets);
                    let path = resume::report_path(folder, input);
                    write::report(&path, &Document::new(None, report), output.key.as_ref())?;
                }
            }
            let entry = evidence.conclude(claim.complete);
            progress.suspend(|| output.console.verdict(&entry))?;
            sets.push(entry);
        }
        Ok(sets)
    })?;
    drop(progress);
    for line in words::unchecked(&found.traces, &present, args.sets.get()) {
        output.console.say(line)?;
    }
    output.finish(Command::Verify, arithmetic, sets, args.sets.get())
}

/// Checks the key and the report's path before the long work.
fn prepare<'a>(args: &'a Verify, claims: &[Claim], untrusted: &Untrusted) -> Result<Output<'a>> {
    if args.shard_reports.is_none() {
        args.output.require_file_to_sign("--report FILE or --shard-reports")?;
    }
    let inputs: Vec<_> = claims.iter().flat_map(|claim| &claim.inputs).collect();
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

/// What the kept reports show of a claim, and the files that are left to prove.
fn resume<'a>(
    args: &Verify,
    claim: &'a Claim,
    arithmetic: Arithmetic,
    output: &Output,
) -> (Evidence, Vec<&'a Input>) {
    let (mut evidence, mut left) = (Evidence::new(claim.set), Vec::new());
    let Some((folder, key)) = args.shard_reports.as_ref().zip(output.key.as_ref()) else {
        return (evidence, claim.inputs.iter().collect());
    };
    let progress = Progress::new("resume", claim.inputs.len() as u64, "files");
    let look_up = |input: &Input| {
        let path = resume::report_path(folder, input);
        (resume::standing(&path, input, key, arithmetic, output.folder()), path)
    };
    for (input, (standing, path)) in threads::in_order(&claim.inputs, look_up) {
        match standing {
            Some((reliance, entry)) => evidence.add_report(&path, reliance, entry),
            None => left.push(input),
        }
        progress.advance(1);
    }
    (evidence, left)
}
