//! `checker combine`.

use crate::args::Combine;
use crate::believing::chain::Chain;
use crate::believing::signed::Signed;
use crate::common::failure;
use crate::common::files::{self, signature_path};
use crate::keys::signers::AllowedSigners;
use crate::output::{self, Output};
use crate::proving::evidence::{self, Evidence};
use anyhow::{Result, ensure};
use mandelcert_certificates::report::{Arithmetic, Command, Head, SetName, Step, Verdict};
use mandelcert_cli::Progress;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub fn run(args: &Combine) -> Result<Verdict> {
    let signs = args.output.key.sign.is_some();
    ensure!(args.output.report.is_some() || !signs, "--sign needs a file to sign: give --report");
    let allowed = AllowedSigners::load(&args.allowed_signers)?;
    let paths = inputs(args)?;
    let read = paths.iter().flat_map(|path| [path.clone(), signature_path(path)]);
    let output = Output::prepare(&args.output, read.chain([args.allowed_signers.clone()]))?;

    let moved = args.moved.as_deref().map(|folder| files::walk(folder, &["json"])).transpose()?;
    let mut chain = Chain::new(&allowed, moved.unwrap_or_default());
    let (mut by_set, mut covered, mut refusals) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    let mut arithmetic = Arithmetic::Mpfr;
    let progress = Progress::new("combine", paths.len() as u64, "reports");
    for path in &paths {
        progress.advance(1);
        let signed = match Signed::load(path, &allowed)? {
            Ok(signed) => signed,
            Err(refusal) => {
                refusals.push(*refusal);
                continue;
            }
        };
        chain.follow(path, &signed)?;
        refusals.append(&mut chain.failures);
        // The kernel would refuse these as overlapping. This only says it better.
        let mut files = signed.report.sets.iter().flat_map(|entry| &entry.files);
        if let Some(message) = files.find_map(|file| {
            let other: &PathBuf = covered.insert((file.name.clone(), file.sha256), path)?;
            Some(format!("it is repeated: {} covers {} too", other.display(), file.name))
        }) {
            refusals.push(*failure::of_file(Step::Report, path, message));
        }
        arithmetic = arithmetic.min(signed.report.arithmetic);
        let reliance = signed.reliance(path, output.folder())?;
        for entry in signed.report.sets {
            let set = entry.set.map(|SetName(set)| set);
            let evidence = by_set.entry(set).or_insert_with(|| Evidence::new(set));
            evidence.add_report(path, reliance.clone(), entry);
        }
    }
    drop((progress, covered));
    if let Some(path) = &args.output.report {
        // The reports further down are inputs too.
        output::probe(path, chain.sums.into_keys())?;
    }

    let sets: Vec<_> = match refusals.is_empty() {
        true => by_set.into_values().map(|evidence| evidence.conclude(!args.partial)).collect(),
        false => vec![evidence::rejection(refusals)],
    };
    sets.iter().try_for_each(|entry| output.console.verdict(entry))?;
    output.finish(&output::report(Command::Combine, arithmetic, sets))
}

/// The reports to combine. A folder may hold what an earlier run of this same command wrote.
fn inputs(args: &Combine) -> Result<Vec<PathBuf>> {
    let combined = |path: &&Path| {
        files::head(path).is_ok_and(|start| Head::of(&start).command == Some(Command::Combine))
    };
    let earlier = args.output.report.as_deref().filter(combined).map(files::place).transpose()?;
    let mut inputs = Vec::new();
    for path in &args.reports {
        let (found, is_folder) = files::expand(path, "json")?;
        for path in found {
            if !is_folder || Some(files::place(&path)?) != earlier {
                inputs.push(path);
            }
        }
    }
    ensure!(!inputs.is_empty(), "there is no report to combine but the one to be written");
    Ok(inputs)
}
