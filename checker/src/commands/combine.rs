//! `checker combine`.

use crate::args::Combine;
use crate::believing::chain::{Chain, Sources};
use crate::believing::signed::Signed;
use crate::common::files::{self, at, signature_path};
use crate::common::walk::{self, PassedOver};
use crate::common::{failure, superseded, threads, words};
use crate::keys::signers::AllowedSigners;
use crate::output::{self, Output, guard};
use crate::proving::claim;
use crate::proving::evidence::{self, Evidence};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::names;
use mandelcert_certificates::report::{
    Arithmetic, Command, Document, Head, SetName, Step, Verdict,
};
use mandelcert_cli::Progress;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub fn run(args: &Combine) -> Result<Verdict> {
    args.output.require_file_to_sign("--report FILE")?;
    let claim = args.sets.get();
    let allowed = AllowedSigners::load(&args.allowed_signers)?;
    let paths = inputs(args)?;
    let read = paths.iter().flat_map(|path| [path.clone(), signature_path(path)]);
    let read = read.chain([args.allowed_signers.clone()]);
    let output = Output::prepare(&args.output, read, &guard::Untrusted::of(&args.reports))?;

    let (sources, mut chain) =
        (Sources::new(&allowed, &[args.moved.as_deref()])?, Chain::default());
    let (mut by_set, mut covered, mut refusals) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    let (mut arithmetic, mut omitted, mut with_rectangles) = (Arithmetic::Mpfr, BTreeSet::new(), 0);
    let mut omits = |set| claim::omits(claim, set).then(|| omitted.extend(set)).is_some();
    let mut on_claims = Vec::new();
    let progress = Progress::new("combine", paths.len() as u64, "reports");
    for (path, signed) in threads::in_order(&paths, |path| Signed::load(path, &allowed)) {
        progress.advance(1);
        let mut signed = match signed? {
            Ok(signed) if !signed.claims.is_empty() => {
                on_claims.push((path, signed));
                continue;
            }
            Ok(signed) => signed,
            // Only its name tells the set of a refused report. If that lies, the set is missed.
            Err(_) if omits(names::parse(path).and_then(|name| name.set.ok())) => continue,
            Err(refusal) => {
                refusals.push(*refusal);
                continue;
            }
        };
        let sets = signed.report.sets.iter().map(|entry| entry.set.map(|SetName(set)| set));
        let taken: BTreeSet<_> = sets.filter(|set| !omits(*set)).collect();
        if taken.is_empty() {
            continue;
        }
        chain.follow(&sources, path, &signed)?;
        signed.report.sets.retain(|entry| taken.contains(&entry.set.map(|SetName(set)| set)));
        // The kernel would refuse these as overlapping. This only says it better.
        let mut files = signed.report.sets.iter().flat_map(|entry| &entry.files);
        if let Some(message) = files.find_map(|file| {
            let other: &PathBuf = covered.insert((file.name.clone(), file.sha256), path)?;
            Some(format!("it is repeated: {} covers {} too", other.display(), file.name))
        }) {
            chain.failures.push(*failure::of_file(Step::Report, path, message));
        }
        if !chain.failures.is_empty() {
            refusals.append(&mut chain.failures);
            continue;
        }
        with_rectangles += usize::from(!signed.rectangles.is_empty());
        arithmetic = arithmetic.min(signed.report.arithmetic);
        let reliance = signed.reliance(path, output.folder())?;
        for entry in signed.report.sets {
            let set = entry.set.map(|SetName(set)| set);
            let evidence = by_set.entry(set).or_insert_with(|| Evidence::new(set));
            evidence.add_report(path, reliance.clone(), entry);
        }
    }
    drop((progress, covered));
    // One report holds sets or `.claims` files, never both.
    let mut entries = on_claims.iter().flat_map(|(_, signed)| &signed.claims);
    let windows =
        match claim.is_none() && by_set.is_empty() && entries.any(|it| it.window.is_some()) {
            true => Some(of_windows(on_claims, &sources, &mut chain, output.folder())?),
            false => {
                for (path, _) in on_claims {
                    let cause = "it is on single roots or a window, not on sets";
                    mandelcert_cli::note(format_args!("passed over {}: {cause}", path.display()));
                }
                None
            }
        };
    refusals.append(&mut chain.failures);
    if with_rectangles > 0 {
        let reports = mandelcert_cli::counted(with_rectangles, "report");
        mandelcert_cli::note(format_args!(
            "the strips and boxes of {reports} are not carried over"
        ));
    }
    claim::say_omitted(&omitted.into_iter().collect());
    if let Some(path) = args.output.path() {
        // The reports further down are inputs too.
        guard::spare(path, chain.sums.into_keys())?;
    }

    if let Some(document) = windows.filter(|_| refusals.is_empty()) {
        document.claims.iter().try_for_each(|entry| output.console.claims(entry))?;
        return output.publish(&document);
    }
    let refused = (!refusals.is_empty()).then(|| evidence::rejection(None, refusals));
    // A claim is answered set by set even so, to show which ones the refusals have cost.
    by_set.retain(|_, _| refused.is_none() || claim.is_some());
    output.console.expect(by_set.len());
    let concluded = by_set.into_values().map(|evidence| evidence.conclude(!args.partial));
    let sets = refused.into_iter().chain(concluded).map(|each| output.console.verdict(each));
    let sets = sets.collect::<Result<Vec<_>>>()?;
    ensure!(claim.is_some() || !sets.is_empty(), "there is no report on sets to combine");

    output.finish(Command::Combine, arithmetic, sets, claim)
}

