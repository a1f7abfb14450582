//! Where shards that are not kept get names, for as long as the checker reads them.

use crate::error::{At, Result};
use crate::system::path_to;
use crate::work::{Presence, Slot, sweep};
use mandelcert_certificates::cert;
use std::fs::File;
use std::io::{self, Seek};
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
    /// Those are links, or copies where no link can lead to such a file.
    pub fn show<T>(
        &self,
        slot: &Slot,
        files: &[File; 2],
        read: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<T> {
        let folder = tempfile::tempdir_in(self.path()).at(self.path())?;
        let list = folder.path().join(slot.path.file_name().unwrap_or_default());
        for (name, mut file) in [&list, &cert::path_beside(&list)].into_iter().zip(files) {
            let done = match path_to(file) {
                Some(path) => symlink(path, name),
                None => file
                    .rewind()
                    .and_then(|()| io::copy(&mut file, &mut File::create_new(name)?))
                    .map(drop),
            };
            done.at(name)?;
        }
        read(&list)
    }
}
