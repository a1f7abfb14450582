//! The one error type of the formats.

use std::io;
use std::path::{Path, PathBuf};

/// A file could not be used.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The system refused to read or write it. This says nothing of its content.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Its content breaks the format.
    #[error("{}: damaged file: {cause}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// The place and the cause.
        cause: String,
    },
}

/// A fault of the content, on its way through [`io::Read`].
#[derive(Debug, thiserror::Error)]
#[error("damaged file: {0}")]
struct Damage(String);

/// What [`Error::io`] turns into [`Error::Damaged`].
pub(crate) fn damage(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, Damage(cause.into()))
}

impl Error {
    /// For `map_err`: names the file of a system error, or of a fault in compressed data.
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Error + '_ {
        move |cause| match cause.downcast() {
            Ok(Damage(cause)) => Error::damaged(path, cause),
            Err(cause) => Error::Io { path: path.to_owned(), cause },
        }
    }

    /// A file that breaks its format.
    pub fn damaged(path: &Path, cause: impl Into<String>) -> Error {
        Error::Damaged { path: path.to_owned(), cause: cause.into() }
    }
}
