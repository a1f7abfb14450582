//! What the binary readers share: opening a file, and taking fixed-size pieces from it.

use crate::Error;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The file and its length. Anything but a regular file is refused unopened, as a pipe would block.
pub fn open_regular(path: &Path) -> Result<(File, u64), Error> {
    if !path.metadata().map_err(Error::io(path))?.is_file() {
        return Err(Error::io(path)(io::Error::other("is not a regular file")));
    }
    let file = File::open(path).map_err(Error::io(path))?;
    let length = file.metadata().map_err(Error::io(path))?.len();
    Ok((file, length))
}

/// Fills `buffer`; `place` says what the file was cut short in.
pub fn fill(
    source: &mut impl Read,
    buffer: &mut [u8],
    path: &Path,
    place: &str,
) -> Result<(), Error> {
    source.read_exact(buffer).map_err(|cause| match cause.kind() {
        ErrorKind::UnexpectedEof => Error::damaged(path, format!("it ends within {place}")),
        _ => Error::io(path)(cause),
    })
}

/// Fails if the source has grown since its length was checked.
pub fn expect_end(source: &mut impl Read, path: &Path) -> Result<(), Error> {
    match source.read(&mut [0]).map_err(Error::io(path))? {
        0 => Ok(()),
        _ => Err(Error::damaged(path, "bytes follow the end that its header gives")),
    }
}

/// The `N` bytes at `offset`, which the caller knows to be there.
pub fn field<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|i| bytes[offset + i])
}
