//! Where a signed file goes when another takes its name: `superseded/N/NAME`, beside it.
//!
//! A report may rely on it, or it may be someone else's work.

use crate::common::files::{self, at, signature_path};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::folder_of;
use std::fs;
use std::path::{Path, PathBuf};

const FOLDER: &str = "superseded";

/// Moves a file and its signature, of which either may be absent. Returns the file's new path.
pub fn set_aside(path: &Path) -> Result<PathBuf> {
    let (store, name) = (folder_of(path).join(FOLDER), path.file_name().unwrap_or_default());
    let present = files::is_there(path)?;
    let mut number = 0;
    let aside = loop {
        number += 1;
        let aside = store.join(number.to_string()).join(name);
        for folder in [&store, folder_of(&aside)] {
            ensure!(
                !folder.is_symlink(),
                "{}: is a link, so it is not written to",
                folder.display()
            );
        }
        // After a kill between the two moves, the signature joins its file.
        if !(files::is_there(&signature_path(&aside))? || present && files::is_there(&aside)?) {
            break aside;
        }
    };
    fs::create_dir_all(folder_of(&aside)).with_context(at(folder_of(&aside)))?;
    for (from, to) in [(path, &*aside), (&signature_path(path), &signature_path(&aside))] {
        if files::is_there(from)? {
            fs::rename(from, to).with_context(at(from))?;
        }
    }
    Ok(aside)
}

/// The places to which the files that once were at `path` may have been moved.
pub fn earlier(path: &Path) -> Vec<PathBuf> {
    let folders = fs::read_dir(folder_of(path).join(FOLDER)).into_iter().flatten().flatten();
    let name = path.file_name().unwrap_or_default();
    let mut places: Vec<_> = folders.map(|folder| folder.path().join(name)).collect();
    places.sort();
    places
}

/// The folder from which the file at `path` was set aside, if it was.
pub fn origin(path: &Path) -> Option<&Path> {
    let numbered =
        path.parent().filter(|folder| files::full_name(folder).parse::<u64>().is_ok())?;
    numbered.parent().filter(|store| store.ends_with(FOLDER)).map(folder_of)
}
