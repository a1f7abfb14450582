//! Why a command did not do its job.

use crate::Unsupported;

/// Why the engine did not do its job.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is damaged, or cannot be read or written.
    #[error(transparent)]
    File(#[from] mandelcert_certificates::Error),
    /// The search does not take the set.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    /// With the folder, and the bytes needed and free.
    #[error("not enough disk space: {0}")]
    NoSpace(String),
    /// The `checker` program could not run, or did not do what it said.
    #[error("{0}")]
    Checker(String),
    /// The options do not go with each other, the folder or the machine.
    #[error("{0}")]
    Refused(String),
    /// It ran, and the set is not complete.
    #[error("{0}")]
    Incomplete(String),
    /// The observer has stopped it. What was finished is kept.
    #[error("stopped; the same command goes on from here")]
    Cancelled,
}

/// The engine's result.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn exit_status(&self) -> u8 {
        match self {
            Error::Incomplete(_) | Error::File(mandelcert_certificates::Error::Damaged { .. }) => 1,
            _ => 2,
        }
    }
}

/// Names the file in the errors of the system.
pub trait At<T> {
    fn at(self, path: &std::path::Path) -> Result<T>;
}

impl<T> At<T> for std::io::Result<T> {
    fn at(self, path: &std::path::Path) -> Result<T> {
        Ok(self.map_err(mandelcert_certificates::Error::io(path))?)
    }
}
