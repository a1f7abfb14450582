//! Output that appears whole or not at all.

use crate::Error;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that takes its name only once it is safe on disk. Dropped before [`commit`], it leaves
/// nothing, and an older file of that name is untouched.
///
/// Until then it is `.NAME.RANDOM.tmp` in the same folder, which a killed process leaves behind.
/// No two writers share that name, on any machine: each commit puts one writer's whole file in
/// place, with no lock.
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
        let temporary = tempfile::Builder::new()
            .prefix(&temporary_name(path))
            .rand_bytes(0)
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

    /// Syncs the file, gives it its name, and syncs the folder, where the file system can sync.
    pub fn commit(self) -> Result<(), Error> {
        let AtomicFile { temporary, path } = self;
        let done = sync(temporary.as_file()).and_then(|()| rename(temporary, &path));
        done.and_then(|()| sync_folder(folder_of(&path))).map_err(Error::io(&path))
    }
}

/// Not every shared disk creates a file exclusively, and nodes may agree in their clocks and
/// process ids. So the name has 64 bits that stem from the system's randomness.
fn temporary_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // A name may have 255 bytes.
    let start = name.char_indices().take_while(|(offset, _)| *offset < 200).map(|(_, c)| c);
    format!(".{}.{:016x}.tmp", String::from_iter(start), RandomState::new().hash_one(()))
}

fn rename(temporary: NamedTempFile, path: &Path) -> io::Result<()> {
    let identity = |file: std::fs::Metadata| (file.dev(), file.ino(), file.len());
    let ours = identity(temporary.as_file().metadata()?);
    match temporary.persist(path).map_err(|failed| failed.error) {
        // NFS repeats a request whose reply was lost, and the second rename fails (rename(2)).
        Err(error) if error.kind() == ErrorKind::NotFound => match path.metadata().map(identity) {
            Ok(found) if found == ours => Ok(()),
            _ => Err(io::Error::new(error.kind(), "its temporary file was removed by another")),
        },
        other => other.map(drop),
    }
}

/// Syncs a file or folder. SMB and some FUSE mounts cannot, and answer EINVAL, ENOTSUP, ENOSYS or
/// EBADF. That loses nothing unless the machine fails, and then the file's checksum tells.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if cannot_sync(&error) { Ok(()) } else { Err(error) })
}

fn cannot_sync(error: &io::Error) -> bool {
    const EBADF: i32 = 9;
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
        || error.raw_os_error() == Some(EBADF)
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        // A drop box may be written and not read.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        opened => sync(&opened?),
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    fn written(path: &Path, text: &str) -> AtomicFile {
        let mut file = AtomicFile::create(path).unwrap();
        file.write_all(text.as_bytes()).unwrap();
        file
    }

    #[test]
    fn what_cannot_be_synced_is_no_error_but_a_failing_disk_is() {
        let pipe = File::from(std::os::fd::OwnedFd::from(io::pipe().unwrap().1));
        assert_eq!(pipe.sync_all().unwrap_err().kind(), ErrorKind::InvalidInput);
        sync(&pipe).unwrap();
        let harmless = |code| cannot_sync(&io::Error::from_raw_os_error(code));
        // EBADF, EINVAL, ENOSYS and ENOTSUP; then EIO, ENOSPC, EROFS, ESTALE and EDQUOT.
        assert_eq!([9, 22, 38, 95].map(harmless), [true; 4]);
        assert_eq!([5, 28, 30, 116, 122].map(harmless), [false; 5]);
    }

    #[test]
    fn writers_of_one_name_do_not_meet_however_long_it_is() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("é".repeat(127));
        let [first, second] = ["first", "second"].map(|text| written(&path, text));
        second.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
        first.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_rename_that_was_done_already_succeeds_and_a_swept_file_fails() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        let renamed = written(&path, "one");
        fs::rename(renamed.temporary.path(), &path).unwrap();
        renamed.commit().unwrap();

        let swept = written(&path, "two");
        fs::remove_file(swept.temporary.path()).unwrap();
        assert!(swept.commit().unwrap_err().to_string().contains("temporary file was removed"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "one");
    }
}
