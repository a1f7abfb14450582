//! `checker verify FILE.claims`.

use crate::args::Verify;
use crate::common::{files, words};
use crate::output::guard::Untrusted;
use crate::output::{self, Output};
use crate::proving::single;
use anyhow::{Result, ensure};
use mandelcert_certificates::report::{ClaimsReport, Document, Verdict};
use mandelcert_cli::Progress;
use std::collections::BTreeSet;

pub fn run(args: &Verify) -> Result<Verdict> {
    ensure!(
        args.paths.iter().all(|path| files::is_claims(path)),
        "a .claims file proves single roots, and has a report of its own: verify the other paths apart"
    );
    ensure!(
        !args.complete
            && args.set.get().is_none()
            && args.sets.get().is_none()
            && args.shard_reports.is_none(),
        "a .claims file never claims a whole set, so --complete, --hyp, --mis, --sets and \
         --shard-reports do not go with it"
    );
    ensure!(
        !args.strip && args.region.get().is_none(),
        "a .claims file says nothing of other roots, so --strip and a box do not go with it"
    );
    args.output.require_file_to_sign("--report FILE")?;
    let output =
        Output::prepare(&args.output, args.paths.iter().cloned(), &Untrusted::of(&args.paths))?;

    let (mut seen, mut work) = (BTreeSet::new(), Vec::new());
    for path in &args.paths {
        if seen.insert(files::place(path)?) {
            work.push((path, single::steps(path)?));
        }
    }
    let steps =
        work.iter().flat_map(|(_, steps)| steps).fold(0, |sum, steps| steps.saturating_add(sum));
    let (progress, mut entries) = (Progress::new("verify", steps, "steps"), Vec::new());
    for (path, steps) in work {
        let outcome =
            steps.map_or_else(|failure| Ok(Err(failure)), |_| single::check(path, &progress))?;
        let claim = words::single_roots(outcome.as_ref().ok());
        let entry =
            ClaimsReport::new(files::name(path), claim, outcome.map_err(|failure| *failure));
        progress.suspend(|| output.console.claims(&entry))?;
        entries.push(entry);
    }
    drop(progress);
    output.publish(&Document::of_claims(output::software(), entries))
}
