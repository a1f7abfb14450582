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

impl Error {
    /// For `map_err`: names the file of a system error.
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Error + '_ {
        move |cause| Error::Io { path: path.to_owned(), cause }
    }

    /// A file that breaks its format.
    pub fn damaged(path: &Path, cause: impl Into<String>) -> Error {
        Error::Damaged { path: path.to_owned(), cause: cause.into() }
    }
}