/// The entries of reports on `.claims` files, side by side: no window is joined to another. The
/// result holds only if the chain then has no failure.
fn of_windows(
    reports: Vec<(&PathBuf, Signed)>,
    sources: &Sources,
    chain: &mut Chain,
    folder: &Path,
) -> Result<Document> {
    let (mut entries, mut arithmetic, mut seen) = (Vec::new(), Arithmetic::Mpfr, BTreeSet::new());
    for (path, signed) in reports {
        chain.follow(sources, path, &signed)?;
        let reliance = signed.reliance(path, folder)?;
        // The same report may be given twice, or be signed by two.
        if seen.insert((reliance.sha256, reliance.key.clone())) {
            arithmetic = arithmetic.min(signed.report.arithmetic);
            entries.extend(signed.claims.into_iter().map(|mut entry| {
                (entry.claim, entry.relies_on) =
                    (words::claim_on_file(&entry), Some(reliance.clone()));
                entry
            }));
        }
    }
    let mut document = Document::of_claims(output::software(), entries);
    (document.report.command, document.report.arithmetic) = (Command::Combine, arithmetic);
    Ok(document)
}

/// The reports to combine. A folder may hold what an earlier run of this same command wrote.
fn inputs(args: &Combine) -> Result<Vec<PathBuf>> {
    let combined = |path: &&Path| {
        files::head(path).is_ok_and(|start| Head::of(&start).command == Some(Command::Combine))
    };
    let earlier = args.output.path().filter(combined).map(files::place).transpose()?;
    // A claim has a better answer to finding nothing: it names the sets that are absent.
    let has_claim = args.sets.get().is_some();
    let (mut inputs, given) = (Vec::new(), BTreeSet::from_iter(&args.reports));
    for path in &args.reports {
        if path.metadata().with_context(at(path))?.is_dir() {
            let found = search(path)?;
            let cause = "there is no .json file to combine in this folder";
            ensure!(has_claim || !found.is_empty(), "{}: {cause}", path.display());
            for path in found {
                if earlier.is_none() || Some(files::place(&path)?) != earlier {
                    inputs.push(path);
                }
            }
        } else {
            // `reports/*` names each signature too.
            let report = files::report_of(path);
            inputs.extend((report == *path || !given.contains(&report)).then_some(report));
        }
    }
    ensure!(
        has_claim || !inputs.is_empty(),
        "there is no report to combine but the one to be written"
    );
    Ok(inputs)
}

/// The reports under a folder. Says what it passes over.
fn search(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut listing, mut passed_over) =
        (walk::walk(folder, &walk::REPORTS)?, PassedOver::default());
    for (path, reason) in &mut listing.others {
        if files::full_name(path).ends_with(".json.sig") && !files::report_of(path).exists() {
            reason.get_or_insert("it is a signature with no report beside it".into());
        }
    }
    let mut found = listing.sift(&mut passed_over);
    for path in found.extract_if(.., |path| superseded::origin(path).is_some()) {
        passed_over.add(&path, "a later report has taken its place");
    }
    passed_over.say();
    Ok(found)
}
