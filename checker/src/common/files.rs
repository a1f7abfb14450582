//! Naming, reading and hashing files.

use anyhow::{Context, Result};
use mandelcert_certificates::compression::{self, Content, Format};
pub use mandelcert_certificates::report::signature_path;
use mandelcert_certificates::report::{Head, Hex};
use mandelcert_certificates::{Error, folder_of, open_regular};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Component, Path, PathBuf};

/// The SHA-256 of files that were checked.
pub type Sums = BTreeMap<PathBuf, Hex<32>>;

/// The size and SHA-256 of a data file, uncompressed.
pub type Identity = (u64, Hex<32>);

/// For `with_context`: names the file of an error.
pub fn at(path: &Path) -> impl FnOnce() -> String + '_ {
    || path.display().to_string()
}

/// The name of a data file as reports give it: that of its uncompressed bytes.
pub fn name(path: &Path) -> String {
    full_name(&compression::plain(path))
}

/// Whether the path names a `.claims` file, compressed or not.
pub fn is_claims(path: &Path) -> bool {
    name(path).ends_with(".claims") && !path.is_dir()
}

/// The name without the folder.
pub fn full_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The report that a path on the command line stands for: its own, or that of which it is the
/// signature.
pub fn report_of(path: &Path) -> PathBuf {
    if full_name(path).ends_with(".json.sig") { path.with_extension("") } else { path.to_owned() }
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

/// The SHA-256 of a regular file as it is stored.
pub fn sha256_of(path: &Path) -> Result<Hex<32>> {
    let mut hash = Sha256::new();
    io::copy(&mut open_regular(path)?.0, &mut hash).with_context(at(path))?;
    Ok(Hex(hash.finalize().into()))
}

/// A file as it is stored, hashed on the way if that is asked for.
struct Stored(File, Option<Sha256>);

impl Read for Stored {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.iter_mut().for_each(|hash| hash.update(&buffer[..count]));
        Ok(count)
    }
}

/// Which of these a data file is, and its SHA-256 as it is stored, or else how it differs. A file
/// of another size is not read to its end: it may be huge.
pub fn identify(
    path: &Path,
    wanted: &BTreeSet<Identity>,
) -> Result<Result<(Identity, Hex<32>), String>> {
    let (file, size) = open_regular(path)?;
    let mut stored = Stored(file, Format::of(&head(path)?).map(|_| Sha256::new()));
    let content = Content::new(&mut stored, size, path)?;
    let sizes = wanted.iter().map(|(size, _)| *size);
    let differs = |what| Ok(Err(format!("its {what} is not the one in the report")));
    let Some(most) = sizes.clone().filter(|&size| content.length().allows(size.into())).max()
    else {
        return differs("size");
    };
    // One byte more shows a file that goes on.
    let mut content = BufReader::with_capacity(1 << 16, content.take(most.saturating_add(1)));
    let mut hash = Sha256::new();
    let size = match io::copy(&mut content, &mut hash).map_err(Error::io(path)) {
        Err(Error::Damaged { cause, .. }) => return Ok(Err(cause)),
        read => read?,
    };
    drop(content);
    let found = (size, Hex(hash.finalize().into()));
    match wanted.contains(&found) {
        true => Ok(Ok((found, stored.1.map_or(found.1, |hash| Hex(hash.finalize().into()))))),
        false if sizes.clone().any(|wanted| wanted == size) => differs("SHA-256"),
        false => differs("size"),
    }
}

/// Whether a data file can be read, and has this size and SHA-256.
pub fn matches(path: &Path, size: u64, sha256: Hex<32>) -> bool {
    matches!(identify(path, &[(size, sha256)].into()), Ok(Ok(_)))
}
