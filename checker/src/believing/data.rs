//! Whether a folder holds the files that a report names, and nothing that belies it.

use crate::believing::signed::Signed;
use crate::common::failure::{self, Failure};
use crate::common::files::{self, Identity, Sums};
use crate::common::walk::{self, PassedOver, Wanted};
use crate::proving::find::{self, DATA};
use crate::proving::plan;
use anyhow::Result;
use mandelcert_certificates::names;
use mandelcert_certificates::report::{Report, SetName, Step, Verdict};
use mandelcert_cli::{Progress, counted, note};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Files are found by name, so the folder may have moved, been laid out anew or been compressed.
/// Each file of the report must be there, and each file that has the name of one must be one.
/// Returns the SHA-256 of each as it is stored.
pub fn check(
    Signed { report, claims, .. }: &Signed,
    folder: &Path,
    failures: &mut Vec<Failure>,
) -> Result<Sums> {
    let mut wanted = BTreeMap::<&str, BTreeSet<Identity>>::new();
    for file in report.sets.iter().flat_map(|entry| &entry.files) {
        wanted.entry(&file.name).or_default().insert((file.size.0, file.sha256));
        if let Some(cert) = &file.cert {
            wanted.entry(&cert.name).or_default().insert((cert.size.0, cert.sha256));
        }
    }
    for (name, proved) in claims.iter().filter_map(|entry| Some((&entry.name, entry.proved?))) {
        wanted.entry(name).or_default().insert((proved.size.0, proved.sha256));
    }
    let name_of = |path: &Path| {
        let names = [files::full_name(path), files::name(path)];
        names.iter().find_map(|name| wanted.get_key_value(&**name)).map(|(name, _)| *name)
    };
    let is =
        &|path: &Path| name_of(path).is_some() || mandelcert_certificates::names::is_data(path);
    let mut listing = walk::walk(folder, &Wanted { is, ..DATA })?;
    // A file that was given by name may be hidden.
    let is_named = |(path, _): &mut (PathBuf, _)| name_of(path).is_some() && path.is_file();
    listing.found.extend(listing.others.extract_if(.., is_named).map(|(path, _)| path));
    let (mut passed_over, mut named, mut others) = (PassedOver::default(), Vec::new(), Vec::new());
    for path in listing.sift(&mut passed_over) {
        match (name_of(&path), find::working_file(&path, folder)) {
            (Some(name), _) => named.push((path, name)),
            (None, Some(what)) => passed_over.add(&path, format!("it is {what}")),
            (None, None) => others.push(path),
        }
    }
    passed_over.say();

    let progress = Progress::new("audit", named.len() as u64, "files");
    let judged = named.par_iter().with_max_len(1).map(|(path, name)| {
        let found = files::identify(path, &wanted[name]);
        progress.advance(1);
        found
    });
    let judged: Vec<_> = judged.collect::<Result<_>>()?;
    drop(progress);
    let (mut absent, mut sums) = (wanted.clone(), Sums::new());
    for ((path, name), found) in named.into_iter().zip(judged) {
        match found {
            Ok((identity, stored)) => {
                absent.get_mut(name).map(|versions| versions.remove(&identity));
                sums.insert(path, stored);
            }
            Err(cause) => {
                absent.remove(name);
                failures.push(*failure::of_file(Step::Data, &path, cause));
            }
        }
    }
    for (name, _) in absent.iter().filter(|(_, versions)| !versions.is_empty()) {
        let message = format!("it is missing from {}", folder.display());
        failures.push(*failure::of_file(Step::Data, Path::new(name), message));
    }
    check_others(report, others, failures);
    Ok(sums)
}

/// A set that is complete has no room for another list, which a reader of the folder would take for
/// part of what was proved.
fn check_others(report: &Report, others: Vec<PathBuf>, failures: &mut Vec<Failure>) {
    let mut uncovered = Vec::new();
    for path in others {
        match intrusion(report, &path) {
            Some(cause) => failures.push(*failure::of_file(Step::Data, &path, cause)),
            None => uncovered.push(path),
        }
    }
    if let Some(first) = uncovered.first() {
        let (count, first) = (counted(uncovered.len(), "file"), first.display());
        note(format_args!("the report says nothing of {count}, such as {first}"));
    }
}

/// Why a file that the report does not name belies it, if it does.
fn intrusion(report: &Report, path: &Path) -> Option<String> {
    let complete = || report.sets.iter().filter(|entry| entry.verdict == Verdict::Complete);
    if find::is_cert(path) || complete().next().is_none() {
        return None;
    }
    let (set, may_have_points) = match plan::survey(path.to_owned(), None) {
        Ok(input) => (input.set, input.points > 0),
        // That it or its certificate cannot be read is no excuse.
        Err(_) => (names::parse(path).and_then(|name| name.set.ok()), path.is_file()),
    };
    let Some(set) = set else {
        let cause = "the report does not name it, and nothing tells to which set its points belong";
        return may_have_points.then(|| cause.to_owned());
    };
    let entries: Vec<_> = complete().filter(|entry| entry.set == Some(SetName(set))).collect();
    let copies_whole_set = entries.iter().any(|entry| match &entry.files[..] {
        [file] => files::matches(path, file.size.0, file.sha256),
        _ => false,
    });
    (!entries.is_empty() && !copies_whole_set)
        .then(|| format!("the report calls {set} complete without this file"))
}
