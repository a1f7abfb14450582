//! Searching a folder, so that nothing in it drops out in silence.

use crate::common::files::{at, full_name};
use crate::common::words::LISTED;
use anyhow::{Context, Result, ensure};
use mandelcert_cli::{counted, note};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

/// What a search does not use, by the reason for it.
#[derive(Default)]
pub struct PassedOver(BTreeMap<String, Vec<PathBuf>>);

impl PassedOver {
    pub fn add(&mut self, path: &Path, reason: impl Into<String>) {
        self.0.entry(reason.into()).or_default().push(path.to_owned());
    }

    pub fn say(self) {
        for (reason, paths) in self.0 {
            for path in paths.iter().take(LISTED) {
                note(format_args!("passed over {}: {reason}", path.display()));
            }
            if let Some(more @ 1..) = paths.len().checked_sub(LISTED) {
                note(format_args!("passed over {} like that", counted(more, "more file")));
            }
        }
    }
}

/// Everything under a folder, in order of name.
#[derive(Default)]
pub struct Listing {
    /// What was asked for. It need not be readable.
    pub found: Vec<PathBuf>,
    /// All else, folders too, with the reason if it might have held what was asked for.
    pub others: Vec<(PathBuf, Option<String>)>,
}

impl Listing {
    /// The files that were asked for. What only resembles them is passed over.
    pub fn sift(self, passed_over: &mut PassedOver) -> Vec<PathBuf> {
        for (path, reason) in self.others {
            reason.into_iter().for_each(|reason| passed_over.add(&path, reason));
        }
        self.found
    }
}

/// What to search for.
pub struct Wanted<'a> {
    pub is: &'a dyn Fn(&Path) -> bool,
    /// Whether a name in lower case suggests such a file all the same,
    pub resembles: fn(&str) -> bool,
    /// and why it is none.
    pub reason: &'static str,
}

/// Reports. Their signatures are found from them.
pub const REPORTS: Wanted = Wanted {
    is: &|path| path.extension().is_some_and(|end| end == "json"),
    resembles: |name| name.contains(".json") && !name.ends_with(".json.sig"),
    reason: "its name does not end in .json",
};

/// Hidden files and folders are not searched. Links are followed, but no folder is entered twice.
pub fn walk(root: &Path, wanted: &Wanted) -> Result<Listing> {
    ensure!(root.metadata().with_context(at(root))?.is_dir(), "{}: is no folder", root.display());
    let (mut listing, mut entered) = (Listing::default(), HashSet::new());
    let mut stack = vec![(root.to_owned(), Ok(true))];
    while let Some((path, is_folder)) = stack.pop() {
        let name = full_name(&path).to_lowercase();
        let (hidden, resembles) =
            (path != root && name.starts_with('.'), (wanted.resembles)(&name));
        let reason = match is_folder {
            Ok(is_folder) if hidden => (is_folder || resembles).then(|| "it is hidden".into()),
            Ok(true) => {
                if entered.insert(path.canonicalize().with_context(at(&path))?) {
                    stack.extend(entries(&path).with_context(at(&path))?.into_iter().rev());
                }
                None
            }
            _ if !hidden && (wanted.is)(&path) => {
                listing.found.push(path);
                continue;
            }
            Ok(false) => resembles.then(|| wanted.reason.into()),
            Err(cause) => Some(format!("it is a link that cannot be followed: {cause}")),
        };
        listing.others.push((path, reason));
    }
    Ok(listing)
}

/// Each path in a folder, and whether it leads to a folder.
fn entries(folder: &Path) -> std::io::Result<BTreeMap<PathBuf, std::io::Result<bool>>> {
    let entry = |entry: fs::DirEntry| {
        let (path, kind) = (entry.path(), entry.file_type()?);
        let kind =
            if kind.is_symlink() { path.metadata().map(|to| to.file_type()) } else { Ok(kind) };
        Ok((path, kind.map(|kind| kind.is_dir())))
    };
    fs::read_dir(folder)?.map(|found| entry(found?)).collect()
}
