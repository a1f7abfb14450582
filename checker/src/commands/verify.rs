//! `checker verify`.

use crate::args::{self, Verify};
use crate::believing::resume;
use crate::output::{self, Output};
use crate::proving::evidence::Evidence;
use crate::proving::plan::{self, Claim, Input};
use crate::proving::prove::Provers;
use anyhow::{Result, ensure};
use mandelcert_certificates::report::{Arithmetic, Command, Verdict};
use mandelcert_cli::{Progress, note};
use mandelcert_kernel as kernel;
use rayon::prelude::*;

pub fn run(args: &Verify) -> Result<Verdict> {
    let (arithmetic, provers) = match args.arithmetic {
        args::Arithmetic::Fixed => (Arithmetic::Fixed, Provers::new(kernel::Arithmetic::Fixed)),
        args::Arithmetic::Mpfr => (Arithmetic::Mpfr, Provers::new(kernel::Arithmetic::Mpfr)),
    };
    let claims = plan::claims(args)?;
    let output = prepare(args, &claims)?;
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
        paths.try_for_each(|path| output::probe_report(&path, args.output.key.inputs()))?;
    }

    let progress = Progress::new("verify", points, "points");
    let mut sets = Vec::new();
    for (claim, (mut evidence, left)) in claims.iter().zip(work) {
        for input in left {
            let checked = provers.check(input, &progress)?;
            evidence.add_file(&input.path, &checked);
            if let Some(folder) = &args.shard_reports {
                let mut alone = Evidence::new(input.set);
                alone.add_file(&input.path, &checked);
                let sets = vec![alone.conclude(input.whole)];
                let report = output::report(Command::Verify, arithmetic, sets);
                let path = resume::report_path(folder, input);
                output::write_report(&path, &report, output.key.as_ref())?;
            }
        }
        let entry = evidence.conclude(claim.complete);
        progress.suspend(|| output.console.verdict(&entry))?;
        sets.push(entry);
    }
    drop(progress);
    output.finish(&output::report(Command::Verify, arithmetic, sets))
}

/// Checks the key and the report's path before the long work.
fn prepare<'a>(args: &'a Verify, claims: &[Claim]) -> Result<Output<'a>> {
    let writes = args.output.report.is_some() || args.shard_reports.is_some();
    let signs = args.output.key.sign.is_some();
    ensure!(writes || !signs, "--sign needs a file to sign: give --report or --shard-reports");
    let inputs: Vec<_> = claims.iter().flat_map(|claim| &claim.inputs).collect();
    let kept = args.shard_reports.as_ref().map(|folder| resume::prepare(folder, &inputs));
    let data = inputs.iter().flat_map(|input| input.cert.iter().chain([&input.path])).cloned();
    Output::prepare(&args.output, data.chain(kept.transpose()?.into_iter().flatten()))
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
    // A few files at a time keep the threads busy, with few reports in memory.
    for inputs in claim.inputs.chunks(4 * rayon::current_num_threads()) {
        let look_up = |input| {
            let path = resume::report_path(folder, input);
            (input, resume::standing(&path, input, key, arithmetic, output.folder()), path)
        };
        for (input, standing, path) in inputs.par_iter().map(look_up).collect::<Vec<_>>() {
            match standing {
                Some((reliance, entry)) => evidence.add_report(&path, reliance, entry),
                None => left.push(input),
            }
            progress.advance(1);
        }
    }
    (evidence, left)
}
