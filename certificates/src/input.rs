//! What the binary readers share: opening a file, and taking fixed-size pieces from it.

use crate::Error;
use crate::compression::Content;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// What a reader reads: the caller's source, or a file that it opened itself.
#[derive(Debug)]
pub enum Source<R> {
    Given(R),
    Opened(Box<Content>),
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Source::Given(source) => source.read(buffer),
            Source::Opened(content) => content.read(buffer),
        }
    }
}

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

/// Fails if the source goes on. A compressed one checks its own end here.
pub fn expect_end(source: &mut impl Read, path: &Path) -> Result<(), Error> {
    match source.read(&mut [0]).map_err(Error::io(path))? {
        0 => Ok(()),
        _ => Err(Error::damaged(path, "bytes follow the end that its header gives")),
    }
}

/// Hands all that is left of a source to `take`, piece by piece.
pub fn each_piece(mut source: impl Read, mut take: impl FnMut(&[u8])) -> io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match source.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => take(&buffer[..count]),
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
}

/// The `N` bytes at `offset`, which the caller knows to be there.
#[inline]
pub fn field<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    *bytes[offset..].first_chunk().expect("the field is there")
}
