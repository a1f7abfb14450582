//! `checker verify FILE.claims`.

use crate::args::Verify;
use crate::common::failure::Judged;
use crate::common::{files, words};
use crate::output::guard::Untrusted;
use crate::output::{self, Output};
use crate::proving::census::Counting;
use crate::proving::single::{self, Outline};
use crate::proving::window;
use anyhow::{Result, ensure};
use mandelcert_certificates::report::{
    ClaimsFigures, ClaimsReport, Document, Verdict, WindowReport,
};
use std::collections::BTreeSet;
use std::path::Path;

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
        "a .claims file says nothing of other roots unless it has a window of its own, so --strip and a box do not go with it"
    );
    args.output.require_file_to_sign("--report FILE")?;
    let output =
        Output::prepare(&args.output, args.paths.iter().cloned(), &Untrusted::of(&args.paths))?;

    let counting = Counting { engine: args.numbers.engine()?, limit: args.limit.get() };
    let (mut seen, mut work) = (BTreeSet::new(), Vec::new());
    for path in &args.paths {
        if seen.insert(files::place(path)?) {
            let outline = single::outline(path)?;
            outline.iter().try_for_each(|outline| window::afford(path, outline, counting.limit))?;
            work.push((path, outline));
        }
    }
    if work.iter().flat_map(|(_, outline)| outline).any(|outline| outline.window.is_some()) {
        counting.engine.warning().into_iter().for_each(mandelcert_cli::note);
    }
    let mut entries = Vec::new();
    for (path, outline) in work {
        let outcome = match outline {
            Ok(outline) => check(path, &outline, counting)?,
            Err(failure) => Err(failure),
        };
        let window = outcome.as_ref().ok().and_then(|(_, window)| window.clone());
        let outcome = outcome.map(|(figures, _)| figures).map_err(|failure| *failure);
        let mut entry = ClaimsReport::new(files::name(path), String::new(), outcome);
        entry.window = window;
        entry.claim = words::claim_on_file(&entry);
        output.console.claims(&entry)?;
        entries.push(entry);
    }
    let mut document = Document::of_claims(output::software(), entries);
    // Single roots are proved in MPFR alone, but a count may use the lanes.
    if document.claims.iter().any(|entry| entry.window.is_some()) {
        document.report.arithmetic = args.numbers.arithmetic();
    }
    output.publish(&document)
}

fn check(
    path: &Path,
    outline: &Outline,
    counting: Counting,
) -> Result<Judged<(ClaimsFigures, Option<WindowReport>)>> {
    Ok(match &outline.window {
        None => single::check(path, outline, |_, _, _| {})?.map(|figures| (figures, None)),
        Some(window) => window::check(path, outline, window, counting)?
            .map(|(figures, window)| (figures, Some(window))),
    })
}
