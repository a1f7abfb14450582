//! Where shards that are not kept get names, for as long as the checker reads them.

use crate::error::{At, Result};
use crate::work::{Presence, Slot, path_to, sweep};
use mandelcert_certificates::cert;
use std::fs::File;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// A folder of this process. It goes when it is dropped, or after a kill when the next one is made
/// beside it.
pub struct Scratch {
    // Dropped in this order, which leaves the parent empty.
    folder: TempDir,
    _presence: Presence,
    _parent: RemovedIfEmpty,
}

struct RemovedIfEmpty(PathBuf);

impl Drop for RemovedIfEmpty {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir(&self.0);
    }
}

impl Scratch {
    /// In `place`, or in `TMPDIR` if the file system there has no links.
    pub fn new(place: &Path) -> Result<Scratch> {
        let scratch = Scratch::under(place)?;
        match symlink(".", scratch.path().join("link")) {
            Ok(()) => Ok(scratch),
            Err(_) => Scratch::under(&std::env::temp_dir()),
        }
    }

    /// Users may share `place`, so each has a folder there.
    fn under(place: &Path) -> Result<Scratch> {
        let name = format!("mandelcert-scratch-{}", rustix::process::getuid().as_raw());
        let parent = std::path::absolute(place).at(place)?.join(name);
        sweep(&parent)?;
        // `sweep` removes `.spill*.tmp`, unless a living presence covers that stem.
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        let stem = format!("spill{unique:016x}");
        let _presence = Presence::announce(&parent, Some(&stem), "scratch")?;
        let name = format!(".{stem}.tmp");
        let folder = tempfile::Builder::new().prefix(&name).rand_bytes(0).tempdir_in(&parent);
        Ok(Scratch { folder: folder.at(&parent)?, _presence, _parent: RemovedIfEmpty(parent) })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Calls `read` with a path at which a nameless list and its certificate have their slot's names.
    pub fn show<T>(
        &self,
        slot: &Slot,
        files: &[File; 2],
        read: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<T> {
        let folder = tempfile::tempdir_in(self.path()).at(self.path())?;
        let list = folder.path().join(slot.path.file_name().unwrap_or_default());
        for (link, file) in [&list, &cert::path_beside(&list)].into_iter().zip(files) {
            symlink(path_to(file)?, link).at(link)?;
        }
        read(&list)
    }
}
