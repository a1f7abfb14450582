//! Writing files with their signatures. Whatever was signed before is kept.

use crate::believing::signed::{LONGEST_REPORT, LONGEST_SIGNATURE};
use crate::common::files::{self, at, signature_path};
use crate::common::superseded;
use crate::keys::key::Key;
use anyhow::{Context, Result};
use mandelcert_certificates::AtomicFile;
use mandelcert_certificates::report::{Document, Verdict};
use mandelcert_cli::note;
use std::fs;
use std::io::Write;
use std::path::Path;

/// Writes a report. A rejection is never signed, so a good signature always means a pass.
pub fn report(path: &Path, document: &Document, key: Option<&Key>) -> Result<()> {
    let mut bytes = Vec::new();
    document.write_json(&mut bytes)?;
    if bytes.len() as u64 > LONGEST_REPORT {
        let cause = "it is too large for audit and combine to read: split it with --sets";
        note(format_args!("{}: {cause}", path.display()));
    }
    let passes = document.report.verdict != Verdict::Rejected;
    let signed = files::is_there(&signature_path(path))?;
    // The same text keeps its signature, which is as true as it was.
    let same = passes && content(path, bytes.len() as u64).is_some_and(|old| old == bytes);
    if same && key.is_none_or(|key| has_signed(key, path, &bytes)) {
        return Ok(());
    }
    replace(path, &bytes, key.filter(|_| passes), signed)
}

/// Writes and signs `SHA256SUMS`. It replaces only what this key has signed.
pub fn sums(path: &Path, bytes: &[u8], key: &Key) -> Result<()> {
    let signed = files::is_there(&signature_path(path))?;
    let is_ours = |old: Vec<u8>| if signed { has_signed(key, path, &old) } else { old == bytes };
    let foreign = !content(path, LONGEST_REPORT).is_some_and(is_ours);
    replace(path, bytes, Some(key), foreign && (signed || files::is_there(path)?))
}

fn content(path: &Path, limit: u64) -> Option<Vec<u8>> {
    files::read(path, limit).ok()?
}

fn has_signed(key: &Key, path: &Path, bytes: &[u8]) -> bool {
    let signature = content(&signature_path(path), LONGEST_SIGNATURE);
    signature.is_some_and(|signature| key.only().check(bytes, &signature, 0).is_ok())
}

/// An old signature goes first and the new one comes last. So a kill leaves at worst a file with
/// no signature, which nothing accepts.
fn replace(path: &Path, bytes: &[u8], key: Option<&Key>, keep_old: bool) -> Result<()> {
    let stage = |path: &Path, bytes: &[u8]| -> Result<AtomicFile> {
        let mut file = AtomicFile::create(path)?;
        file.write_all(bytes).with_context(at(path))?;
        Ok(file)
    };
    let beside = signature_path(path);
    let signature = key.map(|key| stage(&beside, key.sign(bytes)?.as_bytes())).transpose()?;
    let file = stage(path, bytes)?;
    if keep_old {
        let aside = superseded::set_aside(path)?;
        note(format_args!("set the earlier {} aside, as {}", path.display(), aside.display()));
    } else if files::is_there(&beside)? {
        fs::remove_file(&beside).with_context(at(&beside))?;
    }
    file.commit()?;
    Ok(signature.map_or(Ok(()), AtomicFile::commit)?)
}
