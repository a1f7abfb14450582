//! The report that `verify` keeps for each file, and when one may stand in for the proof.

use crate::believing::signed::Signed;
use crate::common::files;
use crate::keys::key::Key;
use crate::proving::input::Input;
use anyhow::{Result, bail};
use mandelcert_certificates::compression;
use mandelcert_certificates::report::{Arithmetic, Command, Reliance, SetName, SetReport, Verdict};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// `FOLDER/STEM.json`.
pub fn report_path(folder: &Path, input: &Input) -> PathBuf {
    let mut name = compression::plain(&input.path).file_stem().unwrap_or_default().to_owned();
    name.push(".json");
    folder.join(name)
}

/// The path of each file's report. No two may be the same.
pub fn report_paths(folder: &Path, inputs: &[&Input]) -> Result<Vec<PathBuf>> {
    let mut owners = HashMap::new();
    for input in inputs {
        if let Some(other) = owners.insert(report_path(folder, input), &input.path) {
            let (path, other) = (input.path.display(), other.display());
            bail!("{path} and {other} have the same name, so their shard reports would too");
        }
    }
    Ok(owners.into_keys().collect())
}

/// The kept report at `path`, if this key signed it, this release made it by a proof of its own in
/// an arithmetic that trusts no more, and the file and its certificate are still what it names.
///
/// Whatever is wrong with it, the answer is to prove the file again. `base` is the folder of the
/// report that will rely on it.
pub fn standing(
    path: &Path,
    input: &Input,
    key: &Key,
    arithmetic: Arithmetic,
    base: &Path,
) -> Option<(Reliance, SetReport)> {
    let signed = Signed::load(path, &key.only()).ok()?.ok()?;
    let (reliance, report) = (signed.reliance(path, base).ok()?, signed.report);
    let [entry] = <[SetReport; 1]>::try_from(report.sets).ok()?;
    let [file] = &entry.files[..] else { return None };
    let stands = report.command == Command::Verify
        && report.checker.version == env!("CARGO_PKG_VERSION")
        && report.arithmetic >= arithmetic
        && entry.relies_on.is_empty()
        && entry.set == input.set.map(SetName)
        && (entry.verdict == Verdict::Complete) == input.whole
        && file.name == files::name(&input.path)
        && files::matches(&input.path, file.size.0, file.sha256)
        && match (&file.cert, &input.cert) {
            (Some(cert), Some(path)) => files::matches(path, cert.size.0, cert.sha256),
            (stated, found) => stated.is_none() && found.is_none(),
        };
    stands.then_some((reliance, entry))
}
