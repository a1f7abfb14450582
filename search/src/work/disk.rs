//! Free space, locks, and the litter of killed processes.

use super::plan::list;
use super::{Plan, Shards};
use crate::error::{At, Error, Result};
use mandelcert_cli::{bytes, note};
use std::fs::{self, File, TryLockError};
use std::path::Path;

/// Smaller needs are met without a word.
const WORTH_SAYING: u64 = 100 << 20;

/// Says how much disk `what` needs in `folder`, and refuses if it is not there.
pub fn require_space(folder: &Path, needed: u64, what: &str) -> Result<()> {
    let existing = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
    let system = rustix::fs::statvfs(existing).map_err(std::io::Error::from).at(existing)?;
    let free = system.f_bavail.saturating_mul(system.f_frsize);
    let figures = format!(
        "{}: {} of disk are needed for {what}, and {} are free",
        folder.display(),
        bytes(needed),
        bytes(free)
    );
    if needed > free {
        return Err(Error::Refused(format!("not enough disk space: {figures}")));
    }
    if needed >= WORTH_SAYING {
        note(figures);
    }
    Ok(())
}

/// Removes unfinished files from a folder.
pub fn sweep(folder: &Path) -> Result<()> {
    for name in list(folder)? {
        let (text, path) = (name.to_string_lossy(), folder.join(&name));
        if text.ends_with(".tmp")
            && [".hyp", ".mis", ".spill"].iter().any(|start| text.starts_with(start))
        {
            if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) }
                .at(&path)?;
        }
    }
    Ok(())
}

/// Keeps a process that may remove a set's jobs apart from those that write or read them. It is a
/// lock on the shards' folder, and ends with its process.
pub struct Lock {
    _folder: File,
}

impl Lock {
    /// For a job, or a part of a merge.
    pub fn shared(shards: &Shards) -> Result<Lock> {
        Ok(Lock::take(shards, File::try_lock_shared, File::lock_shared)?.0)
    }

    /// For a whole run or merge. As no other process is at work, it removes their unfinished files.
    pub fn exclusive(out: &Path, shards: &Shards) -> Result<Lock> {
        let (lock, held) = Lock::take(shards, File::try_lock, File::lock)?;
        if held {
            sweep(&shards.folder)?;
            for plan in Plan::found_in(out)?.iter().filter(|plan| plan.set == shards.set) {
                sweep(&plan.folder())?;
            }
        }
        Ok(lock)
    }

    /// Some network file systems have no such locks. Files still appear whole there, so work goes on.
    fn take(
        shards: &Shards,
        try_lock: fn(&File) -> std::result::Result<(), TryLockError>,
        lock: fn(&File) -> std::io::Result<()>,
    ) -> Result<(Lock, bool)> {
        let path = &shards.folder;
        let folder = fs::create_dir_all(path).and_then(|()| File::open(path)).at(path)?;
        let held = match try_lock(&folder) {
            Err(TryLockError::WouldBlock) => {
                note(format_args!(
                    "{}: waiting for another search of {}",
                    path.display(),
                    shards.set
                ));
                lock(&folder).is_ok()
            }
            other => other.is_ok(),
        };
        Ok((Lock { _folder: folder }, held))
    }
}
