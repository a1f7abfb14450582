//! Output that appears whole or not at all.

use crate::Error;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that takes its name only once it is safe on disk. Dropped before [`commit`], it leaves
/// nothing, and an older file of that name is untouched.
///
/// Until then it is `.NAME.XXXXXX.tmp` in the same folder, which a killed process leaves behind.
///
/// [`commit`]: AtomicFile::commit
#[derive(Debug)]
pub struct AtomicFile {
    temporary: NamedTempFile,
    path: PathBuf,
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl AtomicFile {
    /// Fails at once if `path` cannot be written, so call it before long work.
    pub fn create(path: &Path) -> Result<AtomicFile, Error> {
        // Renaming over a folder fails, and over a device would replace the device.
        if path.metadata().is_ok_and(|old| !old.is_file()) || path.file_name().is_none() {
            return Err(Error::io(path)(io::Error::other("is not a regular file")));
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let temporary = tempfile::Builder::new()
            .prefix(&format!(".{name}."))
            .suffix(".tmp")
            .make_in(folder_of(path), |path| File::create_new(path))
            .map_err(Error::io(path))?;
        Ok(AtomicFile { temporary, path: path.to_owned() })
    }

    /// The name that the file will take.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file being written, to seek in or read back.
    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Syncs the file, gives it its name, and syncs the folder.
    pub fn commit(self) -> Result<(), Error> {
        let AtomicFile { temporary, path } = self;
        temporary.as_file().sync_all().map_err(Error::io(&path))?;
        temporary.persist(&path).map_err(|failed| Error::io(&path)(failed.error))?;
        File::open(folder_of(&path)).and_then(|folder| folder.sync_all()).map_err(Error::io(&path))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
