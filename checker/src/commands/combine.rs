//! `checker combine`.

use crate::args::Combine;
use crate::believing::chain::{Chain, Sources};
use crate::believing::signed::Signed;
use crate::common::files::{self, at, signature_path};
use crate::common::walk::{self, PassedOver};
use crate::common::{failure, superseded, threads};
use crate::keys::signers::AllowedSigners;
use crate::output::{Output, guard};
use crate::proving::claim;
use crate::proving::evidence::{self, Evidence};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::names;
use mandelcert_certificates::report::{Arithmetic, Command, Head, SetName, Step, Verdict};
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
    let progress = Progress::new("combine", paths.len() as u64, "reports");
    for (path, signed) in threads::in_order(&paths, |path| Signed::load(path, &allowed)) {
        progress.advance(1);
        let mut signed = match signed? {
            Ok(signed) if !signed.claims.is_empty() => {
                let text =
                    format!("passed over {}: it is on single roots, not on sets", path.display());
                progress.suspend(|| mandelcert_cli::note(text));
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

    let refused = (!refusals.is_empty()).then(|| evidence::rejection(None, refusals));
    // A claim is answered set by set even so, to show which ones the refusals have cost.
    by_set.retain(|_, _| refused.is_none() || claim.is_some());
    let concluded = by_set.into_values().map(|evidence| evidence.conclude(!args.partial));
    let sets = refused.into_iter().chain(concluded).map(|each| output.console.verdict(each));
    let sets = sets.collect::<Result<Vec<_>>>()?;
    ensure!(claim.is_some() || !sets.is_empty(), "there is no report on sets to combine");

    output.finish(Command::Combine, arithmetic, sets, claim)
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
