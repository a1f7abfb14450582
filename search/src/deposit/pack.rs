//! The reports that one relies on, in a tar whose bytes depend on theirs alone.

use crate::context::Context;
use crate::engine::read_report;
use crate::error::{At, Error, Result};
use crate::work::list;
use mandelcert_certificates::report::{LONGEST_REPORT, Reliance, Report, signature_path};
use mandelcert_certificates::{AtomicFile, each_piece, folder_of, open_regular};
use sha2::{Digest, Sha256};
use std::collections::btree_map::{BTreeMap, Entry};
use std::io::{BufReader, BufWriter, Read};
use std::path::{Component, Path, PathBuf};

/// A report that goes into the tar, with its signature.
pub struct Member {
    pub source: PathBuf,
    pub reliance: Reliance,
}

/// By their names in the tar. Unpacked beside the report, they are where the checker looks.
pub type Members = BTreeMap<PathBuf, Member>;

/// All that the report at `path` relies on, directly or not.
pub fn gather(context: &Context, path: &Path, report: &Report) -> Result<Members> {
    let mut members = Members::new();
    let mut waiting = relied_on(report, path, Path::new(super::REPORT))?;
    while let Some((name, member)) = waiting.pop() {
        context.go_on()?;
        let clashes = |other: &Member| other.reliance.sha256 != member.reliance.sha256;
        // Nothing in the tar may replace a file of the deposit. The checker also looks here.
        let is_taken = |name: &PathBuf| {
            super::FILES.iter().any(|(file, ..)| name.starts_with(file))
                || members.get(name).is_some_and(clashes)
        };
        let aside = |number: u32| {
            let folder = name.with_file_name("superseded").join(number.to_string());
            folder.join(name.file_name().unwrap_or_default())
        };
        let mut names = std::iter::once(name.clone()).chain((1..=1000).map(aside));
        let refusal =
            || Error::Refused(format!("{}: it cannot be packed", member.source.display()));
        let free = names.find(|name| !is_taken(name)).ok_or_else(refusal)?;
        if let Entry::Vacant(place) = members.entry(free) {
            let below = read_report(&member.source, LONGEST_REPORT)?;
            waiting.extend(relied_on(&below, &member.source, &name)?);
            place.insert(member);
        }
    }
    Ok(members)
}

/// What one report names. It lies at `path`, and will lie at `name`.
fn relied_on(report: &Report, path: &Path, name: &Path) -> Result<Vec<(PathBuf, Member)>> {
    let member = |reliance: &Reliance| {
        let stated = Path::new(&reliance.path);
        let stays_inside = stated.components().all(|part| matches!(part, Component::Normal(_)));
        let beside = Path::new(stated.file_name().unwrap_or_default());
        let name = name.with_file_name(if stays_inside { stated } else { beside });
        Ok((name, Member { source: locate(path, reliance)?, reliance: reliance.clone() }))
    };
    report.sets.iter().flat_map(|entry| &entry.relies_on).map(member).collect()
}

/// Looks where the checker does: as stated, beside the report, and among those that were set aside.
fn locate(from: &Path, reliance: &Reliance) -> Result<PathBuf> {
    let name = Path::new(&reliance.path).file_name().unwrap_or_default();
    let is_it = |path: &PathBuf| {
        let mut hash = Sha256::new();
        let read = open_regular(path).is_ok_and(|(file, _)| {
            each_piece(file.take(LONGEST_REPORT), |piece| hash.update(piece)).is_ok()
        });
        read && hash.finalize()[..] == reliance.sha256.0
    };
    let store = from.ancestors().nth(2).filter(|store| store.ends_with("superseded"));
    let folders = store.map(folder_of).into_iter().chain([folder_of(from)]);
    for near in folders.flat_map(|folder| [folder.join(&reliance.path), folder.join(name)]) {
        if is_it(&near) {
            return Ok(near);
        }
        let store = near.with_file_name("superseded");
        let earlier = list(&store)?.into_iter().map(|number| store.join(number).join(name));
        if let Some(found) = { earlier }.find(is_it) {
            return Ok(found);
        }
    }
    Err(Error::Incomplete(format!(
        "{}: it relies on {}, which is gone",
        from.display(),
        reliance.path
    )))
}

/// In the order of their names, with no owner and no time.
pub fn write(context: &Context, members: &Members, path: &Path) -> Result<()> {
    let mut tar = tar::Builder::new(BufWriter::new(AtomicFile::create(path)?));
    for (name, Member { source, .. }) in members {
        context.go_on()?;
        for (name, source) in [(name, source), (&signature_path(name), &signature_path(source))] {
            let ((file, size), mut header) = (open_regular(source)?, tar::Header::new_gnu());
            header.set_entry_type(tar::EntryType::Regular);
            header.set_mode(0o644);
            header.set_uid(0);
            header.set_gid(0);
            header.set_mtime(0);
            header.set_size(size);
            tar.append_data(&mut header, name, file.take(size)).at(path)?;
        }
    }
    let file = tar.into_inner().and_then(|buffer| Ok(buffer.into_inner()?));
    Ok(file.at(path)?.commit()?)
}

pub fn unpack(path: &Path, folder: &Path) -> Result<()> {
    tar::Archive::new(BufReader::new(open_regular(path)?.0)).unpack(folder).at(folder)
}
