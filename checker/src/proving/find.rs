//! Which files are data. Nothing here is trusted: a file that is missed leaves its set incomplete.

use crate::common::files;
use crate::common::walk::{self, PassedOver, Wanted};
use anyhow::{Context, Result, bail, ensure};
use mandelcert_certificates::compression::{self, first_form};
use mandelcert_certificates::names::is_data;
use mandelcert_certificates::report::Head;
use mandelcert_certificates::{cert, names};
use mandelcert_kernel::Set;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Lists and certificates, compressed or not.
pub const DATA: Wanted = Wanted {
    is: &is_data,
    resembles: |name| name.contains(".nset") || name.contains(".cert"),
    reason: "its name does not end in .nset or .cert, with or without .gz, .zst or .xz",
};

/// The lists that the paths of a command line stand for.
#[derive(Default)]
pub struct Found {
    /// Each once, with whether a folder led to it.
    pub lists: BTreeMap<PathBuf, (PathBuf, bool)>,
    /// For each set, something that bears its name and is no list.
    pub traces: BTreeMap<Set, PathBuf>,
}

pub fn is_cert(path: &Path) -> bool {
    compression::plain(path).extension().is_some_and(|end| end == "cert")
}

pub fn cert_of(list: &Path) -> Result<Option<PathBuf>> {
    Ok(first_form(&cert::path_beside(list))?)
}

fn list_of(cert: &Path) -> Result<Option<PathBuf>> {
    Ok(first_form(&compression::plain(cert).with_extension("nset"))?)
}

/// What a file under `root` is, if it is the by-product of a search. Whoever names a folder of
/// jobs means to check them.
pub fn working_file(path: &Path, root: &Path) -> Option<&'static str> {
    names::working_file(path.strip_prefix(root).ok()?)
}

/// The set that a name such as `HYP07.nset.part`, `hypRaw07_1.nset` or `hyp/07` suggests.
fn suggested_set(path: &Path) -> Option<Set> {
    let name = files::name(path).to_lowercase().replace("raw", "");
    let stem = name.split('.').find(|part| !part.is_empty())?;
    let in_family = || names::parse(Path::new(&(files::name(path.parent()?) + stem)));
    names::parse(Path::new(stem)).or_else(in_family)?.set.ok()
}

/// What a file is, if it has not the name of a list and would be wrongly called a damaged one.
fn other_kind(path: &Path) -> Option<&'static str> {
    if is_data(path) {
        return None;
    }
    let (content, mut start) = (compression::Content::open(path).ok()?, Vec::new());
    content.take(Head::LENGTH as u64).read_to_end(&mut start).ok()?;
    if start.starts_with(b"cert v") {
        Some("it is a certificate: give its .nset file")
    } else if start.get(257..262) == Some(b"ustar") && !start.starts_with(b"nset") {
        Some("it is a tar archive: unpack it, and give the folder")
    } else {
        Head::of(&start).is_report.then_some("it is a report: give it to `checker audit`")
    }
}

impl Found {
    /// Says what it passes over. A certificate stands for the list beside it. A folder with no list
    /// is an error, unless there is a claim to say which sets are absent.
    pub fn at(paths: &[PathBuf], has_claim: bool) -> Result<Found> {
        let mut found = Found::default();
        for path in paths {
            if path.metadata().with_context(files::at(path))?.is_dir() {
                let cause = "there is no .nset file to check in this folder";
                ensure!(found.search(path)? || has_claim, "{}: {cause}", path.display());
            } else if is_cert(path) {
                let cause = "it is a certificate, and its .nset file is not beside it";
                found.add(list_of(path)?.context(cause).with_context(files::at(path))?, false)?;
            } else if let Some(cause) = other_kind(path) {
                bail!("{}: {cause}", path.display());
            } else {
                found.add(path.clone(), false)?;
            }
        }
        Ok(found)
    }

    fn add(&mut self, list: PathBuf, in_folder: bool) -> Result<()> {
        self.lists.entry(files::place(&list)?).or_insert((list, false)).1 |= in_folder;
        Ok(())
    }

    /// Returns whether there is any list.
    fn search(&mut self, root: &Path) -> Result<bool> {
        let (mut listing, mut any) = (walk::walk(root, &DATA)?, false);
        for path in std::mem::take(&mut listing.found) {
            let reason = if let Some(what) = working_file(&path, root) {
                format!("it is {what}, which is checked only if you name it")
            } else if first_form(&path)?.is_some_and(|first| first != path) {
                "it is there in another form too, which is read".to_owned()
            } else if !is_cert(&path) {
                any = true;
                self.add(path, true)?;
                continue;
            } else if list_of(&path)?.is_none() {
                "it is a certificate with no .nset file beside it".to_owned()
            } else {
                continue;
            };
            listing.others.push((path, Some(reason)));
        }
        for (path, reason) in &mut listing.others {
            if files::is_claims(path) {
                *reason = Some("it is a .claims file, which is checked only if you name it".into());
            }
            self.traces.extend(suggested_set(path).map(|set| (set, path.clone())));
        }
        let mut passed_over = PassedOver::default();
        listing.sift(&mut passed_over);
        passed_over.say();
        Ok(any)
    }
}
