//! The files of reports. They are only glanced at here: the checker judges them.

use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::work::{Shards, Split};
use mandelcert_certificates::report::{FileReport, Head, Report, SetName, Verdict, signature_path};
use mandelcert_certificates::{AtomicFile, names, open_regular};
use mandelcert_cli::move_aside;
use mandelcert_kernel::Set;
use std::io::Read;
use std::path::Path;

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

/// Sees that the checker can write a report and its signature, as it replaces nothing else. What a
/// crash has filled with zeros is set aside, and so is anything under a name that `is_ours`.
pub fn make_way(context: &Context, report: &Path, is_ours: bool) -> Result<()> {
    let refused = |path: &Path, why| Error::Refused(format!("{}: {why}", path.display()));
    if names::is_data(report) {
        return Err(refused(report, "a report may not take the name of a data file".into()));
    }
    let is_signature: fn(&[u8]) -> bool =
        |start| start.starts_with(b"-----BEGIN SSH SIGNATURE-----");
    let is_report: fn(&[u8]) -> bool = |start| Head::of(start).is_report;
    let mut has_report = false;
    for (path, kind, is_one) in
        [(report, "report", is_report), (&*signature_path(report), "signature", is_signature)]
    {
        AtomicFile::create(path)?;
        let start = path.exists().then(|| start_of(path, Head::LENGTH as u64)).transpose()?;
        match start.filter(|start| !start.is_empty() && !has_report) {
            Some(start) if is_one(&start) => has_report = true,
            Some(start) if is_ours || start.iter().all(|&byte| byte == 0) => {
                let aside = move_aside(path).at(path)?;
                let (path, aside) = (path.display(), aside.display());
                context.note(format_args!("{path}: is no {kind}, and is now {aside}"));
            }
            Some(_) => {
                return Err(refused(path, format!("it is not a {kind}, so it is not replaced")));
            }
            None => {}
        }
    }
    Ok(())
}
