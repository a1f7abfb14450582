//! The files that a folder stands for. Whatever may hold roots and is left out is named.

use super::{Format, Source};
use crate::facts::warn;
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::cert::{Part, Role};
use mandelcert_certificates::{compression, names};
use mandelcert_cli::{counted, grouped};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

const NAMED: usize = 5;

/// The files that were left out, by the reason.
#[derive(Default)]
struct LeftOut(BTreeMap<String, Vec<PathBuf>>);

impl LeftOut {
    fn add(&mut self, path: &Path, reason: impl Into<String>) {
        self.0.entry(reason.into()).or_default().push(path.to_owned());
    }

    fn say(self, folder: &Path) {
        for (reason, paths) in self.0 {
            let name =
                |path: &PathBuf| path.strip_prefix(folder).unwrap_or(path).display().to_string();
            let names: Vec<_> = paths.iter().take(NAMED).map(name).collect();
            let more = if paths.len() > NAMED { ", ..." } else { "" };
            let count = counted(paths.len(), "file");
            warn(folder, &format!("left out {count} ({reason}): {}{more}", names.join(", ")));
        }
    }
}

fn is_hidden(path: &Path, folder: &Path) -> bool {
    let inside = path.strip_prefix(folder).unwrap_or(path);
    inside.iter().any(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The path itself or, for a folder, the files of these formats under it, by name.
pub fn files(path: &Path, formats: &[Format]) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut files, mut left_out, mut certificates) = (Vec::new(), LeftOut::default(), Vec::new());
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let file = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) => match (error.path(), error.io_error()) {
                (Some(file), _) if is_hidden(file, path) => continue,
                (Some(file), Some(cause)) if file.is_symlink() => {
                    bail!("{}: the link cannot be followed: {cause}", file.display())
                }
                _ => return Err(error.into()),
            },
        };
        let format = Format::named(&file);
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_bare_set = file.extension().is_none() && names::parse(&file).is_some();
        if is_hidden(&file, path) {
            if name.contains(".nset") {
                left_out.add(&file, "hidden");
            }
        } else if format.is_some_and(|format| formats.contains(&format)) {
            certificates.extend((format == Some(Format::Cert)).then(|| file.clone()));
            files.push(file);
        } else if format == Some(Format::Cert) {
            certificates.push(file);
        } else if format.is_some() {
            left_out.add(&file, "of a format that is read only when named");
        } else if name.contains(".nset") || is_bare_set {
            left_out.add(&file, "the name does not end in .nset");
        }
    }
    let stem = |file: &PathBuf| compression::plain(file).with_extension("");
    let lists = files.iter().filter(|file| Format::named(file) == Some(Format::Nset));
    let stems: BTreeSet<_> = lists.map(stem).collect();
    for certificate in certificates.iter().filter(|file| !stems.contains(&stem(file))) {
        warn(certificate, "the .nset file of this certificate is missing");
    }
    left_out.say(path);
    ensure!(!files.is_empty(), "{}: the folder holds no .nset file", path.display());
    Ok(files)
}

/// Whether the name is that of a raw job of the authors' program, as `hypRaw34_7.nset` is.
fn is_raw(source: &Source) -> bool {
    source.path.file_name().is_some_and(|name| names::working_file(name.as_ref()).is_some())
}

/// Leaves out what holds the same roots again: second copies, the jobs of a set that has shards,
/// and raw jobs beside other files. It warns of shards that are missing, and of jobs that are read.
pub fn without_repeats(folder: &Path, mut sources: Vec<Source>) -> Vec<Source> {
    let mut left_out = LeftOut::default();
    if !sources.iter().all(is_raw) {
        for raw in sources.extract_if(.., |source| is_raw(source)) {
            left_out.add(&raw.path, "raw jobs of the authors' program");
        }
    }
    let is_job = |source: &Source, part: Option<Part>| match part {
        Some(part) => part.role == Role::Job,
        None => names::working_file(&source.path).is_some(),
    };
    let parts: Vec<_> = sources.iter().map(Source::part).collect();
    let has_jobs = sources.iter().zip(&parts).any(|(source, &part)| is_job(source, part));
    let (mut merged, mut shards) = (BTreeSet::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for (source, &part) in
        sources.iter().zip(&parts).filter(|(source, part)| !is_job(source, **part))
    {
        merged.extend(has_jobs.then(|| source.set()).flatten());
        if let Some(Part { set, index, of, .. }) = part {
            shards.entry((set, of)).or_default().insert(index);
        }
    }
    for ((set, of), found) in shards.iter().filter(|((_, of), found)| (found.len() as u64) < *of) {
        let (found, of) = (grouped(found.len() as u64), grouped(*of));
        warn(folder, &format!("{set} has only {found} of its {of} shards here: roots are missing"));
    }

    let (mut kept, mut jobs, mut seen) = (Vec::new(), 0, BTreeSet::new());
    for (source, part) in sources.into_iter().zip(parts) {
        let header =
            source.outline.map(|outline| outline.header).filter(|header| header.points > 0);
        match is_job(&source, part)
            .then(|| source.set())
            .flatten()
            .filter(|set| merged.contains(set))
        {
            Some(set) => left_out.add(&source.path, format!("jobs of {set}, which has shards")),
            None if header.is_some_and(|header| !seen.insert(header.checksum)) => {
                left_out.add(&source.path, "second copies");
            }
            None => {
                jobs += usize::from(is_job(&source, part));
                kept.push(source);
            }
        }
    }
    if jobs > 0 {
        let jobs = counted(jobs, "job");
        warn(folder, &format!("read {jobs}, not yet merged: roots may be repeated or missing"));
    }
    left_out.say(folder);
    kept
}
