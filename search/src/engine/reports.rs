//! The files of reports. They are only glanced at here: the checker judges them.

use crate::context::Observer;
use crate::error::{At, Error, Result};
use crate::work::{Shards, Split, list, remove};
use mandelcert_certificates::report::{FileReport, Head, Report, SetName, Sets, Verdict};
use mandelcert_certificates::report::{in_the_way, signature_path};
use mandelcert_certificates::{AtomicFile, folder_of, names, open_regular};
use mandelcert_cli::move_aside;
use mandelcert_kernel::Set;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The report of one shard takes a few thousand bytes.
const LONGEST_OF_A_SHARD: u64 = 1 << 20;

fn start_of(path: &Path, length: u64) -> Result<Vec<u8>> {
    let (mut bytes, (file, _)) = (Vec::new(), open_regular(path)?);
    file.take(length).read_to_end(&mut bytes).at(path)?;
    Ok(bytes)
}

/// [`Error::Incomplete`] if it is no report, or a longer one than `most` bytes.
pub fn read(path: &Path, most: u64) -> Result<Report> {
    let report = match open_regular(path)?.1 <= most {
        true => Report::parse(&start_of(path, most)?),
        false => Err("it is too large to be a report".into()),
    };
    report.map_err(|cause| Error::Incomplete(format!("{}: {cause}", path.display())))
}

/// The file of a report on one file of this set, if it passes and has a signature.
pub fn glance(path: &Path, set: Set) -> Option<FileReport> {
    let report = read(path, LONGEST_OF_A_SHARD).ok()?;
    let passes = report.verdict != Verdict::Rejected && signature_path(path).is_file();
    let [entry] = <[_; 1]>::try_from(report.sets).ok().filter(|_| passes)?;
    let [file] = <[_; 1]>::try_from(entry.files).ok()?;
    (entry.set == Some(SetName(set))).then_some(file)
}

/// The split that a report's file is a shard of, and its index.
pub fn place_of(out: &Path, set: Set, file: &FileReport) -> Option<(Shards, u64)> {
    let [index, of] = file.cert.as_ref()?.shard?.map(|number| number.0);
    let splits = [Split::Number(of), Split::Peer].into_iter().filter(|_| index < of);
    let splits = splits.filter(|_| of <= Shards::MAX).flat_map(|n| Shards::with(out, set, n));
    let mut splits = splits.filter(|shards| shards.count == of).peekable();
    let first = splits.peek().cloned();
    let named = splits.find(|shards| shards.slot(index).path.ends_with(&file.name));
    Some((named.or(first)?, index))
}

/// The empty file which says that shards of this set were discarded on purpose.
pub fn discard_mark(shards: &Shards) -> PathBuf {
    shards.reports.join(".discarded")
}

/// Whether the folder has lists of these sets, and has discarded none.
pub fn is_kept(out: &Path, sets: &Sets) -> Result<bool> {
    let mut has_lists = false;
    for set in sets.iter() {
        let shards = Shards::with(out, set, Split::Number(1))?;
        if discard_mark(&shards).exists() {
            return Ok(false);
        }
        has_lists |= list(&shards.folder)?.iter().any(|name| names::is_data(name.as_ref()));
    }
    Ok(has_lists)
}

/// Removes what a checker has left that was killed while it wrote this report or its signature.
pub fn remove_unfinished(report: &Path) -> Result<()> {
    let folder = folder_of(report);
    let start = format!(".{}.", report.file_name().unwrap_or_default().display());
    let names = list(folder)?.into_iter().filter_map(|name| name.into_string().ok());
    let mut unfinished = names.filter(|name| name.starts_with(&start) && name.ends_with(".tmp"));
    unfinished.try_for_each(|name| remove(&folder.join(name)))
}

/// Sees that the checker can write a report and its signature, as it replaces nothing else. What a
/// crash has filled with zeros is set aside, and so is anything under a name that `is_ours`.
pub fn make_way(observer: &dyn Observer, report: &Path, is_ours: bool) -> Result<()> {
    let refused = |path: &Path, why| Err(Error::Refused(format!("{}: {why}", path.display())));
    if names::is_data(report) {
        return refused(report, "a report may not take the name of a data file".into());
    }
    AtomicFile::create(report)?;
    AtomicFile::create(&signature_path(report))?;
    while let Some((path, kind)) = in_the_way(report)? {
        if !is_ours && start_of(&path, Head::LENGTH as u64)?.iter().any(|&byte| byte != 0) {
            return refused(&path, format!("it is not a {kind}, so it is not replaced"));
        }
        let aside = move_aside(&path).at(&path)?;
        observer.note(&format!("{}: is no {kind}, and is now {}", path.display(), aside.display()));
    }
    Ok(())
}
