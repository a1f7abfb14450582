//! Whether a folder holds the files that a report names.

use crate::common::failure::{self, Failure};
use crate::common::files::{self, Sums};
use anyhow::Result;
use mandelcert_certificates::report::{Report, Step};
use mandelcert_cli::{Progress, note};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Files are found by name, so the folder may have moved or been laid out anew. Each file of the
/// report must be there, and each file that has the name of one must be one.
pub fn check(report: &Report, folder: &Path, failures: &mut Vec<Failure>) -> Result<Sums> {
    let mut wanted = BTreeMap::<&str, BTreeSet<_>>::new();
    for file in report.sets.iter().flat_map(|entry| &entry.files) {
        wanted.entry(&file.name).or_default().insert((file.size.0, file.sha256));
        if let Some(cert) = &file.cert {
            wanted.entry(&cert.name).or_default().insert((cert.size.0, cert.sha256));
        }
    }
    let stated = wanted.keys().filter_map(|name| Path::new(name).extension()?.to_str());
    let extensions = Vec::from_iter(stated.chain(["nset", "cert"]).collect::<BTreeSet<_>>());
    let (mut named, mut others): (Vec<_>, Vec<_>) = files::walk(folder, &extensions)?
        .into_iter()
        .partition(|path| wanted.contains_key(&*files::name(path)));
    // A walk misses names that are hidden or have no extension.
    let walked: BTreeSet<_> = named.iter().map(|path| files::name(path)).collect();
    let is_bare = |name: &str| files::name(Path::new(name)) == name;
    let rest = wanted.keys().filter(|name| !walked.contains(**name) && is_bare(name));
    named.extend(rest.map(|name| folder.join(name)).filter(|path| path.is_file()));

    others.retain(|path| path.extension().is_some_and(|end| end == "nset" || end == "cert"));
    if let Some(first) = others.first() {
        let (count, first) = (mandelcert_cli::counted(others.len(), "file"), first.display());
        note(format_args!("the report says nothing of {count}, such as {first}"));
    }

    let progress = Progress::new("audit", named.len() as u64, "files");
    let hashed = named.into_par_iter().with_max_len(1).map(|path| {
        let versions = &wanted[&*files::name(&path)];
        let found = files::identity(&path, |size| versions.iter().any(|(ours, _)| *ours == size))?;
        progress.advance(1);
        Ok((path, found))
    });
    let hashed: BTreeMap<_, _> = hashed.collect::<Result<_>>()?;

    let (mut absent, mut sums) = (wanted.clone(), Sums::new());
    for (path, found) in hashed {
        let name = files::name(&path);
        if let Some(version) = found.filter(|version| wanted[&*name].contains(version)) {
            absent.get_mut(&*name).map(|versions| versions.remove(&version));
            sums.insert(path, version.1);
        } else {
            absent.remove(&*name);
            let what = if found.is_some() { "SHA-256" } else { "size" };
            let message = format!("its {what} is not the one in the report");
            failures.push(*failure::of_file(Step::Data, &path, message));
        }
    }
    for (name, _) in absent.iter().filter(|(_, versions)| !versions.is_empty()) {
        let message = format!("it is missing from {}", folder.display());
        failures.push(*failure::of_file(Step::Data, Path::new(name), message));
    }
    Ok(sums)
}
