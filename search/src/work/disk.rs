//! Folders, and their free space.

use crate::context::Context;
use crate::error::{At, Error, Result};
use mandelcert_cli::bytes;
use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

/// Smaller needs are met without a word.
const WORTH_SAYING: u64 = 100 << 20;

/// A folder that need not exist yet will be on the file system of this one.
fn existing(folder: &Path) -> &Path {
    folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."))
}

/// Whether the files of a folder take memory.
pub fn is_in_memory(folder: &Path) -> bool {
    crate::system::is_in_memory(existing(folder))
}

/// The bytes that are free for a folder.
pub fn free_space(folder: &Path) -> Result<u64> {
    let existing = existing(folder);
    let system = rustix::fs::statvfs(existing).map_err(std::io::Error::from).at(existing)?;
    Ok(system.f_bavail.saturating_mul(system.f_frsize))
}

/// Says how much disk `what` needs in `folder`, and refuses if it is not there.
pub fn require_space(context: &Context, folder: &Path, needed: u64, what: &str) -> Result<()> {
    let free = free_space(folder)?;
    let figures = format!(
        "{}: {} of disk are needed for {what}, and {} are free",
        folder.display(),
        bytes(needed),
        bytes(free)
    );
    if needed > free {
        return Err(Error::NoSpace(figures));
    }
    if needed >= WORTH_SAYING {
        context.note(figures);
    }
    Ok(())
}

/// The names in a folder, which need not exist.
pub fn list(folder: &Path) -> Result<Vec<OsString>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        entries => {
            entries.and_then(|all| all.map(|entry| Ok(entry?.file_name())).collect()).at(folder)
        }
    }
}

/// Removes a file or a folder, unless another process has done so.
pub fn remove(path: &Path) -> Result<()> {
    let is_folder = path.symlink_metadata().is_ok_and(|found| found.is_dir());
    match if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.at(path),
    }
}

/// Runs `create` once `folder` exists, though another process may be clearing up empty folders.
pub fn within<T>(folder: &Path, create: impl Fn() -> Result<T>) -> Result<T> {
    let attempt = || fs::create_dir_all(folder).at(folder).and_then(|()| create());
    attempt().or_else(|_| attempt()).or_else(|_| attempt())
}
