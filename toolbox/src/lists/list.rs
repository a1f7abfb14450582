//! The files that one list is made of.

use super::source::{Item, Items};
use super::{Format, Source};
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::cert::Role;
use mandelcert_certificates::{AtomicFile, Error};
use mandelcert_cli::Progress;
use mandelcert_kernel::Set;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use walkdir::WalkDir;

/// The path itself or, for a folder, the files of these formats under it, by name. Hidden files
/// and folders are left out.
pub fn files(path: &Path, formats: &[Format]) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in entries.filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    }) {
        let file = entry?.into_path();
        if Format::named(&file).is_some_and(|format| formats.contains(&format)) && !file.is_dir() {
            files.push(file);
        }
    }
    ensure!(!files.is_empty(), "{}: the folder holds no .nset file", path.display());
    Ok(files)
}

#[derive(Default)]
pub struct List {
    pub sources: Vec<Source>,
}

impl List {
    /// A folder stands for its `.nset` files. Where a set has shards, the files of its search's
    /// jobs are left out, as they hold the same roots again.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<List> {
        let mut sources = Vec::new();
        for path in paths {
            let files = files(path.as_ref(), &[Format::Nset])?;
            let mut found =
                files.iter().map(|file| Source::new(file)).collect::<Result<Vec<_>>>()?;
            let set_in =
                |source: &Source, role| Some(source.part().filter(|p| p.role == role)?.set);
            let mut merged: Vec<_> = found.iter().filter_map(|s| set_in(s, Role::Shard)).collect();
            merged.dedup();
            found.retain(|source| {
                set_in(source, Role::Job).is_none_or(|set| !merged.contains(&set))
            });
            sources.extend(found);
        }
        Ok(List { sources })
    }

    /// One list for each set, in order, after one for the files whose set is not known.
    pub fn by_set(self, given: Option<Set>) -> BTreeMap<Option<Set>, List> {
        let mut lists = BTreeMap::<_, List>::new();
        for source in self.sources {
            lists.entry(given.or_else(|| source.set())).or_default().sources.push(source);
        }
        lists
    }

    /// The set, if all the files seem to be of one.
    pub fn set(&self) -> Option<Set> {
        let mut sets = self.sources.iter().map(Source::set);
        sets.next()?.filter(|&first| sets.all(|set| set == Some(first)))
    }

    /// What the places of the points are called.
    pub fn place_word(&self) -> &'static str {
        match &self.sources[..] {
            [Source { format: Format::Csv, .. }] => "line",
            _ => "index",
        }
    }

    /// Whether any of the files lists conjugates.
    pub fn lists_conjugates(&self) -> Result<bool> {
        self.sources.iter().try_fold(false, |any, source| Ok(any || source.lists_conjugates()?))
    }

    pub fn progress(&self, label: &str) -> Rc<Progress> {
        Rc::new(Progress::new(label, self.sources.iter().map(Source::work).sum(), "bytes"))
    }

    /// The points of each file in turn. With several files, indices run on from one to the next.
    pub fn items(&self, label: &str) -> impl Iterator<Item = Result<Item>> {
        let progress = self.progress(label);
        let failed = |error| Box::new(std::iter::once(Err(error))) as Items;
        let items =
            self.sources.iter().flat_map(move |s| s.items(&progress).unwrap_or_else(failed));
        let several = self.sources.len() > 1;
        items
            .zip(0..)
            .map(move |(item, place)| if several { Ok(Item { place, ..item? }) } else { item })
    }

    /// Starts an output, unless it would replace a file of this list.
    pub fn create_output(&self, path: &Path) -> Result<AtomicFile> {
        if path.exists() {
            let target = path.canonicalize().map_err(Error::io(path))?;
            if self.sources.iter().any(|s| s.path.canonicalize().is_ok_and(|input| input == target))
            {
                bail!("{}: the output would replace an input", path.display());
            }
        }
        Ok(AtomicFile::create(path)?)
    }
}
