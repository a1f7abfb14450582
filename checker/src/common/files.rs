//! Finding, reading and hashing files.

use anyhow::{Context, Result, ensure};
use mandelcert_certificates::report::{Head, Hex};
use mandelcert_certificates::{folder_of, open_regular};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashSet};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Component, Path, PathBuf};
use walkdir::WalkDir;

/// The SHA-256 of files that were checked.
pub type Sums = BTreeMap<PathBuf, Hex<32>>;

/// For `with_context`: names the file of an error.
pub fn at(path: &Path) -> impl FnOnce() -> String + '_ {
    || path.display().to_string()
}

/// The name without the folder, as reports give it.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// `PATH.sig`.
pub fn signature_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".sig");
    name.into()
}

/// Whether anything has this name, be it a link that leads nowhere.
pub fn is_there(path: &Path) -> Result<bool> {
    match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        other => other.map(|_| true).with_context(at(path)),
    }
}

/// One spelling for a name in a folder, however the folder is reached. The file need not exist.
pub fn place(path: &Path) -> Result<PathBuf> {
    let folder = folder_of(path).canonicalize().with_context(at(path))?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

/// The way from the folder `base` to `path`.
pub fn relative(path: &Path, base: &Path) -> Result<PathBuf> {
    let (path, base) = (place(path)?, base.canonicalize().with_context(at(base))?);
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    Ok(up.chain(path.components().skip(shared)).collect())
}

/// The files under `root` with one of these extensions, in order of name. Hidden files and folders
/// are skipped. Links are followed, but no folder is entered twice.
pub fn walk(root: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    ensure!(root.metadata().with_context(at(root))?.is_dir(), "{}: is no folder", root.display());
    let hidden = |path: &Path| path != root && name(path).starts_with('.');
    let wanted = |path: &Path| extensions.iter().any(|e| path.extension() == Some(OsStr::new(e)));
    let mut entered = HashSet::new();
    let entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    let mut found = Vec::new();
    for entry in entries.filter_entry(|entry| {
        let mut is_new = || entry.path().canonicalize().map_or(true, |real| entered.insert(real));
        !hidden(entry.path()) && (!entry.file_type().is_dir() || is_new())
    }) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || !wanted(entry.path()) => {}
            Ok(entry) => found.push(entry.into_path()),
            Err(error) => {
                let path = error.path().unwrap_or(root).to_owned();
                let stray_link = path.is_symlink() && !path.exists() && !wanted(&path);
                // A loop has no system error.
                if let Some(cause) = error.into_io_error().filter(|_| !stray_link && !hidden(&path))
                {
                    return Err(cause).with_context(at(&path));
                }
            }
        }
    }
    Ok(found)
}

/// The files that a command-line path stands for, and whether it is a folder.
pub fn expand(path: &Path, extension: &str) -> Result<(Vec<PathBuf>, bool)> {
    if !path.metadata().with_context(at(path))?.is_dir() {
        return Ok((vec![path.to_owned()], false));
    }
    let found = walk(path, &[extension])?;
    ensure!(!found.is_empty(), "{}: there is no .{extension} file in this folder", path.display());
    Ok((found, true))
}

/// Paths, grouped by [`name`].
pub fn by_name(paths: Vec<PathBuf>) -> BTreeMap<String, Vec<PathBuf>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    paths.into_iter().for_each(|path| groups.entry(name(&path)).or_default().push(path));
    groups
}

/// The content of a regular file, or `None` if it has over `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Option<Vec<u8>>> {
    let (file, size) = open_regular(path)?;
    if size > limit {
        return Ok(None);
    }
    read_up_to(file, limit).with_context(at(path))
}

/// The first bytes of a regular file: enough for a [`Head`].
pub fn head(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let (file, _) = open_regular(path)?;
    file.take(Head::LENGTH as u64).read_to_end(&mut bytes).with_context(at(path))?;
    Ok(bytes)
}

/// The content of one of the user's own small files, such as a key. It may be a pipe.
pub fn read_setting(path: &Path) -> Result<Vec<u8>> {
    let bytes = File::open(path).and_then(|file| read_up_to(file, 1 << 24));
    bytes.with_context(at(path))?.context("is too large").with_context(at(path))
}

fn read_up_to(file: File, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

/// The SHA-256 of some bytes.
pub fn sha256(bytes: &[u8]) -> Hex<32> {
    Hex(Sha256::digest(bytes).into())
}

/// The size and SHA-256 of a file, if its size is `wanted`. Any other is not read: it may be huge.
pub fn identity(path: &Path, wanted: impl Fn(u64) -> bool) -> Result<Option<(u64, Hex<32>)>> {
    let (file, size) = open_regular(path)?;
    if !wanted(size) {
        return Ok(None);
    }
    // One byte more shows a file that has grown since.
    let mut file = BufReader::with_capacity(1 << 16, file.take(size.saturating_add(1)));
    let mut hash = Sha256::new();
    let read = io::copy(&mut file, &mut hash).with_context(at(path))?;
    Ok((read == size).then(|| (size, Hex(hash.finalize().into()))))
}

/// Whether a file can be read, and has this size and SHA-256.
pub fn matches(path: &Path, size: u64, sha256: Hex<32>) -> bool {
    identity(path, |found| found == size).is_ok_and(|found| found == Some((size, sha256)))
}
