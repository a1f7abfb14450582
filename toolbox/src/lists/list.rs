//! The files that one list is made of.

use super::source::Stream;
use super::{Format, Item, ReadArgs, Source, folder};
use crate::row::{Purpose, Row};
use anyhow::{Result, bail};
use mandelcert_certificates::{AtomicFile, Error};
use mandelcert_cli::Progress;
use mandelcert_kernel::Set;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

#[derive(Default)]
pub struct List {
    pub sources: Vec<Source>,
}

impl List {
    /// A folder stands for its `.nset` files, less those that hold the same roots again.
    pub fn open(paths: &[impl AsRef<Path>], read: ReadArgs) -> Result<List> {
        let mut sources = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let files = folder::files(path, &[Format::Nset])?;
            let found = files.iter().map(|file| Source::new(file, read)).collect::<Result<_>>()?;
            sources.extend(if path.is_dir() {
                folder::without_repeats(path, found)
            } else {
                found
            });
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
            [only] => only.place_word(),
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
        let items = self.chained(move |source| source.items(&progress));
        let several = self.sources.len() > 1;
        items.zip(0..).map(move |(item, place)| if several { Ok(item?.at(place)) } else { item })
    }

    /// The same for rows of roots, each with its place.
    pub fn rows(&self, label: &str) -> impl Iterator<Item = Result<(u64, Row)>> {
        let (progress, several) = (self.progress(label), self.sources.len() > 1);
        let rows = self.chained(move |source| source.rows(&progress, Purpose::Roots));
        rows.zip(0..).map(move |(row, place)| if several { Ok((place, row?.1)) } else { row })
    }

    fn chained<'a, T: 'a>(
        &'a self,
        open: impl Fn(&'a Source) -> Result<Stream<'a, T>>,
    ) -> impl Iterator<Item = Result<T>> {
        let failed = |error| Box::new(std::iter::once(Err(error))) as Stream<T>;
        self.sources.iter().flat_map(move |source| open(source).unwrap_or_else(failed))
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
